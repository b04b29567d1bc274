"""The paper's model of the two prices, its Monte Carlo, and the same estimators around a spike."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr
from scipy.stats import median_abs_deviation

from econ_models.errors import caught_warnings
from econ_models.evaluation.diagnostics import multivariate_normality
from econ_models.evaluation.monte_carlo import Design, MonteCarlo, one_cell
from econ_models.models.varma.model import VARMA
from econ_models.parallel import run_tasks, task_rng
from econ_models.studies.robust_varma.sample import Sample

LAGS = {"chosen by AIC": None, "ten lags": 10}
WEIGHTS = {"best weights": "optimal", "equal weights": "identity"}
SHOCKS = {"Kalman filter": "kalman", "zero start": "zero"}
AS_IT_IS, CLEANED = "the data as it is", "cleaned data"
ALL_TERMS, ZEROS = "all the terms", "the paper's zeros"
MEASURES: dict[str, Callable] = {
    "squared errors": lambda errors: np.sqrt(np.mean(errors**2, axis=0)),
    "absolute errors": lambda errors: np.mean(np.abs(errors), axis=0),
    "the median error": lambda errors: np.median(np.abs(errors), axis=0),
}
PERSISTENCE, SIZE, SHARE, PERIODS = 0.9, 8, 0.03, 250
SPIKES = ("A recording error", "A real devaluation")
AROUND_A_SPIKE = {
    "CMLE": VARMA(1, 0),
    "RSB": VARMA(1, 0, "rsb", paths=None, clean=False),
    "RSB, cleaning the data too": VARMA(1, 0, "rsb", paths=None),
}


def quietly(model: VARMA, data: Any) -> Any:
    """The page reports convergence and estimates at the edge in its own words."""
    with caught_warnings():
        return model.fit(data)


def forecasting(fit: Any, shocks: str, past: str) -> Any:
    """The same estimates, with another way to recover the shocks and to treat a spike."""
    other = copy.copy(fit)
    other.model = replace(fit.model, shocks=SHOCKS[shocks])
    other.cleans = past == CLEANED and fit.model.method == "rsb"
    return other


def cross_pvalues(fit: Any, test: str) -> dict[str, float]:
    """That the second series' shock does not enter the first's equation; and that neither term of
    the first enters the second's."""
    first, second = fit.data.columns
    to_first, to_second = (
        [f"ma1[{first},{second}]"],
        [f"{k}1[{second},{first}]" for k in ("ar", "ma")],
    )
    if test != "refit":
        p = 2 * ndtr(-(fit.params / fit.bse).abs())
        return {"to first": p[to_first].min(), "to second": p[to_second].min()}
    with caught_warnings():
        return {"to first": fit.test_zeros(to_first), "to second": fit.test_zeros(to_second)}


def aic_by_order(model: VARMA, changes: pd.DataFrame) -> pd.Series:
    return quietly(replace(model, p=2, q=2, select="aic"), changes).candidates.aic


