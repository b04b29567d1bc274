"""Running a notebook through papermill, in this very Python."""

import ast
import logging
import os
import re
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from typing import Any

import papermill
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from econ_models import sources
from econ_models.chapter.findings import runnable
from econ_models.chapter.notebooks import parameters_of, read_notebook, tags
from econ_models.chapter.parameters import check, check_file_options
from econ_models.data.catalog import data_folder
from econ_models.data.reader.read import read
from econ_models.errors import InputError, RunError
from econ_models.parallel import shows_bars
from econ_models.publish.kernel import Kernel

COLOURS = re.compile(r"\x1b\[[\d;]*m")
_PROGRESS = re.compile(r"[^\r\n]*\[[\d:]+<[^\r\n]*\]|\r +|\r|\x1b\[A")
_WRITING = re.compile(r"chapter\.(finding|claim|answer|readings|runs|advantages)\(")

# Our matrices are small, and idle BLAS threads spin on the cores that another chapter needs.
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OPENBLAS", "MKL", "OMP")}


@dataclass(frozen=True)
class Resources:
    """Where a run computes, which never changes a result, and where its data folder is."""

    jobs: int = -1
    scheduler: str | None = None
    data_dir: Path | None = None
    recording: str = ""  # the chapter for which that folder's data is about to become the book's
    wordless: bool = False  # whether each figure is also kept without its words, for translation

    @property
    def folder(self) -> Path:
        return (self.data_dir or data_folder()).resolve()

    def environment(self) -> dict[str, str]:
        if self.jobs == 0:
            raise InputError("--jobs cannot be 0. Give a number of workers, or -1 for every core.")
        if self.data_dir and not self.data_dir.is_dir():
            raise InputError(f"There is no folder {self.data_dir}. Check --data-dir.")
        return {
            "ECON_MODELS_JOBS": str(self.jobs),
            "ECON_MODELS_SCHEDULER": self.scheduler or os.environ.get("ECON_MODELS_SCHEDULER", ""),
            "ECON_MODELS_DATA": str(self.folder),
            "ECON_MODELS_RECORDING": self.recording,
            "ECON_MODELS_WORDLESS": "1" * self.wordless,
            "ECON_MODELS_BARS": str(int(shows_bars())),
        }


def child_environment() -> dict[str, str]:
    """For another process of this Python, which must find the package, installed or not."""
    paths = [os.environ.get("PYTHONPATH"), str(sources.ROOT)]
    return {**_ONE_THREAD, **os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))}


def execute(
    chapter: str, given: Mapping[str, Any], resources: Resources, stop: Event | None = None
) -> NotebookNode:
    """The executed notebook. The parameters are checked before a kernel starts."""
    declared = parameters_of(chapter)
    if given.get("data") and "data" not in declared:
        raise InputError(
            f"{chapter} takes no file. Give it the parameters `data` and `file_options`."
        )
    parameters, notebook = check(declared, given), runnable(read_notebook(chapter))
    check_file_options(parameters)
    if parameters.get("data"):
        parameters["data"] = str(Path(parameters["data"]).expanduser().absolute())
        if not Path(parameters["data"]).is_file():
            read(parameters["data"])  # which says what is wrong, before a kernel starts
    environment = child_environment() | resources.environment() | {"ECON_MODELS_CHAPTER": chapter}
    environment.pop("MPLBACKEND", None)
    where = _Position(chapter)
    # papermill cannot parse every parameter that we can, and would call it unknown.
    logging.getLogger("papermill").setLevel(logging.CRITICAL)

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        kernel = Kernel(environment, scratch, stop)
        try:
            notebook = kernel.run(
                papermill.execute_notebook,
                notebook,
                None,
                parameters,
                kernel_name="python3",
                kernel_manager_class=kernel.manager(),
                progress_bar=False,
                stderr_file=sys.stderr,
                start_timeout=300,
                on_cell_start=where.enter,
            )
        except papermill.PapermillExecutionError as error:
            if error.ename == InputError.__name__:
                about_file = error.evalue.startswith(f"{Path(parameters.get('data') or '').name}: ")
                raise InputError(
                    error.evalue if about_file else f"{where}: {error.evalue}"
                ) from None
            cell = where.marked(error.traceback)
            raise RunError(f"{where}: {error.ename}: {error.evalue}\n\n{cell}") from None
        except DeadKernelError:
            raise RunError(f"{where}: Python stopped, perhaps for lack of memory.") from None
    return tidy(notebook, own=bool(parameters.get("data")))


class _Position:
    """Follows the run, to show its progress and to say where it failed."""

    def __init__(self, chapter: str) -> None:
        self.chapter, self.section, self.cell, self.source = chapter, "start", 0, ""

    def enter(self, cell: NotebookNode, cell_index: int) -> None:
        self.cell, self.source = cell_index + 1, cell.source
        if cell.cell_type == "markdown" and (heading := re.search(r"^## (.+)", cell.source, re.M)):
            self.section = heading[1]
            print(f"{self.chapter}: {self.section}", file=sys.stderr, flush=True)

    def marked(self, traceback: list[str]) -> str:
        """The cell, with an arrow at the line that failed."""
        found = re.search(r"In ?\[\d+\], line (\d+)", COLOURS.sub("", "".join(traceback)))
        lines = enumerate(self.source.splitlines(), 1)
        return "\n".join(("--> " if found and k == int(found[1]) else "    ") + s for k, s in lines)

    def __str__(self) -> str:
        return f"{self.chapter}, cell {self.cell} ({self.section})"


def tidy(notebook: NotebookNode, own: bool = False) -> NotebookNode:
    """Drop timings and progress bars, and mark the code that a page folds away.

    A run on the reader's `own` file also loses the passages that are tagged `book`.
    """
    notebook.metadata.pop("papermill", None)
    notebook.cells = [cell for cell in notebook.cells if not (own and "book" in tags(cell))]
    for cell in notebook.cells:
        shown_as = display_tags(cell) if cell.cell_type == "code" else []
        cell.metadata = NotebookNode(tags=[*tags(cell), *shown_as])
        if cell.cell_type != "code":
            continue
        for output in cell.outputs:
            if output.get("name") == "stderr":
                output.text = _PROGRESS.sub("", output.text).strip()
        cell.outputs = [output for output in cell.outputs if output.get("text") != ""]
    return notebook


def display_tags(cell: NotebookNode) -> list[str]:
    """Computed prose shows no code; loading, drawing, long cells and solutions are folded."""
    if "injected-parameters" in tags(cell):
        return ["remove-cell"]
    if "solution" in tags(cell):
        return ["hide-cell"]
    if {"hide-input", "remove-input"} & set(tags(cell)):
        return []
    if "parameters" in tags(cell):
        return ["hide-input"]
    if "finding" in cell.metadata or cell.metadata.get("jupyter", {}).get("source_hidden"):
        return ["remove-input"]
    try:
        statements = [ast.unparse(node) for node in ast.parse(cell.source).body]
    except SyntaxError:  # an IPython magic
        return []
    prose = ("say(", "chapter.answer(", "chapter.verdicts(", "chapter.recorded(", "chapter.finish(")
    if all(statement.startswith(prose) for statement in statements) or _WRITING.search(cell.source):
        return ["remove-input"]
    routine = re.search(r"chapter\.(figure|load)\(", cell.source)
    return ["hide-input"] if routine or cell.source.count("\n") >= 26 else []
