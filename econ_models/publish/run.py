"""One chapter's run, as files: the notebook, its results, tables, figures and report."""

import base64
import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from econ_models.chapter.notebooks import carried_by, chapters, published
from econ_models.chapter.results import unpacked, write_results
from econ_models.data.spreadsheet import write_csv
from econ_models.errors import InputError, RunError, check_choice
from econ_models.publish import records
from econ_models.publish.execute import Resources, execute
from econ_models.publish.handouts import fold, save
from econ_models.publish.output import replacing
from econ_models.publish.report import report_html


def run_chapter(
    chapter: str,
    given: Mapping[str, Any],
    out: Path,
    resources: Resources,
    featured: Sequence[str] = (),
    said: Sequence[str] = (),
) -> None:
    """Run into `out`. The `featured` tables are also put beside the report.

    The run's notices are printed, but for those already `said`.
    """
    copies = [f"{name}.csv" for name in featured]
    with replacing(out, [f"{chapter}.ipynb", "report.html", "results.json", *copies]) as folder:
        notebook = execute(chapter, given, resources)
        save_run(chapter, notebook, folder)
        for name in copies:
            shutil.copyfile(folder / "tables" / name, folder / name)
        (folder / "report.html").write_text(report_html(notebook), encoding="utf-8")
    for output, carried in carried_by(notebook):
        if "notice" in carried and output.data["text/plain"] not in said:
            print(output.data["text/plain"], file=sys.stderr)


def record_chapter(chapter: str, resources: Resources, check: bool = False) -> list[str]:
    """Run on Iran's data and store the page. With `check`, list how the stored one differs."""
    if not (name := published(chapter).get("data")):
        check_choice("chapter", chapter, chapters())
        raise InputError(f"{chapter} runs on shipped data, so there is nothing to record.")
    if not (resources.folder / f"{name}.csv").is_file():
        raise InputError(f"{resources.folder} has no {name}.csv. Name its folder with --data-dir.")
    notebook = execute(chapter, {}, replace(resources, recording=chapter, wordless=not check))
    check_findings(chapter, notebook)
    if check:
        return records.staleness(name, notebook)
    records.store(name, notebook)
    return []


def check_findings(chapter: str, notebook: NotebookNode) -> None:
    """Refuse a run of the book in which a finding's condition is false."""
    if stale := [carried["stale"] for _, carried in carried_by(notebook) if "stale" in carried]:
        raise RunError(
            f"{chapter}: the numbers no longer support what follows. Find out why they moved, and "
            f"rewrite the text and its condition in notebooks/{chapter}.py.\n\n"
            + "\n\n".join(stale)
        )


def save_run(chapter: str, notebook: NotebookNode, folder: Path) -> None:
    """Write the notebook, and unpack what its outputs carry."""
    for name in ("tables", "figures"):
        (folder / name).mkdir(parents=True)
    for output, carried in carried_by(notebook):
        if "table" in carried:
            write_csv(folder / "tables" / f"{carried['table']}.csv", carried["csv"])
        if "figure" in carried:
            picture = folder / "figures" / f"{carried['figure']}.png"
            picture.write_bytes(base64.b64decode(output.data["image/png"]))
            records.save_wordless(output, picture)
        if "results" in carried:
            write_results(folder / "results.json", unpacked(carried["results"]))
    save(folder / f"{chapter}.ipynb", fold(notebook))
    if not (folder / "results.json").exists():
        raise RunError(f"{chapter} gave no results: its last cell must call `chapter.finish()`.")
