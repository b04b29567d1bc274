"""The front page: what we found, one figure of all the claims, and each paper's answer."""

import base64
import textwrap
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib.style
import pandas as pd
from nbformat import NotebookNode

from econ_models.chapter.markup import SHOWN_AS, badge, escape, notice_html
from econ_models.chapter.notebooks import published
from econ_models.chapter.prose import capitalised, count
from econ_models.data.spreadsheet import csv_text, write_csv
from econ_models.errors import listing
from econ_models.publish.records import best_claims

_COLOURS = {"holds": "#009e73", "partly": "#e69f00", "fails": "#d55e00", "untestable": "#8a8a8a"}
_COLUMNS = [
    "id",
    "claim",
    "published",
    "verdict",
    "agreement",
    "close_call",
    "reason",
    "depends_on",
    "lasts",
    "lasts_reason",
    "ours",
    "later",
]


def front_page(
    runs: Mapping[str, dict[str, Any]], notebooks: Mapping[str, NotebookNode], stage: Path
) -> dict[str, Callable[[], str]]:
    """Write verdicts.csv and the pictures into `stage`, and give the parts that show them."""
    papers = {chapter: best_claims(run) for chapter, run in runs.items() if run["claims"]}
    rows = [claim | {"chapter": chapter} for chapter, claims in papers.items() for claim in claims]
    claims = pd.DataFrame(rows).reindex(columns=["chapter", *_COLUMNS, "recorded"])
    claims["depends_on"] = claims.depends_on.map(", ".join, na_action="ignore")
    write_csv(stage / "verdicts.csv", csv_text(claims.set_index("chapter")))
    quick = any(run["parameters"].get("quick") for run in runs.values())
    return {
        "overview": partial(_overview, claims, quick, stage),
        "papers": lambda: "\n\n".join(_paper(each, notebooks[each], stage) for each in papers),
    }


def summary(claims: pd.DataFrame) -> str:
    """The counts of both verdicts, in two sentences."""

    def counted(words: pd.Series, holds: str, partly: str, fails: str) -> str:
        phrases = {"holds": holds, "partly": partly, "fails": fails}
        phrases["untestable"] = "for {n} we cannot tell"
        return listing(
            phrase.format(n=n, s="s" * (n == 1), es="es" * (n == 1))
            for word, phrase in phrases.items()
            if (n := int((words == word).sum()))
        )

    first = counted(claims.verdict, "{n} replicate{s}", "{n} replicate{s} partly", "{n} fail{s}")
    text, later = f"Of the {count(len(claims), 'claim')}, {first}.", claims.lasts.dropna()
    second = counted(later, "{n} last{s}", "{n} last{s} partly", "{n} do{es} not")
    return text + f" Of the {len(later)} that we could test further, {second}." * (len(later) > 0)


def _overview(claims: pd.DataFrame, quick: bool, stage: Path) -> str:
    if claims.empty:
        return ""
    with matplotlib.style.context("default"):
        _draw(claims, stage / "verdicts.png")
    text = "The experiments are cut down, so these verdicts are not the book's findings."
    headlines = claims[
        [published(c).get("headline") == i for c, i in claims[["chapter", "id"]].to_numpy()]
    ]
    finding = (
        "**Much of what the papers computed can be found again, but none of their five headline "
        "forecasting results is shown to last in full.** "
    ) * (len(headlines) == 5 and not (headlines.lasts == "holds").any() and not quick)
    for claim in claims[claims.verdict == "holds"].itertuples():
        finding += published(claim.chapter)["claims"][claim.id].get("if_it_holds", "") + " "
    return "\n\n".join(
        [
            notice_html("Quick build", text) * quick,
            " ".join([*finding.split(), summary(claims)]),
            _table(claims),
            "A *run* is one try of a claim, under one reading of the paper and one set of random "
            "numbers. A *case* is one reading in later years or other countries. It holds if the "
            "advantage is clear there, even at less than the published size, and a case that "
            "neither holds nor fails is undecided. Each paper's "
            "headline is in bold. The same claims as a picture: {download}`verdicts.png`.",
            "The usual rival is the *autoregression* (AR), which forecasts a series from its own "
            "past values, or *lags*. An ARIMA adds its past errors, and a VAR or a VARMA does the "
            "same for several series at once. The AIC is a criterion for choosing the lags. Years "
            "such as 1384 are in Iran's Jalali calendar: add 621, which gives 2005.",
        ]
    )


