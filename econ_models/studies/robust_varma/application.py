"""The paper's model of the two prices, for one seed and one reading, and in the years after."""

import warnings
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr
from scipy.stats import median_abs_deviation

from econ_models.errors import InputError, ModelWarning
from econ_models.evaluation.diagnostics import multivariate_normality
from econ_models.models.varma.model import VARMA
from econ_models.parallel import run_tasks, task_rng
from econ_models.studies.robust_varma.sample import Sample

LAGS = {"chosen by AIC": None, "ten lags": 10}
WEIGHTS = {"best weights": "optimal", "equal weights": "identity"}
SHOCKS = {"Kalman filter": "kalman", "zero start": "zero"}


def quietly(model: VARMA, data: Any) -> Any:
    """The page reports convergence and estimates at the edge in its own words."""
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        return model.fit(data)


def cross_pvalues(fit: Any, test: str) -> dict[str, float]:
    """That the second series' shock does not enter the first's equation; and that neither term of
    the first enters the second's."""
    first, second = fit.data.columns
    to_first, to_second = (
        [f"ma1[{first},{second}]"],
        [f"{k}1[{second},{first}]" for k in ("ar", "ma")],
    )
    if test == "t ratio":
        p = 2 * ndtr(-(fit.params / fit.bse).abs())
        return {"to first": p[to_first].min(), "to second": p[to_second].min()}
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        return {"to first": fit.test_zeros(to_first), "to second": fit.test_zeros(to_second)}


def aic_by_order(model: VARMA, changes: pd.DataFrame) -> pd.Series:
    return quietly(replace(model, p=2, q=2, select="aic"), changes).candidates.aic


@dataclass(eq=False)
class Application:
    """`Grid.run` repeats the methods that take a seed."""

    sample: Sample
    differences: int
    _fits: dict = field(default_factory=dict)
    _errors: dict = field(default_factory=dict)

    def __post_init__(self) -> None:
        prices = self.sample.study.prices
        standardised = (prices - prices.mean()) / prices.std()  # no estimate depends on this
        self.changes = VARMA(differences=self.differences).transform(standardised).dropna()
        self.ordinary = VARMA(1, 1, constant=False)
        self._scorable = self.sample.study.scorable(self.changes.index)

    def robust(
        self, seed: int, lags: str = "chosen by AIC", weights: str = "best weights"
    ) -> VARMA:
        """Like the paper, it predicts from the data as it is."""
        chosen = {"auxiliary_lags": LAGS[lags], "weights": WEIGHTS[weights]}
        return VARMA(1, 1, "rsb", constant=False, seed=seed, clean=False, **chosen)  # type: ignore[arg-type]

    def fit(self, model: VARMA, held_out: int = 0) -> Any:
        if (model, held_out) not in self._fits:
            self._fits[model, held_out] = quietly(model, self.changes.iloc[: -held_out or None])
        return self._fits[model, held_out]

    def errors(
        self, model: VARMA, shocks: str = "Kalman filter", held_out: int = 0
    ) -> pd.DataFrame:
        """One-step errors in every period that may be scored."""
        if (key := (model, shocks, held_out)) not in self._errors:
            fit = self.fit(model, held_out).apply(self.changes)
            fit.model = replace(model, shocks=SHOCKS[shocks])
            self._errors[key] = fit.resid.loc[self._scorable]
        return self._errors[key]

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

    def forecasts(self, seed: int, shocks: str, lags: str, weights: str) -> dict[str, float]:
        """RSB's RMSE over CMLE's in the last periods, fitted with them and without; and the
        `variances`, which share the fit."""
        found = self.variances(seed, lags, weights)
        models = self.robust(seed, lags, weights), self.ordinary
        for name, held_out in {"in": 0, "out": self.sample.held_out}.items():
            own, rival = (self.errors(m, shocks, held_out).loc[self.sample.test] for m in models)
            ratios = np.sqrt((own**2).mean() / (rival**2).mean()).to_numpy()
            found |= {f"{name} 1": ratios[0], f"{name} 2": ratios[1], name: ratios.max()}
        return found

    def direction(self, seed: int, lags: str, test: str) -> dict[str, float]:
        return cross_pvalues(self.fit(self.robust(seed, lags)), test)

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


