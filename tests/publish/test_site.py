"""The built book, as a reader's browser sees it."""

import os
import re
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup

from econ_models import sources
from econ_models.chapter.notebooks import chapters, published, value_meanings
from econ_models.publish.front import summary
from econ_models.publish.labs import lab_names
from econ_models.publish.slides import outline, slides_html


@pytest.fixture(scope="module")
def site(command, tmp_path_factory):
    """The site that ECON_MODELS_SITE names, or a quick build."""
    if built := os.environ.get("ECON_MODELS_SITE"):
        return Path(built).resolve()
    out = tmp_path_factory.mktemp("site")
    command("build", "--quick", "--out", out)
    return out


def test_every_page_works_from_disk(site, visit):
    pages = [page for page in site.rglob("*.html") if "_static" not in page.parts]
    pages = [page for page in pages if page.name != "persian.html" and "fa" not in page.parts[-3:]]
    assert len(pages) > len(chapters())
    assert {page.name: found for page in pages if (found := visit(page.as_uri())[1])} == {}


def test_the_browser_check_finds_faults(site, visit, tmp_path):
    mathjax = (site / "_static/mathjax/tex-chtml-full.js").as_uri()
    html = rf"""<img src="http://127.0.0.1:9/a.png" alt="a"><script>undefined.x</script>
        <p class="math">\(\frac{{1}}\)</p><script src="{mathjax}"></script>"""
    (tmp_path / "bad.html").write_text(html, encoding="utf-8")
    faults = " ".join(visit((tmp_path / "bad.html").as_uri())[1])
    assert all(sign in faults for sign in ("127.0.0.1", "undefined", "image", "frac"))


def test_search_works_from_disk(site, visit):
    page, _ = visit((site / "search.html").as_uri() + "?q=neighbours")
    assert page.wait_for_selector("#search-results a[href*=network_gdp]")


def test_the_download_from_disk_is_an_executed_notebook(site, visit, read_json):
    page, _ = visit((site / "notebooks/neural_inflation.html").as_uri(), width=1280)
    page.hover(".dropdown-download-buttons")
    with page.expect_download() as started:
        page.click("a[href$='.ipynb']")
    notebook = read_json(started.value.path())
    assert started.value.suggested_filename == "neural_inflation.ipynb"
    assert notebook["metadata"]["kernelspec"]["name"] == "python3"
    assert "We find no lasting advantage" in str([c.get("outputs") for c in notebook["cells"]])


def test_no_verdict_is_a_bare_partly(site):
    badges = [
        badge
        for path in [site / "verdicts.html", *site.glob("notebooks/*.html")]
        for badge in BeautifulSoup(path.read_bytes(), "html.parser").select("li > p > .partly")
    ]
    assert badges
    assert [each.parent.text for each in badges if not each.find_next_sibling("em")] == []


def test_a_report_needs_no_other_file(site, visit, tmp_path):
    import nbformat

    from econ_models.publish.report import report_html

    notebook = nbformat.read(site / "runs/network_gdp/network_gdp.ipynb", 4)
    (tmp_path / "report.html").write_text(report_html(notebook), encoding="utf-8")
    page, faults = visit((tmp_path / "report.html").as_uri())
    assert not faults
    assert page.locator("mjx-container").count() > 5


@pytest.mark.parametrize("chapter", chapters())
def test_every_claim_reaches_the_ledger(site, chapter, read_json, visit):
    results = read_json(site / f"results/{chapter}.json")
    assert [claim["id"] for claim in results["claims"]] == list(
        published(chapter).get("claims", [])
    )
    for claim in results["claims"]:
        assert len(claim["grid"]) == claim["runs"]
        assert set(claim["depends_on"]) <= set(claim["grid"][0]["reading"])
    front = visit((site / "verdicts.html").as_uri())[0].inner_text("article")
    assert all(claim["claim"] in front for claim in results["claims"])
    assert (site / f"_sources/notebooks/{chapter}.ipynb").is_file()


@pytest.mark.parametrize("chapter", chapters())
def test_every_value_is_explained(site, chapter, read_json):
    patterns = [re.sub(r"\{\w+\}", ".+", name) for name in value_meanings(chapter)]
    values = read_json(site / f"results/{chapter}.json")["values"]
    assert [name for name in values if not any(re.fullmatch(p, name) for p in patterns)] == []
    assert [p for p in patterns if not any(re.fullmatch(p, name) for name in values)] == []


