"""The notebooks' sources, and what their papers printed."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from econ_models import sources
from econ_models.chapter.parameters import Parameter, declared
from econ_models.errors import InputError, check_choice, listing

if TYPE_CHECKING:
    from nbformat import NotebookNode

_PARAMETERS = r"""(?m)^# ?%%.*\btags=\[.*["']parameters["'].*\n((?:(?!# ?%%).*\n?)*)"""


def contents() -> dict[str, Any]:
    try:
        return yaml.safe_load((sources.ROOT / "_toc.yml").read_text(encoding="utf-8"))
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"_toc.yml cannot be read at line {line}. Indent each entry like its neighbours."
        ) from None


def pages() -> list[str]:
    toc = contents()
    return [toc["root"], *(entry["file"] for part in toc["parts"] for entry in part["chapters"])]


def chapters() -> list[str]:
    """The notebooks that `_toc.yml` lists, in its order."""
    return [page.removeprefix("notebooks/") for page in pages() if page.startswith("notebooks/")]


def _source(chapter: str, folder: str = "") -> str:
    paths = {path.stem: path for path in sorted((sources.NOTEBOOKS / folder).glob("*.py"))}
    check_choice("chapter", chapter, paths)
    return paths[chapter].read_text(encoding="utf-8-sig")


def read_notebook(chapter: str, folder: str = "") -> NotebookNode:
    import jupytext  # it takes half a second, which `parameters_of` is spared

    notebook = jupytext.reads(_source(chapter, folder), "py:percent")
    notebook.metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}
    }
    return notebook


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.setdefault("tags", [])


def carried_by(notebook: NotebookNode) -> Iterator[tuple[NotebookNode, dict[str, Any]]]:
    """Each output of an executed notebook, with what the chapter put in its metadata."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            yield output, output.get("metadata", {}).get("econ_models", {})


def title(notebook: NotebookNode) -> str:
    return notebook.cells[0].source.splitlines()[0].lstrip("# ")


def unlink(markdown: str, is_absent: Callable[[str], bool] = bool) -> str:
    """Turn each link to a page whose file is absent into plain text; by default, to any page."""
    return re.sub(
        r"\[([^]]+)\]\((?:[\w.]+/)?(\w+\.(?:ipynb|md))(?:#[\w-]+)?\)",
        lambda link: link[1] if is_absent(link[2]) else link[0],
        markdown,
    )


def parameters_of(chapter: str) -> dict[str, Parameter]:
    cells = re.findall(_PARAMETERS, _source(chapter))
    if len(cells) != 1:
        raise InputError(f"notebooks/{chapter}.py needs exactly one cell tagged `parameters`.")
    return declared(cells[0])


def value_meanings(chapter: str) -> dict[str, str]:
    """What each of the `values` in its results.json means. Braces in a name stand for any text."""
    return tomllib.loads((sources.DATA / "values.toml").read_text("utf-8")).get(chapter, {})


class _Published(dict):
    chapter: str

    def __missing__(self, key: str) -> Any:
        raise InputError(
            f"data/published/{self.chapter}.toml is missing, or has no `{key}`. Add it."
        )


def published(chapter: str) -> dict[str, Any]:
    """The paper's printed numbers and claims; empty for a chapter without a paper."""
    path = sources.DATA / "published" / f"{chapter}.toml"
    try:
        paper = _Published(tomllib.loads(path.read_text("utf-8-sig")) if path.is_file() else {})
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"Correct data/published/{path.name}: {error}.") from None
    paper.chapter = chapter
    return paper


def check_listed(chapter: str) -> None:
    """That the site can show it, which is better learnt before the chapter has run."""
    if chapter not in chapters() and (sources.NOTEBOOKS / f"{chapter}.py").is_file():
        raise InputError(f"To build {chapter}, add `- file: notebooks/{chapter}` to _toc.yml.")
    check_choice("chapter", chapter, chapters())
    paper = published(chapter)
    claims = paper.get("claims", {})
    lacking = [key for key in ("title", "paper") if claims and key not in paper]
    lacking += [
        f"claims.{c}.{k}" for c in claims for k in ("claim", "published") if k not in claims[c]
    ]
    if lacking:
        raise InputError(f"Add {listing(lacking)} to data/published/{chapter}.toml.")
    if "headline" in paper:
        check_choice(f"headline of {chapter}:", paper["headline"], claims)


def record_path(chapter: str) -> Path:
    return sources.DATA / "recorded" / f"{chapter}.json"


def read_record(chapter: str) -> dict[str, Any]:
    """The stored run on data that we may not pass on; empty if the chapter has none."""
    path = record_path(chapter)
    return json.loads(path.read_bytes()) if path.is_file() else {}
