import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import econ_models as em
from econ_models.chapter.notebooks import published
from econ_models.models.memberships import SHAPES
from econ_models.parallel import task_rng


@pytest.fixture(scope="module")
def reference(fixtures, read_json):
    folder = fixtures / "univariate"
    return pd.read_csv(folder / "series.csv"), read_json(folder / "expected.json")


def test_arima_matches_r(reference):
    series, expected = reference[0].arma102, reference[1]["arima102_on_arma102"]
    result = em.ARIMA((1, 0, 2)).fit(series)
    assert_allclose(
        result.params[["ar1", "ma1", "ma2", "mean"]], [*expected["coef"].values()], 1e-3
    )
    assert_allclose([result.loglik, result.aic], [expected["loglik"], expected["aic"]], atol=1e-4)
    assert_allclose(result.forecast(5), expected["forecast"], rtol=1e-3)


def test_selection_finds_the_simulated_order(reference):
    assert em.ARIMA((3, 0, 1), select="bic").fit(reference[0].ar2).order == (2, 0, 0)


def test_unit_root_tests_match_r(reference):
    for name, expected in reference[1]["series"].items():
        series = reference[0][name]
        for case in (case for case in expected["ur_df"] if case["selectlags"] == "Fixed"):
            trend = {"none": "n", "drift": "c", "trend": "ct"}[case["type"]]
            ours = em.unit_root_tests(series, trend, case["lags"]).statistic["ADF"]
            assert ours == pytest.approx(next(iter(case["stat"].values())), abs=1e-8)
        for case in (case for case in expected["ur_pp"] if case["type"] == "Z-tau"):
            trend = {"constant": "c", "trend": "ct"}[case["model"]]
            ours = em.unit_root_tests(series, trend, case["lags"]).statistic["Phillips-Perron"]
            assert ours == pytest.approx(case["stat"], abs=0.02)  # urca uses another formula


def test_tanakas_published_example():
    design, target = np.c_[np.ones(5), range(1, 6)], [8, 6.4, 9.5, 13.5, 13]
    fit = em.fuzzy_regression(design, target, target_spreads=[1.8, 2.2, 2.6, 2.6, 2.4])
    assert_allclose(fit, [[3.85, 3.85], [2.1, 0]], atol=1e-9)


@given(st.integers(0, 999), st.floats(0, 0.9))
def test_the_band_covers_tightly_and_widens_with_the_level(seed, level):
    rng = np.random.default_rng(seed)
    x, y = np.c_[np.ones(20), rng.normal(size=(20, 2))], rng.normal(size=20)
    fit = em.fuzzy_regression(x, y, level)
    slack = (1 - level) * np.abs(x) @ fit.spread - np.abs(y - x @ fit.centre)
    assert slack.min() == pytest.approx(0, abs=1e-6)
    width = (np.abs(x) @ em.fuzzy_regression(x, y).spread).sum()
    assert (1 - level) * (np.abs(x) @ fit.spread).sum() == pytest.approx(width)


@pytest.mark.parametrize("objective", ["weighted", "total"])
def test_fuzzy_arima_covers_its_sample(objective):
    growth = em.load("iran_growth").growth
    band = em.FuzzyARIMA((1, 0, 2), objective=objective).fit(growth).fitted_band
    assert growth.between(band.lower - 1e-7, band.upper + 1e-7).iloc[2:].all()


@pytest.mark.parametrize("shape", SHAPES)
def test_anfis_gradient_is_the_numerical_one(shape):
    rng = np.random.default_rng(0)
    x, y = rng.random((80, 2)), rng.normal(size=80)
    system = em.anfis_regression(x, y, 3, shape, epochs=3)
    start = system.premises + rng.normal(0, 0.01, system.premises.shape)

    def at(premises):
        system.premises = premises
        return system._error_and_gradient(x, y, system._layers(x))

    nudges = 1e-7 * np.eye(start.size).reshape(-1, *start.shape)
    numerical = [(at(start + nudge)[0] - at(start - nudge)[0]) / 2e-7 for nudge in nudges]
    assert_allclose(at(start)[1].ravel(), numerical, rtol=1e-4, atol=1e-4)


