"""Functions that only earlier releases use still give the right answers, under their old paths."""

from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR
from statsmodels.tsa.arima_process import arma_acovf

import econ_models as em
from econ_models.data.preparation import recipes_for
from econ_models.models.varma import kernels, map_kernels

audit = import_module("econ_models.studies.direct_iterated.audit")
AR, MA = [[0.6, 0.1], [0, 0.5]], [[-0.5, 0], [0.2, -0.4]]


@pytest.fixture
def panel(fixtures):
    frame = pd.read_csv(fixtures / "multistep/panel.csv", index_col=0)
    return frame.set_axis(pd.PeriodIndex(frame.index, freq="Q"))


def test_the_bootstrap_has_about_its_size_and_some_power():
    assert 0.01 < audit.bootstrap_rejections([0.5], [], "fixed0", 100, 64).mean() < 0.11
    assert audit.bootstrap_rejections([0, 0, 0, 0.8], [], "fixed0", 20, 64)[3] > 0.7


def test_real_time_preparation_sees_no_later_level(panel):
    levels = np.exp(panel[["y", "x1"]].cumsum() / 400)
    origin, recipes = levels.index[-10], recipes_for(levels)
    changed = levels.copy()
    changed.loc[origin:] *= 3
    runs = [
        audit.real_time_forecasts(each, "y", recipes, [origin], ["sic"])
        for each in (levels, changed)
    ]
    assert runs[0].equals(runs[1])


@given(st.integers(0, 99))
def test_the_gradient_follows_the_cleaning(seed):
    rng = np.random.default_rng(seed)
    y, fit = 2 * rng.normal(size=(40, 2)), rng.normal(0, 0.2, (2, 5))

    def at(fit):
        return kernels.bounded_pass(y, y[:2].copy(), fit, np.eye(2) + 0.1, 5.0, 2.7, 3.7)

    numerical = [
        (at(fit + e)[0] - at(fit - e)[0]) / 2e-7 for e in 1e-7 * np.eye(10).reshape(-1, 2, 5)
    ]
    assert_allclose(at(fit)[1].ravel(), numerical, rtol=1e-4, atol=1e-5)


def test_the_two_maps_against_statsmodels():
    y = em.VARMA.simulate(AR, MA).to_numpy()
    ours = map_kernels.regress(map_kernels.sample_moments(y.T.copy(), 3, 0), 2)
    assert_allclose(ours[:12], VAR(y).fit(3, trend="n").params.T.ravel())
    moments = map_kernels.exact_moments(
        np.array([[[0.5]], [[0.3]]]), np.array([[[0.4]]]), np.eye(1), 4
    )
    assert_allclose(moments[0, :4], arma_acovf([1, -0.5, -0.3], [1, -0.4], 4))
