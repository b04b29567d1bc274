"""What every model promises."""

import inspect
import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import econ_models as em
from econ_models.models.base import Model

pytestmark = pytest.mark.filterwarnings("ignore::econ_models.errors.ModelWarning")

MODELS = [
    em.ANFIS(),
    em.ARIMA((1, 0, 1)),
    em.ARIMA((0, 1, 1)),
    em.FuzzyARIMA((1, 0, 1)),
    em.FuzzyARIMA((1, 1, 0)),
    em.FuzzyARIMA((1, 1, 1), programme="paper"),
    em.Automatic(em.AR(1)),
    em.Combination(),
    em.ETS(),
    em.Theta(),
    em.AR(2),
    em.AR(3, select="bic", direct=True),
    em.GNAR(nx.path_graph("ab")),
    em.GNAR(nx.path_graph("ab"), (1,), global_alpha=False),
    em.LastValue(),
    em.Mean(),
    em.Mean(window=4),
    em.NeuralAR(starts=5),
    em.NeuralAR(2, 2, 3, split="time", combine="average", direct=False),
    em.Prepared(em.AR(1), "differenced"),
    em.VAR(1),
    em.VARMA(1, 0),
    em.VARMA(1, 0, "rsb", paths=5),
    em.VARMA(1, 1, differences=1),
    em.VARMA(1, 1, differences=1, shocks="kalman"),
]
TOO_SHORT = "longer sample|needs at least|needs ten values"
every_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: type(model).__name__)


@pytest.fixture
def data():
    panel = em.GNAR(nx.path_graph("ab"), (1,)).simulate([0.5, 0.2], 90, seed=2) + 1
    return panel.set_axis(pd.period_range("1990Q1", periods=90, freq="Q"))


def test_the_list_has_every_public_model():
    public = [getattr(em, name) for name in em.__all__]
    classes = {each for each in public if inspect.isclass(each) and issubclass(each, Model)}
    assert classes == {type(model) for model in MODELS}


@every_model
def test_result_has_the_shared_interface(model, data):
    before = data.copy()
    result = model.fit(data)
    forecast = result.forecast(3)
    assert list(forecast.index) == list(pd.period_range("2012Q3", periods=3, freq="Q"))
    assert list(forecast) == ["a", "b"]
    assert np.isfinite(forecast).all(axis=None)
    assert result.resid.shape == data.shape
    assert result.converged is True
    assert "2012Q2" in result.summary()
    assert_frame_equal(data, before)
    assert_allclose(pickle.loads(pickle.dumps(result)).forecast(3), forecast)
    assert_allclose(result.apply(data[["b", "a"]]).forecast(3), forecast)
    assert list(model.fit(data.reset_index(drop=True)).forecast(2).index) == [90, 91]


@every_model
def test_a_residual_is_the_error_of_a_forecast_from_the_rows_before(model, data):
    result = model.fit(data)
    forecast = result.apply(data.iloc[:-1]).forecast(1)
    assert_allclose(data.iloc[-1:] - forecast, result.resid.iloc[-1:], atol=1e-7)


@every_model
@pytest.mark.parametrize("refit", [True, False])
def test_no_forecast_sees_its_future(model, refit, data):
    changed = data.copy()
    changed.iloc[-3:] = changed.iloc[-3:] * -7 + 40
    runs = [
        em.backtest({"m": model}, each, data.index[-5], 2, refit=refit).forecasts
        for each in (data, changed)
    ]
    early = runs[0].origin <= data.index[-4]
    assert runs[0].forecast[early].notna().all()
    assert list(runs[0].forecast[early]) == list(runs[1].forecast[early])


@every_model
def test_forecasts_follow_a_change_of_units(model, data):
    expected = model.fit(data).forecast(2) * 1e9
    assert_allclose(model.fit(data * 1e9).forecast(2), expected, rtol=1e-3)


@every_model
def test_a_skipped_period_is_named(model, data):
    with pytest.raises(em.InputError, match="1995Q1"):
        model.fit(data.drop(pd.Period("1995Q1")))


@every_model
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: data.iloc[:10], TOO_SHORT),
        (lambda data: data.iloc[:2], TOO_SHORT),
        (lambda data: data.assign(b=data.a), "duplicate"),
        (lambda data: data.assign(b=3.0), "never moves"),
        (lambda data: data.assign(b=np.nan), r"\b0 (usable|complete|values)|no value|no gap|empty"),
    ],
    ids=["ten rows", "two rows", "duplicate", "constant", "empty"],
)
def test_degenerate_data_gets_an_answer_or_its_own_cause(model, spoil, cause, data):
    try:
        forecast = model.fit(spoil(data)).forecast(2)
    except em.InputError as error:
        assert re.search(cause, str(error))
    else:
        assert np.isfinite(forecast.a).all()


@every_model
@pytest.mark.parametrize("rows", [[-1], [-2], [-2, -1]])
@pytest.mark.parametrize("fitted_with_it", [True, False])
def test_a_gap_in_the_last_rows_gives_a_sound_forecast_or_is_named(
    model, data, rows, fitted_with_it
):
    whole = data + 50
    broken = whole.copy()
    broken.iloc[rows, 1] = np.nan
    try:
        fit = model.fit(broken) if fitted_with_it else model.fit(whole[:-3]).apply(broken)
        outcome = fit.forecast(2)
    except em.InputError as error:
        outcome = str(error)
    if isinstance(outcome, str):
        assert any(str(data.index[row]) in outcome for row in rows)
    else:
        assert_allclose(outcome, 51, atol=5)
