"""A chapter's page as it ran on Iran's data: storing it, checking it, and showing it again.

A record is the executed notebook, less everything from which the series could be copied. Its
figures are pictures in a folder beside it, and only tables marked `summary` are kept.
"""

import base64
import copy
import io
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from PIL import Image

from econ_models.chapter.markup import unpack
from econ_models.chapter.notebooks import carried_by, published, read_record, record_path, tags
from econ_models.chapter.results import changes, write_results
from econ_models.data.catalog import catalog
from econ_models.errors import InputError, RunError

_MOST_NUMBERS_PRINTED = 16
_WITHHELD = "<p><em>This table holds values of the series, so the recorded run omits it.</em></p>"


def store(name: str, notebook: NotebookNode) -> None:
    """Write the record. A picture is replaced only if its words or its numbers have changed."""
    record = _record(name, notebook)
    before, folder = _figures(read_record(record["chapter"])), _folder(record)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_results(record_path(record["chapter"]), record)
    except OSError as error:
        raise InputError(f"Cannot store the record: {error.strerror}. Use a checkout.") from None
    for output, carried in carried_by(notebook):
        if figure := carried.get("figure"):
            path = folder / f"{figure}.png"
            if not path.is_file() or differences(before.get(figure), carried["drawn"]):
                _with_palette(base64.b64decode(output.data["image/png"])).save(path, optimize=True)
    for path in folder.glob("*.png"):
        if path.stem not in _figures(record):
            path.unlink()


def _with_palette(png: bytes) -> Image.Image:
    """A third of the size. The octree keeps the rare colours, but leaves white a little grey."""
    image = Image.open(io.BytesIO(png)).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    image.putpalette([255 if level > 250 else level for level in image.getpalette() or []])
    return image


def staleness(name: str, notebook: NotebookNode) -> list[str]:
    """Where the stored record differs from a fresh one, beyond the rounding of another machine."""
    record = json.loads(json.dumps(_record(name, notebook)))
    lost = [each for each in _figures(record) if not (_folder(record) / f"{each}.png").is_file()]
    changed = differences(read_record(record["chapter"]), record)
    return changed + [f"recorded figure {figure}: absent" for figure in lost]


def _folder(record: Mapping[str, Any]) -> Path:
    return record_path(record["chapter"]).with_suffix("")


def differences(stored: Any, fresh: Any) -> list[str]:
    return changes("recorded", dict(_leaves(stored)), dict(_leaves(fresh)), tolerance=1e-4)


