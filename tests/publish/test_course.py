import ast
import re

import nbformat
import pandas as pd
import pytest

from econ_models.chapter.findings import EXPRESSION
from econ_models.chapter.notebooks import chapters, read_notebook, tags


@pytest.mark.parametrize("chapter", chapters())
def test_a_chapter_has_goals_and_solved_exercises_in_plain_markdown(chapter):
    cells = read_notebook(chapter).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert "After this chapter you can" in text
    kinds = re.findall(r"\*\*\d\. ([\w ]+)\.\*\*", text)
    assert kinds == ["Derive", "Compute", "Change an assumption", "Explore"]
    assert text.count("<details>") + sum("solution" in tags(cell) for cell in cells) == 4
    assert not re.search(r"```\{|:::|\{(?!eval)\w+\}`", text)


@pytest.mark.parametrize("chapter", [*chapters(), "forecast"])
def test_its_prose_is_markdown_and_its_cells_are_short_or_named(chapter):
    in_markdown = in_strings = 0
    for cell in read_notebook(chapter).cells:
        if cell.cell_type == "markdown":
            in_markdown += len(EXPRESSION.sub("0", cell.source).split())
            continue
        values = [getattr(node, "value", None) for node in ast.walk(ast.parse(cell.source))]
        in_strings += sum(len(value.split()) for value in values if isinstance(value, str))
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            assert cell.source.startswith("# ")
        else:
            assert len(cell.source.splitlines()) <= 27, cell.source
    assert in_strings <= (in_strings + in_markdown) / 4


@pytest.mark.slow
def test_students_get_their_country_and_no_solution(command, tmp_path):
    assert "TUR" in command("course", "--out", tmp_path, "--countries", "TUR,tur", status=2).stderr
    (tmp_path / "README.md").write_text("Mine", encoding="utf-8")
    said = command("course", "--out", tmp_path, "--countries", "Turkey", "--quick").stderr
    assert all(name in said for name in ("neural_inflation", "direct_iterated", "robust_varma"))
    assert "['TUR', " in (tmp_path / "students/TUR/network_gdp.ipynb").read_text("utf-8")
    assert "For Türkiye" in (tmp_path / "instructors/TUR/contest.html").read_text("utf-8")
    for path in (tmp_path / "students").rglob("[!w]*.ipynb"):  # the chapters, and not the labs
        cells = nbformat.read(path, 4).cells
        assert not any("solution" in tags(c) or "<details>" in c.source for c in cells)
        assert sum("image/png" in o.get("data", {}) for c in cells for o in c.get("outputs", []))
        assert not any(c.outputs for c in cells if c.source == "# Your answer")
    own = (tmp_path / "students/TUR/fuzzy_growth.ipynb").read_text("utf-8")
    assert "country: str | None = 'TUR'" in own
    assert "<details>" in (tmp_path / "instructors/primer.ipynb").read_text("utf-8")
    assert "Türkiye" in (tmp_path / "instructors/TUR/primer.html").read_text("utf-8")
    answers = pd.read_csv(tmp_path / "instructors/answers.csv", index_col=0).TUR
    assert answers["fuzzy_growth.stationary"] == "holds"
    assert (tmp_path / "students/data/world_growth.csv").is_file()
    for folder, kind in {"students/labs": "ipynb", "instructors/slides": "html"}.items():
        found = sorted(path.name[:5] for path in (tmp_path / folder).glob(f"*.{kind}"))
        assert found == [f"week{week}" for week in range(1, 8)]
    assert "--quick" in (tmp_path / "instructors/slides/week1_backtest.html").read_text("utf-8")
    listed = (tmp_path / "students/README.md").read_text("utf-8")
    assert all((tmp_path / "students" / n).is_file() for n in re.findall(r"`(\S+ipynb)`", listed))
    assert re.findall(r"\| (\d) .*yes", listed) == ["3", "5", "6"]
    assert (tmp_path / "README.md").read_text("utf-8") == "Mine"
    assert "nbgrader" in (tmp_path / "README-course.md").read_text("utf-8")
