"""A figure without its words, on which Persian ones can be written without the data."""

import base64
import io
import json
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.offsetbox import HPacker, VPacker
from matplotlib.text import Text
from PIL import Image, PngImagePlugin


def with_palette(image: Image.Image) -> Image.Image:
    """A third of the size. The octree keeps the rare colours, but leaves white a little grey."""
    image = image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    image.putpalette([255 if level > 250 else level for level in image.getpalette() or []])
    return image


def wordless(figure: Figure) -> str:
    """A drawn figure again, as a PNG in base 64, whose field `labels` lists what is left out."""
    texts, drawn = {f"text {k}": text for k, text in enumerate(figure.findobj(Text))}, set()
    for name, text in texts.items():
        text.set_gid(name)
    keyed = []
    for legend in figure.findobj(Legend):  # a reader from the right looks for each key there
        keyed += legend.get_texts()
        for row in legend.findobj(HPacker):
            row.get_children().reverse()
        for column in legend.findobj(VPacker)[1:]:
            column.align = "right"
    renderer: Any = RendererAgg(*figure.canvas.get_width_height(), figure.dpi)
    renderer.open_group = lambda kind, gid=None: drawn.add(gid)
    renderer.draw_text = lambda *_, **__: None
    figure.set_layout_engine("none")
    figure.draw(renderer)

    room: dict[
        Text, float
    ] = {}  # the pixels that a label may fill, where that is more than it does
    for axis in figure.axes:
        room |= dict.fromkeys([axis.title, axis.xaxis.label], axis.bbox.width)
        room[axis.yaxis.label] = axis.bbox.height
        for ticks in (axis.xaxis.get_majorticklabels(), axis.yaxis.get_majorticklabels()):
            widths = [tick.get_window_extent(renderer).width for tick in ticks]
            room |= dict.fromkeys(ticks, max(widths, default=0))
    labels = [
        {
            "text": text.get_text(),
            "box": np.round(Text.get_window_extent(text, renderer).extents).tolist(),  # no arrow
            "room": round(room.get(text, 0)),
            "ha": "right" if text in keyed else text.get_horizontalalignment(),
            "rotation": text.get_rotation(),
            "size": float(text.get_fontsize()) * figure.dpi / 72,
            "weight": text.get_fontweight(),
            "color": to_hex(text.get_color()),
        }
        for name, text in texts.items()
        if name in drawn
    ]
    about, png = PngImagePlugin.PngInfo(), io.BytesIO()
    about.add_text("labels", json.dumps(labels), zip=True)
    image = Image.fromarray(np.asarray(renderer.buffer_rgba()))
    with_palette(image).save(png, "PNG", pnginfo=about)
    return base64.b64encode(png.getvalue()).decode()
