import shutil

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from bs4 import BeautifulSoup
from numpy.testing import assert_allclose

import econ_models as em
from econ_models import sources
from econ_models.publish.cache import fingerprint
from econ_models.studies.trial import simple_rivals, sort_columns, surprises


@pytest.fixture
def y():
    values = 50 + np.random.default_rng(0).normal(size=60).cumsum() + np.tile([3, 0, -3, 0], 15)
    return pd.Series(values, pd.period_range("2000Q1", periods=60, freq="Q"))


@pytest.mark.parametrize("horizon", [1, 5])
def test_the_rivals_are_those_of_a_backtest(y, horizon):
    def trend(past, steps):
        return past.iloc[-1] + past.diff().mean() * np.arange(1, steps + 1)

    models = {"Mean": em.Mean(), "Last value": em.LastValue(), "Same season": em.LastValue(4)}
    errors = em.backtest(models | {"Last value and trend": trend}, y, y.index[30], 5).errors(
        horizon
    )
    rivals = simple_rivals(y, y.index[30 + horizon :], horizon)
    assert_allclose(rivals[errors.columns].rsub(y, axis=0).dropna(), errors)
    assert rivals.AR.notna().all()


def test_no_rival_looks_ahead_even_across_a_gap(y):
    y = y.iloc[:24].mask(np.arange(24) == 18)
    assert not em.looks_ahead(lambda y: simple_rivals(y, y.index[16:]), y).found


def test_the_correlation_is_that_of_a_regression(y):
    rivals = simple_rivals(y, y.index[20:])[["Last value", "Same season"]]
    forecast = y / 3 + y.shift() + np.random.default_rng(1).normal(size=60)
    fit = sm.OLS(y[20:], sm.add_constant(rivals.assign(own=forecast))).fit()
    found = surprises(y, forecast, rivals)
    assert found.pvalue == pytest.approx(fit.pvalues.own / 2)
    assert not surprises(y, rivals.mean(axis=1), rivals).warning
    assert surprises(y, 0.9 * y.shift() + 0.1 * y, rivals).warning


def headed(*names):
    return pd.DataFrame(1.0, range(3), ["Actual", *names])


@pytest.mark.parametrize(
    ("names", "forecasts", "bands"),
    [
        (
            ["f", "upper 95%", "lower 95%", "abs error"],
            ["f"],
            {("f", 0.95): ["lower 95%", "upper 95%"]},
        ),
        (
            ["AR", "ARIMA", "ARIMA-lo-80", "ARIMA-hi-80"],
            ["AR", "ARIMA"],
            {("ARIMA", 0.8): ["ARIMA-lo-80", "ARIMA-hi-80"]},
        ),
        (
            ["پیش‌بینی", "حد پایین ۹۰", "حد بالای ۹۰", "خطا"],
            ["پیش‌بینی"],
            {("پیش‌بینی", 0.9): ["حد پایین ۹۰", "حد بالای ۹۰"]},
        ),
        (["flow model", "min", "max"], ["flow model"], {("flow model", None): ["min", "max"]}),
        (["Error correction", "Ministry"], ["Error correction", "Ministry"], {}),
    ],
)
def test_columns_are_sorted_by_their_headings(names, forecasts, bands):
    assert sort_columns(headed(*names), "actual", None, None) == ("Actual", None, forecasts, bands)


@pytest.mark.parametrize(
    "names", [["f", "lower"], ["g", "f", "lower", "upper"], ["f", "lower 2.5", "upper 97.5"]]
)
def test_an_unclear_interval_is_not_guessed_at(names):
    with pytest.raises(em.InputError, match="not clear whose interval"):
        sort_columns(headed(*names), "Actual", None, None)


def trial(command, read_json, table, folder, *more):
    table.to_csv(folder / "a.csv", index_label="date", sep=";", encoding="utf-16")
    command(
        "trial", folder / "a.csv", "--actual", "outcome", "--quick", "--out", folder / "out", *more
    )
    page = BeautifulSoup((folder / "out/report.html").read_bytes(), "html.parser")
    for code in page.select("script, style, details.code"):
        code.decompose()
    return read_json(folder / "out/results.json")["values"], " ".join(page.get_text().split())


def test_a_leak_and_narrow_intervals_open_the_report(command, read_json, y, tmp_path):
    made = (0.6 * y + 0.4 * y.shift())[20:]
    table = pd.DataFrame(
        {"outcome": y, "<b>$x$": made, "<b>$x$ lo 80": made - 0.2, "<b>$x$ hi 80": made + 0.2}
    )
    values, text = trial(
        command, read_json, table.assign(gap=(y - made).round(3), sparse=y[-2:]), tmp_path
    )
    assert "We leave out gap and sparse," in text
    assert (values["warns_of_surprises"], values["warns_of_intervals"]) == (1, 1)
    assert text.index("may have seen their outcomes") < text.index("The table")
    assert "On trial is <b>$x$" in text
    assert "fuzzy" not in text
    held = pd.read_csv(tmp_path / "out/tables/coverage.csv")["Held (%)"].item()
    assert held == pytest.approx(100 * np.mean((made - y).dropna().abs() <= 0.2))


def test_poor_forecasts_of_trading_days_lose_to_a_simple_rival(command, read_json, y, tmp_path):
    y = (y.cumsum() / 50 + y.rolling(4, 1).mean()).set_axis(pd.bdate_range("2020", periods=60))
    table = pd.DataFrame({"outcome": y, "mine": y.shift(2) + 30})
    values, text = trial(command, read_json, table, tmp_path, "--horizon", 2, "--tried", 3)
    assert "A simple rival clearly beats" in text
    assert values["ratio_lower"] > 1
    assert values["warns_of_surprises"] == values["warns_of_one_period"] == 0


def test_a_build_runs_the_trial_again_when_the_printed_table_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "DATA", shutil.copytree(sources.DATA, tmp_path / "data"))
    before = fingerprint("trial", {}, tmp_path)
    (sources.DATA / "published/fuzzy_growth.toml").write_text("", encoding="utf-8")
    assert fingerprint("trial", {}, tmp_path) != before
