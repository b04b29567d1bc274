"""Showing figures, tables and notices, numbered and captioned.

Tables and results travel in the metadata of the notebook's own outputs. Running a notebook thus
writes no file, and behaves the same in JupyterLab, under papermill and in a build.
"""

import base64
import hashlib
import io
import os
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown, display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from econ_models.chapter import markup
from econ_models.chapter.messages import in_readers_terms
from econ_models.chapter.wordless import wordless
from econ_models.data.spreadsheet import csv_text

_DPI = 150


_top: list[Any] = []


def name_the_data() -> None:
    """Keep this place for a line that says which data the run used."""
    _top[:] = [display(Markdown("*No data has been read yet.*"), display_id=True)]


class Exhibits:
    def __init__(self) -> None:
        self.calendar = "gregorian"
        self._numbers: dict[str, dict[str, int]] = {"Figure": {}, "Table": {}}
        self._summaries: dict[str, dict[str, Any]] = {}
        self._places: dict[str, list] = {}
        self._for_translation = bool(os.environ.get("ECON_MODELS_WORDLESS"))

    def notice(self, heading: str, text: str) -> None:
        """Show a warning in a box. The `run` command prints it too."""
        text = in_readers_terms(text)
        show_html(markup.notice_html(heading, text), f"{heading}: {text}", {"notice": heading})

    def figure(
        self, figure: Figure, name: str, caption: str, alt: str, folded: bool = False
    ) -> None:
        """Show a figure. `alt` says what it looks like, for a reader who cannot see it.

        Of a `folded` one only the caption shows, until the reader opens it.
        """
        image = io.BytesIO()
        plt.close(figure)
        figure.set(dpi=_DPI, facecolor="white")
        FigureCanvasAgg(figure).print_png(image)  # `savefig` would draw it twice
        picture = {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": alt}
        about: dict[str, Any] = {
            "image/png": {"alt": alt, "width": round(100 * figure.get_figwidth())},
            "econ_models": {"figure": name, "drawn": _drawn(figure)},
        }
        if self._for_translation:
            about["wordless"] = wordless(figure)
        words = {"text/html": self._caption("Figure", name, caption), "text/plain": caption}
        if folded:
            lead = about["econ_models"]["lead"] = words["text/html"]
            picture["text/html"] = markup.folded_figure_html(picture["image/png"], alt, lead)
            display(picture, metadata=about, raw=True)
            return
        kept = [place.update for place in self._places.get(name, []) if place]
        show_picture, show_words = kept or [display, display]
        show_picture(picture, metadata=about, raw=True)
        show_words(words, raw=True)

    def _say_at_top(self, text: str) -> None:
        if not _top:
            name_the_data()
        if _top[0]:
            _top[0].update(Markdown(f"> {text}"), metadata={"econ_models": {"top": True}})

    def _keep_place(self, figure: str) -> None:
        self._caption("Figure", figure, "")
        self._places[figure] = [display({"text/html": ""}, raw=True, display_id=True) for _ in "12"]

    def table(
        self,
        frame: pd.DataFrame,
        name: str,
        caption: str,
        digits: markup.Digits = 3,
        summary: bool = False,
        folded: bool = False,
    ) -> None:
        """Show a table, rounded. Its CSV keeps every digit. A long one is always `folded`.

        `digits=None` shows about four figures of each number, whatever its size.
        A `summary` table holds no observation, forecast or residual, and so may be recorded.
        """
        frame = markup.with_labels(frame, self.calendar)
        if summary:
            self._summaries[name] = markup.pack(frame, caption, digits)
        layout = {"lead": self._caption("Table", name, caption), "folded": folded}
        html = markup.folding_table_html(frame, digits, **layout)  # type: ignore[arg-type]
        show_html(html, caption, {"table": name, "csv": csv_text(frame), "layout": layout})

    def _caption(self, kind: str, name: str, caption: str) -> str:
        numbers = self._numbers[kind]
        return markup.caption_html(f"{kind} {numbers.setdefault(name, len(numbers) + 1)}", caption)


def show_html(html: str, text: str, carried: dict[str, Any] | None = None) -> None:
    metadata = {"econ_models": carried} if carried else {}
    display({"text/html": html, "text/plain": text}, metadata=metadata, raw=True)


def _drawn(figure: Figure) -> dict[str, Any]:
    """A digest of a figure's words and numbers. Unlike its pixels, it is alike on every machine."""
    arrays: list[Any] = [figure.get_size_inches()]
    for axis in figure.axes:
        arrays += [line.get_xydata() for line in axis.lines]
        arrays += [p.get_patch_transform().transform(p.get_path().vertices) for p in axis.patches]
        arrays += [each.get_array() for each in [*axis.images, *axis.collections]]
        for collection in axis.collections:
            arrays += [collection.get_offsets(), *(p.vertices for p in collection.get_paths())]
    values = np.concatenate([np.ma.filled(a, 0).ravel() for a in arrays if a is not None])
    sizes = np.log1p(np.abs(values[np.isfinite(values)]))
    words = "\n".join(text.get_text() for text in figure.findobj(Text))
    return {
        "words": hashlib.sha256(words.encode()).hexdigest()[:12],
        "numbers": [len(sizes), float(sizes.sum()), float(sizes @ (np.arange(len(sizes)) % 7))],
    }
