"""The whole book: run the chapters, lay out the pages, and have Jupyter Book render them."""

import base64
import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any

import nbformat
import yaml
from joblib import effective_n_jobs

from econ_models import sources
from econ_models.chapter.notebooks import (
    carried_by,
    chapters,
    check_listed,
    contents,
    pages,
    tags,
    unlink,
)
from econ_models.chapter.results import read_results
from econ_models.data.catalog import Source, catalog, checksum, data_folder
from econ_models.errors import RunError
from econ_models.publish import cache, records
from econ_models.publish.edition.pages import write_edition
from econ_models.publish.execute import COLOURS, Resources, child_environment, execute
from econ_models.publish.explorer import with_explorer
from econ_models.publish.front import front_page
from econ_models.publish.handouts import handout, save
from econ_models.publish.kernel import side_by_side
from econ_models.publish.output import replacing
from econ_models.publish.pages import generated_parts
from econ_models.publish.pdf import find_chromium, print_book
from econ_models.publish.run import check_findings, save_run

_TITLE = "Forecasts on Trial"
_PROMPTS = {"solution": "Solution in code", "parameters": "Show the parameters"}
# Earlier releases had a page of Persian summaries at persian.html.
_MOVED = """<!DOCTYPE html><meta charset="utf-8"><meta http-equiv="refresh" content="0; url={0}">
<title>نسخهٔ فارسی</title><a href="{0}" lang="fa">نسخهٔ فارسی</a>
"""


def build_site(
    out: Path, only: Sequence[str], quick: bool, resources: Resources, pdf: bool = False
) -> None:
    """Build the book in `out`, with every chapter or `only` some."""
    for chapter in only or chapters():
        check_listed(chapter)
    resources.environment()
    # A file that a virus scanner holds open must not cost us the build.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = resources.data_dir or _without_downloads(Path(scratch))
        translated = not quick and (sources.BOOK / "fa").is_dir()
        resources = replace(resources, data_dir=folder, wordless=translated)
        _build(out, only, quick, resources, pdf, Path(scratch, "book"))


def _without_downloads(copies: Path) -> Path:
    """A data folder with the files that the reader put, by hand, where ECON_MODELS_DATA points."""
    for path in data_folder().glob("*.csv"):
        if path.stem.removesuffix("_series") not in catalog():
            continue
        if os.environ.get("ECON_MODELS_DATA") and not Source("", path, checksum(path)).downloaded:
            shutil.copyfile(path, copies / path.name)
        else:
            print(
                f'{path.name} is not used. To build on it, add --data-dir "{path.parent}".',
                file=sys.stderr,
            )
    return copies


