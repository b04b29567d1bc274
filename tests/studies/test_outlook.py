import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy.signal import lfilter

import econ_models as em
from econ_models.data.periods import label, make_periods

CASES = Path(__file__).parents[1] / "fixtures/cases"
ORDERED = ["lower 95%", "lower 80%", "forecast", "upper 80%", "upper 95%"]


@pytest.fixture
def prices():
    growth = np.random.default_rng(0).normal(0.03, 0.005, 60) + np.tile([0.04, 0, -0.04, 0], 15)
    return pd.Series(np.exp(growth.cumsum()), pd.period_range("2000Q1", periods=60, freq="Q"))


def case(name, steps, **settings):
    return em.outlook(em.read(CASES / f"{name}.csv").iloc[:, 0], steps, compare=False, **settings)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "first", "expected", "within", "notice"),
    [
        ("one_recent_blank", "2020-01", [130, 130.5, 131], 0.3, "2019-07"),
        ("straight_line_down", "2020", [30, 21, 12, 3], 1e-9, ""),
        ("tiny_values", "2017-07", [2.42e-5] * 3, 5e-7, ""),
        ("exact_season", "2023Q1", [11, 33, 14, 26], 1e-9, ""),
        ("partial_week", "2022-10-14", [91, 91], 2, "the week to 2022-10-14"),
        ("zeros_for_unpublished", "2022-10", [146.5] * 3, 2.5, "2022-10, 2022-11 and 2022-12"),
        ("weekly_season", "2022-12-09", [160] * 3 + [100] * 3, 7, ""),
        ("changing_season", "2024Q1", [260, 180, 160, 200], 0.08 * 160, ""),
        ("regular_longer_step", "2023-04-28", [130.5] * 3, 1.5, ""),
    ],
)
def test_cases(name, first, expected, within, notice):
    result = case(name, len(expected))
    assert label(result.forecasts.index[0]) == first
    assert_allclose(result.forecasts.forecast, expected, rtol=0, atol=within)
    assert (np.diff(result.forecasts[ORDERED]) >= 0).all()
    assert notice in " ".join(result.notices)


def test_cases_of_bounds_and_seasons():
    assert case("rate_near_zero", 12).forecasts["upper 95%"].max() < 15
    assert case("counts", 3).forecasts.min(axis=None) == 0
    assert case("counts", 3, clean=False).forecasts.min(axis=None) < 0
    assert 140 < case("short_seasonal", 12).forecasts.forecast["2024-11"] < 170
    assert label(case("regular_longer_step", 3).forecasts.index[-1]) == "2023-05-26"
    tenfold = case("last_value_tenfold", 3)
    assert "2022-12 is far outside" in tenfold.notices[0]
    assert tenfold.series.iloc[-1] == 1298.1
    assert case("zeros_for_unpublished", 3, clean=False).series.iloc[-1] == 0


def test_nowruz_stays_in_farvardin():
    years, months = divmod(np.arange(12 * 1395 + 4, 12 * 1402 + 10), 12)
    values = 100 + 30 * (months == 0) + np.random.default_rng(0).normal(size=len(years))
    series = pd.Series(values, make_periods("M", years, months + 1, "jalali"))
    assert (
        label(em.outlook(series, 12, compare=False).forecasts.forecast.idxmax(), "jalali")
        == "1403/01"
    )


@pytest.mark.parametrize("length", [2, 3, 4, 7, 12])
def test_a_short_series_gets_intervals_and_says_that_it_has_no_backtest(prices, length):
    result = em.outlook(prices.iloc[:length], 4)
    assert (np.diff(result.forecasts[ORDERED]) > 0).all() or length < 4
    assert np.isfinite(result.forecasts).all(axis=None)
    assert "could not be backtested" in result.notices[-1]


def test_an_outlook_follows_a_known_law_by_either_method(prices):
    usual, best = (em.outlook(prices, 4, refit=15, method=m) for m in ("combination", "best"))
    for result in (usual, best):
        assert_allclose(
            result.forecasts.forecast.iloc[-1], prices.iloc[-1] * np.exp(0.12), rtol=0.02
        )
        assert (np.diff(result.forecasts[ORDERED]) >= 0).all()
    assert_frame_equal(usual.forecasts, em.outlook(prices, 4, compare=False).forecasts)
    assert usual.comparison().ratio["Mean"] > 10
    with pytest.raises(em.InputError, match="needs 86 periods"):
        em.outlook(prices, 40, method="best")


