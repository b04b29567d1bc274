"""HTML that reads the same in the site, the report and JupyterLab, with users' text kept inert."""

import html
import numbers
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

import pandas as pd

from econ_models.data.periods import label


def escape(text: Any) -> str:
    # A dollar sign in its own element cannot open a formula.
    return html.escape(str(text)).replace("$", "<span>&#36;</span>")


def cell_text(value: Any, digits: int) -> str:
    if isinstance(value, bool) or getattr(value, "dtype", None) == "bool":
        return "yes" if value else "no"
    if pd.isna(value):
        return "–"
    if isinstance(value, numbers.Integral) or not isinstance(value, numbers.Real):
        return str(value)
    number = float(value)
    text = f"{number:.3g}" if abs(number) >= 1e9 else f"{round(number, digits) + 0:,.{digits}f}"
    return text.replace("-", "−")


def with_labels(frame: pd.DataFrame, calendar: str) -> pd.DataFrame:
    """The table with each period written in the data's own calendar."""

    def write(value: Any) -> Any:
        return label(value, calendar) if isinstance(value, pd.Period) else value

    return frame.astype(object).map(write).rename(index=write, columns=write)


def decimal_places(frame: pd.DataFrame, digits: int | Mapping[Any, int]) -> list[int]:
    """`digits` is for every column, or by column with 3 for the rest."""
    return [digits if isinstance(digits, int) else digits.get(name, 3) for name in frame]


def table_html(frame: pd.DataFrame, caption: str = "", digits: int | Mapping[Any, int] = 3) -> str:
    places = decimal_places(frame, digits)
    longest = [
        max((len(v) for v in frame.iloc[:, i] if isinstance(v, str)), default=0)
        for i in range(len(places))
    ]
    align = [' class="words"' if length > 15 else "" for length in longest]
    head = []
    for level in range(frame.columns.nlevels):
        last = level == frame.columns.nlevels - 1
        corner = [name if last and name is not None else "" for name in frame.index.names]
        cells = [f'<th class="words">{escape(name)}</th>' for name in corner]
        if last:
            names = [str(n).replace("h = ", "h\u00a0=\u00a0") for n in _once(frame.columns, level)]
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
            f"<td{align[i]}>{escape(cell_text(value, places[i]))}</td>"
            for i, value in enumerate(row)
        ]
        for stub, row in zip(stubs, frame.itertuples(index=False), strict=True)
    ]
    table = (
        f'<table class="exhibit"><thead>{_rows(head)}</thead><tbody>{_rows(body)}</tbody></table>'
    )
    return f'{caption}<div class="scroll">{table}</div>'


def caption_html(lead: str, text: str) -> str:
    return f'<p class="exhibit-caption"><strong>{lead}.</strong> {escape(text)}</p>'


def notice_html(heading: str, text: str) -> str:
    return (
        f'<div class="admonition warning"><p class="admonition-title">{escape(heading)}</p>'
        f"<p>{escape(text)}</p></div>"
    )


def ledger_html(claims: Sequence[Mapping[str, Any]], with_rules: bool = True) -> str:
    """Each claim with its verdict and the evidence."""
    items = []
    for claim in claims:
        lines = [("Published", claim["published"]), ("Ours", claim["ours"])]
        lines += [("Rule", claim["rule"])] * with_rules
        verdict = escape(claim["verdict"])
        aside = "recorded" if claim.get("recorded") else ""
        if "stand_in_verdict" in claim:
            aside = f"on the stand-in: {escape(claim['stand_in_verdict'])}"
        items.append(
            f'<li><p><span class="verdict {verdict}">{verdict}</span> '
            + (f'<span class="aside">({aside})</span> ' if aside else "")
            + f"<strong>{escape(claim['claim'])}</strong></p>"
            + "".join(f'<p class="evidence"><em>{k}:</em> {escape(v)}</p>' for k, v in lines)
            + "</li>"
        )
    return f'<ol class="ledger">{"".join(items)}</ol>'


def _once(index: pd.Index, level: int) -> list[Any]:
    """A level's labels, with an outer label shown only where its group begins."""
    if index.nlevels == 1:
        return list(index)
    keys = [key[: level + 1] for key in index]
    inner = level == index.nlevels - 1
    return [key[-1] if inner or i == 0 or key != keys[i - 1] else "" for i, key in enumerate(keys)]


def _rows(rows: Iterable[list[str]]) -> str:
    return "".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
