"""Masking, looking up and filling in, on made-up sentences; and the catalogues that we ship."""

import re
import unicodedata

import pytest
from babel.messages import pofile
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st

from econ_models import sources
from econ_models.publish.edition.catalogues import fault
from econ_models.publish.edition.sentences import Translator

HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n'
GAIN = {"The gain is {1}.": "بهبود {1} است."}


def catalogue(pairs, flag=""):
    entries = [f'\n{flag}msgid "{english}"\nmsgstr "{text}"\n' for english, text in pairs.items()]
    return HEADER + "".join(entries)


@pytest.fixture
def translator(tmp_path):
    def make(pairs, flag=""):
        (tmp_path / "a.po").write_text(catalogue(pairs, flag), encoding="utf-8")
        return Translator(tmp_path)

    return make


def translated(translator, markup):
    soup = BeautifulSoup(f"<p>{markup}</p>", "html.parser")
    translator.element(soup)
    return BeautifulSoup(str(soup), "html.parser").p


@given(st.floats(-1e7, 1e7), st.sampled_from([",.2f", ".0%", ".3g", "+.1f", ".2e"]))
def test_any_number_is_carried_over_whole(translator, number, layout):
    english = format(number, layout)
    (shown,) = translated(translator(GAIN), f"The gain is {english}.").select("bdi[dir=ltr]")
    assert not re.search("[0-9.,%]", shown.text)
    back = [str(unicodedata.digit(sign, sign)) for sign in shown.text]
    assert "".join(back).translate(str.maketrans("٫٬٪", ".,%")) == english


@pytest.mark.parametrize(
    ("english", "persian"),
    [
        ("0.85–1.03", "۰٫۸۵–۱٫۰۳"),
        ("−0.25", "−۰٫۲۵"),
        ("1369Q1", "۱۳۶۹Q۱"),
        ("1369/01", "۱۳۶۹/۰۱"),
        ("p &lt; 0.001", "p < ۰٫۰۰۱"),
        ("GNAR(2,[1,1])", "GNAR(2,[1,1])"),
        ("X-11", "X-11"),
        ("25d7a15", "25d7a15"),
        ("3.11.7", "3.11.7"),
        ("<code>x = 1</code>", "x = 1"),
    ],
)
def test_what_one_placeholder_holds(translator, english, persian):
    assert translated(translator(GAIN), f"The gain is {english}.").text == f"بهبود {persian} است."


def test_links_numbers_and_quotations_move_with_the_persian(translator):
    pairs = {
        "See <a>this</a>, <a2>that</a2> for {1} of {2}.": "از {2}، {1}: <a2>آن</a2> و <a>این</a>.",
        "lag {1}": "وقفهٔ {1}",
    }
    english = 'See <a href="a">this</a>, <a href="b">that</a> for 3 of “Lag 4”.'
    found = translated(translator(pairs), english)
    assert found.text == "از «وقفهٔ ۴»، ۳: آن و این."
    assert [(a["href"], a.text) for a in found.select("a")] == [("b", "آن"), ("a", "این")]


def test_only_the_changed_sentence_shows_in_english(translator):
    english = "<strong>The gain is 4%.</strong> It was <em>5%</em> &lt;b&gt;. The gain is 6%."
    found = translated(made := translator(GAIN), english)
    assert found.text == "بهبود ۴٪ است. It was 5% <b>.† بهبود ۶٪ است."
    assert found.select_one(".untranslated[lang=en] em")
    assert len(made.missing) == 1


@pytest.mark.parametrize("wrong", ["بهبود است.", "بهبود {2} است.", "{1} و {1}", "بهبود {1} یا ۴"])
def test_a_translation_with_other_placeholders_or_a_digit_is_not_used(translator, capsys, wrong):
    made = translator({"The gain is {1}.": wrong})
    assert translated(made, "The gain is 4%.").text == "The gain is 4%.†"
    assert "a.po, line 4: not used" in capsys.readouterr().err


@pytest.mark.parametrize(
    "english",
    [
        "The bank of St. Louis says so.",
        "Both <code>Iran.</code> and Iran are one.",
        "Write شاخص in the heading.",
        "Diebold, F. X. and others say so.",
    ],
)
def test_what_stays_one_sentence_and_is_marked_without_its_persian(translator, english):
    assert len(translated(translator({}), english).select(".untranslated")) == 1


