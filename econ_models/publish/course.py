"""A term's folder, from the book's own sources: chapters, labs and slides."""

import copy
import random
import re
import shutil
import sys
from pathlib import Path

import pandas as pd
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from econ_models import sources
from econ_models.chapter.notebooks import (
    carried_by,
    chapters,
    parameters_of,
    tags,
)
from econ_models.data.catalog import load
from econ_models.data.countries import country_code
from econ_models.data.selection import after_last_gap, inner_gaps, select_columns
from econ_models.data.spreadsheet import csv_text, write_csv
from econ_models.errors import InputError, listing
from econ_models.publish.execute import Resources
from econ_models.publish.handouts import finished, handout, save
from econ_models.publish.labs import for_students, lab_names, lab_source
from econ_models.publish.output import foreign, replacing
from econ_models.publish.report import report_html
from econ_models.publish.slides import outline, slides_html
from econ_models.studies.contest.ranking import LEAST_ROWS

LEAST_YEARS, _PARTNERS = 24, 11


def write_course(out: Path, countries: str | None, quick: bool, resources: Resources) -> None:
    """With `countries`, each also gets a folder of the chapters that take one, and its answers."""
    codes = _checked(countries)
    tasks = {code: _tasks(code) for code in codes}
    if shared := [c for c in chapters() if codes and not any(c in own for own in tasks.values())]:
        print(
            f"The same for every student, since the shipped data has no series of theirs for it: "
            f"{listing(shared)}.",
            file=sys.stderr,
        )
    common = {"quick": True} if quick else {}
    expected = [f"{who}/{c}.ipynb" for who in ("students", "instructors") for c in chapters()]
    with replacing(out, expected) as folder:
        students, instructors, runs = folder / "students", folder / "instructors", {}
        for chapter in chapters():
            runs[chapter] = finished(chapter, common, resources)
            notebook = handout(runs[chapter], chapters(), common)
            save(instructors / f"{chapter}.ipynb", notebook)
            save(students / f"{chapter}.ipynb", _without_solutions(notebook))
        _write_readmes(out, folder, _write_weeks(folder, runs, quick))
        (students / "data").mkdir()
        for path in [*sources.DATA.glob("*.csv"), sources.DATA / "catalog.toml"]:
            shutil.copyfile(path, students / "data" / path.name)

        answers: dict[str, dict] = {code: {} for code in codes}
        for number, code in enumerate(codes, 1):
            print(f"Answers for {code}, {number} of {len(codes)}", file=sys.stderr, flush=True)
            for chapter, task in tasks[code].items():
                given = common | task
                solved = handout(finished(chapter, given, resources), tasks[code], given)
                save(students / code / f"{chapter}.ipynb", _without_solutions(solved))
                save(instructors / code / f"{chapter}.ipynb", solved)
                (instructors / code / f"{chapter}.html").write_text(report_html(solved), "utf-8")
                results = next(c["results"] for _, c in carried_by(solved) if "results" in c)
                found = results["values"] | {c["id"]: c["verdict"] for c in results["claims"]}
                answers[code] |= {f"{chapter}.{name}": value for name, value in found.items()}
        if codes:
            write_csv(instructors / "answers.csv", csv_text(pd.DataFrame(answers)))


def _write_weeks(folder: Path, runs: dict[str, NotebookNode], quick: bool) -> str:
    """Each week's lab and slides. It gives back the rows of a table that lists them."""
    rows, slides = [], folder / "instructors" / "slides"
    slides.mkdir()
    for week, name in enumerate(lab_names(), 1):
        print(f"Week {week}: the lab and the slides", file=sys.stderr, flush=True)
        source, (title, read) = lab_source(name), outline(name)
        save(folder / f"instructors/labs/source/week{week}/{name}.ipynb", source)
        save(folder / f"students/labs/{name}.ipynb", for_students(source))
        (slides / f"{name}.html").write_text(slides_html(name, week, runs, quick), "utf-8")
        data = "**yes**" if "stand-in data" in source.cells[0].source else "no"
        reading = ", ".join(f"`{chapter}.ipynb`" for chapter in read)
        rows.append(f"| {week} | {title} | {reading} | `labs/{name}.ipynb` | {data} |")
    return "\n".join(rows)


def _write_readmes(out: Path, folder: Path, weeks: str) -> None:
    """A lecturer's own README stays, and ours then takes another name."""
    for template, name in {"term": "README", "students": "students/README"}.items():
        text = (sources.NOTEBOOKS / "labs" / f"{template}.md").read_text(encoding="utf-8")
        name += "-course" * bool(foreign(out, [f"{name}.md"]))
        (folder / f"{name}.md").write_text(text.replace("<!-- weeks -->", weeks), encoding="utf-8")


def _tasks(code: str) -> dict[str, dict]:
    """The parameters that turn each chapter toward one country, where its record is long enough."""
    world = load("world_growth", shipped=True)
    tasks: dict[str, dict] = {}
    years = after_last_gap(world[code]).index
    whole = world.loc[years[-40:]].dropna(axis=1).columns.drop(code) if len(years) else []
    for chapter in chapters():
        if "country" in (parameters := parameters_of(chapter)):
            tasks[chapter] = {"country": code}
        elif "countries" in parameters and len(years) >= 30:
            # The partners are drawn by the country's code, so a second run gives the same ones.
            partners = sorted(random.Random(code).sample(list(whole), _PARTNERS))
            tasks[chapter] = {"countries": [code, *partners], "start": str(years[-40:][0])}
        elif "focus" in parameters and len(years) >= LEAST_ROWS + 12:
            tasks[chapter] = {"focus": code, "origins": min(len(years) - LEAST_ROWS, 30)}
    return tasks


def _checked(countries: str | None) -> list[str]:
    if countries is None:
        return []
    world = load("world_growth", shipped=True)
    names = [name.strip() for name in re.split("[,،;]", countries) if name.strip()]
    codes = [
        word for name in names for word in ([name] if country_code(name, world) else name.split())
    ]
    if not codes:
        raise InputError("--countries needs a code for each student, such as TUR,EGY,IND.")
    growth = select_columns(world, codes)
    if (unfit := (growth.count() < LEAST_YEARS) | inner_gaps(growth).any()).any():
        raise InputError(
            f"The exercises need {LEAST_YEARS} years without a gap. Choose another country in "
            f"place of {listing(unfit.index[unfit])}."
        )
    return list(growth)


def _without_solutions(notebook: NotebookNode) -> NotebookNode:
    notebook = copy.deepcopy(notebook)
    for cell in notebook.cells:
        if "solution" in tags(cell):
            cell.update(new_code_cell("# Your answer"))
        elif cell.cell_type == "markdown":
            cell.source = re.sub(r"(?s)<details>.*?</details>", "*Your answer.*", cell.source)
    return notebook
