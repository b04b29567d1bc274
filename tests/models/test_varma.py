import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import solve_toeplitz
from statsmodels.tsa.api import VAR, VARMAX
from statsmodels.tsa.arima_process import arma_acovf

import econ_models as em
from econ_models.data.aggregate import aggregate
from econ_models.data.selection import bridge_closures, fill_lone_gaps
from econ_models.evaluation.monte_carlo import Design
from econ_models.models.varma import bmm, cmle, kernels
from econ_models.models.varma.rsb import BURN, auxiliary_map
from econ_models.models.varma.search import Estimate, Layout

AR, MA = [[0.6, 0.1], [0, 0.5]], [[-0.5, 0], [0.2, -0.4]]


@pytest.mark.parametrize("name", ["T200_clean", "T200_ao", "T400_clean", "T400_ao"])
def test_cmle_matches_r(fixtures, read_json, name):
    case = read_json(fixtures / "varma/expected.json")["cases"][name]
    fit = em.VARMA(constant=False).fit(pd.read_csv(fixtures / f"varma/{name}.csv"))
    assert -fit.loglik <= case["unboxed"]["neg_loglik"] + 1e-4
    fit.ar, fit.ma, fit.sigma = (np.array(case[key]) for key in ("Phi", "Theta", "Sigma"))
    fit.ar, fit.ma = fit.ar[None], fit.ma[None]
    assert_allclose(fit.resid.iloc[1:4], case["first_residuals"], atol=1e-9)
    assert_allclose(fit.forecast(5), case["forecast"], atol=1e-9)
    assert_allclose(np.sqrt(fit._forecast_variance(5)), case["forecast_se"], atol=1e-9)


@pytest.mark.parametrize("method", ["cmle", "rsb"])
def test_three_series_and_two_lags_are_recovered(method):
    ar, ma = [0.5 * np.eye(3), -0.3 * np.eye(3)], [np.eye(3, k=1) * 0.2 - 0.5 * np.eye(3)]
    fit = em.VARMA(2, 1, method, paths=5).fit(em.VARMA.simulate(ar, ma, np.eye(3) + 0.3, 5000) + 7)
    for ours, truth in [(fit.ar, ar), (fit.ma, ma), (fit.mean, 7), (fit.sigma, np.eye(3) + 0.3)]:
        assert_allclose(ours, truth, atol=0.1)


def test_order_selection_and_zeros():
    data = em.VARMA.simulate(AR, MA, periods=1000)
    assert em.VARMA(2, 1, select="aic").fit(data).candidates.aic.idxmin() == (1, 1)
    for method in ("cmle", "rsb"):
        fit = em.VARMA(method=method, zeros=["ar1[y2,y1]"]).fit(data)
        assert fit.ar[0, 1, 0] == 0
        assert fit.test_zeros(["ma1[y2,y1]"]) < 0.01 < fit.test_zeros(["ma1[y1,y2]"])


def test_a_differenced_model_forecasts_prices():
    prices = em.VARMA.simulate(AR, MA).cumsum().cumsum()
    fit, changes = (
        em.VARMA(differences=2).fit(prices),
        em.VARMA().fit(prices.diff().diff().dropna()),
    )
    path = pd.concat([prices, fit.forecast(3)])
    assert_allclose(path.diff().diff().iloc[-3:], changes.forecast(3))
    second = 2 * np.eye(2) + fit.ar[0] - fit.ma[0]
    assert_allclose(fit.forecast_covariance(2)[1], fit.sigma + second @ fit.sigma @ second.T)


def test_the_bisquare_constants_are_the_known_ones():
    assert_allclose(
        [bmm.tuning(1)[:2], bmm.tuning(2)[:2]], [[1.5476, 4.6851], [2.6608, 5.1230]], atol=1e-4
    )