def test_a_name_is_translated_only_if_a_catalogue_has_it(translator):
    made = translator({"UAE ({1})": "امارات ({1})", "national_accounts": "حساب‌های ملی"})
    names = ["UAE (3)", "national_accounts", "RMSE", "real_gdp"]
    shown = [translated(made, name).text for name in names]
    assert (shown, made.missing) == (["امارات (۳)", "حساب‌های ملی", "RMSE", "real_gdp"], set())


def test_a_page_may_translate_a_shared_word_in_its_own_way(translator, tmp_path):
    (tmp_path / "b.po").write_text(catalogue({"Order": "ترتیب"}), encoding="utf-8")
    made, shown = translator({"Order": "مرتبه"}), []
    for made.page in "abc":
        shown.append(made.text("order"))
    assert shown == ["مرتبه", "ترتیب", "مرتبه"]


def test_a_model_stays_whole_when_its_order_is_a_formula(translator):
    made = translator({"An AR({1}) has lags.": "مدل AR({1}) وقفه دارد."})
    assert translated(made, 'An AR(<span class="math">p</span>) has lags.').bdi.text == "AR(p)"


@pytest.mark.parametrize("between", [" ÷ ", " × ", " / ", " + ", ". ", "، "])
def test_a_sign_between_latin_names_belongs_to_the_persian_sentence(translator, between):
    found = translated(translator({"A ratio": f"خطای Fuzzy VAR{between}AR"}), "A ratio")
    assert [name.text for name in found.select("bdi")] == ["Fuzzy VAR", "AR"]


def test_a_comma_between_indices_does_not_become_a_mark_of_thousands(translator):
    assert translated(translator({}), "Φ[1,2] (0,1) 1,200").text == "Φ[۱,۲] (۰,۱) ۱٬۲۰۰"


def test_crossed_tags_are_a_fault():
    assert fault("<a><em>x</em></a>", "<a><em>ی</a></em>")


def test_a_translation_cannot_add_markup(translator):
    found = translated(translator({"A gain.": "بهبود <img src=x> & بس"}), "A gain.")
    assert found.text == "بهبود <img src=x> & بس"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_catalogue_from_notepad_is_read(tmp_path, encoding):
    (tmp_path / "a.po").write_text(catalogue(GAIN), encoding=encoding, newline="\r\n")
    assert translated(Translator(tmp_path), "The gain is 4.").text == "بهبود ۴ است."


@pytest.mark.parametrize("damaged", [b"\xc8\xe5\xc8\xe6\xcf", b'msgstr "a"\nmsgid\n"', b""])
def test_a_damaged_catalogue_costs_only_its_own_sentences(translator, tmp_path, damaged):
    (tmp_path / "b.po").write_bytes(damaged)
    assert translated(translator(GAIN), "The gain is 4.").text == "بهبود ۴ است."


def test_a_reworded_sentence_gets_its_old_persian_as_a_hint_only(translator, tmp_path):
    made = translator(GAIN)
    made.page = "a"
    made.text("The gain is not 4%.")
    made.write(tmp_path / "new")
    with (tmp_path / "new/a.po").open("rb") as file:
        entry = pofile.read_po(file)["The gain is not {1}."]
    assert (entry.fuzzy, entry.string, entry.auto_comments) == (True, *GAIN.values(), ["{1} 4%"])
    assert "†" in Translator(tmp_path / "new").text("The gain is not 4%.")


def test_a_percent_sign_is_not_flagged_as_a_format(translator, tmp_path):
    made = translator({"% a year": "درصد در سال"})
    made.text("% a year")
    made.write(tmp_path / "new")
    assert "python-format" not in (tmp_path / "new/a.po").read_text(encoding="utf-8")


def test_the_books_catalogues_keep_every_placeholder_and_translate_each_sentence_once():
    entries = []
    for path in (sources.BOOK / "fa").glob("*.po"):
        with path.open("rb") as file:
            entries += [each for each in pofile.read_po(file, abort_invalid=True) if each.id]
    used = [each for each in entries if each.string and not each.fuzzy]
    assert len(used) > 3000
    assert {each.id: why for each in used if (why := fault(each.id, each.string))} == {}
    assert [each.id for each in used if re.search("[يك]", each.string)] == []
    assert len({(each.id, each.string) for each in used}) == len(used)
