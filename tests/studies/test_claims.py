"""Each claim's rule, on made-up runs whose word is known from the paper's text."""

from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import econ_models as em
from econ_models.chapter.notebooks import published
from econ_models.evaluation.power import Power
from econ_models.studies import (
    direct_iterated,
    fuzzy_growth,
    network_gdp,
    neural_inflation,
    robust_varma,
)
from econ_models.studies.neural_inflation.experiments import summarise

SHARP = Power(0.05, 0.95, 100)


def network_rules():
    return network_gdp.claims.parts(published("network_gdp"), 12, 0.2)


def neural_rules():
    return neural_inflation.claims.rules(published("neural_inflation"))


def fuzzy_rules():
    claims, paper, rng = fuzzy_growth.claims, published("fuzzy_growth"), np.random.default_rng(0)
    names = ["ARIMA", fuzzy_growth.CLOSEST, fuzzy_growth.USUAL]
    rolling = SimpleNamespace(losses={name: rng.chisquare(1, 30) for name in names})
    windows = SimpleNamespace(short_and_long=lambda _: rng.chisquare(1, (20, 2)))
    anfis = em.ANFIS(epochs=1).fit(em.load("iran_growth").growth)
    return claims.accuracy(paper, rolling, 8, 0) | {
        "stationary": claims.stationary(paper, 42, 1, 0),
        "linear": claims.linear(paper, anfis, 1, 0)[0],
        "less_data": claims.less_data(paper, windows, 0),
        "less_data_than_arima": claims.less_data(paper, windows, 0, "ARIMA"),
    }


def direct_rules():
    losses = np.random.default_rng(0).chisquare(1, (5, 4, 2, 4, 33))
    cells = np.ones((4, 4, 4)), np.ones((2, 4)), None
    found = SimpleNamespace(losses=losses, cells=cells, null=lambda _: np.ones((2, 4, 4, 9)))
    return direct_iterated.claims.rules(published("direct_iterated"), found, 1, 0)


def replications(clean, outliers, when_longer):
    """Errors in 8 terms and Sigma's 3. RSB's are CMLE's times these factors."""
    cells = {}
    for state, factor in {"clean": clean, "outliers": outliers}.items():
        for periods, size in {200: 1, 400: when_longer}.items():
            errors = size * pd.DataFrame(np.ones((6, 11)))
            paired = pd.concat({"CMLE": errors, "RSB": factor * errors})
            cells["VARMA", state, periods] = SimpleNamespace(paired=paired)
    return robust_varma.claims.Replications(cells)


def varma_rules():
    paper, fit = published("robust_varma"), em.VARMA().fit(em.VARMA.simulate(0.5 * np.eye(2)))
    return robust_varma.claims.parts(paper, fit, 1, 0) | replications(1, 1, 1).parts(paper, 1, 0)


@cache
def rules(paper):
    return {
        "network_gdp": network_rules,
        "neural_inflation": neural_rules,
        "fuzzy_growth": fuzzy_rules,
        "direct_iterated": direct_rules,
        "robust_varma": varma_rules,
    }[paper]()


def word(paper, claim, *runs):
    """With a sharp test, so that the rule alone decides."""
    table = pd.DataFrame(runs).rename_axis("seed")
    return em.judge(table, [part.tested(SHARP) for part in rules(paper)[claim]]).word


