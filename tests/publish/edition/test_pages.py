"""The built Persian edition, beside the English one and as a browser shows it."""

import json
import os
import re
import unicodedata
from functools import cache
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import pytest
from babel.messages import pofile
from bs4 import BeautifulSoup

from econ_models.chapter.notebooks import pages, published

PAGES = [page for page in pages() if page != "api"]
# By kind, how many such runs of text are in Persian sentences, and those drawn in the wrong order.
ORDER = r"""() => {
  const kinds = {
    negative: /[−-](?<![\p{L}\d۰-۹)].)[۰-۹][۰-۹٫٬]*/gu,
    range: /[۰-۹][۰-۹٫]*[–-][۰-۹][۰-۹٫]*/gu,
    name: /[A-Z]+\([\d,\[\] ]+\)|[A-Z]+-\d+|[۰-۹]{4}Q[۰-۹]|p [<=] [۰-۹٫]+/gu,
    list: /[A-Z]{2,}(?:، | و )[A-Z]{2,}/gu,
  };
  const found = { wrong: [] };
  for (const block of document.querySelectorAll("article :is(p, td, th)")) {
    if (!block.checkVisibility() || block.querySelector("p")) continue;
    const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT), letters = [];
    while (walker.nextNode()) {
      const node = walker.currentNode, skip = node.parentElement.closest("code, .math, [lang=en]");
      for (let k = 0; k < node.length; k++) letters.push([node, k, skip ? "#" : node.data[k]]);
    }
    const box = (i) => {
      const range = new Range(), [node, k] = letters[i];
      range.setStart(node, k);
      range.setEnd(node, k + 1);
      return range.getBoundingClientRect();
    };
    const text = letters.map((each) => each[2]).join("");
    for (const kind in kinds) for (const match of text.matchAll(kinds[kind])) {
      const boxes = [...match[0]].map((_, k) => box(match.index + k));
      const [first, last] = [boxes[0], boxes.at(-1)];
      const right = kind === "list"
        ? first.x > last.x || first.y < last.y - 5
        : boxes.every((b, k) => !k || (b.x >= boxes[k - 1].x && Math.abs(b.y - first.y) < 5));
      found[kind] = (found[kind] ?? 0) + 1;
      if (!right) found.wrong.push(match[0]);
    }
  }
  return found;
}"""


@pytest.fixture(scope="module")
def site(read_json):
    built = Path(os.environ.get("ECON_MODELS_SITE", "")).resolve()
    results = built / "results/primer.json"
    if not results.is_file() or read_json(results)["parameters"]["quick"]:
        pytest.skip("needs the full book; ECON_MODELS_SITE names its folder")
    return built