def _table(claims: pd.DataFrame) -> str:
    """Each claim links to its chapter, and its first verdict to the explorer there."""

    def cell(question: str, word: Any, reason: Any, link: str = "") -> str:
        said = f'<span class="asked">{question} </span>{badge(str(word))} '
        said += f"<small>{escape(capitalised(reason))}.{link}</small>" * bool(
            pd.notna(reason) and reason
        )
        return f"<td>{said * pd.notna(word)}</td>"

    questions, rows = ("Does it replicate?", "Does it last?"), []
    for chapter, own in claims.groupby("chapter", sort=False):
        paper, page = published(str(chapter)), f"notebooks/{chapter}.html"
        rows.append(f'<tr><th colspan="3" scope="rowgroup">{escape(paper["title"])}</th></tr>')
        for claim in own.itertuples():
            short = escape(paper["claims"][claim.id].get("short", claim.claim))
            short = f"<strong>{short}</strong>" if claim.id == paper.get("headline") else short
            explore = f' <a href="{page}?claim={claim.id}#explorer">Explore</a>'
            rows.append(
                f'<tr><th scope="row"><a href="{page}#claim-{claim.id}">{short}</a></th>'
                + cell(questions[0], claim.verdict, _briefly(claim), explore)
                + cell(questions[1], claim.lasts, claim.lasts_reason)
                + "</tr>"
            )
    head = "".join(f'<th scope="col">{each}</th>' for each in ("The claim", *questions))
    body = f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody>"
    return f'<table class="claims">{body}</table>'


def _briefly(claim: Any) -> str:
    """Why it has its verdict. The ledger names every option that would change it."""
    if claim.verdict == "untestable" or pd.isna(claim.agreement):
        return "the test is too weak to say"
    share = f"true in {claim.agreement:.0%} of runs" + ", a close call" * bool(claim.close_call)
    first = claim.reason.split("; ")[0]
    if claim.verdict != "partly" or first.startswith("true in"):
        return share
    first = "".join(first.partition("”")[:2])  # the first option alone
    first = first.replace("with only", "under the reading")
    return first if first.startswith("the right") else f"{share}; {first}"


def _how(claim: Any) -> list[str]:
    """The lines that keep a "partly" from standing bare."""
    said = [f"Replicates partly: {_briefly(claim)}."] * (claim.verdict == "partly")
    said += [f"Lasts partly: {claim.lasts_reason}."] * (claim.lasts == "partly")
    return textwrap.wrap(" ".join(said), 125)


def _draw(claims: pd.DataFrame, path: Path) -> None:
    from matplotlib.figure import Figure

    claims = claims.assign(how=[_how(claim) for claim in claims.itertuples()])
    height = len(claims) + 0.7 * claims.how.map(len).sum() + 1.4 * claims.chapter.nunique() + 1.5
    figure = Figure(figsize=(7.2, 0.235 * height))
    axis, row = figure.add_axes((0.01, 0, 0.98, 1), xlim=(0, 1), ylim=(height, 0)), 0.9
    axis.set_axis_off()
    write = partial(axis.text, va="center", fontsize=9)
    for left, heading in [(0.52, "True in"), (0.7, "Replicates?"), (0.86, "Lasts?")]:
        write(left, row, heading, weight="bold")
    for chapter, own in claims.groupby("chapter", sort=False):
        paper, row = published(str(chapter)), row + 1.4
        axis.axhline(row - 0.7, color="#cccccc", linewidth=0.7)
        write(0, row, paper["title"], style="italic", color="#0072b2")
        for claim in own.itertuples():
            row += 1
            short = paper["claims"][claim.id].get("short", claim.claim[:50])
            write(0.015, row, short, weight="bold" if claim.id == paper.get("headline") else None)
            if pd.notna(claim.agreement):
                shades = ["#eeeeee", _COLOURS[claim.verdict]]
                axis.barh(row, [0.1, 0.1 * claim.agreement], 0.6, 0.52, color=shades)
                write(0.675, row, f"{claim.agreement:.0%}", ha="right", fontsize=8)
            for left, word in [(0.7, claim.verdict), (0.86, claim.lasts)]:
                if pd.notna(word):
                    axis.plot(left + 0.008, row, "o", color=_COLOURS[word])
                    write(left + 0.025, row, SHOWN_AS.get(word, word))
            for line in claim.how:
                row += 0.7
                write(0.035, row + 0.05, line, fontsize=7.5, color="#555555")
    figure.savefig(path, dpi=150, facecolor="white")


def _paper(chapter: str, notebook: NotebookNode, stage: Path) -> str:
    """The answer and the figure with which its chapter opens."""
    paper = published(chapter)
    opening = [c for c in notebook.cells if c.cell_type == "code" and "answer_here(" in c.source]
    shown = [output for cell in opening for output in cell.outputs if "data" in output]
    answer = next(
        (each.data["text/markdown"] for each in shown if "text/markdown" in each.data), ""
    )
    parts = [f"### {paper['title']}", paper.get("question", ""), answer.split("\n\n")[0]]
    for k, output in enumerate(shown):
        if "image/png" in output.data:
            (stage / f"{chapter}.png").write_bytes(base64.b64decode(output.data["image/png"]))
            caption = shown[k + 1].data["text/html"].replace("<strong>Figure 1.</strong> ", "")
            parts += [f"![{output.metadata['image/png']['alt']}]({chapter}.png)", caption]
    return "\n\n".join([*parts, f"[Read the chapter](notebooks/{chapter}.ipynb)."])
