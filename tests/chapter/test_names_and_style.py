"""A user's names and settings leave the page as it should be."""

import matplotlib.pyplot as plt
import pytest

from econ_models.chapter import Chapter, plain
from econ_models.chapter.markup import caption_html, notice_html
from econ_models.chapter.notebooks import parameters_of
from econ_models.chapter.prose import inert


@pytest.mark.parametrize(
    "write", [lambda t: caption_html("Figure 1", t), lambda t: notice_html("A notice", t), inert]
)
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("شاخص کل, 12 months ahead.", "<bdi>شاخص کل</bdi>, 12 months"),
        ("For طلا, دلار and 3 more.", "<bdi>طلا</bdi>, <bdi>دلار</bdi> and 3"),
        ("Of پایه 1400, 5 rows.", "<bdi>پایه 1400</bdi>, 5 rows"),
    ],
)
def test_a_persian_name_is_isolated(write, text, expected):
    assert expected in write(text)
    assert plain("نرخ ارز") == "<bdi>نرخ ارز</bdi>"


@pytest.mark.parametrize(
    "own",
    [
        {"axes.facecolor": "black", "text.color": "white"},
        {"font.size": 30, "axes.grid": True, "figure.dpi": 20},
    ],
)
def test_the_users_own_style_changes_no_figure(own):
    def style_after(settings):
        with plt.rc_context(settings):
            Chapter(
                "primer", {name: each.default for name, each in parameters_of("primer").items()}
            )
            return {name: plt.rcParams[name] for name in own}

    assert style_after(own) == style_after({})
