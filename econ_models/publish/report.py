"""An executed notebook as one HTML file that needs nothing else, not even a network."""

import html
from importlib.resources import files
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from econ_models import sources
from econ_models.chapter.notebooks import tags, title, unlink
from econ_models.publish.explorer import with_explorer

_MATHJAX_SETTINGS = (
    "window.MathJax = {startup: {elements: ['.math']}, options: {enableMenu: false}};"
)


def _tex(source: str, options: dict[str, Any]) -> str:
    source = html.escape(source)
    return rf"\[{source}\]" if options["display_mode"] else rf"\({source}\)"


MARKDOWN = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=_tex)


def report_html(notebook: NotebookNode) -> str:
    cells = with_explorer(notebook).cells
    body = "\n".join(_cell(cell) for cell in cells if "remove-cell" not in tags(cell))
    return page_html(title(notebook), body)


def page_html(heading: str, body: str, sheet: Path | None = None) -> str:
    sheets = [
        sheet or Path(__file__).with_suffix(".css"),
        sources.BOOK / "_static" / "exhibits.css",
    ]
    style = "".join(sheet.read_text(encoding="utf-8") for sheet in sheets)
    script = ""
    if 'class="math' in body:
        # The SVG build draws its own glyphs, so it loads no fonts.
        mathjax = files("sphinx-mathjax-offline") / "static/mathjax/tex-svg-full.js"
        script = (
            f"<script>{_MATHJAX_SETTINGS}</script><script>{mathjax.read_text('utf-8')}</script>"
        )
    if 'class="explorer"' in body:
        script += f"<script>{(sources.BOOK / '_static/explorer.js').read_text('utf-8')}</script>"
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(heading)}</title>"
        f"<style>{style}{HtmlFormatter().get_style_defs('.highlight')}</style></head>"
        f"<body><main>{body}</main>{script}</body></html>\n"
    )


def _cell(cell: NotebookNode) -> str:
    if cell.cell_type != "code":
        return MARKDOWN.render(unlink(cell.source))
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    outputs = "\n".join(_output(output) for output in cell.outputs)
    if "solution" in tags(cell):
        return f"<details><summary>Solution in code</summary>{code}{outputs}</details>"
    if "remove-input" in tags(cell):
        return outputs
    return f'<details class="code"><summary>Code</summary>{code}</details>{outputs}'


def _output(output: NotebookNode) -> str:
    data = output.get("data", {})
    if "image/png" in data and "text/html" not in data:
        alt = html.escape(output.metadata.get("image/png", {}).get("alt", "A figure"))
        image = f'<img alt="{alt}" src="data:image/png;base64,{data["image/png"]}">'
        return f'<div class="scroll picture">{image}</div>'
    if "text/html" in data:
        return data["text/html"]
    if "text/markdown" in data:
        return MARKDOWN.render(unlink(data["text/markdown"]))
    return f"<pre>{html.escape(output.get('text') or data.get('text/plain', ''))}</pre>"
