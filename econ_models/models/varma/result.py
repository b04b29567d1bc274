"""A fitted VARMA: its filter, its forecasts and their covariances."""

import copy
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from econ_models.data.transformation import Transformation
from econ_models.errors import InputError, check_count
from econ_models.models.base import Interval, Result
from econ_models.models.inputs import Data, as_frame
from econ_models.models.linear import forecast_covariances
from econ_models.models.varma import kalman, kernels
from econ_models.models.varma.bmm import RobustVAR, tuning
from econ_models.models.varma.sample import complete
from econ_models.models.varma.search import Estimate, radius, triangle


@dataclass(repr=False, eq=False)
class VARMAResult(Result):
    """`ar` and `ma` are (lag, row, column). They, `mean` and `sigma` describe the differenced data.

    `auxiliary` is RSB's VAR, on the standardised series. `candidates` lists the orders tried.
    `bse` is NaN for a coefficient that is held at zero.
    """

    bse: pd.Series
    loss: float
    ar: np.ndarray
    ma: np.ndarray
    mean: np.ndarray
    sigma: np.ndarray
    auxiliary: RobustVAR | None
    cleans: bool
    candidates: pd.DataFrame | None = None
    training: Data | None = None

    @classmethod
    def of(
        cls,
        model: Any,
        data: Data,
        estimate: Estimate,
        names: list[str],
        centre: np.ndarray,
        scale: np.ndarray,
        auxiliary: RobustVAR | None,
    ) -> Self:
        """An estimate on standardised series, in the data's own units."""
        columns, (i, j) = as_frame(data).columns, triangle(len(scale))
        ratio, product = np.divide.outer(scale, scale), np.outer(scale, scale)
        ar, ma, sigma = estimate.ar * ratio, estimate.ma * ratio, estimate.sigma * product
        mean = centre + scale * estimate.mean
        labels = [*names, *(f"mean[{name}]" for name in columns)]
        labels += [f"sigma[{columns[a]},{columns[b]}]" for a, b in zip(i, j, strict=True)]
        units = np.r_[np.tile(ratio.ravel(), len(ar) + len(ma)), scale, product[i, j]]
        errors = np.sqrt(np.abs(estimate.covariance.diagonal())) * units
        shown = np.array([model.constant or not label.startswith("mean[") for label in labels])
        index = pd.Index(list(compress(labels, shown)))
        params = pd.Series(np.r_[ar.ravel(), ma.ravel(), mean, sigma[i, j]][shown], index)
        bse = pd.Series(np.where(errors == 0, np.nan, errors)[shown], index)
        cleans = auxiliary is not None and model.clean
        result = cls(
            model, data, params, bse, estimate.loss, ar, ma, mean, sigma, auxiliary, cleans
        )
        result.converged, result.training = bool(estimate.converged), data
        return result

    def test_zeros(self, names: list[str]) -> float:
        """The p-value for these coefficients being zero, from a refit without them.

        It is the likelihood ratio for CMLE, and the rise in the distance for RSB. Unlike a t ratio,
        it stays informative when a moving-average root is near one.
        """
        if self.model.method == "rsb" and self.model.weights != "optimal":
            raise InputError('This test needs `weights="optimal"`.')
        free = replace(self.model, p=len(self.ar), q=len(self.ma), select=None)
        held = replace(free, zeros=[*free.zeros, *names])
        fits = [self if self.data is self.training else free.fit(self.data), held.fit(self.data)]
        rise = max(fits[1].loss - fits[0].loss, 0) if all(f.converged for f in fits) else np.nan
        return float(chdtrc(len(set(names) - set(free.zeros)), rise))

    @property
    def roots(self) -> tuple[float, float]:
        """The largest AR and MA roots in modulus; below one is stationary and invertible."""
        return radius(self.ar), radius(self.ma)

    @property
    def on_boundary(self) -> bool:
        return max(self.roots) > 0.99

    @property
    def resonates(self) -> bool:
        """Whether its one-step errors are over three times as large as the series' own moves.

        RSB never looks at its errors, so it can choose MA terms that amplify a large shock.
        """
        errors = self._errors(moves := self._changes())
        return bool(((errors**2).mean(axis=0) > 9 * moves.var(axis=0)).any())

    @property
    def loglik(self) -> float:
        """The Gaussian log-likelihood of the uncleaned, differenced data, less its first rows."""
        errors = self.uncleaned()._filter()[0][max(len(self.ar), len(self.ma)) :]
        volume = np.linalg.slogdet(2 * np.pi * self.sigma)[1]
        return float(
            -(len(errors) * volume + (errors.T * np.linalg.solve(self.sigma, errors.T)).sum()) / 2
        )

    @property
    def aic(self) -> float:
        """ln det(Sigma) + 2k / T. A robust Sigma is smaller, so compare within one method only."""
        count = self.ar.size + self.ma.size - len(set(self.model.zeros))
        count += len(self.mean) * self.model.constant
        return float(np.linalg.slogdet(self.sigma)[1] + 2 * count / len(self._filter()[0]))

    @property
    def outlying(self) -> pd.Index:
        """The periods whose shocks a robust fit fades."""
        errors, _, shocks = self._filter()
        return self.data.index[-len(errors) :][(errors != shocks).any(axis=1)]

    def uncleaned(self) -> Self:
        """The same parameters, forecasting from the data as it is."""
        other = copy.copy(self)
        other.cleans = False
        return other

    def forecast_covariance(self, steps: int = 1) -> np.ndarray:
        """(step, row, column), for the levels or, under `log`, their logarithms."""
        check_count("steps", steps)
        return forecast_covariances(
            self._integrated(self.model.differences), self.sigma, steps, self.ma
        )

    def _integrated(self, times: int) -> np.ndarray:
        """The AR terms of the series summed so many times."""
        polynomial = np.concatenate([np.eye(len(self.sigma))[None], -self.ar])
        for _ in range(times):
            polynomial = np.diff(polynomial, axis=0, prepend=0, append=0)
        return -polynomial[1:]

    def interval(self, steps: int = 1, level: float = 0.95) -> Interval:
        if not self.model.log:
            return super().interval(steps, level)
        bounds = self._around(np.log(self.forecast(steps)), self._forecast_variance(steps), level)
        return Interval(*map(np.exp, bounds))

    @property
    def _sums(self) -> int:
        return max(self.model.differences - 1, 0)

    def _changes(self) -> np.ndarray:
        """The centred series, summed back to one difference if it has more."""
        y = complete(self.model.transform(as_frame(self.data))).to_numpy() - self.mean
        if not len(y):
            raise InputError("No row is left after differencing. Pass a longer sample.")
        for _ in range(self._sums):
            y = y.cumsum(axis=0)
        return np.ascontiguousarray(y)

    def _filter(self, changes: Any = None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        limits = tuning(len(self.sigma)).cleaning if self.cleans else (np.inf, np.inf)
        ar, precision = self._integrated(self._sums), np.linalg.inv(self.sigma)
        changes = self._changes() if changes is None else changes
        return kernels.innovations(changes, ar, self.ma, precision, *limits)

    @property
    def _how(self) -> Transformation:
        return Transformation(self.model.log, self.model.differences)

    def _errors(self, changes: np.ndarray) -> np.ndarray:
        by_kalman = self.model.shocks == "kalman"
        return changes - self._by_kalman(0) if by_kalman else self._filter(changes)[0]

    def _fitted(self) -> np.ndarray:
        errors, levels = (
            self._errors(self._changes()),
            self._how.level(as_frame(self.data)).to_numpy(),
        )
        fitted = np.full(levels.shape, np.nan)
        fitted[-len(errors) :] = levels[-len(errors) :] - errors
        return self._how.undo(fitted, self.data.index)

    def _by_kalman(self, steps: int) -> np.ndarray:
        """One-step predictions of `_changes` from their cleaned past, and then forecasts."""
        sums = [self._filter()[1]]
        for _ in range(self._sums):
            sums.append(np.diff(sums[-1], axis=0, prepend=0))
        path, known = (
            kalman.predictions(sums[-1], self.ar, self.ma, self.sigma, steps),
            len(sums[0]),
        )
        for summed in sums[-2::-1]:
            path[1:known] += summed[:-1]
            path[known:] = summed[-1] + path[known:].cumsum(axis=0)
        return path

    def _from_zero_shocks(self, steps: int) -> np.ndarray:
        _, cleaned, shocks = self._filter()
        known, padding = len(cleaned), ((0, steps), (0, 0))
        path, shocks = np.pad(cleaned, padding), np.pad(shocks, padding)
        for t in range(known, known + steps):
            for matrices, past in ((self._integrated(self._sums), path), (-self.ma, shocks)):
                for lag, matrix in enumerate(matrices[:t], 1):
                    path[t] += matrix @ past[t - lag]
        return path

    def _forecast(self, steps: int) -> np.ndarray:
        path = (self._from_zero_shocks if self.model.shocks == "zero" else self._by_kalman)(steps)
        ahead = np.diff(np.vstack([self._changes(), path[-steps:]]), self._sums, axis=0)[-steps:]
        return self._how.restore(ahead + self.mean, as_frame(self.data))

    def _forecast_variance(self, steps: int) -> np.ndarray:
        return self.forecast_covariance(steps).diagonal(axis1=1, axis2=2)

    def table(self) -> pd.DataFrame:
        return super().table().assign(t=self.params / self.bse)