@cache
def parsed(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


def numbers(block):
    """With their signs and separators, in any order."""
    text = "".join(str(unicodedata.digit(sign, sign)) for sign in block.get_text(""))
    text = text.translate(str.maketrans("٫٬٪", ".,%"))
    return sorted(re.findall(r"−?[0-9]+(?:[.,][0-9]+)*%?", text))


@pytest.mark.parametrize("page", PAGES)
def test_a_twin_has_the_same_numbers_code_and_verdicts_in_the_same_places(site, page):
    english, persian = (parsed(each / f"{page}.html").article for each in (site, site / "fa"))
    blocks = "p:not(.translation, .printed), h1, h2, h3, td, th, summary"
    for one, other in zip(english.select(blocks), persian.select(blocks), strict=True):
        assert numbers(one) == numbers(other), one.text
    for kept, part in [
        ("pre, code, .math", lambda tag: tag.text),
        (".verdict", lambda t: t["class"]),
    ]:
        assert sorted(map(part, english.select(kept))) == sorted(map(part, persian.select(kept)))


@pytest.mark.parametrize("page", PAGES)
def test_twins_link_to_each_other_and_every_link_leads_somewhere(site, page):
    def target(path, address):
        return (path.parent / unquote(urlsplit(address).path)).resolve()

    english, persian = site / f"{page}.html", site / f"fa/{page}.html"
    assert target(english, parsed(english).select_one("a.twin")["href"]) == persian
    assert target(persian, parsed(persian).select_one("a.twin")["href"]) == english
    for link in parsed(persian).select("a[href]:not([href^=http], [href^='#'])"):
        found = target(persian, link["href"])
        assert found.is_file(), link
        if found.suffix == ".html":
            assert found.is_relative_to(site / "fa") != (link.get("hreflang") == "en"), link


def test_no_more_than_two_percent_is_missing(site):
    entries = []
    for path in (site / "fa/catalogues").glob("*.po"):
        with path.open("rb") as file:
            entries += [each for each in pofile.read_po(file) if each.id]
    missing = [each.id for each in entries if each.fuzzy or not each.string]
    assert len(entries) > 3000
    assert len(missing) <= 0.02 * len(entries), "docs/translating.md says how to add them"


@pytest.mark.parametrize("page", [*PAGES, "search"])
def test_english_words_appear_only_where_they_are_marked(site, page):
    soup = parsed(site / f"fa/{page}.html")
    assert (soup.html["lang"], soup.html["dir"]) == ("fa", "rtl")
    kept = set(map(id, soup.select("script, style, pre, code, .math, [lang=en]")))
    texts = [t for t in soup.body.strings if not kept & set(map(id, t.parents))]
    texts += [tag.get(name, "") for tag in soup.find_all(True) for name in ("alt", "title")]
    english = re.compile(r"\b(the|is|are|with|this|to)\b [a-z]", re.IGNORECASE)
    assert [text for text in texts if english.search(text) and "†" not in text] == []
    for image in soup.select("article img"):
        assert (site / f"fa/{page}").parent.joinpath(
            image["src"]
        ).resolve().parent.parent.name == "fa"


@pytest.mark.parametrize("width", [390, 1300])
def test_numbers_ranges_and_latin_names_are_in_order_on_screen(site, visit, width):
    seen = set()
    for name in PAGES:
        page, faults = visit((site / f"fa/{name}.html").as_uri(), width)
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        found = page.evaluate(ORDER)
        assert (name, faults, found.pop("wrong")) == (name, [], [])
        seen |= set(found)
    assert seen == {"negative", "range", "name", "list"}
    assert page.evaluate(
        "[...document.fonts].some(f => /Vazir/.test(f.family) && f.status == 'loaded')"
    )


def test_the_check_of_order_sees_each_fault_in_unprotected_text(visit, tmp_path):
    text = "رشد −۰٫۲۵ و بازهٔ ۰٫۸۵–۱٫۰۳ در سال <bdo dir=rtl>۱۳۶۹Q۱</bdo> با مدل‌های AR، VAR است."
    (tmp_path / "a.html").write_text(f"<article dir=rtl><p>{text}", encoding="utf-8-sig")
    wrong = visit((tmp_path / "a.html").as_uri(), 1300)[0].evaluate(ORDER)["wrong"]
    assert wrong == ["−۰٫۲۵", "۰٫۸۵–۱٫۰۳", "۱۳۶۹Q۱", "AR، VAR"]


@pytest.mark.parametrize(
    ("typed", "chapter"),
    [
        (["پیش‌بینی مستقیم", "پيش‌بيني مستقيم", "پیشبینی مستقیم"], "direct_iterated"),
        (["شبکهٔ عصبی", "شبكه عصبي", "شبکۀ عصبی", "شَبَکه عصبی"], "neural_inflation"),
        (["۱۳۸۷", "1387", "١٣٨٧"], "fuzzy_growth"),
        (["همسایه‌ها", "همسایهها", "همسايه‌ها"], "network_gdp"),
        (["ANFIS", "anfis"], "fuzzy_growth"),
    ],
)
def test_search_finds_the_same_however_a_word_is_typed(site, visit, typed, chapter):
    found = []
    for words in typed:
        page, faults = visit(f"{(site / 'fa/search.html').as_uri()}?q={quote(words)}")
        assert not faults
        found.append(page.eval_on_selector_all("#search-results a", "all => all.map(a => a.href)"))
    assert any(f"/fa/notebooks/{chapter}.html#" in address for address in found[0])
    assert all(each == found[0] for each in found)


def test_a_space_for_a_half_space_finds_the_same_sections_first(site, visit):
    found = []
    for words in ("بیش‌برازش", "بیش برازش"):
        page, _ = visit(f"{(site / 'fa/search.html').as_uri()}?q={quote(words)}")
        found.append(page.locator("#search-results a").all_inner_texts())
    assert found[0]
    assert found[1][: len(found[0])] == found[0]


def test_search_says_when_it_finds_nothing(site, visit):
    page, _ = visit(f"{(site / 'fa/search.html').as_uri()}?q={quote('<b>زرافه')}")
    assert page.inner_text("#search-results").startswith("چیزی پیدا نشد")


@pytest.mark.parametrize("name", [p for p in PAGES if "claims" in published(Path(p).name)])
def test_the_explorer_speaks_persian_and_gives_the_same_numbers(site, visit, name):
    shown = []
    for folder in (site, site / "fa"):
        page, _ = visit((folder / f"{name}.html").as_uri(), 1300)
        shown.append([])
        for claim in page.eval_on_selector_all(".explorer option", "all => all.map(o => o.value)"):
            page.select_option(".explorer select", claim)
            page.eval_on_selector_all(".explorer input", "all => all[0]?.click()")
            live = BeautifulSoup(page.inner_html(".explorer .live"), "html.parser")
            said = [numbers(each) for each in live.select("p, li, small, .share")]
            shown[-1].append(
                (urlsplit(page.url).query, page.get_attribute(".explorer", "data-word"), said)
            )
            marked = re.sub("\u2066[^\u2069]*†\u2069", "", live.text)
            assert bool(re.search(r"\b(the|is|runs)\b", marked)) == (folder == site)
    assert shown[0] == shown[1]


@pytest.mark.parametrize("name", [p for p in PAGES if "claims" in published(Path(p).name)])
def test_every_option_that_is_written_as_code_is_also_listed_in_persian(site, name):
    soup = parsed(site / f"fa/{name}.html")
    data = json.loads(soup.select_one(".explorer script").text)
    code = " ".join(each.text for each in soup.select(".cell_input"))
    listed = " ".join(each.text for each in soup.select("dl.choices"))
    choices = [c for claim in data["claims"] for c in claim["choices"] if c["question"] in code]
    reasons = [data["words"][each["reason"]] for choice in choices for each in choice["options"]]
    assert reasons
    assert [reason for reason in reasons if reason not in listed] == []


def test_on_a_phone_the_menu_opens_from_the_right(site, visit):
    page, _ = visit((site / "fa/index.html").as_uri())
    page.click("button.primary-toggle")
    edge = "document.querySelector('dialog[open]').getBoundingClientRect().right"
    page.wait_for_function(f"() => Math.abs({edge} - 390) < 2")
    page.click("dialog[open] a[href*=lessons]")
    page.wait_for_url("**/fa/lessons.html")


def test_the_old_address_of_the_summaries_leads_to_the_edition(site, visit):
    page, _ = visit((site / "index.html").as_uri())
    page.goto((site / "persian.html").as_uri(), wait_until="commit")
    page.wait_for_url("**/fa/index.html")
    assert "مدل زبانی" in page.inner_text("p.translation")
