import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

import econ_models as em

A, B = np.random.default_rng(0).normal(size=(2, 80))


def test_diebold_mariano_matches_r(fixtures, read_json):
    errors = pd.read_csv(fixtures / "univariate/dm_errors.csv")
    for r in read_json(fixtures / "univariate/expected.json")["dm_test"]:
        options = r["h"], r["power"], r["alternative"].replace(".", "-"), r["varestimator"]
        test = em.diebold_mariano(errors.e1, errors.e2, *options)
        assert (test.statistic, test.pvalue) == pytest.approx((r["stat"], r["p"]), abs=1e-8)


def test_identical_forecasts_get_no_pvalue():
    test = em.diebold_mariano(A, A)
    assert np.isnan(test.pvalue)
    assert "identical" in test.note


def test_a_negative_variance_is_replaced_and_disclosed():
    a, b = np.tile([2.0, 0.1], 20), np.ones(40)
    test = em.diebold_mariano(a, b, horizon=2)
    assert "Bartlett" in test.note
    assert test.statistic == em.diebold_mariano(a, b, 2, variance="bartlett").statistic


@given(st.integers(-100, 100), st.integers(1, 4))
def test_statistic_ignores_units_and_flips_with_the_order(power, horizon):
    scaled = em.diebold_mariano(B * 10.0**power, A * 10.0**power, horizon)
    assert scaled.statistic == pytest.approx(-em.diebold_mariano(A, B, horizon).statistic)


def test_clark_west_is_the_t_statistic_of_the_adjusted_loss():
    regression = sm.OLS(A**2 - B**2 + (A - B) ** 2, np.ones(80)).fit()
    assert em.clark_west(A, B).statistic == pytest.approx(regression.tvalues[0])


def test_confidence_set_drops_the_bad_model_and_keeps_twins():
    losses = pd.DataFrame({"good": A**2, "twin": A**2, "bad": 4 + B**2})
    assert em.model_confidence_set(losses).included.tolist() == [True, True, False]


def kept(periods, methods, horizon=1, worse=1.0, power=2, degrees=30, samples=150):
    """Whether each method is in the set, in samples of errors that have a common part."""
    rng, found = np.random.default_rng(0), []
    for _ in range(samples):
        shocks = rng.standard_t(degrees, (periods + horizon - 1, methods + 1))
        errors = pd.DataFrame(shocks[:, 1:] + shocks[:, :1]).rolling(horizon).sum().dropna()
        errors[0] *= worse
        found.append(
            em.model_confidence_set(errors.abs() ** power, 0.1, 300, horizon=horizon).included
        )
    return np.array(found)


@pytest.mark.parametrize("periods", [20, 60, 120])
@pytest.mark.parametrize("methods", [2, 16])
@pytest.mark.parametrize("power", [1, 2])
def test_a_confidence_set_keeps_equally_good_methods(periods, methods, power):
    assert kept(periods, methods, power=power, samples=300).all(axis=1).mean() >= 0.85


def test_a_confidence_set_allows_for_overlap_and_drops_a_poor_method():
    assert kept(120, 16, horizon=4).all(axis=1).mean() >= 0.85
    assert kept(120, 16, worse=1.7)[:, 0].mean() <= 0.2


def test_a_short_sample_has_no_confidence_set():
    with pytest.warns(em.ModelWarning, match="too few"):
        assert kept(30, 3, horizon=4, worse=9, samples=1).all()
