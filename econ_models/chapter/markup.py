"""HTML that reads the same in the site, the report and JupyterLab, with users' text kept inert."""

import html
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

import pandas as pd

from econ_models.data.periods import label

Digits = int | Mapping[Any, int] | None
SHOWN_AS = {"untestable": "cannot tell"}


def escape(text: Any) -> str:
    # A dollar sign in its own element cannot open a formula.
    return html.escape(str(text)).replace("$", "<span>&#36;</span>")


def cell_text(value: Any, digits: int | None) -> str:
    if isinstance(value, bool) or getattr(value, "dtype", None) == "bool":
        return "yes" if value else "no"
    if pd.isna(value):
        return "–"
    if isinstance(value, numbers.Integral) or not isinstance(value, numbers.Real):
        return str(value)
    number = float(value)
    if digits is None:
        if 0 < abs(number) < 1e-3:
            return re.sub("^-", "−", f"{number:.3g}")
        digits = 4 if abs(number) < 1 else 3 if abs(number) < 10 else 2
    text = f"{number:.3g}" if abs(number) >= 1e9 else f"{round(number, digits) + 0:,.{digits}f}"
    return text.replace("-", "−")


def with_labels(frame: pd.DataFrame, calendar: str) -> pd.DataFrame:
    """The table with each period written in the data's own calendar."""

    def write(value: Any) -> Any:
        return label(value, calendar) if isinstance(value, pd.Period) else value

    return frame.astype(object).map(write).rename(index=write, columns=write)


def decimal_places(frame: pd.DataFrame, digits: Digits) -> list[int | None]:
    """`digits` is for every column, or by column with 3 for the rest. None suits each number."""
    return [digits.get(name, 3) if isinstance(digits, Mapping) else digits for name in frame]


def _is_words(value: Any) -> bool:
    """Text that may wrap, unlike '1.10 (0.83 to 2.12)'."""
    return isinstance(value, str) and re.search(r"[^\W\d]{3}", value) is not None


def table_html(frame: pd.DataFrame, caption: str = "", digits: Digits = 3) -> str:
    places = decimal_places(frame, digits)
    longest = [
        max((len(v) for v in frame.iloc[:, i] if _is_words(v)), default=0)
        for i in range(len(places))
    ]
    align = [' class="words"' if length > 15 else "" for length in longest]
    head = []
    for level in range(frame.columns.nlevels):
        last = level == frame.columns.nlevels - 1
        corner = [name if last and name is not None else "" for name in frame.index.names]
        cells = [f'<th class="words">{escape(name)}</th>' for name in corner]
        if last:
            names = [str(n).replace(" = ", "\u00a0=\u00a0") for n in _once(frame.columns, level)]
            cells += [f"<th{a}>{escape(name)}</th>" for a, name in zip(align, names, strict=True)]
        else:
            cells += [
                f'<th class="group" colspan="{len(list(run))}">{escape(key[-1])}</th>'
                for key, run in groupby(each[: level + 1] for each in frame.columns)
            ]
        head.append(cells)
    stubs = zip(*(_once(frame.index, level) for level in range(frame.index.nlevels)), strict=True)
    body = [
        [f'<th class="words" dir="auto">{escape(name)}</th>' for name in stub]
        + [
            f"<td{align[i]}>{_breakable(escape(cell_text(value, places[i])))}</td>"
            for i, value in enumerate(row)
        ]
        for stub, row in zip(stubs, frame.itertuples(index=False), strict=True)
    ]
    table = (
        f'<table class="exhibit"><thead>{_rows(head)}</thead><tbody>{_rows(body)}</tbody></table>'
    )
    return f'{caption}<div class="scroll">{table}</div>'


def _breakable(cell: str) -> str:
    """A range in brackets may go under its number, so that a row of them fits the page."""
    return re.sub(r"(?<=\d) (\(\S+ to \S+\))$", r' <span class="range">\1</span>', cell)


