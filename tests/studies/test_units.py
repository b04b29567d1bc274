"""Slips and changes of units are undone, and real jumps are not."""

import numpy as np
import pandas as pd
import pytest

import econ_models as em
from econ_models.data.aggregate import aggregate
from econ_models.studies.outlook.units import factors


def forecast(series, steps=3, **settings):
    found = em.outlook(series, steps, compare=False, **settings)
    return found.forecasts, " ".join(found.notices)


@pytest.mark.parametrize(
    ("name", "period", "low", "high"),
    [("earlier_value_tenfold", "2022-10", 290, 305), ("units_change_midway", "2022-08", 435, 455)],
)
def test_the_samples(fixtures, name, period, low, high):
    price = em.read(fixtures / f"cases/{name}.csv").price
    before, (table, said) = price.copy(), forecast(price)
    assert period in said
    assert table.forecast.between(low, high).all()
    assert (table["upper 95%"] / table["lower 95%"]).max() < 1.1
    assert price.equals(before)
    table, said = forecast(price, clean=False)
    assert "used as it is" in said
    assert (table["upper 95%"] - table["lower 95%"]).max() > 100


@pytest.mark.parametrize(
    ("rows", "factor"),
    [
        (slice(20, 21), 0.1),
        (slice(44, 46), 100),
        (slice(46, 47), 10),
        (slice(0, 30), 1000),
        (slice(0, 12), 0.1),
        (slice(0, 40), 4),
        (slice(0, 1), 10),
    ],
)
@pytest.mark.parametrize("seasons", [0, 0.08])
def test_others_of_the_kind_give_the_forecast_of_the_true_series(rows, factor, seasons):
    growth = np.random.default_rng(1).normal(0.015, 0.01, 48).cumsum()
    true = pd.Series(
        50 * np.exp(growth + seasons * np.resize([1, 0, -1, 0], 48)),
        pd.period_range("2010Q1", periods=48, freq="Q"),
    )
    slipped = true.copy()
    slipped.iloc[rows] *= factor
    table, said = forecast(slipped)
    assert str(true.index[rows.start or rows.stop]) in said
    np.testing.assert_allclose(table, forecast(true)[0], rtol=1e-4)


@pytest.mark.parametrize("name", ["share", "fraction"])
def test_a_share_that_would_pass_its_ceiling_gets_a_notice(fixtures, name):
    share = em.read(fixtures / "cases/share_near_100.csv").iloc[:, 0]
    ceiling = 100 if name == "share" else 1
    assert f"never been above {ceiling}," in forecast(share * ceiling / 100, 5)[1]
    assert "never been above" not in forecast(share * 3, 5)[1]


def untouched(rates):
    return all(
        (factors(each[:end]) == 1).all() for _, each in rates.items() for end in each.index[8::7]
    )


def test_the_liras_falls_are_real():
    rates = em.load("turkey_gold_dollar")
    assert all(
        untouched(each) for f in "MQ" for each in (aggregate(rates, f), 1 / aggregate(rates, f))
    )


def test_so_are_the_rials(outside):
    official = em.read(outside / "data/iran_macro.csv")[["usd_official", "usd_market"]]
    market = aggregate(em.read(outside / "data/iran_gold_dollar.csv"), "M")
    assert official.usd_official.pct_change().max() > 10
    assert all(map(untouched, [official, 1 / official, market, 1 / market]))


@pytest.mark.parametrize("rise", [2, 10])
def test_a_peg_may_be_devalued_by_a_round_number(rise):
    assert untouched(
        pd.DataFrame(
            {"rate": [50.0] * 20 + [50.0 * rise] * 10},
            pd.period_range("1980", periods=30, freq="Y"),
        )
    )


def test_a_jump_by_no_round_factor_is_named_and_kept():
    months = pd.period_range("2015-01", periods=60, freq="M")
    rate = pd.Series(np.exp(np.random.default_rng(2).normal(0.01, 0.01, 60).cumsum()), months)
    rate.iloc[30:] *= 3.7
    table, said = forecast(rate)
    assert "2017-07 dwarfs the others" in said
    np.testing.assert_allclose(table, forecast(rate, clean=False)[0], rtol=0.01)