def test_an_interpolated_value_is_no_outcome_and_no_origin(prices):
    prices.iloc[50] = np.nan
    scored = em.outlook(prices, 2, refit=30).errors.index
    assert not any(prices.index[50] in (origin, origin + step) for origin, step in scored)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", ["rate_near_zero", "counts", "straight_line_down", "exact_season", "last_value_tenfold"]
)
def test_awkward_series_can_be_compared(name):
    result = em.outlook(em.read(CASES / f"{name}.csv").iloc[:, 0], 6, refit=20)
    assert not np.isinf(result.comparison()).any(axis=None)
    assert np.isfinite(result.comparison().error["Combination"])


@pytest.mark.parametrize("method", ["combination", "best"])
def test_a_gap_is_filled_without_the_future_and_never_scored(prices, method):
    prices.iloc[[20, 45]] = np.nan
    other = prices * np.r_[np.ones(52), np.tile([1.3, 0.8], 4)]
    first, second = (em.outlook(each, 2, method=method) for each in (prices, other))
    shared = first.contest.origins <= prices.index[51]
    shared &= first.contest.origins != prices.index[45]
    assert_allclose(first.contest.forecasts[shared], second.contest.forecasts[shared])

    origin, step = (first.errors.index.get_level_values(k) for k in (0, 1))
    assert prices.index[45] not in [*origin, *(origin + step.to_numpy())]
    if method == "best":
        scored = em.outlook(prices.interpolate(), 2, method=method).coverage.scored
        assert (first.coverage.scored < scored).all()


@pytest.fixture(scope="module")
def cycle():
    """A cycle of seven years, which an AR(2) follows and no member does."""
    shocks = np.random.default_rng(0).normal(size=300)
    return pd.Series(
        lfilter([1], [1, -1.22, 0.96], shocks)[-120:],
        pd.period_range("1900", periods=120, freq="Y"),
    )


def test_a_clearly_better_rival_is_named_and_can_be_used(cycle):
    usual = em.outlook(cycle, 2, refit=40)
    name = re.search(r'-p method "(.+)"', usual.advice())[1]
    tests = usual.comparison()
    assert tests.ratio[name] < 0.8
    assert tests.loc[name, ["better", "better_at_first"]].min() < 0.1
    assert tests.index[0] in usual.advice()
    chosen = em.outlook(cycle, 2, refit=40, method="AR")
    assert_allclose(
        chosen.forecasts.forecast, em.Automatic(em.AR(4, select="bic")).fit(cycle).forecast(2)
    )
    assert chosen.comparison().ratio["AR"] == 1
    assert_frame_equal(chosen.errors, usual.errors, check_like=True)
    assert chosen.advice() == ""
    with pytest.raises(em.InputError, match="Did you mean 'Theta'"):
        em.outlook(cycle, 2, method="thetta")


def test_a_horizon_that_outruns_the_origins_has_no_test(prices):
    tests = em.outlook(prices, 20, refit=30).comparison()
    assert tests[["better", "worse"]].isna().all(axis=None)
    assert tests.better_at_first.notna().any()


def test_prices_come_with_their_yearly_inflation(prices):
    result = em.outlook(prices, 6, compare=False)
    assert_allclose(result.inflation.forecast, 100 * np.expm1(0.12), atol=1.5)
    assert_allclose(
        result.inflation.iloc[3], 100 * (result.forecasts.iloc[3] / prices.iloc[-1] - 1)
    )
    assert result.inflation.iloc[4:, 1:].isna().all(axis=None)
    assert em.outlook(prices, 6, compare=False, prices=False).inflation is None


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("CPI", True),
        ("شاخص كل", True),
        ("CPI inflation", False),
        ("sales", False),
        ("us_PPIACO", True),
        ("بهای نان", True),
        ("Philippines", False),
        ("shipping", False),
        ("فروش بهار", False),
    ],
)
def test_a_name_can_say_that_a_slow_series_is_of_prices(prices, name, shown):
    result = em.outlook((prices**0.2).rename(name), 4, compare=False)
    assert (result.inflation is not None) == shown