@dataclass(eq=False)
class Experiments:
    """`Grid.run` repeats the methods that take a seed."""

    sample: Sample
    differences: int
    _fits: dict = field(default_factory=dict)
    _errors: dict = field(default_factory=dict)

    def __post_init__(self) -> None:
        prices = self.sample.study.prices
        self._levels = (prices - prices.mean()) / prices.std()  # no estimate depends on this
        self.changes = VARMA(differences=self.differences).transform(self._levels).dropna()
        self.ordinary = VARMA(1, 1, constant=False)
        self._scorable = self.sample.study.scorable(self.changes.index)
        quoted = replace(self.sample.study, partial=prices.index[:0])
        tests = self.sample.test, quoted.scorable(prices.index[-self.sample.held_out :])
        self._tested = dict(zip([True, False], map(prices.index.get_indexer, tests), strict=True))

    def robust(
        self,
        seed: int,
        lags: str = "chosen by AIC",
        weights: str = "best weights",
        terms: str = ALL_TERMS,
    ) -> VARMA:
        """Like the paper, it predicts from the data as it is."""
        one, two = self.changes.columns
        zeros = (f"ar1[{one},{two}]", f"ar1[{two},{one}]", f"ma1[{two},{one}]") * (terms == ZEROS)
        chosen = {"auxiliary_lags": LAGS[lags], "weights": WEIGHTS[weights], "zeros": zeros}
        return VARMA(1, 1, "rsb", constant=False, seed=seed, clean=False, **chosen)  # type: ignore[arg-type]

    def fit(self, model: VARMA, held_out: int = 0) -> Any:
        if (model, held_out) not in self._fits:
            self._fits[model, held_out] = quietly(model, self.changes.iloc[: -held_out or None])
        return self._fits[model, held_out]

    def errors(
        self, model: VARMA, shocks: str = "Kalman filter", held_out: int = 0, past: str = AS_IT_IS
    ) -> pd.DataFrame:
        """One-step errors in every period that may be scored."""
        return self._all_errors(model, shocks, held_out, past).loc[self._scorable]

    def _all_errors(self, model: VARMA, shocks: str, held_out: int, past: str) -> pd.DataFrame:
        if (key := (model, shocks, held_out, past)) not in self._errors:
            fit = forecasting(self.fit(model, held_out), shocks, past)
            fit.model = replace(fit.model, differences=self.differences)  # for the cleaning
            self._errors[key] = fit.apply(self._levels).resid
        return self._errors[key]

    def in_test(
        self, model: VARMA, shocks: str, held_out: int, whole: bool, past: str = AS_IT_IS
    ) -> np.ndarray:
        """Those of the last periods, or of the `whole` ones among them."""
        return self._all_errors(model, shocks, held_out, past).to_numpy()[self._tested[whole]]

    def __getstate__(self) -> dict[str, Any]:
        """A worker fits what it needs, which is quicker than sending it every fit."""
        return vars(self) | {"_fits": {}, "_errors": {}}

    def variances(self, seed: int, lags: str, weights: str) -> dict[str, float]:
        ratios = self.fit(self.robust(seed, lags, weights)).sigma / self.fit(self.ordinary).sigma
        return {f"lower {k + 1}": 100 * (1 - ratio) for k, ratio in enumerate(ratios.diagonal())}

    def three_variances(self, seed: int) -> pd.DataFrame:
        """How far each is below the variance of CMLE's errors, in percent."""
        usual, robust = self.errors(self.ordinary), self.errors(self.robust(seed))
        sigmas = [self.fit(each).sigma.diagonal() for each in (self.robust(seed), self.ordinary)]
        rows = {
            "RSB's estimate of Σ": sigmas[0] / sigmas[1],
            "CMLE's own errors, measured robustly": median_abs_deviation(usual, scale="normal") ** 2
            / (usual**2).mean(),
            "RSB's actual errors": (robust**2).mean() / (usual**2).mean(),
        }
        return 100 * (1 - pd.DataFrame(rows, self.changes.columns).T)

    def direction(self, seed: int, lags: str, test: str) -> dict[str, float]:
        weights = "equal weights" if "equal" in test else "best weights"
        return cross_pvalues(self.fit(self.robust(seed, lags, weights)), test)

    def orders(self, seed: int) -> pd.DataFrame:
        """AIC by order. Every robust fit matches one VAR, so that they can be compared."""
        lags = max(len(self.fit(self.robust(seed)).auxiliary.ar), 4)
        models = {"CMLE": self.ordinary, "RSB": replace(self.robust(seed), auxiliary_lags=lags)}
        return pd.DataFrame({name: aic_by_order(m, self.changes) for name, m in models.items()})

    def order(self, seed: int) -> dict[str, float]:
        aic = self.orders(seed)
        return {"rank": aic.RSB.rank()[1, 1], "worst gap": (aic.RSB - aic.CMLE).max()}

    def normality(self, seed: int, residuals: str, lags: str = "chosen by AIC") -> pd.DataFrame:
        errors = self.errors(model := self.robust(seed, lags), "zero start")
        if residuals != "all of them":
            cleaning = self.fit(model).apply(self.changes)
            cleaning.cleans = True
            errors = errors.drop(cleaning.outlying, errors="ignore")
        return multivariate_normality(errors).assign(periods=len(errors))

    def normal(self, seed: int, residuals: str, lags: str) -> dict[str, float]:
        return {"least p": max(self.normality(seed, residuals, lags).p.min(), 1e-4)}


@dataclass(frozen=True)
class ByWeek:
    """One of the `Experiments`' methods, as the run of a grid that has the choice `week`."""

    experiments: Mapping[str, Experiments]
    method: str

    def __call__(self, seed: int, week: str, **reading: str) -> dict[str, float]:
        return getattr(self.experiments[week], self.method)(seed, **reading)


def designs(paper: Mapping[str, Any]) -> dict[tuple, Design]:
    printed = paper["design"]
    return {
        (model, state, periods): Design(ar, printed["ma"], periods, outlier)
        for state, outlier in [("clean", 0), ("outliers", printed["outlier"])]
        for model, ar in [("VARMA", printed["ar"]), ("VMA", ())]
        for periods in printed["periods"]
    }


def simulate(
    designs: Mapping[tuple, Design], state: str, samples: int, seed: int
) -> dict[tuple, MonteCarlo]:
    """The cells that are "clean", or have "outliers". Each has its own random numbers. Those with
    outliers get a quarter of the samples, since the gain there is large."""
    return {
        key: one_cell(
            design,
            max(samples // 4, 4) if design.outlier else samples,
            int(task_rng(seed, k).integers(2**31)),
        )
        for k, (key, design) in enumerate(designs.items())
        if key[1] == state
    }


def spiked_price(kind: str, shocks: np.ndarray, spikes: np.ndarray) -> tuple[pd.Series, pd.Series]:
    """The true price and the recorded one."""
    real = kind == SPIKES[1]
    true = pd.Series(lfilter([1], [1, -PERSISTENCE], shocks + real * spikes))
    return true, true + (not real) * spikes


def spike_errors(trials: int, seed: int, jobs: int | None = None) -> pd.DataFrame:
    """Each method's RMSE for the true price, by kind of spike and week. It is fitted on a sample
    with such spikes, and then meets one more in week 0."""
    done = run_tasks(partial(_meet_a_spike, seed), range(trials), "Spikes", jobs)
    return np.sqrt(sum(each**2 for each in done) / trials)


def _meet_a_spike(seed: int, number: int) -> pd.DataFrame:
    rng, found = task_rng(seed, 4, number), {}
    shocks = rng.normal(size=PERIODS + 50)
    spikes = np.r_[SIZE * (rng.random(PERIODS) < SHARE), np.zeros(50)]
    spikes[-10] = SIZE
    for kind in SPIKES:
        true, recorded = spiked_price(kind, shocks, spikes)
        for name, model in AROUND_A_SPIKE.items():
            forecasts = quietly(model, recorded.iloc[:PERIODS]).apply(recorded).fitted
            found[kind, name] = (true - forecasts).to_numpy()[-13:]
    return pd.DataFrame(found, range(-3, 10))