def test_the_rules_of_a_line_are_that_line():
    x = np.linspace(1000, 5000, 60)
    system = em.anfis_regression(x, 7 - 2 * x, 2, "gaussian")
    assert_allclose(system.equations().x1, -2, rtol=0.01)
    assert system.rules()[1].startswith("If x1 is high")


def test_mackey_glass(outside):
    train, check = (np.loadtxt(outside / f"mackey_glass/{n}.txt") for n in ("train", "check"))
    system = em.anfis_regression(train[:, :4], train[:, 4], 2, "bell", epochs=500)
    assert em.rmse(check[:, 4], system.predict(check[:, :4])) <= 0.002


@pytest.mark.parametrize("shape", SHAPES)
def test_far_inputs_give_finite_forecasts_and_a_warning(shape):
    growth = em.load("iran_growth").growth
    result = em.ANFIS(shape=shape).fit(growth)
    with pytest.warns(em.ModelWarning, match="extrapolating"):
        assert np.isfinite(result.apply(growth + 5000).forecast(3)).all()


def test_the_trial_ranks_what_fits_and_marks_what_does_not():
    trial = em.anfis_trial(em.load("iran_growth").growth.iloc[:40], lags=(1, 3), memberships=(2,))
    assert list(trial.RMSE.isna()) == list(trial.lags == 3) == [False] * 4 + [True] * 4


def test_two_steps_are_one_step_twice():
    growth = em.load("iran_growth").growth
    result = em.FuzzyARIMA((1, 0, 2)).fit(growth)
    again = result.apply(pd.concat([growth, result.forecast(1)])).forecast(1)
    assert_allclose(result.forecast(2).iloc[1:], again)


def test_the_papers_programme_comes_close_to_its_equation_29():
    paper = published("fuzzy_growth")
    fit = em.FuzzyARIMA((1, 0, 2), programme="paper").fit(
        em.load("iran_growth").growth["1960":"2001"]
    )
    assert_allclose(fit.params, list(paper["fuzzy_centres"].values()), atol=0.3)
    assert_allclose(fit.spreads, list(paper["fuzzy_spreads"].values()), atol=0.3)
    target, (low, high) = fit.arima.fitted.iloc[2:], fit.fitted_band
    assert target.between(low.iloc[2:] - 1e-9, high.iloc[2:] + 1e-9).all()
    with pytest.raises(em.InputError, match="Did you mean 'paper'"):
        em.FuzzyARIMA(programme="papers")


def test_without_its_residual_an_autoregression_is_fitted_exactly():
    growth = em.load("iran_growth").growth
    fit = em.FuzzyARIMA((2, 0, 0), programme=em.Programme(less_residual=True)).fit(growth)
    assert_allclose(fit.spreads, 0, atol=1e-7)
    assert_allclose(fit.forecast(3), fit.arima.forecast(3), atol=1e-7)


def test_a_unit_root_p_value_agrees_with_its_critical_value():
    walks = np.random.default_rng(0).normal(size=(300, 30)).cumsum(axis=1)
    tests = pd.concat([em.unit_root_tests(pd.Series(walk), lags=0) for walk in walks])
    clear = (tests.statistic - tests["5% value"]).abs() > 0.005
    assert ((tests.p < 0.05) == (tests.statistic < tests["5% value"]))[clear].all()
    assert (tests.p["ADF"] < 0.1).mean() == pytest.approx(0.1, abs=0.04)


def test_the_bds_bootstrap_has_its_size_where_the_formula_has_not():
    samples = np.random.default_rng(0).normal(size=(300, 42))
    tests = pd.concat(
        [em.bds_test(pd.Series(x), bootstrap=99, seed=k) for k, x in enumerate(samples)]
    )
    assert (tests.p <= 0.05).mean() > 0.15
    assert (tests["bootstrap p"] <= 0.05).mean() == pytest.approx(0.05, abs=0.03)


def test_the_bds_bootstrap_is_statsmodels_on_each_ordering():
    series = em.load("iran_growth").growth.reset_index(drop=True)
    found = em.bds_test(series, bootstrap=40, seed=3)
    orders = task_rng(3).permuted(np.tile(series, (40, 1)), axis=1)
    larger = sum(em.bds_test(pd.Series(each)).z.abs() >= found.z.abs() for each in orders)
    assert_allclose(found["bootstrap p"], (1 + larger) / 41)
