import jupytext
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

import econ_models as em
from econ_models.chapter.findings import as_text, runnable
from econ_models.chapter.messages import in_readers_terms
from econ_models.errors import RunError
from econ_models.publish.rewording import reword, split


def cells(text):
    return runnable(jupytext.reads("# %% [markdown]\n# # Title\n\n" + text, "py:percent")).cells


@pytest.mark.parametrize("prose", [r"It is $\hat y$, {eval}`x`", 'A """quote""" {eval}`x` \\'])
def test_a_findings_words_reach_the_chapter_unchanged(prose):
    source = f'# %% [markdown] holds="x < 1"\n# {prose}\n\n'
    *_, finding = cells(source + '# %% [markdown] tags=["otherwise"]\n# Plainly.\n')
    chapter = type("Chapter", (), {"prose": dict})
    found = eval(finding.source, {"chapter": chapter})
    assert {name: text.strip() for name, text in found.items()} == {
        "text": prose,
        "holds": "x < 1",
        "otherwise": "Plainly.",
    }


def test_plain_markdown_stays_markdown_under_the_line_that_names_the_data():
    found = cells("# %% [markdown]\n# Some `code`.\n")
    assert [cell.cell_type for cell in found] == ["markdown", "code", "markdown"]
    assert "name_the_data()" in found[1].source


def test_an_otherwise_needs_a_guard_before_it():
    with pytest.raises(em.InputError, match="needs `holds="):
        cells('# %% [markdown] tags=["otherwise"]\n# Plainly.\n')


@pytest.mark.parametrize(
    ("expression", "text"),
    [("x:.0%", "26%"), ("[1, 2, 3][1:][0]", "2"), ("{'a': x}['a']:.1f", "0.3"), ("x", "0.2568")],
)
def test_a_colon_starts_a_format_only_where_python_has_no_use_for_it(expression, text):
    assert as_text(expression, {"x": 0.25678}) == text


def test_an_expression_that_fails_is_quoted():
    with pytest.raises(RunError, match="`lost` gave NameError"):
        as_text("lost", {})


@given(st.text("a*_`<>[]()&#$\\{}|~ قیمت"))
def test_a_name_from_a_file_stays_text(name):
    tokens = MarkdownIt("commonmark").parseInline(f"x {as_text('name', {'name': name})} x")
    ours = ("<span>", "</span>", "<bdi>", "</bdi>")
    shown = [t for t in tokens[0].children if t.content not in ours]
    assert {token.type for token in shown} == {"text"}
    assert "".join(token.content for token in shown) == f"x {' '.join(name.split())} x"


def test_advice_is_in_a_notebooks_terms_unless_a_command_runs_it(monkeypatch):
    advice = "Choose with --columns NAME, or move the sample with -p start."
    assert in_readers_terms(advice) == (
        'Choose with file_options = {"columns": "NAME"}, or move the sample with the parameter '
        "`start`."
    )
    monkeypatch.setenv("ECON_MODELS_CHAPTER", "toy")
    assert in_readers_terms(advice) == advice


def test_a_sentence_or_a_comment_is_no_change_of_code_but_a_key_is():
    code, (old,) = split('show(f"It is {x:.1f} now.", table["a b"])')
    same, (new,) = split('# Why\nshow(f"We find {x:.1f} today.", table["a b"])')
    assert code == same != split('show(f"It is {x:.1f} now.", table["a c"])')[0]
    assert code != split('show(f"It is {x:.2f} now.", table["a b"])')[0]
    assert reword("<p>It is 2.5\nnow.</p>", old, new) == "<p>We find 2.5 today.</p>"


def test_the_helpers_of_prose_need_no_import_and_yield_to_the_notebooks_names():
    assert as_text("versus(0.9)", {}) == "10% below"
    assert as_text("count", {"count": 3}) == "3"
