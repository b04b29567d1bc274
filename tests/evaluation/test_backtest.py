import warnings
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import econ_models as em
from econ_models.models.naive import MeanResult

SERIES = pd.Series([1.0, 3, 5, 7, 9, 11], pd.period_range("2000", periods=6, freq="Y"), name="y")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [3, 4, 5]),
        ({"window": 2}, [4, 6, 8]),
        ({"refit": False}, [3, 3, 3]),
        ({"refit": 2}, [3, 3, 5]),
    ],
)
def test_windows_and_refitting(options, expected):
    table = em.backtest({"mean": em.Mean()}, SERIES, 2002, **options).forecasts
    assert list(table) == ["model", "origin", "step", "series", "forecast", "actual"]
    assert list(table.forecast) == expected
    assert list(table.actual) == [7, 9, 11]
    assert str(table.origin[0]) == "2002"


def test_a_failed_fit_is_counted_and_never_replaced():
    with pytest.warns(em.ModelWarning, match="failures"):
        test = em.backtest({"AR": em.AR(1), "mean": em.Mean()}, SERIES, 2001)
    assert list(test.failures.origin.astype(str)) == ["2001", "2002"]
    assert test.forecasts.forecast.isna().sum() == 2
    assert len(test.errors()) == 2


def test_workers_change_nothing():
    one, two = (em.backtest({"mean": em.Mean()}, SERIES, 2001, 2, jobs=n) for n in (1, 2))
    assert_frame_equal(one.forecasts, two.forecasts)


def test_accuracy_measures_by_hand():
    actual, forecast = [2, 4], [1, 7]
    assert em.mae(actual, forecast) == 2
    assert em.rmse(actual, forecast) == pytest.approx(5**0.5)
    assert em.mape(actual, forecast) == 62.5
    assert em.mase(actual, forecast, [0, 4, 0]) == 0.5
    assert em.theil(actual, forecast) == pytest.approx(5**0.5 / (10**0.5 + 5))


def test_mape_on_a_zero_says_that_it_is_undefined():
    with pytest.warns(em.ModelWarning, match="undefined"):
        assert np.isnan(em.mape([0, 1], [1, 1]))


def test_a_results_own_forecast_is_the_one_that_is_scored():
    class Doubled(MeanResult):
        def forecast(self, steps=1):
            return 2 * super().forecast(steps)

    class Doubling(em.Mean):
        def _fit_series(self, series):
            return Doubled(self, series, super()._fit_series(series).params)

    found = em.backtest({"m": Doubling()}, pd.Series([1.0, 3, 5, 7]), 1, refit=False)
    assert list(found.forecasts.forecast) == [4, 4]


def test_backtests_that_overlap_in_threads_keep_their_own_warnings_and_silence_no_others():
    inside, first_done = Barrier(2), Event()

    def run(name):
        class Noisy(em.Mean):
            def _fit_series(self, series):
                inside.wait(30)
                assert name == "first" or first_done.wait(30)
                warnings.warn(name, stacklevel=1)
                return super()._fit_series(series)

        found = em.backtest({name: Noisy()}, SERIES, 2004, on_failure="list")
        first_done.set()
        return list(found.warnings.cause)

    with pytest.warns(UserWarning, match="afterwards"), ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, ["first", "second"])) == [["first"], ["second"]]
        warnings.warn("afterwards", stacklevel=1)


@pytest.mark.parametrize("settings", [{}, {"jobs": 2}, {"refit": False}, {"window": 5}])
def test_a_function_enters_like_a_model(settings):
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 2)), columns=["a", "b"])

    def spoils(past, steps):
        mean, past[:] = past.iloc[-5:].mean(), 0
        return [mean] * steps

    models = {"spoils": spoils, "lambda": lambda past, _: np.full((3, 1), past[-5:].mean())}
    made = em.backtest(models | {"ours": em.Mean(5)}, data, 10, 3, **settings).forecasts
    wide = made.pivot(index=["origin", "step", "series"], columns="model", values="forecast")
    for name in models:
        np.testing.assert_allclose(wide[name], wide.ours)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (lambda: {}["x"], "raised KeyError"),
        (lambda: [1], r"shape \(1,\)"),
        (lambda: [1, None], "NaN"),
    ],
)
def test_a_function_that_fails_is_named_with_its_origin(bad, cause):
    y = pd.Series(np.arange(12.0) ** 2, pd.period_range("2000", periods=12, freq="Y"))
    models = {"mine": lambda past, steps: bad() if len(past) == 9 else [0] * steps}
    with pytest.warns(em.ModelWarning, match=f"mine.*origin 2008.*{cause}"):
        made = em.backtest(models, y, 2006, 2).forecasts
    assert list(made.origin[made.forecast.isna()].astype(str)) == ["2008"] * 2
    with pytest.raises(em.InputError, match=f"mine failed at origin 2008.*{cause}"):
        em.backtest(models, y, 2006, 2, on_failure="raise")
    with pytest.warns(em.ModelWarning, match=f"mine.*origin 2008.*{cause}"):
        run = em.contest(y, models | {"Mean": em.Mean()}, 5, 2, jobs=2)
    assert run.methods[0] == "mine"


@pytest.mark.parametrize("given", [em.AR, "AR", None])
def test_what_is_no_model_and_no_function_is_refused(given):
    with pytest.raises(em.InputError, match="'mine' is neither"):
        em.backtest({"mine": given}, pd.Series(np.arange(9.0)), 5)
