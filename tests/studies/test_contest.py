import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.exponential_smoothing.ets import ETSModel
from statsmodels.tsa.forecasting.theta import ThetaModel

import econ_models as em
from econ_models.evaluation import real_time
from econ_models.studies import fuzzy_growth
from econ_models.studies.contest.entrants import SearchedNetwork, entrants
from econ_models.studies.contest.ranking import Ranking


@pytest.fixture
def prices():
    growth = np.random.default_rng(0).normal(0.03, 0.005, 60) + np.tile([0.04, 0, -0.04, 0], 15)
    return pd.Series(np.exp(growth.cumsum()), pd.period_range("2000Q1", periods=60, freq="Q"))


def test_the_smoothers_forecast_as_statsmodels_does(prices):
    y = ((prices - prices.mean()) / prices.std()).reset_index(drop=True)
    theirs = ETSModel(y, trend="add", damped_trend=True).fit(disp=False)
    assert_allclose(em.ETS().fit(y).forecast(5), theirs.forecast(5), rtol=1e-3)
    theirs = ThetaModel(y, deseasonalize=False).fit()
    assert_allclose(em.Theta().fit(y).forecast(5), theirs.forecast(5), rtol=1e-6)


def test_the_transformation_finds_growth_and_seasons(prices):
    ahead = em.Automatic(em.Mean()).fit(prices).forecast(4)
    assert_allclose(
        np.diff(np.log([prices.iloc[-1], *ahead])), [0.07, 0.03, -0.01, 0.03], atol=0.004
    )


def test_intervals_from_past_errors_cover_at_their_level():
    errors = np.random.default_rng(0).standard_t(3, (60, 2, 300))
    assert np.nanmean(real_time.covered(errors, 0.8)) == pytest.approx(0.82, abs=0.02)


def test_intervals_and_choices_use_only_known_errors():
    errors = np.random.default_rng(0).normal(size=(30, 3, 5))
    changed, everyone = errors.copy(), np.ones((30, 5), bool)
    changed[np.add.outer(range(30), range(1, 4)) > 20] *= [900, 0, 0, 0, 9]
    for rule in (
        lambda e: real_time.half_widths(e, 0.8),
        lambda e: real_time.past_winners(e, everyone, 0),
    ):
        assert_allclose(rule(errors)[:21], rule(changed)[:21])
        assert not np.allclose(rule(errors)[21:], rule(changed)[21:])


def test_no_entrant_sees_its_future():
    panel = em.load("world_growth")[["IRN", "TUR", "EGY", "IND", "BRA", "MEX"]]
    changed = panel.copy()
    changed.iloc[-3:] += 50
    a, b = (em.contest(each, {"AR": em.AR(1)}, 6, 2, 3, across=True) for each in (panel, changed))
    assert len(a.methods) == 7
    assert np.isfinite(a.forecasts[:4]).all()
    assert_allclose(a.forecasts[:4], b.forecasts[:4])


def test_every_method_is_refitted_equally_often_and_levels_are_restored():
    growth = np.random.default_rng(0).normal(0.03, 0.005, (60, 5))
    panel = pd.DataFrame(
        np.exp(growth.cumsum(axis=0)), pd.period_range("2000Q1", periods=60, freq="Q")
    )
    panel.columns = list("abcde")
    changed = panel.copy()
    changed.iloc[-10] *= 1.2  # it enters no forecast from the last origins, except through a refit
    models = {"AR": em.Automatic(em.AR(1))}
    a, b = (em.contest(each, models, 10, 2, 10, True, levels=True) for each in (panel, changed))
    short = [not name.endswith(("VARMA", "methods")) for name in a.methods]  # shocks are recalled
    assert_allclose(a.forecasts[-2:, ..., short], b.forecasts[-2:, ..., short])
    assert np.nanmax(np.abs(a.errors) / a.actual[..., None]) < 0.06


def test_an_exploding_entrant_decides_neither_the_mean_nor_the_ranking(prices):
    class Wild(em.Mean):
        def fit(self, data):
            return em.Mean().fit(data * 1e6)

    models = {"AR": em.Automatic(em.AR(1)), "Last value": em.LastValue(), "Wild": Wild()}
    run = em.contest(prices.rename("y"), models, 12, 2, 12)
    assert run.scaled_errors().mean()["Mean of methods"] < 10
    assert Ranking(run, np.array([True]), 0).table.index[-1] == "Wild"


@pytest.mark.parametrize("inner", [em.AR(2), em.ARIMA((1, 0, 2)), em.ARIMA((0, 1, 1))])
def test_a_backtests_short_cut_gives_the_models_own_forecasts(prices, inner):
    model = em.Automatic(inner)
    found = em.backtest({"m": model}, prices, prices.index[-9], 3, refit=False).forecasts
    own = model.fit(prices.iloc[:-8]).apply(prices.iloc[:-4]).forecast(3)
    assert_allclose(found.forecast[found.origin == prices.index[-5]], own)


def test_the_fuzzy_entrant_is_its_chapters_closest_reading():
    growth, closest = (
        em.load("iran_growth").growth,
        fuzzy_growth.Methods((1, 0, 2), 0).fuzzy(*fuzzy_growth.CLOSEST),
    )
    assert entrants(40)["Fuzzy ARIMA"].fit(growth).params.equals(closest.fit(growth).params)


def test_a_centred_network_keeps_each_series_drift():
    panel = pd.DataFrame(
        np.random.default_rng(0).normal([5, -3, 9, 1], 0.1, (60, 4)), columns=list("abcd")
    )
    fit = SearchedNetwork(0, centred=True).fit(panel[:50]).apply(panel)
    assert_allclose([*fit.forecast(3).to_numpy(), fit.fitted.mean()], [[5, -3, 9, 1]] * 4, atol=0.2)
