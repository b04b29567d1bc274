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

from econ_models import sources
from econ_models.chapter.notebooks import parameters_of, read_record
from econ_models.chapter.parameters import declared
from econ_models.chapter.results import differences, read_results

FIRST, SECOND = (Path(__file__).parent / f"fixtures/release_{c}" for c in ("30887d4", "f59db6e"))
NAMES, NOTEBOOKS = {}, {}
for release in (FIRST, SECOND):
    for module, names in json.loads((release / "names.json").read_bytes()).items():
        NAMES[f"{release.name} {module}"] = names
    with zipfile.ZipFile(release / "notebooks.zip") as archive:
        for name in archive.namelist():
            text = archive.read(name).decode()
            NOTEBOOKS[f"{release.name} {Path(name).stem}"] = jupytext.reads(text, "py:percent")


@pytest.mark.parametrize("key", NAMES)
def test_every_name_argument_and_default_is_still_there(key):
    for name, arguments in NAMES[key].items():
        found = reduce(getattr, name.split("."), import_module(key.split()[1]))
        if arguments is None:
            continue
        now = list(inspect.signature(found).parameters.values())
        names = [each.partition("=")[0].lstrip("*") for each in arguments]
        assert [each.name for each in now[: len(names)]] == names, name
        for argument, today in zip(arguments, now, strict=False):
            if default := argument.partition("=")[2]:
                assert today.default is not today.empty, name
                assert default in ("...", repr(today.default)), name
        for added in now[len(names) :]:
            assert added.default is not added.empty or "*" in str(added), name


def test_an_old_path_gives_the_same_module():
    program = """
import pickle
import econ_models.publish.chapter
from econ_models.publish import plots
from econ_models.studies.varma_monte_carlo import Design
from econ_models.studies.robust_varma import *
from econ_models import *
import econ_models.chapter
assert econ_models.publish.chapter.Chapter is econ_models.chapter.Chapter
assert plots is econ_models.chapter.plots
assert pickle.loads(b"cecon_models.studies.varma_monte_carlo\\nDesign\\n.") is Design
assert Application and eager and efficiency.designs and roll and rolling_search
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_todays_modules_load_nothing_that_is_kept_for_old_programs():
    paths = [path.relative_to(sources.PACKAGE.parent) for path in sources.PACKAGE.rglob("[!_]*.py")]
    modules = [".".join(p.with_suffix("").parts) for p in paths if "_released" not in p.parts]
    program = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], encoding="utf-8").split()
    assert [name for name in loaded if "._released." in name] == ["econ_models._released.paths"]


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_its_parameters_remain(key):
    cell = next(c for c in NOTEBOOKS[key].cells if "parameters" in c.metadata.get("tags", []))
    assert declared(cell.source).keys() <= parameters_of(key.split()[1]).keys()


@pytest.mark.slow
@pytest.mark.parametrize("key", NOTEBOOKS)
def test_its_notebook_runs(key, tmp_path):
    chapter = key.split()[1]
    jupytext.write(NOTEBOOKS[key], tmp_path / "old.ipynb")
    (tmp_path / "a.csv").write_text(
        "year,x,y\n" + "".join(f"{1970 + t},{t + t * 7 % 5},\n" for t in range(40)),
        encoding="utf-8",
    )
    words = ["old.ipynb", "new.ipynb", "-k", "python3", "-l", "python", "-p", "quick", "True"]
    words += ["-p", "data", "a.csv", "-y", "reading: {columns: x}"] * (chapter == "forecast")
    # A default that differs from today's looks like the reader's own, which `quick` leaves alone.
    words += ["-p", "most_series", "3"] * (chapter == "contest")
    words += ["-p", "trials", "4"] * (chapter == "direct_iterated")
    words += ["-p", "replications", "6"] * (chapter == "robust_varma")
    subprocess.run([sys.executable, "-m", "papermill", *words], cwd=tmp_path, check=True)
    assert f'"chapter": "{chapter}"' in (tmp_path / "new.ipynb").read_text(encoding="utf-8")


def test_results_of_format_1_open_whole_and_compare():
    stored = json.loads((FIRST / "results.json").read_bytes())
    old = read_results(FIRST / "results.json")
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


def test_results_of_format_2_open_whole_and_compare():
    old = read_results(SECOND / "results.json")
    assert old == json.loads((SECOND / "results.json").read_bytes())
    changed = old | {"values": old["values"] | {"test_quarters": 1.0}}
    assert differences(old, changed) == ["value test_quarters: 36.0 -> 1.0"]
    new = old | {"format": 3}
    new["claims"] = [claim | {"depends_on": ["rows"], "grid": []} for claim in old["claims"]]
    assert differences(old, new) == []
    other = new | {"claims": [new["claims"][0] | {"depends_on": []}, *new["claims"][1:]]}
    assert differences(new, other) == ["verdict beats_ar (depends on): ['rows'] -> []"]


def test_the_persian_summaries_are_still_written():
    from econ_models.publish.persian import summaries

    run = read_record("neural_inflation")
    text = summaries({"neural_inflation": run})
    assert "شبکهٔ عصبی با توقف زودهنگام" in text
    assert text.count("<li>") == len(run["claims"])
