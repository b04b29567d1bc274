"""Every chapter, and `forecast`, on a reader's file."""

import csv
import json
import re

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from scipy.signal import lfilter

import econ_models as em
from econ_models import sources
from econ_models.chapter.notebooks import chapters
from econ_models.publish import records

NAMES = ["<script>alert(1)</script>", "=1+1", "$x$", "{glue}`a`", "قیمت"]
COLUMNS = {"network_gdp": 5, "direct_iterated": 5, "robust_varma": 2, "contest": 2, "trial": 5}
SETTINGS = {
    "trial": ["-p", "actual", NAMES[0]],
    "direct_iterated": ["-p", "target", NAMES[0]],
    "neural_inflation": ["-p", "hidden", 2],
}


def save(path, periods, columns):
    """Simulated prices under awkward names, by Jalali month, as Persian Excel would save them."""
    changes = lfilter(
        [1], [1, -0.4], np.random.default_rng(0).normal(0.01, 0.02, (periods, columns)), 0
    )
    months = [f"{1360 + t // 12}/{t % 12 + 1:02d}" for t in range(periods)]
    frame = pd.DataFrame(np.exp(changes.cumsum(axis=0)), months, NAMES[:columns])
    frame.to_csv(path, sep=";", decimal=",", encoding="utf-16", index_label="تاریخ")
    return frame


@pytest.mark.slow
@pytest.mark.parametrize("chapter", chapters())
def test_a_chapter_follows_the_file_and_keeps_its_names_as_text(
    command, chapter, tmp_path, read_json
):
    prices = save(
        file := tmp_path / "داده.csv",
        150 if chapter == "robust_varma" else 504,
        COLUMNS.get(chapter, 1),
    )
    levels = ["-p", "levels", "true"] * (chapter in ("network_gdp", "fuzzy_growth"))
    out = tmp_path / "out"
    command("run", chapter, "--data", file, "--quick", *SETTINGS.get(chapter, levels), "--out", out)
    results, report = read_json(out / "results.json"), (out / "report.html").read_text("utf-8")
    assert [(each["name"], each["stand_in"]) for each in results["data"]] == [("داده.csv", False)]
    assert "Your data" in report
    page = BeautifulSoup(report, "html.parser")
    for unseen in page.select("script, style, details.code"):  # they hold every run of digits
        unseen.decompose()
    text = page.get_text(" ")
    assert f"Jalali months, 1360/01 to {prices.index[-1]}" in text
    assert not re.search(r"\b198[12]\S* to 20(22|23)", text)  # the same span in Gregorian years
    assert page.get_text().count("Run on your file, داده.csv") == (chapter != "primer")
    for unwanted in ("<script>alert", str(tmp_path), "<pre>Warning"):
        assert unwanted not in report
    for table in out.glob("tables/*.csv"):
        with table.open(encoding="utf-8-sig", newline="") as lines:
            assert not any(cell.startswith("=") for row in csv.reader(lines) for cell in row)


def test_forecast_writes_in_the_files_calendar(command, tmp_path):
    prices = save(tmp_path / "a.csv", 70, 5)
    words = ["forecast", tmp_path / "a.csv", "--steps", 3, "--out", tmp_path / "out"]
    printed = command(*words, "--columns", "قیمت", "--quick").stdout
    table = pd.read_csv(tmp_path / "out/forecasts.csv", index_col=0)
    assert list(table.index) == ["1365/11", "1365/12", "1366/01"]
    assert table.forecast.iloc[0] == pytest.approx(prices["قیمت"].iloc[-1], rel=0.05)
    assert (tmp_path / "out/figures/fan_chart.png").is_file()
    shown = np.array([line.split()[1:] for line in printed.splitlines()[2:5]], float)
    inflation = pd.read_csv(tmp_path / "out/tables/inflation.csv").forecast
    np.testing.assert_allclose(shown[:, :5], table, rtol=1e-4)
    np.testing.assert_allclose(shown[:, 5], inflation, atol=0.051)


