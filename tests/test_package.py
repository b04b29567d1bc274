import ast
import contextlib
import re
import subprocess
import sys
import tomllib
from importlib import import_module

import yaml
from mypy import api

import econ_models as em
from econ_models import chapter, sources
from econ_models.chapter.notebooks import chapters, published


def test_mypy_sees_the_type_of_every_public_name():
    names = [f"em.{name}" for name in em.__all__] + [f"chapter.{name}" for name in chapter.__all__]
    lines = ["import econ_models as em", "from econ_models import chapter"]
    program = "\n".join(lines + [f"reveal_type({name})" for name in names])
    with contextlib.chdir(sources.ROOT):
        report, _, status = api.run(["--config-file=", "--ignore-missing-imports", "-c", program])
    assert status == 0, report
    assert report.count("Revealed type") == len(names)
    assert 'is "Any"' not in report


def test_importing_the_package_loads_nothing_heavy():
    program = "import sys, econ_models; sys.exit('numpy' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", program]) == 0


def test_the_reference_lists_the_whole_interface():
    page = (sources.BOOK / "api.md").read_text("utf-8")
    listed = set(re.findall(r"auto\w+:: econ_models\.([\w.]+)", page))
    listed |= {
        f"chapter.{name}" for name in re.findall(r"`(Count|Natural|Probability|plots)`", page)
    }
    for module, names in re.findall(r"(?m)^\| `([\w.]+)` \| (.*)", page):
        for name in re.findall(r"`(\w+)`", names):
            assert hasattr(import_module(f"econ_models.{module}"), name)
            listed.add(f"{module}.{name}")
    wanted = {*em.__all__, *(f"chapter.{name}" for name in chapter.__all__)}
    for path in sources.NOTEBOOKS.glob("*.py"):
        text = path.read_text("utf-8")
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("econ_models."):
                for each in node.names:
                    name = f"{node.module.removeprefix('econ_models.')}.{each.name}"
                    if each.asname == "study":
                        members = re.findall(r"\bstudy\.((?:claims\.|tables\.)?\w+)", text)
                        wanted |= {f"{name}.{member}" for member in members}
                    else:
                        wanted.add(name)
    assert wanted - listed - {each.rpartition(".")[0] for each in listed} == set()


def test_each_papers_folder_has_the_same_files():
    papers = [name for name in chapters() if "claims" in published(name)]
    assert len(papers) == 5
    for paper in papers:
        found = {path.stem for path in (sources.PACKAGE / "studies" / paper).glob("*.py")}
        assert found == {"__init__", "sample", "experiments", "rolling", "claims", "tables"}


def test_the_version_is_the_same_everywhere():
    project = tomllib.loads((sources.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    citation = yaml.safe_load((sources.ROOT / "CITATION.cff").read_text("utf-8"))
    assert project["version"] == citation["version"] == em.__version__
