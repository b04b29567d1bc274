"""The explorer in a real browser, against the package's own rule."""

import csv
import math
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import econ_models as em
from econ_models import sources
from econ_models.chapter import ledger
from econ_models.chapter.notebooks import read_record
from econ_models.chapter.results import unpacked
from econ_models.evaluation.power import Power
from econ_models.publish import records
from econ_models.publish.explorer import explorer_html
from econ_models.publish.report import page_html, report_html

NASTY = ['</script><img src=x onerror="document.title=1">', "=1+1", "شاخص, $کل$ & co"]
SELECT = """ticks => {
  const boxes = [...document.querySelectorAll('.explorer input')];
  boxes.forEach((box, k) => box.checked = ticks[k]);
  boxes[0]?.dispatchEvent(new Event('change', {bubbles: true}));
  return [document.querySelector('.explorer').dataset.word, document.querySelector('.status').innerText];
}"""  # noqa: E501


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def opened(browser, tmp_path):
    faults = []

    def open_page(html, **options):
        (tmp_path / "page.html").write_text(html, encoding="utf-8")
        page = browser.new_page(offline=True, viewport={"width": 360, "height": 700}, **options)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield open_page
    assert not faults


def made_up(number):
    """Runs with gaps, ties and uneven seeds, and parts of every kind that the rule knows."""
    rng = np.random.default_rng(number)
    choices = [
        em.Choice("name", "Which <b>name</b>?", dict.fromkeys(NASTY, "A <i>reason</i>.")),
        em.Choice("lags", "How many?", dict.fromkeys([1, 2, 4, 8], "Another.")),
    ]
    runs = em.Grid(choices, 3).run(
        lambda seed, name, lags: {
            "x": rng.choice([1, 0.4, 0.6, 0.9, 1 - 1e-12, 1.2, np.inf]),
            "y": rng.random(),
        }
    )
    runs = runs.mask(rng.random(runs.shape) < 0.2)[rng.random(len(runs)) < 0.9]
    kinds = [
        em.Part("Below one", "x", "Ratio", below=1, log=True),
        em.Part.size("Of that size", "x", "Ratio", 0.6, none=1),
        em.Part("A weak test", "y", "p", below=0.3, test=Power(0.35, 0.4, 9)),
        em.Part("Nothing is found", "y", "p", 0.6, test=Power(0.7, 0.9, 9), absence=True),
    ]
    parts = [kinds[number % 4], kinds[0]][: 1 + number // 4]
    verdict = em.judge(runs, parts)
    claim = {"id": f"c{number}", "claim": "It is so.", "published": "Yes."}
    return claim | ledger.fields(verdict) | ledger.grounds(runs, verdict), runs, parts


def page_of(claims):
    return page_html("A page", explorer_html("neural_inflation", claims, {}))


def check_selections(page, claim, runs, parts, count):
    page.select_option(".explorer select", claim["id"])
    options = [(c["name"], each["option"]) for c in claim["choices"] for each in c["options"]]
    rng, words = np.random.default_rng(0), set()
    for trial in range(count if options else 1):
        ticks = rng.random(len(options)) < (0.75 if trial else 1)
        kept = np.ones(len(runs), bool)
        for (name, option), ticked in zip(options, ticks, strict=True):
            kept &= ticked | (runs.index.get_level_values(name) != option)
        word, status = page.evaluate(SELECT, ticks.tolist())
        if not kept.any():
            assert (word, status[:19]) == ("", "No run is selected.")
            continue
        verdict = em.judge(runs[kept], parts)
        assert (word, "close call" in status) == (verdict.word, verdict.close)
        assert trial or word == claim["verdict"]
        if not math.isnan(verdict.agreement):
            assert (
                abs(int(status.split("true in ")[1].split("%")[0]) - 100 * verdict.agreement) < 0.51
            )
        words.add(word)
    return words


def test_every_selection_gets_the_packages_word(opened):
    examples = [made_up(number) for number in range(8)]
    page = opened(page_of([claim for claim, *_ in examples]))
    words = set().union(*(check_selections(page, *each, 40) for each in examples))
    assert words == {"holds", "partly", "fails", "untestable"}


@pytest.mark.parametrize("chapter", ["neural_inflation", "direct_iterated", "robust_varma"])
def test_so_does_every_recorded_claim(opened, chapter):
    page, record = opened(report_html(records.restored(chapter))), read_record(chapter)
    for claim in unpacked(record)["claims"]:
        index = pd.DataFrame([row["reading"] | {"seed": row["seed"]} for row in claim["grid"]])
        runs = pd.DataFrame(
            [row["measures"] for row in claim["grid"]], pd.MultiIndex.from_frame(index), dtype=float
        )
        parts = []
        for part in claim["parts"]:
            bounds, way = (
                [
                    x if x is not None else end
                    for x, end in zip(part[key], (-np.inf, np.inf), strict=True)
                ]
                for key in ("bounds", "right_way")
            )
            test = part["power"] is not None and Power(part["chance"], part["power"], 1)
            rest = {key: part[key] for key in ("absence", "margin")}
            parts.append(em.Part("", part["measure"], "", *bounds, None, way, test=test, **rest))
        check_selections(page, claim, runs, parts, 12)


def test_the_keyboard_makes_a_selection_that_the_address_keeps(opened):
    page = opened(page_of([made_up(0)[0], made_up(1)[0]]))
    page.focus(".explorer select")
    page.keyboard.press("ArrowDown")
    while page.evaluate("document.activeElement.type") != "checkbox":
        page.keyboard.press("Tab")
    page.keyboard.press("Space")
    before = page.inner_text(".explorer")
    assert "claim=c1&drop.name=" in urlsplit(page.url).query
    page.reload()
    assert page.inner_text(".explorer") == before
    assert not page.locator(".explorer input").first.is_checked()
    page.click("text=The closest reading")
    assert "under 1 reading." in page.inner_text(".status")
    page.click("text=All readings")
    assert "under 12 readings." in page.inner_text(".status")


def test_labels_stay_text_on_a_phone_and_in_the_csv(opened):
    claim, runs, _ = made_up(4)
    page = opened(page_of([claim]))
    assert all(label in page.inner_text(".explorer") for label in [*NASTY, "<b>name</b>"])
    assert page.locator(".explorer :is(img, b, i)").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.uncheck("input[name=lags][value='8']")
    with page.expect_download() as saved:
        page.click("text=Save as CSV")
    with open(saved.value.path(), encoding="utf-8-sig", newline="") as lines:
        head, *rows = csv.reader(lines)
    assert head == ["name", "lags", "seed", "x"]
    assert len(rows) == len(runs.drop(8, level="lags"))
    assert {row[0] for row in rows} == {NASTY[0], "'=1+1", NASTY[2]}


def test_without_scripts_and_on_paper_it_is_the_static_figure(opened):
    html = report_html(records.restored("neural_inflation"))
    assert opened(html, java_script_enabled=False).is_visible(".explorer img")
    assert not (page := opened(html)).is_visible(".explorer img")
    page.emulate_media(media="print")
    assert page.is_visible(".explorer img")
    assert not page.is_visible(".explorer select")


def test_its_code_is_small():
    assert (sources.BOOK / "_static/explorer.js").stat().st_size < 100_000


def test_it_names_the_choices_that_matter_and_no_other(opened):
    choices = [em.Choice(name, f"Which {name}?", {1: "One.", 2: "Two."}) for name in ("lag", "end")]
    runs = em.Grid(choices, 2).run(lambda seed, lag, end: {"x": lag})
    verdict = em.judge(runs, [em.Part("It is large", "x", "Size", above=1.5)])
    claim = {"id": "c", "claim": "It is so.", "published": "Yes."}
    page = opened(page_of([claim | ledger.fields(verdict) | ledger.grounds(runs, verdict)]))
    assert page.inner_text(".decisive") == "Which lag? True in 100% with “2”, 0% with “1”."