def _leaves(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _leaves(child, f"{path}/{key}")
    else:
        yield path, node


def _figures(record: Mapping[str, Any]) -> dict[str, Any]:
    outputs = [output for cell in record.get("cells", []) for output in cell.get("outputs", [])]
    return {output["figure"]: output["drawn"] for output in outputs if "figure" in output}


def _record(name: str, notebook: NotebookNode) -> dict[str, Any]:
    last = next(carried for _, carried in carried_by(notebook) if "results" in carried)
    cells = []
    for cell in notebook.cells:
        if "injected-parameters" not in tags(cell):
            cells.append({cell.cell_type: cell.source.split("\n"), "tags": list(tags(cell))})
            cells[-1]["outputs"] = list(filter(None, map(_kept, cell.get("outputs", []))))
    run = {key: each for key, each in last["results"].items() if key not in ("versions", "seconds")}
    return run | {"origin": catalog()[name]["source"], **last["summary"], "cells": cells}


def _kept(output: NotebookNode) -> dict[str, Any] | None:
    about, data = output.get("metadata", {}), output.get("data", {})
    carried = about.get("econ_models", {})
    if "results" in carried or carried.get("notice") == "From your data folder":
        return None
    if "figure" in carried:
        return {"figure": carried["figure"], "drawn": carried["drawn"], **about["image/png"]}
    if "table" in carried:
        return {"table": carried["table"], **carried["layout"]}
    if "text/markdown" in data:
        return {"markdown": data["text/markdown"].split("\n")}
    if re.match(
        r'<(p|div|ol) class="(exhibit-caption|admonition|ledger)', data.get("text/html", "")
    ):
        return {"html": data["text/html"]}
    text = output.get("text") or data.get("text/plain", "")
    if set(data) - {"text/plain"} or len(re.findall(r"\d[\d.]*", text)) > _MOST_NUMBERS_PRINTED:
        raise RunError(
            "This output could hold observations, so it cannot be recorded. Show it through "
            f"`chapter.table` or `chapter.figure`:\n{text[:300]}"
        )
    return {"text": text}


def pages(results: Mapping[str, Any], live: NotebookNode) -> dict[str, NotebookNode]:
    """A run's pages by name. On a stand-in, the record takes the chapter's page."""
    chapter, record = results["chapter"], read_record(results["chapter"])
    stand_in = next((each["name"] for each in results["data"] if each["stand_in"]), None)
    if not stand_in or "cells" not in record:
        return {chapter: live}
    place, other = catalog()[stand_in].get("place", stand_in), f"{chapter}_elsewhere"
    iran = _restored(record, live, f"[The same study on data for {place}]({other}.ipynb)")
    elsewhere = copy.deepcopy(live)
    elsewhere.metadata["nosearch"] = True
    elsewhere.cells[0].source = (
        f"# {published(chapter).get('title', chapter.title())}: {place}\n\n"
        f"This page runs the notebook of [the chapter on Iran]({chapter}.ipynb) on data for "
        f"{place}. It states the numbers plainly, and leaves the discussion to that chapter. "
        "Some of its experiments are smaller, to keep the build short."
    )
    return {chapter: iran, other: elsewhere}


def _restored(record: Mapping[str, Any], live: NotebookNode, link: str) -> NotebookNode:
    cells = []
    for stored in record["cells"]:
        kind = "code" if "code" in stored else "markdown"
        make = nbformat.v4.new_code_cell if kind == "code" else nbformat.v4.new_markdown_cell
        cells.append(make("\n".join(stored[kind]), metadata={"tags": stored["tags"]}))
        if kind == "code":
            cells[-1].outputs = [_output(record, each) for each in stored["outputs"]]
    source = record["data"][0]
    cells[0].source += (
        '\n\n<div class="recorded">\n\n'
        "**A recorded run.** We are not allowed to share the Iranian data, so this page shows "
        f"saved results, from `{source['name']}.csv` (checksum `{source['sha256'][:12]}`). "
        f"Source: {record['origin']} {link} is computed afresh.\n\n</div>"
    )
    return nbformat.v4.new_notebook(cells=cells, metadata=live.metadata)


def _output(record: Mapping[str, Any], stored: Mapping[str, Any]) -> NotebookNode:
    about = {}
    if "figure" in stored:
        path = _folder(record) / f"{stored['figure']}.png"
        if not path.is_file():
            raise RunError(f"data/recorded/{path.parent.name} lacks {path.name}. Restore it.")
        data = {"image/png": base64.b64encode(path.read_bytes()).decode()}
        about = {"image/png": {"alt": stored["alt"], "width": stored["width"]}}
    elif stored.get("table") in record["tables"]:
        table = record["tables"][stored["table"]]
        data = {"text/html": unpack(table, stored["lead"], stored["folded"])}
    elif "table" in stored:
        data = {"text/html": stored["lead"] + _WITHHELD}
    elif "markdown" in stored:
        data = {"text/markdown": "\n".join(stored["markdown"])}
    else:
        data = {"text/html": stored["html"]} if "html" in stored else {"text/plain": stored["text"]}
    return nbformat.v4.new_output("display_data", data, metadata=about)


def best_claims(run: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A run's claims, or the recorded ones if it ran on a stand-in, as the chapter's page has."""
    stored = {claim["id"]: claim for claim in read_record(run["chapter"]).get("claims", [])}
    stand_in = any("stand_in_verdict" in claim for claim in run["claims"])
    return [
        stored[claim["id"]] | {"recorded": True} if stand_in and claim["id"] in stored else claim
        for claim in run["claims"]
    ]