def folding_table_html(frame: pd.DataFrame, digits: Digits, lead: str, folded: bool) -> str:
    if not folded and len(frame) <= 24:
        return table_html(frame, lead, digits)
    html = table_html(frame, "", digits)
    return f"{lead}<details><summary>Show its {len(frame)} rows</summary>{html}</details>"


def caption_html(lead: str, text: str) -> str:
    return f'<p class="exhibit-caption"><strong>{lead}.</strong> {escape(text)}</p>'


def notice_html(heading: str, text: str) -> str:
    return (
        f'<div class="admonition warning"><p class="admonition-title">{escape(heading)}</p>'
        f"<p>{escape(text)}</p></div>"
    )


def badge(word: str) -> str:
    return f'<span class="verdict {escape(word)}">{escape(SHOWN_AS.get(word, word))}</span>'


def ledger_html(claims: Sequence[Mapping[str, Any]], with_rules: bool = True) -> str:
    """Each claim with its two verdicts and the evidence."""
    items = []
    for claim in claims:
        lines = [
            f"<em>The paper:</em> {escape(claim['published'])}",
            f"<em>Does it replicate?</em> {_verdict(claim, 'verdict')} {escape(claim['ours'])}",
        ]
        if claim.get("lasts"):
            later = escape(claim["later"])
            lines.append(f"<em>Does it last?</em> {_verdict(claim, 'lasts')} {later}")
        items.append(
            f"<li><p><strong>{escape(claim['claim'])}</strong></p>"
            + "".join(f'<p class="evidence">{line}</p>' for line in lines)
            + (_rules_html(claim) if with_rules else "")
            + "</li>"
        )
    return f'<ol class="ledger">{"".join(items)}</ol>'


def _verdict(claim: Mapping[str, Any], question: str) -> str:
    asides = ["recorded"] * bool(claim.get("recorded"))
    if on_stand_in := claim.get(f"stand_in_{question}"):
        asides.append(f"on the stand-in: {SHOWN_AS.get(on_stand_in, on_stand_in)}")
    if question == "verdict" and claim.get("agreement") is not None:
        part = next(each for each in claim["parts"] if each["agreement"] == claim["agreement"])
        subject = f"its weakest part, “{part['part']}”, is " * (len(claim["parts"]) > 1)
        runs = f"{claim['runs']:,} run" + "s" * (claim["runs"] > 1)
        asides.append(f"{subject}true in {claim['agreement']:.0%} of {runs}")
        if part["direction"] is not None:
            asides.append(f"the direction is right in {part['direction']:.0%}")
        asides += ["a close call"] * claim["close_call"]
    if question == "verdict" and claim.get("failed_runs"):
        asides.append(f"the data does not allow {claim['failed_runs']:,} runs")
    aside = f' <span class="aside">({escape("; ".join(asides))})</span>' if asides else ""
    return badge(claim[question]) + aside


def _rules_html(claim: Mapping[str, Any]) -> str:
    lines = []
    for part in claim.get("parts", []):
        text = f"{part['part']}. This is {part['rule']}."
        if part["agreement"] is not None:
            text += f" It is so in {part['agreement']:.0%} of the runs."
        if part["direction"] is not None:
            text += f" Its direction is right in {part['direction']:.0%}."
        if part["power"] is not None:
            text += (
                f" In simulations, chance is {part['chance']:.0%} and power {part['power']:.0%}."
            )
        lines.append(f"{badge(part['verdict'])} {escape(text)}")
    body = "".join(f'<p class="evidence">{line}</p>' for line in lines or [escape(claim["rule"])])
    return f'<details class="rule"><summary>How it was judged</summary>{body}</details>'


def _once(index: pd.Index, level: int) -> list[Any]:
    """A level's labels, with an outer label shown only where its group begins."""
    if index.nlevels == 1:
        return list(index)
    keys = [key[: level + 1] for key in index]
    inner = level == index.nlevels - 1
    return [key[-1] if inner or i == 0 or key != keys[i - 1] else "" for i, key in enumerate(keys)]


def _rows(rows: Iterable[list[str]]) -> str:
    return "".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