# For each claim: a run as the paper has it, and changes of which each alone makes the claim false.
CASES = {
    "network_gdp": {
        "beats_ar": ({"gain over AR": 36}, {"gain over AR": -1}),
        "beats_var": (
            {"gain over VAR": 81, "VAR over AR": 3},
            {"gain over VAR": -1, "VAR over AR": 0.9},
        ),
        "local_better": ({"local over global": 0.9}, {"local over global": 1.1}),
        "winning_model": ({"rank": 1}, {"rank": 4}),
        "meaningful_graph": ({"named edges": 5}, {"named edges": 4}),  # P(5 or more) is 7%
    },
    "neural_inflation": {
        "beats_ar": ({"worst h1": 0.9, "worst h2": 0.9}, {"worst h1": 1.01, "worst h2": 1.01}),
        "fades": ({"near": 0.8, "far over near": 1.2}, {"near": 1.1, "far over near": 0.9}),
        "stopping_helps": ({"worst to h3": 0.95}, {"worst to h3": 1.01}),
        "stopping_fades": ({"h4": 0.99}, {"h4": 0.5}),
        "settings_matter_little": ({"activation": 2, "lags": -2}, {"activation": 25, "lags": 25}),
    },
    "fuzzy_growth": {
        "stationary": (
            {"ADF": 0.01, "Phillips-Perron": 0.01},
            {"ADF": 0.2, "Phillips-Perron": 0.2},
        ),
        "linear": ({"least p": 0.2}, {"least p": 0.04}),
        "fuzzy_best": ({"over ARIMA": 0.6, "over ANFIS": 0.7}, {"over ARIMA": 1, "over ANFIS": 1}),
        "anfis_beats_arima": ({"over ARIMA": 0.9}, {"over ARIMA": 1.1}),
        "less_data": ({"short": 0.7, "short over long": 0.8}, {"short": 1.1, "short over long": 1}),
        "less_data_than_arima": (
            {"short": 0.7, "short over long": 0.8},
            {"short": 1, "short over long": 1},
        ),
    },
    "direct_iterated": {
        "horizon": ({"gains": 75}, {"gains": 70}),
        "short_lags": (
            {"direct near": 100, "iterated far": 75},
            {"direct near": 50, "iterated far": 50},
        ),
        "long_lags": ({"iterated long": 100}, {"iterated long": 50}),
        "order": ({"order": 100}, {"order": 50}),
        "criteria": ({"criteria": 75}, {"criteria": 50}),
        "zigzag": ({"zigzag": 79}, {"zigzag": 50}),
    },
    "robust_varma": {
        "clean_efficiency": ({"clean": 0.65}, {"clean": 1.1}),
        "outlier_mse": ({"lower": 100, "sigma": 20}, {"lower": 50, "sigma": 1.2}),
        "consistency": ({"falls": 90}, {"falls": 50}),
        "variance": (
            {
                f"lower {k}": 100 * x
                for k, x in enumerate(published("robust_varma")["variance_reduction"], 1)
            },
            {"lower 1": -1, "lower 2": -1},
        ),
        "direction": ({"to first": 0.01, "to second": 0.5}, {"to first": 0.5, "to second": 0.01}),
        "forecasts": ({"in": 0.9, "out": 0.9}, {"in": 1.1, "out": 1.1}),
        "order": ({"rank": 1, "worst gap": -0.3}, {"rank": 2, "worst gap": 0.1}),
        "normal": ({"least p": 0.3}, {"least p": 0.01}),
    },
}


@pytest.mark.parametrize(
    ("paper", "claim"), [(paper, claim) for paper in CASES for claim in published(paper)["claims"]]
)
def test_a_claim_holds_as_published_and_fails_with_any_of_its_parts(paper, claim):
    true, changes = CASES[paper][claim]
    assert word(paper, claim, true) == "holds"
    for measure, value in changes.items():
        false = true | {measure: value}
        assert word(paper, claim, false) == "fails"
        assert word(paper, claim, true, false) == "partly"


@pytest.mark.parametrize(
    ("paper", "claim", "run"),
    [
        ("network_gdp", "beats_ar", {"gain over AR": 10}),
        ("network_gdp", "winning_model", {"rank": 3}),
        ("fuzzy_growth", "stationary", {"ADF": 0.08, "Phillips-Perron": 0.08}),
        ("robust_varma", "clean_efficiency", {"clean": 0.95}),
    ],
)
def test_the_right_direction_at_another_size_is_partly(paper, claim, run):
    assert word(paper, claim, run) == "partly"


def test_the_neural_papers_own_table_meets_its_claims_and_the_reverse_does_not():
    table = neural_inflation.claims.published_ratios(published("neural_inflation"))
    for claim in ("beats_ar", "fades"):
        assert word("neural_inflation", claim, summarise(table)) == "holds"
        assert word("neural_inflation", claim, summarise(1 / table)) == "fails"


def test_the_direct_papers_own_tables_meet_its_claims_and_the_reverse_does_not():
    claims, paper = direct_iterated.claims, published("direct_iterated")
    below = np.zeros((2, 4, 4, 1), bool)  # no draw of the bootstrap is below any cell
    for power, expected in [(1, "holds"), (-1, "fails")]:
        cells = claims.published(paper) ** power, claims.implied_criteria(paper) ** power, below
        for claim in paper["claims"]:
            statistics = "all four statistics" if claim == "zigzag" else "median and mean"
            run = claims.cells_that_agree(SimpleNamespace(cells=cells), statistics, 1, 0)
            assert word("direct_iterated", claim, run) == expected


def test_the_monte_carlos_measures_on_errors_of_known_size():
    assert replications(1.25, 0.1, 0.7).run(0, "mean squared error") == pytest.approx(
        {"clean": 0.64, "lower": 100, "sigma": 100, "falls": 100}
    )
    assert replications(1, 2, 1.5).run(0, "median squared error") == pytest.approx(
        {"clean": 1, "lower": 0, "sigma": 0.25, "falls": 0}
    )
