"""One chapter's run, as files: the notebook, its results, tables, figures and report."""

import base64
import shutil
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from econ_models.chapter import recorded
from econ_models.chapter.notebooks import chapters, published
from econ_models.chapter.results import write_results
from econ_models.data.spreadsheet import write_csv
from econ_models.errors import InputError, RunError, check_choice
from econ_models.publish.execute import Resources, execute
from econ_models.publish.output import replacing
from econ_models.publish.report import report_html


def run_chapter(
    chapter: str,
    given: Mapping[str, Any],
    out: Path,
    resources: Resources,
    featured: Sequence[str] = (),
) -> None:
    """Run into `out`. The `featured` tables are also put beside the report."""
    copies = [f"{name}.csv" for name in featured]
    with replacing(out, [f"{chapter}.ipynb", "report.html", "results.json", *copies]) as folder:
        notebook = execute(chapter, given, resources)
        save_run(chapter, notebook, folder)
        for name in copies:
            shutil.copyfile(folder / "tables" / name, folder / name)
        (folder / "report.html").write_text(report_html(notebook), encoding="utf-8")


def record_chapter(chapter: str, resources: Resources, check: bool = False) -> list[str]:
    """Run on Iran's data and store the summary. With `check`, list how the stored one differs."""
    if not (name := published(chapter).get("data")):
        check_choice("chapter", chapter, chapters())
        raise InputError(f"{chapter} runs on shipped data, so there is nothing to record.")
    if not (resources.folder / f"{name}.csv").is_file():
        raise InputError(f"{resources.folder} has no {name}.csv. Name its folder with --data-dir.")
    notebook = execute(chapter, {}, resources)
    last = next(carried for _, carried in carried_by(notebook) if "results" in carried)
    record = recorded.make(name, last["results"], last["summary"])
    if check:
        return recorded.staleness(record)
    recorded.write(record)
    return []


def carried_by(notebook: NotebookNode) -> Iterator[tuple[NotebookNode, dict[str, Any]]]:
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            yield output, output.get("metadata", {}).get("econ_models", {})


def save_run(chapter: str, notebook: NotebookNode, folder: Path) -> None:
    """Write the notebook, and unpack what its outputs carry."""
    for name in ("tables", "figures"):
        (folder / name).mkdir(parents=True)
    (folder / f"{chapter}.ipynb").write_text(nbformat.writes(notebook), encoding="utf-8")
    for output, carried in carried_by(notebook):
        if "table" in carried:
            write_csv(folder / "tables" / f"{carried['table']}.csv", carried["csv"])
        if "figure" in carried:
            image = base64.b64decode(output.data["image/png"])
            (folder / "figures" / f"{carried['figure']}.png").write_bytes(image)
        if "results" in carried:
            write_results(folder / "results.json", carried["results"])
    if not (folder / "results.json").exists():
        raise RunError(f"{chapter} gave no results: its last cell must call `chapter.finish()`.")