def test_forecasts_words_follow_from_its_table_and_name_a_better_rival(command, tmp_path):
    cycle = lfilter([1], [1, -1.22, 0.96], np.random.default_rng(0).normal(size=300))[-120:]
    pd.Series(cycle, range(1900, 2020), name="y").to_csv(tmp_path / "a.csv", index_label="year")
    words = ["forecast", tmp_path / "a.csv", "--steps", 2, "-p", "refit", 40]
    said = command(*words, "--out", tmp_path / "out").stderr
    table = pd.read_csv(tmp_path / "out/tables/methods.csv", index_col=0)
    place = list(table.index).index("Combination") + 1
    assert place > 1
    assert table.All.is_monotonic_increasing
    assert f"place {place} of {len(table)}" in (tmp_path / "out/report.html").read_text("utf-8")
    name = re.search(r'y: (.+) is clearly better .+ -p method "\1"', said)[1]
    assert table.loc[name].filter(like="p, ").min() < 0.1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "value", "message"),
    [
        (30, 0, "zero or negative in 1997Q3"),
        (75, "", "2008Q4, inside the test"),
        (0, 1, "needs 37"),
    ],
)
def test_the_neural_chapter_names_what_is_wrong(command, tmp_path, row, value, message):
    prices = pd.Series(np.exp(np.random.default_rng(0).random(80).cumsum() / 20), dtype=object)
    prices[row] = value
    prices.index = pd.period_range("1990Q1", periods=80, freq="Q", name="date")
    prices.iloc[: 80 if row else 45].to_csv(tmp_path / "a.csv", header=["cpi"])
    words = ["run", "neural_inflation", "--data", tmp_path / "a.csv", "--out", tmp_path / "out"]
    assert message in command(*words, status=2).stderr


@pytest.mark.slow
def test_closures_are_bridged_or_cut_off_and_named(command, tmp_path):
    daily = pd.read_csv(sources.DATA / "turkey_gold_dollar.csv", index_col=0)["2016":"2018-06"]
    daily.loc["2018-05-05":"2018-05-11", "dollar"] = np.nan
    daily.loc["2016-02-01":"2016-03-31"] = np.nan
    daily.to_csv(tmp_path / "iran_gold_dollar.csv")
    command("run", "robust_varma", "--data-dir", tmp_path, "--quick", "--out", tmp_path / "out")
    report = (tmp_path / "out/report.html").read_text("utf-8")
    assert "never scored: 2018-05-11" in report
    assert "longest span" in report
    assert "Not the paper" in report


RECORDS = sorted(sources.DATA.glob("recorded/*.json"))


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_a_record_is_of_todays_notebook_and_holds_no_series(path):
    record = json.loads(path.read_bytes())
    assert not any(source["stand_in"] for source in record["data"])
    assert records.outdated(path.stem) == []
    for table in record["tables"].values():
        assert "period" not in table["stubs"]
        assert not any(re.match(r"1[39]\d\d|20\d\d", str(name)) for name in table["index"])


def test_the_records_stay_small():
    assert sum(path.stat().st_size for path in sources.DATA.glob("recorded/**/*.*")) < 6e6


def test_forecast_takes_several_series_and_names_the_one_that_fails(command, tmp_path):
    table = pd.DataFrame(
        {"a": np.arange(12.0) ** 1.1, "tiny": np.linspace(1, 2, 12) * 1e-5}, range(2000, 2012)
    )
    table.loc[2005, "a"], table.loc[2011, "lone"] = np.nan, 1
    table.to_csv(tmp_path / "a.csv", index_label="year")
    said = command("forecast", tmp_path / "a.csv", "--steps", 2, "--out", tmp_path / "out").stderr
    assert all(each in said for each in ["No forecast of lone", "no value for 2005", "backtested"])
    assert "Warning" not in said
    found = pd.read_csv(tmp_path / "out/forecasts.csv", index_col=["series", "period"])
    assert list(found.index) == [("a", 2012), ("a", 2013), ("tiny", 2012), ("tiny", 2013)]
    report = (tmp_path / "out/report.html").read_text("utf-8")
    assert report.index("<img") < report.index("<table") < report.index("2.09e-05")


@pytest.mark.slow
def test_a_report_on_a_readers_growth_holds_none_of_the_papers_numbers(command, tmp_path):
    em.load("world_growth")["TUR"].rename("mine").to_csv(tmp_path / "a.csv")
    command("run", "fuzzy_growth", "--data", tmp_path / "a.csv", "--quick", "--out", tmp_path / "o")
    page = BeautifulSoup((tmp_path / "o/report.html").read_bytes(), "html.parser")
    for unseen in page.select("script, style, details.code, ol.ledger"):
        unseen.decompose()
    text = page.get_text(" ").partition("References")[0]
    assert "For mine" in text
    assert [word for word in ("Iran", "0.0105", "1387") if word in text] == []