@dataclass(frozen=True, eq=False)
class Rolling:
    """One-step `errors` in percent of the last price, and whether the 95% interval `covered` the
    outcome. Columns are (method, series). The lists have the method of each such fit, and
    `refit` numbers the fit that each forecast came from."""

    errors: pd.DataFrame
    covered: pd.DataFrame
    unsettled: list[str]
    resonant: list[str]
    refit: pd.Series

    def without_worst_refit(self) -> pd.DataFrame:
        """The squared errors, less those of the refit in which RSB fell furthest behind CMLE."""
        losses = self.errors**2
        behind = (losses["RSB"] - losses["CMLE"]).sum(axis=1).groupby(self.refit).sum()
        return losses[self.refit != behind.idxmax()] if len(behind) > 2 else losses


def roll(
    sample: Sample, differences: int, seed: int, jobs: int | None = None, refits: int = 24
) -> Rolling:
    """After the study if the data goes on, or else over its last periods. Each refit has a new
    seed, and a window as long as the sample before the first forecast."""
    span = sample.longer or sample.study
    prices, first = span.prices, len(sample.study.prices) - (not sample.longer) * sample.held_out
    first += prices.index.get_loc(sample.study.prices.index[0])
    every = -(-(len(prices) - first) // refits)
    work = partial(_block, prices, first, every, differences, seed)
    done = run_tasks(work, range(first, len(prices), every), "Refits", jobs)
    errors, covered = (pd.concat(each[k] for each in done) for k in (0, 1))
    scored = span.scorable(errors.index)
    unsettled, resonant = ([name for each in done for name in each[k]] for k in (2, 3))
    refit = pd.Series(np.arange(len(errors)) // every, errors.index)
    return Rolling(errors.loc[scored], covered.loc[scored], unsettled, resonant, refit.loc[scored])


def _block(
    prices: pd.DataFrame, window: int, every: int, differences: int, seed: int, start: int
) -> tuple[pd.DataFrame, pd.DataFrame, list[str], list[str]]:
    known, seed = (
        prices.iloc[start - window : start + every],
        int(task_rng(seed, start).integers(2**31)),
    )
    robust = VARMA(1, 1, "rsb", constant=False, seed=seed, differences=differences, clean=False)
    models = {
        "CMLE": VARMA(1, 1, constant=False, differences=differences),
        "RSB": robust,
        "RSB, cleaning the data too": replace(robust, clean=True),
        "CMLE on log changes": VARMA(differences=1, log=True),
        "RSB on log changes": VARMA(method="rsb", seed=seed, differences=1, log=True, clean=False),
    }
    forecasts, inside, unsettled, resonant = {"Random walk": known.shift()}, {}, [], []
    for name, model in models.items():
        try:
            fit = quietly(replace(model, shocks="kalman"), known.iloc[:window]).apply(known)
        except InputError:  # a price that was pegged or exploded in this window
            forecasts[name] = known * np.nan
            unsettled.append(name)
            continue
        forecasts[name] = fit.fitted
        unsettled += [name] * (not fit.converged)
        resonant += [name] * fit.resonates
        missed = np.log(known / forecasts[name]) if model.log else known - forecasts[name]
        inside[name] = missed.abs() < 1.96 * np.sqrt(fit.sigma.diagonal())
    errors = pd.concat({k: 100 * (known - f) / known.shift() for k, f in forecasts.items()}, axis=1)
    covered = pd.concat(inside, axis=1) if inside else errors * np.nan
    return errors.iloc[window:], covered.iloc[window:].astype(float), unsettled, resonant
