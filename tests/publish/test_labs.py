"""The labs, done as a student would do them, and marked by nbgrader."""

import copy
import os
import re
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path

import matplotlib
import nbformat
import pandas as pd
import pytest

from econ_models.chapter.lab import NotYet
from econ_models.chapter.notebooks import read_notebook, tags
from econ_models.publish.handouts import save
from econ_models.publish.labs import for_students, lab_names, lab_source

OTHER_ANSWERS = tomllib.loads(Path(__file__).with_name("lab_answers.toml").read_text("utf-8"))
source_of = cache(lab_source)
each_lab = pytest.mark.parametrize("name", lab_names())


def by_id(notebook):
    return {cell.id: cell for cell in notebook.cells}


def code_cells(notebook):
    """All but the one that runs a command."""
    return [c for c in notebook.cells if c.cell_type == "code" and "subprocess" not in c.source]


@each_lab
def test_right_answers_in_another_style_pass(name, capsys):
    matplotlib.use("agg")
    answers, names = iter(OTHER_ANSWERS[name]), {}
    for cell in code_cells(for_students(source_of(name))):
        exec(next(answers) if cell.id.startswith("answer") else cell.source, names)
    assert capsys.readouterr().out.count("is right.") == len(OTHER_ANSWERS[name])


@each_lab
def test_the_solution_passes_and_each_mistake_gets_its_own_hint(name):
    listed = (c.source for c in read_notebook(name, "labs").cells if "mistakes" in tags(c))
    students, names = by_id(for_students(source_of(name))), {}
    for cell in code_cells(source_of(name)):
        if cell.id.startswith("answer"):
            check = students[cell.id.replace("answer", "check")].source
            head, _, body = cell.source.partition("### BEGIN SOLUTION")
            exec(next(listed), names)
            assert len(names["mistakes"]) >= 2
            for old, new, hint in names["mistakes"]:
                with pytest.raises(NotYet, match=re.escape(hint)):
                    exec(f"{head}#{body.replace(old, new)}\n{check}", dict(names))
            blank = students[cell.id].source
            with pytest.raises(NotYet):
                exec(
                    blank.replace("raise NotImplementedError()", "pass") + f"\n{check}", dict(names)
                )
        if "plt." not in cell.source:
            exec(cell.source, names)


@pytest.mark.parametrize(
    ("answer", "hint"),
    [
        ("[c, phi * 1.001]", "other values"),
        ("[c, phi, 1]", "more values"),
        ("[c, np.nan]", "fewer values"),
        ("[c, np.inf]", "other values"),
        ("[-c, -phi]", "sign"),
        ("[100 * c, 100 * phi]", "factor of 100"),
        ("np.round([c, phi], 1)", "rounded"),
        ("None", "return"),
        ("unknown", "spelling"),
    ],
)
def test_an_unforeseen_mistake_fails_and_the_hint_holds_no_answer(answer, hint):
    cells, names = source_of(lab_names()[0]).cells, {}
    for cell in cells[: cells.index(by_id(source_of(lab_names()[0]))["answer-1"])]:
        exec(cell.source * (cell.cell_type == "code"), names)
    exec(f"def fit_ar(v):\n phi, c = np.polyfit(v[:-1], v[1:], 1)\n return {answer}", names)
    with pytest.raises(NotYet, match=hint) as caught:
        exec(by_id(source_of(lab_names()[0]))["check-1"].source, names)
    assert not re.search(r"\d\.\d", str(caught.value))


@each_lab
def test_a_lab_fills_its_time_and_the_students_copy_has_no_solution(name):
    source = source_of(name)
    nbformat.validate(students := for_students(source))
    text = "\n".join(cell.source for cell in students.cells)
    minutes = [int(each) for each in re.findall(r"## Task \d.*\((\d+) minutes\)", text)]
    assert 5 <= len(minutes) <= 8
    assert 85 <= sum(minutes) <= 105
    assert not re.search("SOLUTION|mistakes =", text)
    assert ("stand-in data" in text) == bool(re.search("us_macro|turkey_gold", text))
    for cell in (c for c in source.cells if c.id.startswith("answer")):
        solution = cell.source.partition("### BEGIN SOLUTION")[2] or cell.source
        assert max(map(str.strip, solution.splitlines()), key=len) not in text


def test_nbgrader_marks_a_right_and_a_wrong_submission(tmp_path, monkeypatch):
    pytest.importorskip("nbgrader", reason="needs `python make.py setup marking`")
    name = lab_names()[0]
    save(tmp_path / f"source/week1/{name}.ipynb", source_of(name))
    right = for_students(source_of(name))
    for task, answer in enumerate(OTHER_ANSWERS[name], 1):
        by_id(right)[f"answer-{task}"].source = answer
    wrong = copy.deepcopy(right)
    by_id(wrong)["answer-5"].source = "dm_statistic = lambda first, second: 1.0"
    by_id(wrong)["answer-6"].source = "when_chosen = afterwards = 1"
    by_id(wrong)["check-6"].source = "pass"  # which nbgrader puts back
    for student, notebook in {"right": right, "wrong": wrong}.items():
        save(tmp_path / f"submitted/{student}/week1/{name}.ipynb", notebook)

    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for words in ("generate_assignment week1", "autograde week1", "export"):
        subprocess.run(["nbgrader", *words.split()], cwd=tmp_path, check=True)
    marks = pd.read_csv(tmp_path / "grades.csv", index_col="student_id")
    assert marks.score.to_dict() == {"right": 6, "wrong": 4}
    assert set(marks.max_score) == {8}
    released = nbformat.read(tmp_path / f"release/week1/{name}.ipynb", 4)
    assert [c.source for c in released.cells] == [
        c.source for c in for_students(source_of(name)).cells
    ]
