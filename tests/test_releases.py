"""What earlier releases offered still works. The fixtures were taken from those releases."""

import inspect
import json
import subprocess
import sys
import zipfile
from functools import reduce
from importlib import import_module
from pathlib import Path

import jupytext
import pytest

from econ_models.chapter.notebooks import parameters_of
from econ_models.chapter.parameters import declared
from econ_models.chapter.results import differences, read_results

RELEASE = Path(__file__).parent / "fixtures" / "release_30887d4"
NAMES = json.loads((RELEASE / "names.json").read_bytes())
with zipfile.ZipFile(RELEASE / "notebooks.zip") as archive:
    NOTEBOOKS = {Path(name).stem: archive.read(name).decode() for name in archive.namelist()}


@pytest.mark.parametrize("module", NAMES)
def test_every_name_and_argument_is_still_there(module):
    for name, arguments in NAMES[module].items():
        found = reduce(getattr, name.split("."), import_module(module))
        if arguments:
            now = list(inspect.signature(found).parameters)
            assert now[: len(arguments)] == arguments, name


def test_an_old_path_gives_the_same_module():
    program = """
import pickle
import econ_models.publish.chapter
from econ_models.publish import plots
from econ_models.studies.varma_monte_carlo import Design
import econ_models.chapter
assert econ_models.publish.chapter.Chapter is econ_models.chapter.Chapter
assert plots is econ_models.chapter.plots
assert pickle.loads(b"cecon_models.studies.varma_monte_carlo\\nDesign\\n.") is Design
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_its_notebook_runs_and_its_parameters_remain(chapter, tmp_path):
    notebook = jupytext.reads(NOTEBOOKS[chapter], "py:percent")
    cell = next(c for c in notebook.cells if "parameters" in c.metadata.get("tags", []))
    assert declared(cell.source).keys() <= parameters_of(chapter).keys()

    jupytext.write(notebook, tmp_path / "old.ipynb")
    (tmp_path / "a.csv").write_text(
        "year,x\n" + "".join(f"{1970 + t},{t + t * 7 % 5}\n" for t in range(40)), encoding="utf-8"
    )
    words = ["old.ipynb", "new.ipynb", "-k", "python3", "-l", "python", "-p", "quick", "True"]
    words += ["-p", "data", "a.csv"] * (chapter == "forecast")
    subprocess.run([sys.executable, "-m", "papermill", *words], cwd=tmp_path, check=True)
    assert f'"chapter": "{chapter}"' in (tmp_path / "new.ipynb").read_text(encoding="utf-8")


def test_results_of_format_1_open_whole_and_compare():
    stored = json.loads((RELEASE / "results.json").read_bytes())
    old = read_results(RELEASE / "results.json")
    assert old == stored | {
        "claims": [c | {"agreement": None, "lasts": None} for c in stored["claims"]]
    }

    new = old | {
        "format": 2,
        "claims": [c | {"agreement": 0.5, "lasts": "fails"} for c in old["claims"]],
    }
    assert differences(old, new) == []
    changed = new | {"claims": [new["claims"][0] | {"lasts": "holds"}, *new["claims"][1:]]}
    assert differences(new, changed) == ["verdict beats_ar (lasts): fails -> holds"]