def _build(
    out: Path, only: Sequence[str], quick: bool, resources: Resources, pdf: bool, stage: Path
) -> None:
    chromium = find_chromium() if pdf else None
    included = [chapter for chapter in chapters() if chapter in only or not only]
    given = {"quick": True} if quick else {}
    stamps = {chapter: cache.fingerprint(chapter, given, resources.folder) for chapter in included}
    whole = cache.site_fingerprint(stamps, pdf)
    if cache.is_sealed(out, whole):
        print(*(f"{chapter}: unchanged" for chapter in included), sep="\n", file=sys.stderr)
        return
    # A chapter spends much of its time on one core, so two run at once and share the cores.
    cores = effective_n_jobs(resources.jobs)
    together = min(cores, 2, len(included))
    resources = replace(resources, jobs=1 if quick else cores // 2) if together > 1 else resources
    with replacing(out, ["index.html"]) as site:
        (site / "results").mkdir()
        # The longest go first, so that both cores finish at about the same time.
        order = sorted(included, key=lambda c: -(sources.NOTEBOOKS / f"{c}.py").stat().st_size)
        run = partial(_run, out, site, given, stamps, resources)
        side_by_side(run, order, together)
        for chapter in set(chapters()) - set(included):  # for the next whole build
            cache.restore(out / "runs" / chapter, site / "runs" / chapter)
        print("Rendering the site", file=sys.stderr, flush=True)
        downloads = _lay_out(stage, site / "runs", included)
        shutil.copytree(_render(stage), site, dirs_exist_ok=True)
        for name, notebook in downloads.items():
            _offer(site / "_sources" / "notebooks" / f"{name}.ipynb", notebook)
        (site / ".nojekyll").touch()
        _add_edition_and_pdfs(site, resources.wordless, included == chapters(), chromium)
        cache.seal(site, whole)


def _add_edition_and_pdfs(site: Path, persian: bool, whole: bool, chromium: str | None) -> None:
    built = [page for page in pages() if (site / f"{page}.html").is_file()]
    books = [(site, built, _TITLE)]
    if persian:
        print("Writing the Persian edition", file=sys.stderr, flush=True)
        twins = [page for page in built if page != "api"]
        books.append((site / "fa", twins, write_edition(site, twins, whole).text(_TITLE)))
    moved = _MOVED.format("fa/index.html" if persian else "translation.html")
    (site / "persian.html").write_text(moved, encoding="utf-8")
    if chromium:
        for folder, printed, title in books:
            print("Printing the PDF", file=sys.stderr, flush=True)
            print_book(folder, printed, title, chromium)


def _run(
    earlier: Path,
    site: Path,
    given: dict,
    stamps: dict,
    resources: Resources,
    chapter: str,
    stop: Event,
) -> None:
    run, stamp = site / "runs" / chapter, stamps[chapter]
    if cache.restore(earlier / "runs" / chapter, run, stamp):
        print(f"{chapter}: unchanged", file=sys.stderr, flush=True)
    else:
        notebook = execute(chapter, given, resources, stop)
        check_findings(chapter, notebook)
        save_run(chapter, notebook, run)
        cache.seal(run, stamp)
    shutil.copyfile(run / "results.json", site / "results" / f"{chapter}.json")


def _lay_out(stage: Path, runs: Path, included: Sequence[str]) -> dict[str, Any]:
    """Jupyter Book's sources, in a scratch folder, since the install may be read-only.

    It gives back the executed notebook behind each page.
    """
    files = {path: path.relative_to(sources.BOOK) for path in sources.BOOK.rglob("*.*")}
    files |= {path: Path("data", path.name) for path in sources.DATA.glob("*.csv")}
    files[sources.ROOT / "_config.yml"] = Path("_config.yml")
    for source, target in files.items():
        if source.is_file() and not any(
            part.startswith((".", "__")) or part == "fa" for part in target.parts
        ):
            (stage / target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, stage / target)

    toc, left_out = contents(), {f"notebooks/{c}" for c in chapters() if c not in included}
    for part in toc["parts"]:
        part["chapters"] = [entry for entry in part["chapters"] if entry["file"] not in left_out]
    toc["parts"] = [part for part in toc["parts"] if part["chapters"]]
    results = {chapter: read_results(runs / chapter) for chapter in included}
    notebooks: dict[str, nbformat.NotebookNode] = {}
    downloads: dict[str, nbformat.NotebookNode] = {}
    for chapter in included:
        live = nbformat.reads((runs / chapter / f"{chapter}.ipynb").read_text("utf-8"), 4)
        notebooks |= records.pages(results[chapter], live)
        downloads |= records.page_runs(results[chapter], live)
    if others := [{"file": f"notebooks/{name}"} for name in notebooks if name not in included]:
        last = max(i for i, part in enumerate(toc["parts"]) if "notebooks/" in str(part))
        toc["parts"].insert(last + 1, {"caption": "The same studies elsewhere", "chapters": others})
    (stage / "_toc.yml").write_text(yaml.safe_dump(toc), encoding="utf-8")

    parts = generated_parts(results) | front_page(results, notebooks, stage)
    # A link to a chapter that this build leaves out becomes plain text; any other must resolve.
    absent = {f"{Path(name).name}.ipynb" for name in left_out}
    for path in stage.rglob("*.md"):
        text = path.read_text(encoding="utf-8")
        for name, part in parts.items():
            if f"<!-- {name} -->" in text:
                text = text.replace(f"<!-- {name} -->", part())
        path.write_text(unlink(text, absent.__contains__), encoding="utf-8")

    alts = {
        hashlib.sha256(base64.b64decode(output.data["image/png"])).hexdigest(): about["alt"]
        for notebook in notebooks.values()
        for output, _ in carried_by(notebook)
        if "alt" in (about := output.get("metadata", {}).get("image/png", {}))
    }
    (stage / "alts.json").write_text(json.dumps(alts), encoding="utf-8")
    (stage / "notebooks").mkdir()
    for name, page in notebooks.items():
        notebook = with_explorer(page)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = unlink(cell.source, absent.__contains__)
            for data in (output.get("data", {}) for output in cell.get("outputs", [])):
                if "text/markdown" in data:
                    data["text/markdown"] = unlink(data["text/markdown"], absent.__contains__)
            for tag in _PROMPTS.keys() & tags(cell):
                cell.metadata["mystnb"] = {"code_prompt_show": _PROMPTS[tag]}
        (stage / "notebooks" / f"{name}.ipynb").write_text(nbformat.writes(notebook), "utf-8")
    return downloads


def _offer(path: Path, run: nbformat.NotebookNode) -> None:
    """The page's download. From disk a browser may read it only as a script: see download.js."""
    save(path, handout(run))
    text = json.dumps(path.read_text(encoding="utf-8"))
    path.with_suffix(".js").write_text(f"saveNotebook({text});\n", encoding="ascii")


def _render(stage: Path) -> Path:
    program = "import gc; gc.disable(); from jupyter_book.cli.main import main; main()"
    strict = ["--warningiserror", "--nitpick", "--keep-going"]
    finished = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", program, "build", str(stage), "--quiet", *strict],
        env=child_environment() | {"NO_COLOR": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if finished.returncode:
        log = COLOURS.sub("", finished.stderr.replace(str(stage) + os.sep, ""))
        warnings = log.split("Traceback (most recent call last)")[0].strip()
        raise RunError(
            f"The site was not built, since warnings count as errors:\n{warnings or log}"
        )
    return stage / "_build" / "html"
