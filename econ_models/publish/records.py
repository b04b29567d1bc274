"""A chapter's page as it ran on Iran's data: storing it, checking it, and showing it again.

A record holds what the code computed, less everything from which the series could be copied. Its
figures are pictures in a folder beside it, and only tables marked `summary` are kept. The prose
comes from today's notebook, so a sentence can be mended without the data.
"""

import base64
import copy
import io
import json
import re
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
from nbformat import NotebookNode
from PIL import Image

from econ_models.chapter.findings import EXPRESSION, fill, runnable
from econ_models.chapter.markup import escape, folded_figure_html, ledger_html, unpack
from econ_models.chapter.notebooks import (
    carried_by,
    published,
    read_notebook,
    read_record,
    record_path,
    tags,
)
from econ_models.chapter.prose import paragraphs
from econ_models.chapter.results import changes, write_results
from econ_models.chapter.wordless import with_palette
from econ_models.data.catalog import catalog
from econ_models.errors import InputError, RunError, listing
from econ_models.publish.execute import tidy
from econ_models.publish.rewording import reword, split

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
            if not _is_stored(path) or differences(before.get(figure), carried["drawn"]):
                image = Image.open(io.BytesIO(base64.b64decode(output.data["image/png"])))
                with_palette(image).save(path, optimize=True)
                save_wordless(output, path)
    for path in folder.rglob("*.png"):
        if path.stem not in _figures(record):
            path.unlink()


def wordless_path(picture: Path) -> Path:
    return picture.parent / "wordless" / picture.name


def _is_stored(picture: Path) -> bool:
    return picture.is_file() and wordless_path(picture).is_file()


def save_wordless(output: NotebookNode, picture: Path) -> None:
    """Move the figure without its words, if the run made one, from the notebook to its file."""
    if png := output.metadata.pop("wordless", None):
        wordless_path(picture).parent.mkdir(exist_ok=True)
        wordless_path(picture).write_bytes(base64.b64decode(png))


def staleness(name: str, notebook: NotebookNode) -> list[str]:
    """Where the stored record differs from a fresh one, beyond the rounding of another machine."""
    record = json.loads(json.dumps(_record(name, notebook)))
    lost = [each for each in _figures(record) if not _is_stored(_folder(record) / f"{each}.png")]
    stored = reworded(record["chapter"])
    stored["prose"] = {key: stored.get("prose", {}).get(key) for key in record["prose"]}
    changed = outdated(record["chapter"]) + differences(_computed(stored), _computed(record))
    return changed + [f"recorded figure {figure}: absent" for figure in lost]


def _computed(record: Mapping[str, Any]) -> dict[str, Any]:
    """A grid is compared by its sums, since rounding can move a single run far."""

    def sums(grid: Any) -> list:
        numbers = np.array([line.split(",") for line in grid["runs"]], float)
        return [grid["choices"], *np.log1p(np.abs(np.nan_to_num(numbers))).sum(axis=0)]

    claims = [c | {"grid": c.get("grid") and sums(c["grid"])} for c in record.get("claims", [])]
    cells = [cell["outputs"] for cell in record.get("cells", [])]
    return {**record, "claims": claims, "cells": cells, "answer": "", "guards": []}


def _folder(record: Mapping[str, Any]) -> Path:
    return record_path(record["chapter"]).with_suffix("")


def differences(stored: Any, fresh: Any) -> list[str]:
    return changes("recorded", dict(_leaves(stored)), dict(_leaves(fresh)), tolerance=1e-4)


