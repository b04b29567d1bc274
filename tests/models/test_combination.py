import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.tsa.exponential_smoothing.ets import ETSModel
from statsmodels.tsa.forecasting.theta import ThetaModel
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.stattools import kpss

import econ_models as em
from econ_models.models.combination.members import arima, damped, drift, smoothed
from econ_models.models.combination.sarima import Sarima, estimate, sarima
from econ_models.models.combination.smoothers import ets, theta
from econ_models.models.combination.traits import Traits, compounds
from econ_models.models.linear import wanders

R = json.loads((Path(__file__).parents[1] / "fixtures/univariate/combination.json").read_bytes())
ONE, CHANGE, YEAR = np.ones(1), np.array([1.0, -1]), np.array([1.0, 0, 0, 0, -1])
WALK = Sarima("", False, CHANGE, ONE, ONE)


def seasonal_ma(first, seasonal):
    return np.convolve([1, first], [1, 0, 0, 0, seasonal])


@pytest.fixture
def prices():
    growth = np.random.default_rng(0).normal(0.03, 0.005, 60) + np.tile([0.04, 0, -0.04, 0], 15)
    return pd.Series(np.exp(growth.cumsum()), pd.period_range("2000Q1", periods=60, freq="Q"))


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("airline", Sarima("", False, np.convolve(CHANGE, YEAR), ONE, seasonal_ma(-0.4, -0.6))),
        (
            "seasonal_drift",
            Sarima("", False, YEAR, np.array([1, -0.8]), seasonal_ma(-0.3, -0.5), 2),
        ),
        ("damped", Sarima("", False, CHANGE, np.array([1, -0.9]), np.array([1, -1.2, 0.35]))),
    ],
)
def test_an_arima_forecasts_as_r_does(name, model):
    path = model.path(np.array(R["y"]), 6)
    assert_allclose(path[-7:], [R[name]["last_fitted"], *R[name]["forecast"]], rtol=1e-5)
    assert_allclose(model.growth_of_variance(6), R[name]["variance_over_first"], rtol=1e-3)


def test_without_a_prior_the_estimates_are_those_of_r():
    blank = replace(WALK, differencing=np.convolve(CHANGE, YEAR))
    fit = estimate(
        blank, np.array(R["y"]), lambda x: (ONE, seasonal_ma(*np.tanh(x))), [(0, 1e6)] * 2, False
    )
    assert_allclose(fit.ma[[1, 4]], R["airline_estimates"], atol=0.02)


def test_a_long_series_overrules_the_priors():
    shocks = np.random.default_rng(0).normal(size=5000)
    fit = arima(WALK, (lfilter([1, 0.4], [1, 0.7], shocks) + 2).cumsum(), (1, 1, 1), mean=True)
    assert_allclose([fit.ar[1], fit.ma[1], fit.mean], [0.7, 0.4, 2], atol=0.06)

    def holt(y):
        return ETSModel(y, "add", "add", True, None, None, "known", 0, 0).smooth([0.5, 0.2, 0.9])

    y = holt(np.arange(20.0)).simulate(5000, anchor="start", random_errors=shocks[:, None])
    assert_allclose(damped(WALK, y).path(y, 5)[-5:], holt(y).forecast(5), atol=0.15)


def test_one_break_does_not_set_the_drift():
    y = np.random.default_rng(0).normal(1, 0.2, 30).cumsum() + 15 * (np.arange(30) > 20)
    assert np.diff(y).mean() > 1.4
    assert drift(smoothed(WALK, y), y, 1).mean == pytest.approx(1, abs=0.2)


@pytest.mark.filterwarnings("ignore")
def test_the_test_for_wandering_is_statsmodels_kpss():
    rng, found = np.random.default_rng(0), []
    for length in rng.integers(10, 300, 200):
        y = lfilter([1], [1, -0.8], rng.normal(size=length))
        found.append(wanders(y))
        assert found[-1] == (kpss(y, nlags=int(3 * length**0.5 / 13))[1] < 0.05)
    assert 0.2 < np.mean(found) < 0.8


def test_a_fit_keeps_its_seasons_on_a_later_window(prices):
    fit = em.Combination().fit(prices)
    assert_allclose(fit.apply(prices.iloc[3:]).forecast(4), fit.forecast(4), rtol=0.01)
    earlier = em.Combination().fit(prices.iloc[:-3])
    assert_allclose(earlier.apply(prices).forecast(4), fit.forecast(4), rtol=0.01)


def test_a_table_gets_the_intervals_of_its_columns(prices):
    together = em.Combination().fit(pd.DataFrame({"a": prices, "b": -prices})).interval(3)
    assert_allclose(together.upper.a, em.Combination().fit(prices).interval(3).upper)


def inflating(rng, months=132):
    rate = 0.02 * np.exp(lfilter([1], [1, -0.85], rng.normal(0, 0.35, months)))
    return pd.Series(
        np.exp((rate + rng.normal(0, 0.004, months)).cumsum()),
        pd.period_range("2000-01", periods=months, freq="M"),
    )


