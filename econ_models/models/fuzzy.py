"""Tanaka's fuzzy regression, and the fuzzy ARIMA that is built on it."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from econ_models.data.transformation import summed
from econ_models.errors import InputError, check_choice, check_count, warn
from econ_models.models.arima import ARIMA, ARIMAResult, check_order
from econ_models.models.base import Interval, Result, UnivariateModel
from econ_models.models.inputs import describe, gaps_in, lag_matrix
from econ_models.models.linear import autocorrelations


def fuzzy_regression(
    design: Any,
    target: Any,
    level: float = 0,
    weights: Any = 1,
    target_spreads: Any = 0,
    nonnegative: bool = False,
) -> pd.DataFrame:
    """The `centre` c and `spread` s of symmetric triangular coefficients (Tanaka and others 1989).

    Minimises sum_j weights_j s_j sum_t |x_tj|, subject to
    |y_t - x_t'c| + (1 - level) target_spreads_t <= (1 - level) |x_t|'s for every row.

    Args:
        design: The regressors, with a column of ones if there is to be an intercept.
        target: The outcomes.
        level: The membership, from 0 up to but not including 1, that every outcome must have.
        weights: What a unit of each coefficient's spread costs.
        target_spreads: The outcomes' own spreads, if they are fuzzy too.
        nonnegative: Keep the centres from being negative, as the spreads always are.

    >>> em.fuzzy_regression([[1], [1]], [1, 3])
       centre  spread
    0     2.0     1.0
    """
    _check_level(level)
    design = pd.DataFrame(design)
    x, y = design.to_numpy(dtype=float), np.asarray(target, dtype=float)
    if y.shape != x.shape[:1] or len(y) < x.shape[1] or not np.isfinite(x.sum() + y.sum()):
        raise InputError(
            "A fuzzy regression needs an outcome for each row, no missing value, and at least as "
            "many rows as coefficients."
        )
    # The solver's tolerances are absolute, so give it numbers near one.
    unit, units = np.abs(y).max() or 1, np.where(x.any(axis=0), np.abs(x).max(axis=0), 1)
    x, y, own = x / units, y / unit, (1 - level) * np.asarray(target_spreads) / unit
    reach, count = (1 - level) * np.abs(x), x.shape[1]
    solution = linprog(
        np.r_[np.zeros(count), np.asarray(weights) * np.abs(x).sum(axis=0)],
        A_ub=np.block([[x, -reach], [-x, -reach]]),
        b_ub=np.r_[y - own, -y - own],
        bounds=[(0 if nonnegative else None, None)] * count + [(0, None)] * count,
        method="highs",
    )
    if not solution.success:
        raise InputError(
            "No band covers every outcome. Add an intercept, and keep the weights positive."
        )
    estimates = solution.x.reshape(2, count) * unit / units + 0.0
    return pd.DataFrame(estimates.T, design.columns, ["centre", "spread"])


def _residuals(arima: ARIMAResult) -> np.ndarray:
    return arima.data.to_numpy() - arima._fitted()


def _check_level(level: float) -> None:
    if not 0 <= level < 1:
        raise InputError(f"The membership `level` must be at least 0 and below 1, not {level!r}.")


@dataclass(frozen=True)
class Programme:
    """How the linear programme of a `FuzzyARIMA` is set up. The defaults are the textbook's.

    Args:
        less_residual: Fit w[t] less the ARIMA's residual u[t], instead of w[t].
        absolute: Take the regressors' absolute values for the centres, as for the spreads.
        nonnegative: Keep the centres from being negative.
    """

    less_residual: bool = False
    absolute: bool = False
    nonnegative: bool = False


PROGRAMMES = {"textbook": Programme(), "paper": Programme(True, True, True)}


@dataclass(frozen=True)
class FuzzyARIMA(UnivariateModel):
    """A fuzzy regression of w[t] on a constant, its own lags and an ARIMA's past residuals.

    After Tseng and others (2001); w is the series differenced d times. The forecast is the centre
    of the band. It never uses the residual of the period that it forecasts.

    Args:
        order: The ARIMA's (p, d, q).
        level: The membership that every fitted outcome must have.
        objective: "weighted" prices each spread by its lag's absolute partial autocorrelation (AR)
            or autocorrelation (MA), as Tseng does. "total" prices all alike, as Tanaka does.
        programme: "textbook", a `Programme`, or "paper": our reading of Zarra-Nezhad and others
            (2013), which sets all three of its switches. That one's band is for w[t] - u[t], so it
            is too narrow for w[t].

    >>> result = em.FuzzyARIMA((1, 0, 1)).fit(em.load("iran_growth").growth)
    >>> worst, best = result.band(1)
    >>> bool(worst.iloc[0] < result.forecast(1).iloc[0] < best.iloc[0])
    True
    """

    order: tuple[int, int, int] = (1, 0, 2)
    level: float = 0
    objective: str = "weighted"
    programme: str | Programme = "textbook"

    def __post_init__(self) -> None:
        check_order(self.order)
        _check_level(self.level)
        check_choice("objective", self.objective, ("weighted", "total"))
        if not isinstance(self.programme, Programme):
            check_choice("programme", self.programme, PROGRAMMES)

    @property
    def _switches(self) -> Programme:
        return PROGRAMMES[self.programme] if isinstance(self.programme, str) else self.programme

    def _centres(self, regressors: np.ndarray, params: pd.Series) -> np.ndarray:
        return (np.abs(regressors) if self._switches.absolute else regressors) @ params.to_numpy()

    def _fit_series(self, series: pd.Series) -> "FuzzyARIMAResult":
        return self.fit_to(ARIMA(self.order).fit(series))

    def fit_to(self, arima: ARIMAResult) -> "FuzzyARIMAResult":
        """The same as `fit`, given the ARIMA of this order on that data."""
        (p, _, q), series = self.order, arima.data
        changes, design = self._regressors(arima)
        rows = ~np.isnan(changes + design[:-1].sum(axis=1))
        weights = np.ones(1 + p + q)
        if self.objective == "weighted" and p + q:
            correlations, partial = autocorrelations(changes, max(p, q))
            weights = np.abs(np.r_[1, partial[1 : p + 1], correlations[1 : q + 1]])
        names = ["const", *(f"ar{i + 1}" for i in range(p)), *(f"ma{i + 1}" for i in range(q))]
        switches, regressors = self._switches, pd.DataFrame(design[:-1][rows], columns=names)
        fit = fuzzy_regression(
            regressors.abs() if switches.absolute else regressors,
            (changes - _residuals(arima) if switches.less_residual else changes)[rows],
            self.level,
            weights,
            nonnegative=switches.nonnegative,
        )
        result = FuzzyARIMAResult(self, series, fit.centre, fit.spread, arima)
        result.converged = arima.converged
        return result

    def _regressors(self, arima: ARIMAResult) -> tuple[np.ndarray, np.ndarray]:
        """w, and the regressors of each period and of the one after the last."""
        p, d, q = self.order
        changes = np.r_[np.full(d, np.nan), np.diff(arima.data, d)]
        own = lag_matrix(np.append(changes, np.nan), p)
        shocks = lag_matrix(np.append(_residuals(arima), np.nan), q)
        return changes, np.column_stack([np.ones(len(own)), own, shocks])


@dataclass(repr=False, eq=False)
class FuzzyARIMAResult(Result):
    """`params` are the coefficients' centres, and `arima` the fit that supplies the residuals."""

    spreads: pd.Series
    arima: ARIMAResult

    def apply(self, data: Any) -> Self:
        other = super().apply(data)
        other.arima = self.arima.apply(other.data)
        return other

    def _fitted(self) -> np.ndarray:
        changes, design = self.model._regressors(self.arima)
        fitted = self.model._centres(design[:-1], self.params)
        return fitted + self.data.to_numpy() - changes if self.model.order[1] else fitted

    @property
    def fitted_band(self) -> Interval:
        """The worst and best case of each one-step prediction."""
        reach = np.abs(self.model._regressors(self.arima)[1][:-1]) @ self.spreads.to_numpy()
        return Interval(self.fitted - reach, self.fitted + reach)

    def band(self, steps: int = 1) -> Interval:
        """The worst and best case. It is no probability interval.

        Past one step, unknown regressors stand at their centres, so the band is too narrow.
        """
        check_count("steps", steps)
        centre, reach = (self._ahead(each) for each in self._path(steps))
        return Interval(centre - reach, centre + reach)

    def _forecast(self, steps: int) -> np.ndarray:
        return self._path(steps)[0]

    def _path(self, steps: int) -> tuple[np.ndarray, np.ndarray]:
        p, d, q = self.model.order
        changes, design = self.model._regressors(self.arima)
        row, centres, reaches = design[-1], [], []
        if np.isnan(row).any() or self.data.iloc[len(self.data) - d :].hasnans:
            raise InputError(
                f"{describe(self.data)} has a gap just before {self.data.index[-1]} or in it, so "
                "there is nothing to forecast from. End the data earlier."
                + gaps_in(self.data.iloc[-(max(p, q) + d + 1) :])
            )
        # A forecast that departs from the ARIMA's would leave it that residual, not zero.
        mean, terms = self.arima.params.get("mean", 0), self.arima.params.iloc[int(not d) : -1]
        of_arima = np.r_[mean * (1 - terms.iloc[:p].sum()), terms]
        for _ in range(steps):
            centres.append(self.model._centres(row, self.params))
            reaches.append(np.abs(row) @ self.spreads.to_numpy())
            residual = centres[-1] - row @ of_arima
            row = np.r_[1, np.r_[centres[-1], row[1:]][:p], np.r_[residual, row[1 + p :]][:q]]
        if np.abs(centres[-1] - np.nanmean(changes)) > 10 * np.nanmax(
            np.abs(changes - np.nanmean(changes))
        ):
            warn("The fuzzy ARIMA's forecasts explode. Its centres are not kept stationary.")
        levels = self.data.to_numpy()
        return summed(np.array(centres), levels, d), summed(np.array(reaches), np.zeros(d), d)

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"centre": self.params, "spread": self.spreads})
