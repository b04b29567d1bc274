"""The explorer, in which a reader picks the readings. Its behaviour is book/_static/explorer.js."""

import copy
import html
import json
from collections.abc import Mapping, Sequence
from typing import Any

from nbformat import NotebookNode

from econ_models.chapter.notebooks import carried_by, published
from econ_models.publish.records import reworded

_FIELDS = ("id", "claim", "published", "parts", "choices", "grid")


def with_explorer(notebook: NotebookNode) -> NotebookNode:
    """A copy with the explorer under its ledger. It is for pages: JupyterLab runs no scripts."""
    page = copy.deepcopy(notebook)
    outputs = list(carried_by(page))
    run: Any = next((each["results"] for _, each in outputs if "results" in each), {})
    figures = {each["figure"]: output for output, each in outputs if "figure" in each}
    for output, carried in outputs:
        if output.get("data", {}).get("text/html", "").startswith('<ol class="ledger'):
            if "recorded" in carried:
                run = reworded(carried["recorded"])
            output.data["text/html"] += explorer_html(run["chapter"], run["claims"], figures)
    return page


def explorer_html(
    chapter: str, claims: Sequence[Mapping[str, Any]], figures: Mapping[str, NotebookNode]
) -> str:
    """`figures` are the chapter's outputs by name. The headline's shows where no script runs."""
    paper = published(chapter)
    shown = [
        {key: claim[key] for key in _FIELDS}
        | {"short": paper.get("claims", {}).get(claim["id"], {}).get("short", claim["claim"])}
        for claim in claims
        if "choices" in claim
    ]
    if not shown:
        return ""
    data = {"chapter": chapter, "headline": paper.get("headline"), "claims": shown}
    static = "On the site, with scripts allowed, you can choose the readings here yourself."
    static = f"<p>{static}</p>"
    if drawn := next(
        filter(None, map(figures.get, [paper.get("headline", ""), *paper["claims"]])), None
    ):
        alt = html.escape(drawn.metadata["image/png"]["alt"])
        image = (
            f'<img alt="{alt}" src="data:image/png;base64,{drawn.data["image/png"]}" width="750">'
        )
        static += f'<div class="picture">{image}</div>'
    return (
        '<div class="explorer" id="explorer"><p class="title">Explore the readings</p>'
        '<p class="invitation">A <em>reading</em> is one answer to each question that the paper '
        "leaves open. Untick any answer that you think is wrong, and see whether the claim "
        "replicates without it. The page's address keeps your selection, so you can send it on.</p>"
        f'<div class="static">{static}</div>'
        f'<script type="application/json">{script_json(data)}</script></div>'
    )


def script_json(data: Any) -> str:
    return json.dumps(data).replace("<", "\\u003c")  # so that no label can end the script
