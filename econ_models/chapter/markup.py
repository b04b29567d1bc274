"""HTML that reads the same in the site, the report and JupyterLab, with users' text kept inert."""

import html
import json
import numbers
import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from econ_models.chapter.prose import isolated
from econ_models.data.periods import label

Digits = int | Mapping[Any, int] | None
SHOWN_AS = {"untestable": "cannot tell"}


def escape(text: Any) -> str:
    # A dollar sign in its own element cannot open a formula.
    return isolated(html.escape(str(text)).replace("$", "<span>&#36;</span>"))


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


def table_html(frame: pd.DataFrame, caption: str = "", digits: Digits = 3) -> str:
    columns = zip(frame.items(), decimal_places(frame, digits), strict=True)
    cells = [[_cell_html(value, places) for value in column] for (_, column), places in columns]
    table = pd.DataFrame(
        cells, frame.columns.set_names([None] * frame.columns.nlevels), frame.index
    ).T
    if frame.index.nlevels == 1:  # its name can then share the last row of headings
        table = table.rename_axis(None)
        table.columns.names = [*table.columns.names[:-1], frame.index.name]
    styled = table.style.set_uuid("").set_table_attributes('class="exhibit"')
    styled.cell_ids = False
    for axis in (0, 1):
        styled.format_index(_heading_html, axis).format_index_names(_heading_html, axis)
    bare = styled.to_html().partition("</style>")[2].replace(' id="T_"', "", 1)
    return f'{caption}<div class="scroll">{bare}</div>'


def _heading_html(name: Any) -> str:
    return "" if name is None else escape(name).replace(" = ", "\u00a0=\u00a0")


def _cell_html(value: Any, digits: int | None) -> str:
    """Long words may wrap, and a range in brackets may go under its number, to fit the page."""
    text = escape(cell_text(value, digits))
    if isinstance(value, str) and len(value) > 15 and re.search(r"[^\W\d]{3}", value):
        return f'<span class="words">{text}</span>'
    return re.sub(r"(?<=\d) (\(\S+ to \S+\))$", r' <span class="range">\1</span>', text)


def folding_table_html(frame: pd.DataFrame, digits: Digits, lead: str, folded: bool) -> str:
    if not folded and len(frame) <= 24:
        return table_html(frame, lead, digits)
    html = table_html(frame, "", digits)
    return f"{lead}<details><summary>Show its {len(frame)} rows</summary>{html}</details>"


def folded_figure_html(png: str, alt: str, lead: str) -> str:
    image = f'<img alt="{html.escape(alt)}" src="data:image/png;base64,{png}" width="750">'
    return f"{lead}<details><summary>Show the figure</summary>{image}</details>"


def caption_html(lead: str, text: str) -> str:
    return f'<p class="exhibit-caption"><strong>{lead}.</strong> {escape(text)}</p>'


def notice_html(heading: str, text: str) -> str:
    return (
        f'<div class="admonition warning"><p class="admonition-title">{escape(heading)}</p>'
        f"<p>{escape(text)}</p></div>"
    )


def badge(word: str) -> str:
    bold = 'style="font-weight:600"'  # JupyterLab has none of our style sheets
    return f'<span class="verdict {escape(word)}" {bold}>{escape(SHOWN_AS.get(word, word))}</span>'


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
        # The page of all the claims has no rules, and may have one name in two papers.
        start = f'<li id="claim-{html.escape(claim["id"])}">' if with_rules else "<li>"
        items.append(
            f"{start}<p><strong>{escape(claim['claim'])}</strong></p>"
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
    reason = claim.get("reason" if question == "verdict" else "lasts_reason") or ""
    reason = reason and f" <em>{escape(reason[0].upper() + reason[1:])}.</em>"
    return badge(claim[question]) + aside + reason


def _rules_html(claim: Mapping[str, Any]) -> str:
    lines = []
    for part in claim.get("parts", []):
        text = f"{part['part']}. We count this as {part['rule']}."
        if part["agreement"] is not None:
            text += f" It is so in {part['agreement']:.0%} of the runs."
        if part["direction"] is not None:
            text += f" Its direction is right in {part['direction']:.0%}."
        if part["power"] is not None:
            text += (
                f" In simulations, this rule says yes {part['chance']:.0%} of the time when the "
                f"statement is false, and {part['power']:.0%} when it is true."
            )
        lines.append(f"{badge(part['verdict'])} {escape(text)}")
    body = "".join(f'<p class="evidence">{line}</p>' for line in lines or [escape(claim["rule"])])
    return f'<details class="rule"><summary>How it was judged</summary>{body}</details>'


def pack(frame: pd.DataFrame, caption: str, digits: Digits) -> dict[str, Any]:
    """A table as JSON, for a record."""
    places = decimal_places(frame, digits)
    cells = json.loads(frame.to_json(orient="split", double_precision=7))
    return {"caption": caption, "digits": places, "stubs": list(frame.index.names), **cells}


def unpack(table: Mapping[str, Any], lead: str = "", folded: bool = False) -> str:
    index, columns = (
        pd.Index([tuple(item) if isinstance(item, list) else item for item in table[axis]])
        for axis in ("index", "columns")
    )
    frame = pd.DataFrame(table["data"], index.set_names(table["stubs"]), columns, dtype=object)
    lead = lead or caption_html("Recorded", table["caption"])
    digits = dict(zip(columns, table["digits"], strict=True))
    return folding_table_html(frame, digits, lead, folded)