def test_the_readme_gives_the_front_pages_answer(site, read_json):
    claims = pd.read_csv(next(site.rglob("verdicts.csv")))
    assert len(claims) == sum(len(published(each).get("claims", [])) for each in chapters())
    assert summary(claims) in (site / "index.html").read_text("utf-8")
    if not read_json(site / "results/primer.json")["parameters"]["quick"]:
        assert summary(claims) in " ".join((sources.ROOT / "README.md").read_text("utf-8").split())


def test_one_claim_is_counted_in_the_singular():
    claims = pd.DataFrame({"verdict": ["partly"], "lasts": ["fails"]})
    assert summary(claims) == (
        "Of the 1 claim, 1 replicates partly. Of the 1 that we could test further, 1 does not."
    )


@pytest.mark.parametrize("chapter", chapters())
def test_on_a_wide_screen_no_table_is_cut_off_and_no_fold_follows_a_fold(site, visit, chapter):
    page, _ = visit((site / f"notebooks/{chapter}.html").as_uri(), width=1280)
    cut = page.eval_on_selector_all(
        ":not(details) > .scroll",
        "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.innerText)",
    )
    text = page.locator("article.bd-article").inner_text()
    assert not cut
    fold = r"(Show its \d+ rows|Show the \w+|Solution in code)"
    assert not re.search(rf"{fold}\s+(Table \d+\..*\s+)?{fold}", text)


@pytest.mark.parametrize("chapter", [c for c in chapters() if "claims" in published(c)])
def test_the_front_page_links_each_claim_to_its_place_and_its_explorer(site, visit, chapter):
    front = BeautifulSoup((site / "index.html").read_bytes(), "html.parser")
    rows = [a.find_parent("tr") for a in front.select(f"table.claims th a[href*={chapter}]")]
    assert len(rows) == len(published(chapter)["claims"])
    page, _ = visit(f"{site.as_uri()}/{rows[-1].select_one('td a')['href']}")
    assert page.input_value(".explorer select") == list(published(chapter)["claims"])[-1]
    for row in rows:
        assert all(badge.find_next_sibling("small") for badge in row.select(".verdict"))
        page.click(f"#{row.a['href'].split('#')[1]} a.explore")
        assert page.inner_text(".status .verdict") == row.select_one(".verdict").text
        assert all(page.locator(".explorer fieldset small").all_inner_texts())


def test_a_search_for_look_ahead_finds_the_fuzzy_chapter_first(site, visit):
    page, _ = visit((site / "search.html").as_uri() + "?q=look-ahead")
    assert "fuzzy_growth" in page.wait_for_selector("#search-results a").get_attribute("href")


def test_on_a_phone_a_figure_keeps_a_size_that_can_be_read(site, visit):
    page, _ = visit((site / "notebooks/fuzzy_growth.html").as_uri())
    assert page.locator("article img").first.bounding_box()["width"] >= 600


OVERFLOWING = """all => all.filter(slide => {
  const box = slide.getBoundingClientRect(), picture = slide.querySelector(':scope > img');
  return (picture && picture.height < box.height / 2) || [...slide.children].some(each => {
    const own = each.getBoundingClientRect();
    return own.bottom > box.bottom || own.right > box.right || each.scrollWidth > own.width + 2;
  });
}).map(slide => slide.id)"""


@pytest.mark.parametrize(("week", "name"), list(enumerate(lab_names(), 1)))
def test_the_slides_quote_the_runs_and_fit_the_screen_and_the_page(
    site, visit, read_json, tmp_path, capsys, week, name
):
    quick = read_json(site / "results/primer.json")["parameters"]["quick"]
    runs = {c: nbformat.read(site / f"_sources/notebooks/{c}.ipynb", 4) for c in outline(name)[1]}
    (tmp_path / "a.html").write_text(slides_html(name, week, runs, quick), encoding="utf-8")
    assert not capsys.readouterr().err
    page, faults = visit((tmp_path / "a.html").as_uri(), width=1280)
    assert not faults
    assert 17 <= (count := page.locator(".slide").count()) <= 23
    assert not re.search(r"@\w|\*\*\w|\{eval|\$", page.inner_text("main"))
    assert page.eval_on_selector_all(".slide", OVERFLOWING) == []
    page.keyboard.press("ArrowRight")
    assert abs(page.locator(".slide").nth(1).bounding_box()["y"]) < 2
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == count