def _leaves(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _leaves(child, f"{path}/{key}")
    else:
        yield path, " ".join(node.split()) if isinstance(node, str) else node


def _figures(record: Mapping[str, Any]) -> dict[str, Any]:
    outputs = [output for cell in record.get("cells", []) for output in cell.get("outputs", [])]
    return {output["figure"]: output["drawn"] for output in outputs if "figure" in output}


def _record(name: str, notebook: NotebookNode) -> dict[str, Any]:
    last = next(carried for _, carried in carried_by(notebook) if "results" in carried)
    prose: dict[str, str] = {}
    for _, carried in carried_by(notebook):
        for expression, value in carried.get("said", {}).items():
            if prose.setdefault(expression, value) != value:
                raise RunError(f"`{expression}` has two values in the prose. Rename one of them.")
    source = runnable(read_notebook(last["results"]["chapter"])).cells
    ran = [cell for cell in notebook.cells if "injected-parameters" not in tags(cell)]
    cells = []
    for written, cell in zip(source, ran, strict=True):
        if _has_outputs(written):
            outputs = cell.outputs[1:] if "finding" in written.metadata else cell.outputs
            kept = list(filter(None, map(_kept, outputs)))
            cells.append({"code": _code(written).split("\n"), "outputs": kept})
    run = {key: each for key, each in last["results"].items() if key not in ("versions", "seconds")}
    run |= {"origin": catalog()[name]["source"], **last["summary"]}
    return run | {"prose": prose, "guards": _guards(source), "cells": cells}


def _has_outputs(cell: NotebookNode) -> bool:
    """Whether it shows anything but prose. The answer may show a figure."""
    finding = cell.metadata.get("finding", {"figure": True})
    return cell.cell_type == "code" and "top" not in tags(cell) and "figure" in finding


def _code(cell: NotebookNode) -> str:
    finding = cell.metadata.get("finding")
    return f"chapter.answer_here({finding['figure']!r})" if finding else cell.source


def _guards(cells: list[NotebookNode]) -> list[str]:
    return [holds for cell in cells if (holds := cell.metadata.get("finding", {}).get("holds"))]


def outdated(chapter: str) -> list[str]:
    """What today's notebook computes or asserts, and its record does not."""
    record, cells = read_record(chapter), runnable(read_notebook(chapter)).cells
    stored = [split("\n".join(cell.get("code", "")))[0] for cell in record.get("cells", [])]
    code = {split(_code(cell))[0]: cell.source for cell in cells if _has_outputs(cell)}
    found = [f"the cell `{code[c].splitlines()[0]}`" for c in code if c not in stored]
    if not found and list(dict.fromkeys(stored)) != list(code):
        found = ["the order or the number of its cells"]
    texts = [cell.metadata.finding["text"] for cell in cells if "finding" in cell.metadata]
    asked = [" ".join(each.split()) for each in EXPRESSION.findall("\n".join(texts))]
    known = [*record.get("prose", {}), *record.get("guards", [])]
    return found + [f"`{each}`" for each in asked + _guards(cells) if each not in known]


def reworded(chapter: str) -> dict[str, Any]:
    """The record, in the words that the notebook's strings and the paper's file have today."""
    if not (record := read_record(chapter)):
        return record
    stored = [split("\n".join(cell.get("code", ""))) for cell in record.get("cells", [])]
    edits = []
    for cell in filter(_has_outputs, runnable(read_notebook(chapter)).cells):
        code, today = split(_code(cell))
        if then := next((each for each in stored if each[0] == code), None):
            stored.remove(then)
            edits += [(old, new) for old, new in zip(then[1], today, strict=True) if old != new]

    def edited(node: Any, key: str = "") -> Any:
        if isinstance(node, dict):
            return {k: v if k in ("code", "grid") else edited(v, k) for k, v in node.items()}
        if isinstance(node, list):
            return [edited(each, key) for each in node]
        for old, new in edits if isinstance(node, str) else ():
            node = reword(node, old, new, escape if key in ("html", "lead") else str)
        return node

    record, printed = edited(record), published(chapter).get("claims", {})
    for claim in record["claims"]:
        claim |= {
            k: v for k, v in printed.get(claim["id"], {}).items() if k in ("claim", "published")
        }
    return record


def _kept(output: NotebookNode) -> dict[str, Any] | None:
    about, data = output.get("metadata", {}), output.get("data", {})
    carried = about.get("econ_models", {})
    if "results" in carried or carried.get("notice") == "From your data folder":
        return None
    if "figure" in carried:
        return {**carried, **about["image/png"]}
    if "table" in carried:
        return {"table": carried["table"], **carried["layout"]}
    if "text/markdown" in data:
        return {"markdown": data["text/markdown"]}
    if data.get("text/html", "").startswith('<ol class="ledger'):
        return {"ledger": True}
    if re.match(r'<(p|div) class="(exhibit-caption|admonition)', data.get("text/html", "")):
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
    chapter = results["chapter"]
    runs = page_runs(results, live)
    found = {name: _without_top(run) for name, run in runs.items()}
    if len(found) > 1:
        (_, iran), (other, elsewhere) = found.items()
        stand_in = next(each["name"] for each in results["data"] if each["stand_in"])
        place = catalog()[stand_in].get("place", stand_in)
        link = f"[The same study on data for {place}]({other}.ipynb) is computed afresh."
        iran.cells[0].source += f'\n\n<div class="recorded">\n\n{_notice(chapter)} {link}\n\n</div>'
        elsewhere.metadata["nosearch"] = True
        elsewhere.cells[0].source = (
            f"# {published(chapter).get('title', chapter.title())}: {place}\n\n"
            f"This page runs the notebook of [the chapter on Iran]({chapter}.ipynb) on data for "
            f"{place}. It states the numbers plainly, and leaves the discussion to that chapter. "
            "Any experiment that is smaller here, to keep the build short, gives its size."
        )
        if lacking := outdated(chapter):
            cure = f"To renew it, run `econ-models record {chapter} --data-dir DIR`."
            print(f"{chapter}: the record lacks {listing(lacking, 3)}.", cure, file=sys.stderr)
    return found


def page_runs(results: Mapping[str, Any], live: NotebookNode) -> dict[str, NotebookNode]:
    """The executed notebook behind each of those pages."""
    chapter = results["chapter"]
    if any(each["stand_in"] for each in results["data"]) and "cells" in read_record(chapter):
        return {chapter: restored(chapter), f"{chapter}_elsewhere": live}
    return {chapter: live}


def _without_top(run: NotebookNode) -> NotebookNode:
    """A page names its data in a notice, so its title and opening become one cell again."""
    page = copy.deepcopy(run)
    page.cells = [cell for cell in page.cells if "top" not in tags(cell)]
    if page.cells[1].cell_type == "markdown":
        page.cells[0].source += "\n\n" + page.cells.pop(1).source
    return page


def _notice(chapter: str) -> str:
    source = (record := read_record(chapter))["data"][0]
    changed = (
        " **The notebook's code has changed since, and these results are of the earlier code.**"
    )
    return (
        "**A recorded run.** We are not allowed to share the Iranian data, so these are "
        f"saved results, from `{source['name']}.csv` (checksum `{source['sha256'][:12]}`). "
        f"Source: {record['origin']}" + changed * bool(outdated(chapter))
    )


def restored(chapter: str) -> NotebookNode:
    """Today's notebook, with the outputs and the numbers of its record."""
    record, notebook = reworded(chapter), runnable(read_notebook(chapter))
    stored = [(split("\n".join(cell["code"]))[0], cell["outputs"]) for cell in record["cells"]]
    rerun = " Running the notebook replaces them, and this line then says which data it used."
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        outputs = [{"markdown": f"> {_notice(chapter)}{rerun}"}] if "top" in tags(cell) else []
        if finding := cell.metadata.get("finding"):
            text = fill(finding["text"], lambda key: record["prose"].get(key, "(not recorded)"))
            outputs.append({"markdown": paragraphs(text)})
        code = split(_code(cell))[0] if _has_outputs(cell) else None
        if then := next((each for each in stored if each[0] == code), None):
            outputs += stored.pop(stored.index(then))[1]
        cell.outputs = [_output(record, each) for each in outputs]
    return tidy(notebook)


def _output(record: Mapping[str, Any], stored: Mapping[str, Any]) -> NotebookNode:
    about: dict[str, Any] = {}
    if "figure" in stored:
        path = _folder(record) / f"{stored['figure']}.png"
        if not path.is_file():
            raise RunError(f"data/recorded/{path.parent.name} lacks {path.name}. Restore it.")
        data = {"image/png": base64.b64encode(path.read_bytes()).decode()}
        about = {"image/png": {"alt": stored["alt"], "width": stored["width"]}}
        about["econ_models"] = {"figure": stored["figure"]}
        if "lead" in stored:
            data["text/html"] = folded_figure_html(data["image/png"], stored["alt"], stored["lead"])
    elif "ledger" in stored:
        data = {"text/html": ledger_html(record["claims"])}
        about = {"econ_models": {"recorded": record["chapter"]}}
    elif stored.get("table") in record["tables"]:
        table = record["tables"][stored["table"]]
        data = {"text/html": unpack(table, stored["lead"], stored["folded"])}
    elif "table" in stored:
        data = {"text/html": stored["lead"] + _WITHHELD}
    elif "markdown" in stored:
        data = {"text/markdown": stored["markdown"]}
    else:
        data = {"text/html": stored["html"]} if "html" in stored else {"text/plain": stored["text"]}
    return nbformat.v4.new_output("display_data", data, metadata=about)


def best_claims(run: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A run's claims, or the recorded ones if it ran on a stand-in, as the chapter's page has."""
    stand_in = any("stand_in_verdict" in claim for claim in run["claims"])
    record = reworded(run["chapter"]) if stand_in else {}
    stored = {claim["id"]: claim for claim in record.get("claims", [])}
    return [
        stored[claim["id"]] | {"recorded": True} if claim["id"] in stored else claim
        for claim in run["claims"]
    ]
