"""The weekly labs in nbgrader's format: the students' copy, and the source that marks it.

A lab is a notebook in notebooks/labs. The tags of its cells are in docs/contributing.md.
"""

import contextlib
import copy
import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from econ_models import sources
from econ_models.chapter.lab import NEARBY, ROUNDED, marks, packed
from econ_models.chapter.notebooks import read_notebook, tags
from econ_models.errors import RunError

_SOLUTION = re.compile(r"(?ms)^( *)### BEGIN SOLUTION\n.*?### END SOLUTION")
_POINTS = {"check": 1, "answer": 2}
_UNITS = "It is out by a factor of 100. Check whether a share or a percentage is wanted."


def lab_names() -> list[str]:
    """In the order of the weeks. Each is also the name of that week's slides."""
    return sorted(path.stem for path in (sources.NOTEBOOKS / "labs").glob("week*.py"))


def lab_source(name: str) -> NotebookNode:
    """With the solutions, and with the key that its checks need."""
    notebook = read_notebook(name, "labs")
    key = new_code_cell(
        "# The checks: run this cell, and leave it as it is\n"
        f'from econ_models.chapter import Lab\n\nlab = Lab("""\n{packed(_key(notebook))}""")',
        metadata={"jupyter": {"source_hidden": True}},
    )
    cells = [cell for cell in notebook.cells if "mistakes" not in tags(cell)]
    setup = next(cell for cell in cells if "setup" in tags(cell))
    setup.source = re.sub(
        r"from econ_models.chapter import Lab\n+lab = Lab\(\)\n", "\n", setup.source
    )
    cells.insert(cells.index(setup), key)
    task = 0
    for number, cell in enumerate(cells):
        task += cell.source.startswith("## Task")
        role = next((tag for tag in tags(cell) if tag in _POINTS), "")
        graded = role == "check" or (role == "answer" and cell.cell_type == "markdown")
        cell.id = f"{role}-{task}" if role else f"given-{number}"
        del cell.metadata["tags"]
        if role or cell is key or cell is setup:
            cell.metadata["nbgrader"] = {
                "schema_version": 3,
                "grade_id": cell.id,
                "solution": role == "answer",
                "grade": graded,
                "locked": role != "answer",
                "task": False,
            } | ({"points": _POINTS[role]} if graded else {})
    return NotebookNode(notebook | {"cells": cells})


def for_students(source: NotebookNode) -> NotebookNode:
    """What nbgrader's `generate_assignment` would make of it."""
    notebook = copy.deepcopy(source)
    for cell in notebook.cells:
        about = cell.metadata.get("nbgrader", {})
        if about.get("solution") and cell.cell_type == "markdown":
            cell.source = "YOUR ANSWER HERE"
        elif about.get("solution"):
            cell.source = _SOLUTION.sub(
                r"\1# YOUR CODE HERE\n\1raise NotImplementedError()", cell.source
            )
        if about:
            cell.metadata |= {"deletable": False} | ({"editable": False} if about["locked"] else {})
    return notebook


def _key(notebook: NotebookNode) -> dict[int, tuple[int, dict[str, str]]]:
    """Run the solutions, and each of them again with each of its usual mistakes."""
    names: dict[str, Any] = {}
    key: dict[int, tuple[int, dict[str, str]]] = {}
    last = {}
    for cell in notebook.cells:
        role = next(iter(tags(cell)), "")
        if cell.cell_type != "code" or role == "show":
            continue
        if role == "answer":
            before = dict(names)
        last[role] = cell.source
        _run(cell.source, names)
        if role != "mistakes":
            continue
        right = names["lab"].answer
        hints = {next(marks(right)): ""}
        for old, new, hint in names["mistakes"]:
            head, _, body = last["answer"].partition("### BEGIN SOLUTION")
            _run(f"{head}#{body.replace(old, new)}\n{last['check']}", dict(before))
            if next(marks(right)) in marks(names["lab"].answer, NEARBY):
                raise RunError(f"This mistake leaves the answer right: {old!r} to {new!r}.")
            hints.setdefault(next(marks(names["lab"].answer)), hint)
        for near, hint in _near_misses(right):
            hints.setdefault(next(marks(near)), hint)
        key[len(key) + 1] = len(right), hints
    return key


def _run(code: str, names: dict[str, Any]) -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        exec(code, names)


def _near_misses(right: list) -> Iterator[tuple[list, str]]:
    if any(isinstance(each, str) for each in right):
        return
    values = np.array(right)
    for places in range(1, 9):
        close = np.allclose(values.round(places), values, rtol=0.005, atol=1e-9)
        yield (
            list(values.round(places)),
            ROUNDED if close else "It is rounded too far. Keep every digit.",
        )
    yield list(-values), "Every sign is the other way round. What is subtracted from what?"
    yield list(values[::-1]), "The values are right, but their order is reversed."
    yield from ((list(values * factor), _UNITS) for factor in (100, 0.01))