@given(st.integers(0, 99))
def test_the_gradient_follows_the_cleaning(seed):
    rng = np.random.default_rng(seed)
    y, fit = 2 * rng.normal(size=(2, 40)), rng.normal(0, 0.2, (2, 5))
    fixed = np.eye(2) + 0.1, (5.0, 2.7, 3.7)

    def loss(fit):
        return kernels.bounded_errors(y, fit, *fixed)[0]

    numerical = [
        (loss(fit + e) - loss(fit - e)) / 2e-7 for e in 1e-7 * np.eye(10).reshape(-1, 2, 5)
    ]
    gradient = kernels.bounded_slopes(*kernels.bounded_errors(y, fit, *fixed)[1:], fit, *fixed)[0]
    assert_allclose(gradient.T.ravel(), numerical, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize(("size", "periods", "lags"), [(1, 200, 10), (2, 200, 10), (3, 200, 4)])
def test_the_corrected_scale_is_unbiased(size, periods, lags):
    samples = np.random.default_rng(1).normal(size=(80, periods, size))
    assert np.mean([bmm.bmm(y, y, lags).sigma.diagonal() for y in samples]) == pytest.approx(
        1, abs=0.05
    )


@given(st.integers(0, 99), st.integers(1, 6))
def test_the_simulated_map_is_statsmodels_var_on_the_path(seed, lags):
    rng, root = np.random.default_rng(seed), np.array([[1, 0], [0.3, 0.8]])
    ar, ma, draws = *rng.uniform(-0.45, 0.45, (2, 2, 2)), rng.normal(size=(2, BURN + 150))
    shocks = draws.T @ root.T
    path = shocks.copy()
    for t in range(1, len(path)):
        path[t] += ar @ path[t - 1] - ma @ shocks[t - 1]
    theirs = VAR(path[BURN:]).fit(lags, trend="n")
    vector = np.r_[ar.ravel(), ma.ravel(), 1, 0.3, 0.8]
    ours = auxiliary_map(Layout(1, 1, 2, np.ones(8, bool)), lags, draws)(vector)
    assert_allclose(ours[:-3], theirs.params.T.ravel(), atol=1e-8)
    assert_allclose(ours[-3:], theirs.sigma_u_mle[np.tril_indices(2)], atol=1e-8)


def test_the_exact_map_solves_the_yule_walker_equations():
    ours = auxiliary_map(Layout(2, 1, 1, np.ones(3, bool)), 4, None)(np.array([0.5, 0.3, 0.4, 1]))
    moments = arma_acovf([1, -0.5, -0.3], [1, -0.4], 5)
    slopes = solve_toeplitz(moments[:4], moments[1:])
    assert_allclose(ours, [*slopes, moments[0] - slopes @ moments[1:]])


def test_the_simulated_map_converges_to_the_exact_one():
    layout, vector = Layout(1, 1, 2, np.ones(8, bool)), np.r_[np.ravel([AR, MA]), 1, 0.3, 0.8]
    exact = auxiliary_map(layout, 5, None)(vector)
    for periods in (10**3, 10**6):
        draws = np.random.default_rng(0).normal(size=(2, periods))
        assert np.abs(auxiliary_map(layout, 5, draws)(vector) - exact).max() < 6 / periods**0.5


@pytest.mark.parametrize(
    "options", [{}, {"method": "rsb"}, {"method": "rsb", "weights": "identity"}]
)
def test_estimates_follow_each_series_units(options):
    data, units = Design(AR, MA, outlier=5).sample(np.random.default_rng(0)), np.array([1e7, 0.01])
    a, b = (em.VARMA(**options).fit(each) for each in (data, (data + 3) * units))
    assert_allclose(b.ar / np.divide.outer(units, units), a.ar, atol=1e-4)
    assert_allclose(b.sigma / np.outer(units, units), a.sigma, atol=1e-4)


def test_intervals_cover_on_a_well_identified_design():
    cell = em.varma_monte_carlo({"": Design(AR, MA, 400)}, 100, auxiliary_lags=6, paths=10)[""]
    assert cell.failed.sum() == 0
    assert cell.coverage().mean().between(0.92, 0.98).all()
    assert cell.efficiency()[0] > 0.6


@pytest.mark.parametrize("random_places", [False, True])
def test_the_error_stays_bounded_as_outliers_grow(random_places):
    designs = {size: Design(AR, MA, 200, size, random_places) for size in (5, 50, 500)}
    for cell in em.varma_monte_carlo(designs, 10, paths=10).values():
        assert cell.failed["RSB"] == 0
        assert cell.squared()["RSB"].sum() < 0.5 < cell.squared()["CMLE"].sum()


def test_a_robust_forecast_starts_from_the_cleaned_series():
    data = em.VARMA.simulate(AR, MA)
    fit, spiked = em.VARMA(method="rsb").fit(data), data.copy()
    spiked.iloc[-1] += 500
    assert_allclose(fit.apply(spiked).forecast(1), fit.apply(data.iloc[:-1]).forecast(2).iloc[1:])
    assert fit.apply(spiked).uncleaned().forecast(1).abs().max().max() > 100


def test_planted_outliers_are_found():
    found = em.find_outliers(Design(AR, MA, 200, 6).sample(np.random.default_rng(0))).sizes
    assert list(found.index) == list(range(9, 200, 20))
    assert_allclose(found.mean(), 6, atol=0.6)


def test_trouble_is_named(monkeypatch):
    data = em.VARMA.simulate(AR, MA)
    with pytest.raises(em.InputError, match="'y2' duplicates"):
        em.VARMA().fit(data.assign(y2=2 * data.y1))
    with pytest.raises(em.InputError, match="y1 is nonstationary"):
        em.VARMA().fit(data.assign(y1=1.02 ** np.arange(200)))
    with pytest.warns(em.ModelWarning, match="y2 may be nonstationary"):
        em.VARMA().fit(data.assign(y2=np.random.default_rng(0).normal(size=200).cumsum()))
    monkeypatch.setattr(cmle, "ITERATIONS", 1)
    with pytest.warns(em.ModelWarning, match="did not converge"):
        assert not em.VARMA().fit(data).converged


def test_a_lone_gap_is_filled_and_a_longer_one_refused():
    weeks = pd.period_range("2020-01-03", periods=6, freq="W-FRI")
    prices = pd.DataFrame({"a": [np.nan, 2, np.nan, 4, 5, 6]}, weeks)
    filled, where = fill_lone_gaps(prices, 3)
    assert (list(filled.a), list(where)) == ([2, 3, 4, 5, 6], [weeks[2]])
    with pytest.raises(em.InputError, match="2020-01-17 and 2020-01-24"):
        fill_lone_gaps(prices.replace(4, np.nan), 3)


def test_normality_tests_have_their_size_and_power():
    rng = np.random.default_rng(0)
    pvalues = np.array([em.multivariate_normality(rng.normal(size=(200, 2))).p for _ in range(300)])
    assert_allclose((pvalues < 0.05).mean(axis=0), 0.05, atol=0.035)
    assert (em.multivariate_normality(rng.exponential(size=(200, 2))).p < 0.001).all()


@pytest.mark.parametrize("differences", [1, 2])
def test_a_jump_in_a_price_starts_no_trend(differences):
    prices = em.VARMA.simulate(AR, MA).cumsum()
    prices = prices.cumsum() if differences == 2 else prices
    fit, jumped = em.VARMA(method="rsb", differences=differences).fit(prices), prices.copy()
    jumped.iloc[-1] += 500
    calm = fit.apply(prices.iloc[:-1]).forecast(4)
    assert_allclose(fit.apply(jumped).forecast(3).diff().iloc[1:], calm.diff().iloc[2:])


@pytest.mark.parametrize(("ar", "differences"), [([AR], 0), ([AR, -0.2 * np.eye(2)], 2), ([], 1)])
def test_forecasts_are_statsmodels_kalman_filters_when_a_root_is_near_one(ar, differences):
    ma, sigma = np.array([[[0.99, 0.1], [0, 0.9]]]), np.array([[4, 0.5], [0.5, 1]])
    data = changes = em.VARMA.simulate(ar, ma, sigma, 60)
    for _ in range(differences):
        data = data.cumsum()
    changes = changes.iloc[differences:].reset_index(drop=True)
    with warnings.catch_warnings(action="ignore"):
        fit = em.VARMA(len(ar), 1, constant=False, differences=differences, shocks="kalman").fit(
            data
        )
        peer = VARMAX(changes, order=(len(ar), 1), trend="n")
    fit.ar, fit.ma, fit.sigma = np.reshape(ar, (-1, 2, 2)), ma, sigma
    terms = [
        fit.ar.transpose(1, 0, 2).ravel(),
        -ma.ravel(),
        np.linalg.cholesky(sigma)[np.tril_indices(2)],
    ]
    theirs = peer.filter(np.concatenate(terms))
    path = np.diff(pd.concat([data, fit.forecast(3)]), differences, axis=0)
    assert_allclose(path[-3:], theirs.forecast(3), atol=1e-8)
    assert_allclose(fit.resid.dropna(), theirs.resid, atol=1e-8)


def test_a_test_of_zeros_refits_only_the_restricted_model(monkeypatch):
    data, fits, original = em.VARMA.simulate(AR, MA), [], em.VARMA.fit
    fit = em.VARMA().fit(data)
    monkeypatch.setattr(em.VARMA, "fit", lambda *given: fits.append(1) or original(*given))
    pvalue = fit.test_zeros(["ma1[y2,y1]"])
    assert len(fits) == 1
    assert fit.apply(data).test_zeros(["ma1[y2,y1]"]) == pytest.approx(pvalue)


def test_the_guard_against_runaway_fits_ignores_the_standardisation():
    terms = np.array([[[0, 12.0], [0, 0]]])
    for units in (1, 2, 100):  # the first series divided by this
        sigma = np.diag([1 / units**2, 1])
        assert not Estimate(
            terms / units, terms / units, np.zeros(2), sigma, sigma, 0, True
        ).converged
        assert Estimate(
            terms / units / 2, terms / units, np.zeros(2), sigma, sigma, 0, True
        ).converged


def test_efficiency_is_the_ratio_of_the_tables_errors_when_a_fit_fails():
    cell = em.varma_monte_carlo({"": Design(ma=MA)}, 6, paths=5)[""]
    cell.errors.loc[("CMLE", 2), :] = np.nan
    totals = cell.squared().filter(like="ma1", axis=0).sum()
    assert cell.efficiency()[0] == pytest.approx(totals["CMLE"] / totals["RSB"])


def test_short_closures_are_bridged_and_the_longest_span_is_kept():
    prices = pd.DataFrame({"a": np.arange(20.0)})
    prices.iloc[[0, 3, 4, 5, 8, 9, 19]] = np.nan
    bridged, filled = bridge_closures(prices, 2)
    assert (list(bridged.a), list(filled)) == (list(range(6, 19)), [8, 9])


def test_a_robust_fit_that_amplifies_a_crisis_says_so():
    weeks = aggregate(em.load("turkey_gold_dollar"), "W").loc[:"2019-02-15"].iloc[-245:]
    settings = {"differences": 1, "log": True, "clean": False, "paths": None}
    with pytest.warns(em.ModelWarning, match="amplify large shocks"):
        robust = em.VARMA(method="rsb", **settings).fit(weeks)
    moves = np.log(weeks).diff().std()
    assert (np.log(weeks / robust.fitted).std() > 3 * moves).any()
    assert not em.VARMA(**settings).fit(weeks).resonates
