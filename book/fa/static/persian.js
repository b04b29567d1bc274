// The Persian edition's search. It matches parts of words, since Persian joins its endings on.
(() => {
  "use strict";
  const TYPED = "يىئكۀةأإآؤ۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩٫٪−", MEANT = "یییکههاااو01234567890123456789.%-";
  const IGNORED = /[\s\u00ad\u0640\u064b-\u065f\u0670\u200b-\u200f\u202a-\u202e\u2066-\u2069٬,]/u;
  const number = (n) => n.toLocaleString("fa");

  /** One spelling, without spaces, half-spaces or vowels, and where each letter of it came from. */
  function folded(text) {
    let letters = "";
    const places = [];
    for (let k = 0; k < text.length; k++) {
      if (IGNORED.test(text[k])) continue;
      for (const letter of text[k].normalize("NFKC").toLowerCase()) {
        letters += MEANT[TYPED.indexOf(letter)] ?? letter;
        places.push(k);
      }
    }
    return { letters, places };
  }

  /** Where a term starts a word. Without that rule it would be found across two words. */
  function matches(text, { letters, places }, term) {
    const found = [];
    for (let k = letters.indexOf(term); k >= 0; k = letters.indexOf(term, k + 1)) {
      if (!/[\p{L}\p{N}]/u.test(text[places[k] - 1] ?? "")) found.push([places[k], places[k + term.length - 1] + 1]);
    }
    return found;
  }

  function make(tag, ...children) {
    const node = document.createElement(tag);
    node.append(...children);
    return node;
  }

  function search(query, out) {
    const terms = query.split(/[\s،؛؟«»]+/).map((word) => folded(word).letters).filter(Boolean);
    const titles = {}, hits = [];
    for (const [address, heading, ...paragraphs] of terms.length ? SECTIONS : []) {
      const title = (titles[address.split("#")[0]] ??= heading);
      const text = [heading, ...paragraphs].join(" "), plain = folded(text);
      const phrase = matches(text, plain, terms.join("")), each = terms.map((term) => matches(text, plain, term));
      if (!phrase.length && each.some((found) => !found.length)) continue;
      const [start, end] = phrase[0] ?? each[0][0];
      hits.push({ address, title, heading, text, start, end, score: phrase.length + 5 * (phrase.length > 0 && end <= heading.length) });
    }
    const items = hits.sort((a, b) => b.score - a.score).map(({ address, title, heading, text, start, end }) => {
      const link = Object.assign(make("a", title === heading ? title : `${title} › ${heading}`), { href: address });
      const before = text.slice(text.lastIndexOf(" ", Math.max(start - 90, 0)) + 1, start);
      return make("li", link, make("p", "… ", before, make("mark", text.slice(start, end)), text.slice(end, end + 140).replace(/ \S*$/, ""), " …"));
    });
    const said = hits.length ? `${number(hits.length)} بخش پیدا شد.` : "چیزی پیدا نشد. واژه‌های کمتر یا کوتاه‌تری را امتحان کنید.";
    out.replaceChildren(make("p", said), Object.assign(make("ul", ...items), { className: "search" }));
  }

  document.addEventListener("DOMContentLoaded", () => {
    const out = document.querySelector(".bd-search-container #search-results");
    const query = new URLSearchParams(location.search).get("q");
    if (!out || !query) return;
    for (const input of document.querySelectorAll("input[name=q]")) input.value = query;
    search(query, out);
  });

  // The button that copies code is made by a script that has no Persian.
  if (typeof messages === "object") {
    messages.en = { copy: "رونوشت", copy_to_clipboard: "رونوشت از کد", copy_success: "رونوشت شد", copy_failure: "رونوشت نشد" };
  }
})();
