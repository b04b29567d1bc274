"""Writing a figure's labels in Persian, each in the place of the English one."""

import json
import re
import textwrap
from collections.abc import Callable
from functools import cache
from itertools import count
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.transforms import IdentityTransform
from PIL import Image

from econ_models import sources
from econ_models.chapter.wordless import with_palette


@cache
def _fonts() -> list[str]:
    for path in (sources.BOOK / "fa" / "static").glob("*.ttf"):
        fontManager.addfont(path)
    return ["Vazirmatn", "DejaVu Sans"]  # which has the Greek letters


def _lines(english: str, translate: Callable[[str], str]) -> list[str]:
    """No more lines than the English has. A bracket or a sentence may start a line of its own."""
    lines = []
    for part in re.split(r"\n(?=\([a-z]|[A-Z][a-z])", english):
        text = re.sub("\u2066.*?\u2069", lambda m: m[0].replace(" ", "\u00a0"), translate(part))
        most = part.count("\n") + 1
        tries = (
            textwrap.wrap(text, n, break_long_words=False) for n in count(len(text) // most + 1)
        )
        lines += next(each for each in tries if len(each) <= most)
    return lines


def lettered(wordless: Path, translate: Callable[[str], str]) -> Image.Image:
    """A label that is too long for its place is made smaller."""
    with Image.open(wordless) as stored:
        labels, picture = json.loads(stored.info["labels"]), stored.convert("RGBA")
    figure = Figure((picture.width + 0.5, picture.height + 0.5, "px"), dpi=72, facecolor="none")
    canvas = FigureCanvasAgg(figure)
    for label in labels:
        (left, bottom, right, top), size = label.pop("box"), label["size"]
        lines, room = _lines(label.pop("text"), translate), label.pop("room")
        if label["rotation"]:
            label["ha"] = "center"
        x = {"left": left, "right": right}.get(label["ha"], (left + right) / 2)
        # The mark at the start of a line says that it runs from the right.
        words = "\n".join(f"\u200f{line}" for line in lines)
        text = figure.text(x, (bottom + top) / 2, words, va="center", linespacing=0.8, **label)
        text.set(transform=IdentityTransform(), family=_fonts(), parse_math=False)
        box, upright = text.get_window_extent(), label["rotation"] == 90
        slack = min(1.7 * size, left) if label["ha"] == "right" else size
        room = max(room, slack + (top - bottom if upright else right - left))
        text.set_fontsize(size * min(1.05, room / max(box.height if upright else box.width, 1)))
    canvas.draw()
    picture.alpha_composite(Image.fromarray(np.asarray(canvas.buffer_rgba())))
    return with_palette(picture)