def test_high_inflation_is_forecast_about_as_well_as_by_an_ar_and_prices_do_not_fall():
    rng, errors, falls = np.random.default_rng(0), [], []
    for whole in (inflating(rng) for _ in range(60)):
        past, logs = whole.iloc[:-12], np.log(whole)
        fit = em.Combination().fit(past)
        rival = logs.iloc[-13] + em.AR(1).fit(logs.iloc[:-12].diff().dropna()).forecast(12).cumsum()
        errors.append([(logs - each).abs().mean() for each in (np.log(fit.forecast(12)), rival)])
        falls.append(fit.interval(12).lower.iloc[-1] < past.iloc[-1])
    ours, theirs = np.mean(errors, axis=0)
    assert ours < 1.08 * theirs  # here the AR(1) is nearly the true model
    assert np.mean(falls) < 0.25


def test_fast_but_uneven_growth_is_not_taken_for_inflation():
    rng = np.random.default_rng(0)
    sales = np.exp(np.arange(100) * 0.015 + rng.normal(0, 0.05, 100))
    assert not compounds(sales, 12)
    assert not compounds(np.exp(np.linspace(0.7, 0.1, 12).cumsum()), 1)  # a young industry
    assert compounds(sales, 12, prices=True)
    assert compounds(inflating(rng).to_numpy(), 12)


def test_intervals_cover_a_random_walk():
    walks, inside = np.random.default_rng(0).normal(size=(150, 44)).cumsum(axis=1), []
    for walk in walks:
        lower, upper = em.Combination(floor=False).fit(pd.Series(walk[:40])).interval(4, 0.8)
        inside.append((lower < walk[40:]) & (walk[40:] < upper))
    assert np.mean(inside) == pytest.approx(0.8, abs=0.06)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(
        st.sampled_from([0, 0, 1, 2, 1e3]) | st.floats(-9, 9, width=16), min_size=2, max_size=40
    ),
    st.sampled_from([1, 2, 4, 12]),
    st.sampled_from([np.asarray, np.cumsum, lambda y: np.exp(np.abs(y).clip(0, 0.3).cumsum())]),
    st.booleans(),
)
def test_any_series_gets_finite_and_ordered_numbers(values, season, shape, floor):
    fit = em.Combination(season, floor).fit(pd.Series(shape(np.array(values, float))))
    wide, narrow = fit.interval(5, 0.95), fit.interval(5, 0.8)
    table = np.array([wide.lower, narrow.lower, fit.forecast(5), narrow.upper, wide.upper])
    assert np.isfinite(table).all()
    assert (np.diff(table, axis=0) >= 0).all()


def test_a_forecast_needs_no_library_that_is_slow_to_import():
    program = """
import sys, econ_models as em, econ_models.publish.terminal
em.outlook(em.load("us_macro").CPIAUCSL, 4, compare=False)
print(*{"numba", "statsmodels", "matplotlib", "scipy.signal", "scipy.stats"} & set(sys.modules))
"""
    assert not subprocess.check_output([sys.executable, "-c", program]).strip()


@pytest.mark.filterwarnings("ignore")
def test_the_released_members_forecast_as_statsmodels_does(prices):
    y, traits = prices.to_numpy(), Traits(4, relative=False)
    ours = ets(y, traits)
    known = {
        "initial_level": ours.level,
        "initial_trend": ours.trend,
        "initial_seasonal": ours.seasons,
    }
    theirs = ETSModel(prices, "add", "add", ours.damping < 1, "add", 4, "known", **known).fit(
        disp=False
    )
    assert_allclose(ours.path(y, 3), [*theirs.fittedvalues, *theirs.forecast(3)], rtol=1e-5)

    plain = ThetaModel(prices, deseasonalize=False, use_test=False).fit().forecast(3)
    assert_allclose(theta(y, Traits(1, relative=False)).path(y, 3)[-3:], plain, rtol=0.01)

    ours = sarima(y, Traits(4, relative=True))
    p, q = int(ours.name[6]), int(ours.name[10])
    theirs = SARIMAX(100 * np.log(y), order=(p, 1, q), seasonal_order=(0, 1, 1, 4)).fit(disp=False)
    assert_allclose(ours.path(y, 6)[-6:], np.exp(theirs.forecast(6) / 100), rtol=1e-3)


def test_it_keeps_its_lead_on_the_m1_and_tourism_series(outside, read_json):
    rows = []
    for each in read_json(outside / "m1_tourism.json"):
        past, future, m = np.array(each["past"]), np.array(each["future"]), each["season"]
        fit = em.Combination(m).fit(pd.Series(past))
        lower, upper = fit.interval(len(future), 0.8)
        made, scale = (fit.forecast(len(future)), each["peer"]), np.abs(past[m:] - past[:-m]).mean()
        errors = [np.abs(future - forecast).mean() / scale for forecast in made]
        rows.append([*errors, np.mean((lower <= future) & (future <= upper))])
    ours, peer, held = np.mean(rows, axis=0)
    assert ours < 0.97 * peer
    assert 0.75 < held < 0.85
