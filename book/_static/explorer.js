// The explorer of readings. The page carries each claim's runs as JSON, and this judges any
// selection of them by the rule of econ_models/evaluation/verdicts.py. A test holds it to that rule.
(() => {
  "use strict";
  const WEAKEST_FIRST = ["fails", "untestable", "partly", "holds"];
  let persian; // the Persian of each text, on a page of that edition
  const NUMERALS = Object.fromEntries([..."0123456789.,%"].map((sign, k) => [sign, "۰۱۲۳۴۵۶۷۸۹٫٬٪"[k]]));
  const local = (number) => (persian ? `\u2066${number.replace(/./g, (sign) => NUMERALS[sign] ?? sign)}\u2069` : number);
  const percent = (share) => (Number.isNaN(share) ? "–" : local(`${Math.round(100 * share)}%`));
  const figure = (x) => local(Number(x.toPrecision(3)).toLocaleString("en").replace("-", "−"));
  const whole = (n) => local(n.toLocaleString("en"));
  const worded = (text) => (typeof text === "number" ? local(`${text}`) : persian?.[text] ?? `${text}`);
  // The build collects the first argument of each call for the catalogues, so it must be a literal.
  const say = (template, ...values) => worded(template).split(/\{(\d)\}/).map((part, k) => (k % 2 ? values[part - 1] : part)).flat();
  const runsOf = (n) => (n === 1 ? say("{1} run", whole(n)) : say("{1} runs", whole(n)));
  const readingsIn = (n) => (n === 1 ? say("{1} reading", whole(n)) : say("{1} readings", whole(n)));
  const shown = (word) => ({ holds: say("holds"), partly: say("partly"), fails: say("fails") })[word] ?? say("cannot tell");
  const joined = (items, between) => items.flatMap((item, k) => (k ? [between, item].flat() : item));

  // Text only ever becomes a text node, so that a label from a user's file cannot be markup.
  function make(tag, attributes = {}, ...children) {
    const drawing = ["svg", "path", "rect", "text"].includes(tag);
    const node = drawing
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.append(...children.flat());
    return node;
  }
  const badge = (word) => make("span", { class: `verdict ${word}` }, shown(word));
  const named = (option) => make("bdi", {}, worded(option));
  const quote = (node) => (persian ? ["«", node, "»"] : ["“", node, "”"]);
  const comma = () => (persian ? "، " : ", ");

  // The rule

  const within = ([low, high], x) => x > (low ?? -Infinity) && x < (high ?? Infinity);
  const mean = (xs) => xs.reduce((sum, x) => sum + x, 0) / xs.length;

  /** Each reading's options and runs, and for each part the shares of those runs that agree. */
  function readingsOf(claim) {
    const count = claim.choices.length;
    const readings = new Map();
    for (const line of claim.grid.runs) {
      const numbers = line.split(",").map((text) => Number(text.replace("inf", "Infinity")));
      const options = numbers.slice(0, count);
      if (!readings.has(`${options}`)) readings.set(`${options}`, { options, runs: [] });
      readings.get(`${options}`).runs.push({ seed: numbers[count], values: numbers.slice(count + 1) });
    }
    for (const reading of readings.values()) {
      reading.parts = claim.parts.map((part) => {
        const column = claim.grid.measures.indexOf(part.measure);
        const values = reading.runs.map((run) => run.values[column]).filter((x) => !Number.isNaN(x));
        const share = (range) => mean(values.map((x) => +within(range, x)));
        return { values, agreement: share(part.bounds), direction: share(part.right_way) };
      });
    }
    return [...readings.values()];
  }

  function wordOf(part, found, shift) {
    if (Number.isNaN(found.agreement)) return "untestable";
    const [share, direction] = [found.agreement, found.direction].map((x) => +(x + shift).toFixed(9));
    const tested = part.power !== null;
    if (tested && part.absence && part.chance > 0.5 && share > 0.25) return "untestable";
    if (share >= 0.75) return "holds";
    if (tested && part.power < 0.5 && share <= Math.max(0.25, part.chance) && direction < 0.75) {
      return "untestable";
    }
    return share > 0.25 || direction >= 0.75 ? "partly" : "fails";
  }

  function judge(claim, readings) {
    const parts = claim.parts.map((_, k) => {
      const known = readings.map((reading) => reading.parts[k]).filter((each) => each.values.length);
      return {
        agreement: mean(known.map((each) => each.agreement)),
        direction: mean(known.map((each) => each.direction)),
      };
    });
    const words = (way) => claim.parts.map((part, k) => wordOf(part, parts[k], way * part.margin));
    const weakest = (way) => WEAKEST_FIRST.find((word) => words(way).includes(word));
    const word = weakest(0);
    const shares = parts.filter((_, k) => words(0)[k] === word).map((each) => each.agreement);
    const known = shares.filter((share) => !Number.isNaN(share));
    const agreement = known.length ? Math.min(...known) : NaN;
    return { word, agreement, parts, close: weakest(-1) !== word || weakest(1) !== word };
  }

  // The picture

  /** The ends of a part's axis. They are those of all the runs, so that they stand still. */
  function endsOf(part, values) {
    const sorted = values.filter((x) => Number.isFinite(x) && (x > 0 || !part.log)).sort((a, b) => a - b);
    const trim = Math.floor(sorted.length * (sorted.length > 100 ? 0.02 : 0));
    const marks = [sorted[trim], sorted.at(-1 - trim), ...part.bounds, part.published]
      .filter((x) => Number.isFinite(x) && (x > 0 || !part.log))
      .map((x) => (part.log ? Math.log10(x) : x));
    const [low, high] = [Math.min(...marks), Math.max(...marks)];
    const room = (high - low || Math.abs(high) || 1) / 12;
    return marks.length ? [low - room, high + room] : [0, 1];
  }

  function ticksOf([low, high], log, most) {
    const rough = (high - low) / most;
    if (log && high - low > 0.7) {
      const all = [];
      for (let power = Math.floor(low); power <= high; power += Math.ceil(rough)) {
        all.push(...(rough < 0.4 ? [1, 2, 5] : [1]).map((first) => first * 10 ** power));
      }
      return all.filter((x) => low < Math.log10(x) && Math.log10(x) < high);
    }
    if (log) return ticksOf([10 ** low, 10 ** high], false, most);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = [1, 2, 5, 10].find((first) => first * power >= rough) * power;
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
  }

  function strip(part, values, ends, width) {
    const at = (x) => {
      const scaled = part.log ? Math.log10(Math.max(x, 1e-300)) : x;
      return 6 + (width - 12) * Math.min(Math.max((scaled - ends[0]) / (ends[1] - ends[0]), 0), 1);
    };
    const [left, right] = [part.bounds[0] ?? -Infinity, part.bounds[1] ?? Infinity].map(at);
    const marks = { true: "", false: "" };
    values.forEach((x, k) => {
      marks[within(part.bounds, x)] += `M${at(x).toFixed(1)} ${(22 + 36 * ((0.5 + 0.618 * k) % 1)).toFixed(1)}h0`;
    });
    const size = values.length > 1500 ? 2 : values.length > 150 ? 3.5 : 7;
    const label = say("{1} along an axis of: {2}", runsOf(values.length), worded(part.unit)).join("");
    const svg = make("svg", { viewBox: `0 0 ${width} 82`, role: "img", "aria-label": label });
    svg.append(make("rect", { class: "true-side", x: left, y: 16, width: right - left, height: 48 }));
    for (const kind in marks) svg.append(make("path", { class: `runs ${kind}`, d: marks[kind], "stroke-width": size }));
    svg.append(make("path", { class: "axis", d: `M6 64H${width - 6}` }));
    const write = (x, y, text) => {
      const anchor = x < 45 ? "start" : x > width - 45 ? "end" : "middle";
      svg.append(make("text", { x, y, "text-anchor": y < 20 ? anchor : "middle" }, text));
    };
    for (const tick of ticksOf(ends, part.log, width / 70)) {
      svg.append(make("path", { class: "axis", d: `M${at(tick)} 64v4` }));
      if (at(tick) > 14 && at(tick) < width - 14) write(at(tick), 80, figure(tick));
    }
    if (part.published !== null) {
      svg.append(make("path", { class: "paper", d: `M${at(part.published)} 14V64` }));
      write(at(part.published), 11, `${persian ? "\u2067" : ""}${say("The paper: {1}", figure(part.published)).join("")}`);
    }
    return svg;
  }

  // The file

  function csvOf(claim, readings) {
    // A spreadsheet would run a label that starts like a formula.
    const quoted = (text) => `"${`${text}`.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
    const rows = [[...claim.choices.map((choice) => choice.name), "seed", ...claim.grid.measures].map(quoted)];
    for (const reading of readings) {
      const options = namesOf(claim, reading).map((name) => (typeof name === "number" ? name : quoted(name)));
      for (const run of reading.runs) {
        rows.push([...options, run.seed, ...run.values.map((x) => (Number.isNaN(x) ? "" : x))]);
      }
    }
    return `\ufeff${rows.map((row) => row.join(",")).join("\r\n")}\r\n`;
  }
  const namesOf = (claim, reading) => reading.options.map((k, i) => claim.choices[i].options[k].option);

  // The page

  function start(root) {
    const { chapter, headline, claims, words } = JSON.parse(root.querySelector("script").textContent);
    persian = words && Object.assign(Object.create(null), words);
    const picker = make("select", {}, ...claims.map((each) => make("option", { value: each.id }, worded(each.short))));
    const buttons = [say("All readings"), say("The closest reading"), say("Save as CSV")].map((text) => make("button", { type: "button" }, text));
    const status = make("p", { class: "status", role: "status" });
    const [about, parts, form, best] = ["about", "parts", "choices", "best"].map((name) => make("div", { class: name }));
    const live = make("div", { class: "live" }, make("label", { class: "picker" }, say("Claim"), " ", picker), about, status, parts);
    live.append(make("p", { class: "buttons" }, ...buttons), form, best);
    root.append(live);
    root.classList.add("started");
    let claim, boxes, shares;

    const taken = (reading, free) => reading.options.every((k, i) => i === free || boxes[i][k].checked);
    const selected = () => claim.readings.filter((reading) => taken(reading));
    const tick = (wanted) => boxes.forEach((row, i) => row.forEach((box, k) => {
      box.checked = wanted(claim.choices[i], `${claim.choices[i].options[k].option}`);
    }));

    function choose(id) {
      claim = claims.find((each) => each.id === id) ?? claims.find((each) => each.id === headline) ?? claims[0];
      claim.readings ??= readingsOf(claim);
      claim.ends ??= claim.parts.map((part, k) => endsOf(part, claim.readings.flatMap((each) => each.parts[k].values)));
      picker.value = claim.id;
      about.replaceChildren(make("p", {}, make("strong", {}, worded(claim.claim))), make("p", {}, make("em", {}, say("The paper:")), " ", worded(claim.published)));
      boxes = claim.choices.map((choice) => choice.options.map(({ option }) => make("input", { type: "checkbox", name: choice.name, value: option, checked: "" })));
      shares = claim.choices.map((choice) => choice.options.map(() => make("span", { class: "share" })));
      form.replaceChildren(...claim.choices.map((choice, i) => make("fieldset", {}, make("legend", {}, worded(choice.question)),
        ...choice.options.map(({ option, reason }, k) => make("label", {}, boxes[i][k],
          make("span", {}, named(option), make("small", {}, worded(reason))), shares[i][k])))));
      form.prepend(make("p", { class: "key" }, claim.choices.length
        ? [say("The closest reading is the one that best matches the paper's printed numbers."), " ", claim.parts.length > 1
          ? say("Beside each option is how often the claim's weakest part is true with it, given your other ticks.")
          : say("Beside each option is how often the claim is true with it, given your other ticks.")].flat()
        : say("The paper leaves no choice open here, so the runs differ only in their seeds.")));
    }

    function draw() {
      const readings = selected();
      shares.forEach((row, i) => row.forEach((cell, k) => {
        const own = claim.readings.filter((reading) => reading.options[i] === k && taken(reading, i));
        cell.textContent = own.length ? percent(judge(claim, own).agreement) : "";
      }));
      buttons[2].disabled = !readings.length;
      parts.replaceChildren();
      best.replaceChildren();
      root.dataset.word = "";
      if (!readings.length) {
        const lacking = claim.choices.find((_, i) => !boxes[i].some((box) => box.checked));
        status.replaceChildren(...say("No run is selected."), " ",
          ...(lacking ? say("Tick an answer to {1}", quote(worded(lacking.question))) : say("These options were not run together.")));
        return;
      }
      const found = judge(claim, readings);
      const runs = readings.reduce((sum, reading) => sum + reading.runs.length, 0);
      root.dataset.word = found.word;
      const counts = [make("strong", {}, percent(found.agreement)), runsOf(runs), readingsIn(readings.length)];
      status.replaceChildren(badge(found.word), " ",
        ...(claim.parts.length > 1 ? say("Its weakest part is true in {1} of {2}, under {3}.", ...counts) : say("It is true in {1} of {2}, under {3}.", ...counts)),
        ...(found.close ? [" ", ...say("That is a close call.")] : []));
      claim.parts.forEach((part, k) => {
        const { agreement, direction } = found.parts[k];
        const way = direction > agreement ? [" ", ...say("Its direction is right in {1}.", percent(direction))] : [];
        const weak = wordOf(part, found.parts[k], 0) === "untestable" ? [" ", ...say("Its test is too weak to decide.")] : [];
        parts.append(make("p", {}, say("{1}: true in {2}.", named(part.part), percent(agreement)), way, weak),
          strip(part, readings.flatMap((each) => each.parts[k].values), claim.ends[k], Math.max(live.clientWidth, 240)),
          make("p", { class: "unit" }, worded(part.unit)));
      });
      parts.append(make("p", { class: "key" }, say("Each dot is a run, and is true in the shaded range. The wildest are drawn at the ends.")));
      if (claim.choices.length) listBest(readings);
    }

    function listBest(readings) {
      const share = (reading) => Math.min(...reading.parts.map((part) => part.agreement));
      const good = readings.filter((reading) => share(reading) >= 0.75).sort((a, b) => share(b) - share(a));
      const lead = say("Under {1} of {2}, it is true in at least three quarters of the runs.", whole(good.length), readingsIn(readings.length));
      const item = (reading) => make("li", {}, joined(namesOf(claim, reading).map(named), comma()), ` (${percent(share(reading))})`);
      const shared = claim.choices.flatMap((choice, i) => {
        const varies = new Set(readings.map((reading) => reading.options[i])).size > 1;
        const same = new Set(good.map((reading) => reading.options[i])).size === 1;
        return varies && same ? [quote(named(namesOf(claim, good[0])[i]))] : [];
      });
      best.append(make("p", {}, lead, shared.length ? [" ", ...say("All of those take {1}.", joined(shared, [" ", ...say("and"), " "]))] : []));
      best.append(...decisive(readings));
      if (good.length) best.append(make("details", {}, make("summary", {}, say("List those readings")), make("ol", {}, ...good.map(item))));
      status.after(best);
    }

    /** The three choices that move the share the most, if by a tenth or more. */
    function decisive(readings) {
      const moving = claim.choices.map((choice, i) => {
        const options = choice.options
          .map(({ option }, k) => [option, judge(claim, readings.filter((each) => each.options[i] === k)).agreement])
          .filter(([, share]) => !Number.isNaN(share)).sort((a, b) => b[1] - a[1]);
        return { choice, options, spread: options.length ? options[0][1] - options.at(-1)[1] : 0 };
      }).filter(({ spread }) => spread >= 0.1).sort((a, b) => b.spread - a.spread).slice(0, 3);
      const item = ({ choice, options }) => make("li", {}, make("strong", {}, worded(choice.question)), " ",
        say("True in {1}.", joined(options.map(([option, share]) => say("{1} with {2}", percent(share), quote(named(option)))), comma())));
      return moving.length ? [make("p", {}, say("These choices matter most.")), make("ul", { class: "decisive" }, ...moving.map(item))] : [];
    }

    function remember() {
      const query = new URLSearchParams({ claim: claim.id });
      boxes.flat().filter((box) => !box.checked).forEach((box) => query.append(`drop.${box.name}`, box.value));
      try {
        history.replaceState(null, "", `?${query}#explorer`);
      } catch {
        // A sandboxed frame has no address of its own.
      }
      draw();
    }

    picker.addEventListener("change", () => { choose(picker.value); remember(); });
    form.addEventListener("change", remember);
    buttons[0].addEventListener("click", () => { tick(() => true); remember(); });
    buttons[1].addEventListener("click", () => { tick((choice, option) => option === `${choice.closest}`); remember(); });
    buttons[2].addEventListener("click", () => {
      const href = URL.createObjectURL(new Blob([csvOf(claim, selected())], { type: "text/csv" }));
      make("a", { href, download: `${chapter}_${claim.id}.csv` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    });
    for (const { id } of claims) {
      const link = make("a", { class: "explore", href: "#explorer" }, say("Explore its readings"));
      link.addEventListener("click", () => { choose(id); remember(); });
      document.getElementById(`claim-${id}`)?.firstElementChild.append(" ", link);
    }
    let width = 0;
    new ResizeObserver(() => width !== (width = live.clientWidth) && requestAnimationFrame(draw)).observe(live);

    const asked = new URLSearchParams(location.search);
    choose(asked.get("claim"));
    tick((choice, option) => !asked.getAll(`drop.${choice.name}`).includes(option));
    draw();
  }

  const startAll = () => document.querySelectorAll(".explorer").forEach(start);
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", startAll);
  else startAll();
})();
