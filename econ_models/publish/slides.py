"""A week's slides as one HTML file. Their exhibits and numbers are quoted from the chapters' runs.

A deck is a Markdown file in notebooks/slides. Its directives are in docs/contributing.md.
"""

import base64
import html
import io
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from bs4 import BeautifulSoup
from nbformat import NotebookNode
from PIL import Image
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from econ_models import sources
from econ_models.chapter.markup import badge, escape
from econ_models.chapter.notebooks import carried_by, published, read_record, unlink
from econ_models.publish.report import MARKDOWN, page_html

_SENTENCE = re.compile(r"\S.*?(?:[.?]\**(?= [A-Z*“\"(])|$)")


def _text(name: str) -> str:
    return (sources.NOTEBOOKS / "slides" / f"{name}.md").read_text(encoding="utf-8")


def outline(name: str) -> tuple[str, list[str]]:
    """The deck's title, and the chapters that it teaches."""
    title, chapters = _text(name).splitlines()[:2]
    return title.removeprefix("# "), chapters.split()[1:]


def slides_html(name: str, week: int, runs: Mapping[str, NotebookNode], quick: bool) -> str:
    """What a run lacks is left out. A `quick` run lacks the findings, and the deck says so."""
    title, chapters = outline(name)
    quoted = _Quotes({chapter: runs[chapter] for chapter in chapters})
    notes = [
        f"Week {week} · Forecasts on Trial",
        *(published(c).get("paper", "") for c in chapters),
    ]
    notes += ["Our results for Iran are from a recorded run."] * bool(read_record(chapters[0]))
    if quick := quick and not all(map(read_record, chapters)):
        notes.append(
            "Made with --quick: the numbers are not the book's, and some findings are left out."
        )
    slides = [f"<h1>{escape(title)}</h1>" + "".join(f"<p>{escape(n)}</p>" for n in notes if n)]
    for slide in _text(name).split("\n## ")[1:]:
        heading, _, body = slide.partition("\n")
        if body := MARKDOWN.render(re.sub(r"(?m)^@(\w+) ?(.*)", quoted.fill, body)).strip():
            slides.append(f"<h2>{escape(heading)}</h2>{quoted.restore(body)}")
    if quoted.missing and not quick:
        print(
            f"{name}.md quotes what the chapter lacks:", *quoted.missing, sep="\n", file=sys.stderr
        )
    foot = f"Week {week}{' · quick run' * quick} · "
    body = "".join(
        f'<section class="slide" id="{k}">{slide}<footer>{foot}{k}</footer></section>'
        for k, slide in enumerate(slides, 1)
    )
    keys = (sources.BOOK / "_static/slides.js").read_text(encoding="utf-8")
    style = Path(__file__).with_suffix(".css")
    return page_html(f"Week {week}: {title}", f"{body}<script>{keys}</script>", style)


class _Quotes:
    """Each directive's method gives the piece of the runs that it names, or nothing."""

    def __init__(self, runs: Mapping[str, NotebookNode]) -> None:
        self.runs, self.missing, self.blocks = runs, list[str](), list[str]()
        self.cells = [cell for run in runs.values() for cell in run.cells]
        self.outputs = [output for cell in self.cells for output in cell.get("outputs", [])]
        self.texts = [cell.source for cell in self.cells if cell.cell_type == "markdown"]
        self.texts += [each.get("data", {}).get("text/markdown", "") for each in self.outputs]

    def fill(self, directive: re.Match) -> str:
        if not (found := getattr(self, f"_{directive[1]}")(directive[2])):
            self.missing.append(directive[0])
        if not found.startswith("<"):
            return found
        self.blocks.append(found)  # Markdown would take a blank line in it for its end
        return f"\n<!--{len(self.blocks) - 1}-->\n"

    def restore(self, body: str) -> str:
        return re.sub(r"<!--(\d+)-->", lambda mark: self.blocks[int(mark[1])], body)

    def _say(self, words: str) -> str:
        opening, _, more = words.partition(" +")
        for paragraph in "\n\n".join(self.texts).split("\n\n"):
            sentences = _SENTENCE.findall(" ".join(unlink(paragraph).split()))
            for k, sentence in enumerate(sentences):
                if html.unescape(sentence).startswith(opening):
                    return "\n".join(f"- {each}" for each in sentences[k : k + 1 + int(more or 0)])
        return ""

    def _math(self, words: str) -> str:
        formulas = re.findall(r"(?s)\$\$.*?\$\$", "\n".join(self.texts))
        return next((f"\n{each}\n" for each in formulas if words in each), "")

    def _code(self, words: str) -> str:
        cells = (
            c.source for c in self.cells if c.cell_type == "code" and c.source.startswith(words)
        )
        return next((highlight(code, PythonLexer(), HtmlFormatter()) for code in cells), "")

    def _figure(self, name: str) -> str:
        for k, output in enumerate(self.outputs):
            about = output.get("metadata", {})
            if about.get("econ_models", {}).get("figure") == name:
                shown = (each.get("data", {}).get("text/html") for each in self.outputs[k:])
                caption, alt = _caption(next(filter(None, shown))), about["image/png"]["alt"]
                source = f"data:image/png;base64,{output.data['image/png']}"
                width, height = Image.open(
                    io.BytesIO(base64.b64decode(output.data["image/png"]))
                ).size
                shape = "tall" if height > 0.66 * width else "wide"
                return f'<img class="{shape}" alt="{html.escape(alt)}" src="{source}">{caption}'
        return ""

    def _table(self, opening: str) -> str:
        for shown in (each.get("data", {}).get("text/html", "") for each in self.outputs):
            if "<table" in shown and opening in html.unescape(caption := _caption(shown)):
                return f"{BeautifulSoup(shown, 'html.parser').table}{caption}"
        return ""

    def _verdicts(self, _: str) -> str:
        chapter, run = next(iter(self.runs.items()))
        ran: Sequence = [
            carried["results"] for _, carried in carried_by(run) if "results" in carried
        ]
        rows = "".join(
            f"<tr><td>{escape(claim['claim'])}</td><td>{badge(claim['verdict'])}</td>"
            f"<td>{badge(claim['lasts']) if claim['lasts'] else ''}</td></tr>"
            for claim in (ran[0] if ran else read_record(chapter))["claims"]
        )
        return f'<table class="verdicts"><tr><th>Claim<th>Replicates?<th>Lasts?</tr>{rows}</table>'


def _caption(shown: str) -> str:
    """Without the number that it has in the chapter."""
    found = re.search(r'(?s)<p class="exhibit-caption">.*?</p>', shown)
    return re.sub("<strong>.*?</strong>", "", found[0]) if found else ""
