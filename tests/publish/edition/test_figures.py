"""A figure keeps its data and changes its words."""

import base64
import json

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from econ_models import sources
from econ_models.chapter.wordless import wordless
from econ_models.publish.edition.figures import lettered
from econ_models.publish.records import wordless_path


def grey(image):
    return np.asarray(image.convert("L"), float)


@pytest.fixture
def drawn(tmp_path):
    """The English picture, and the path of the one without words."""
    figure = Figure((4, 3), dpi=150, layout="constrained")
    axis = figure.subplots()
    axis.plot([0, 1], [0, 1], label="Ours")
    axis.set(xlabel="Year", ylabel="Growth", xticks=[0, 1, 7], yticks=[], xlim=(0, 1))
    axis.legend(frameon=False)
    (canvas := FigureCanvasAgg(figure)).draw()
    english = Image.fromarray(np.array(canvas.buffer_rgba()))
    (tmp_path / "a.png").write_bytes(base64.b64decode(wordless(figure)))
    return english, tmp_path / "a.png"


@pytest.mark.filterwarnings("error")
def test_only_the_labels_change(drawn):
    english, path = drawn
    with Image.open(path) as stored:
        labels, bare = json.loads(stored.info["labels"]), grey(stored)
    assert sorted(label["text"] for label in labels) == ["0", "1", "Growth", "Ours", "Year"]
    persian, elsewhere = grey(lettered(path, lambda _: "رشد")), np.ones(bare.shape, bool)
    for label in labels:
        left, bottom, right, top = map(int, label["box"])
        box = np.s_[len(bare) - top : len(bare) - bottom, left:right]
        assert bare[box].min() > 200 > 100 > persian[box].min()
        elsewhere[max(box[0].start - 20, 0) : box[0].stop + 20, max(left - 25, 0) : right + 25] = 0
        if label["text"] == "Ours":  # its key has moved from its left to its right
            assert bare[box[0], right : right + 80].min() < 150
            elsewhere[box[0], max(left - 25, 0) : right + 80] = 0
    assert np.abs(persian - grey(english))[elsewhere].max() < 40  # the palette's rounding


def test_a_long_label_is_made_to_fit_its_place(drawn):
    long = grey(lettered(drawn[1], lambda text: "نتیجهٔ محاسبه‌های ما" * (text == "Ours")))
    with Image.open(drawn[1]) as stored:
        label = next(each for each in json.loads(stored.info["labels"]) if each["text"] == "Ours")
        columns = np.flatnonzero((np.abs(long - grey(stored)) > 40).any(axis=0))
    assert label["box"][0] - 2 * label["size"] <= columns[0] < columns[-1] <= label["box"][2] + 2


def test_the_records_have_each_figure_without_words_and_stay_small():
    folder = sources.DATA / "recorded"
    pictures = list(folder.glob("*/*.png"))
    assert pictures
    assert [path.name for path in pictures if not wordless_path(path).is_file()] == []
    assert sum(path.stat().st_size for path in folder.rglob("*.*")) < 6e6
