"""A seasonal ARIMA with given polynomials, estimated from a prior and the exact likelihood.

Every member of the combination has this form. The covariance of its differences is banded (Ansley
1979), so LAPACK gives the likelihood at once, with no starting states to guess and nothing to
compile.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg.blas import dtbmv
from scipy.linalg.lapack import dpbtrf, dtbtrs
from scipy.optimize import leastsq

Polynomials = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


@dataclass(frozen=True)
class Sarima:
    """`differencing`, `ar` and `ma` are polynomials in the lag, each starting with 1.

    It describes the series, its `log` or its square `root`, perhaps once `adjusted` for seasons.
    `mean` is that of the differences, and `mean_error` its standard error.
    """

    name: str
    log: bool
    differencing: np.ndarray
    ar: np.ndarray
    ma: np.ndarray
    mean: float = 0
    estimated: int = 0
    root: bool = False
    adjusted: bool = False
    mean_error: float = 0

    def scaled(self, y: np.ndarray) -> np.ndarray:
        return np.log(y) if self.log else np.sign(y) * np.sqrt(np.abs(y)) if self.root else y

    def path(self, y: np.ndarray, steps: int) -> np.ndarray:
        """The one-step predictions of `y`, and then the forecasts."""
        z, lost = self.scaled(y), len(self.differencing) - 1
        if len(z) <= lost:
            return np.full(len(z) + steps, np.nan)
        w = np.convolve(z, self.differencing, "valid") - self.mean
        factor = _factor(self.ar, self.ma, len(w) + steps)
        shocks = _whitened(factor, self.ar, w)
        moving = dtbmv(len(factor) - 1, factor, np.r_[shocks, np.zeros(steps)], lower=1)
        moving[: len(self.ar) - 1] = np.convolve(moving, self.ar)[: len(self.ar) - 1]
        changes = np.r_[
            np.convolve(z, self.differencing)[:lost], _over(moving, self.ar) + self.mean
        ]
        path = _over(changes, self.differencing)
        path[: len(z)] = z - np.r_[np.full(lost, np.nan), shocks * factor[0, : len(w)]]
        return np.exp(path) if self.log else path * np.abs(path) if self.root else path

    def innovations(self, w: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The one-step errors of the differenced series, and their relative variances."""
        factor = _factor(self.ar, self.ma, len(w))
        return _whitened(factor, self.ar, w) * factor[0], factor[0] ** 2

    def growth_of_variance(self, steps: int) -> np.ndarray:
        """Each step's error variance over the first's."""
        impulse = np.r_[self.ma, np.zeros(steps)][:steps]
        return np.cumsum(_over(impulse, np.convolve(self.ar, self.differencing)) ** 2)


def estimate(
    blank: Sarima,
    y: np.ndarray,
    polynomials: Polynomials,
    prior: Sequence[tuple[float, float]],
    mean: bool,
) -> Sarima:
    """`blank` with the most probable `polynomials(free)`, and perhaps a mean.

    Each free parameter has a normal `prior`, given as its centre and spread. A long series
    overrules that. On a short one it keeps the estimate off the boundaries, where likelihoods peak.
    """
    w = np.convolve(blank.scaled(y), blank.differencing, "valid")
    (centre, spread), count, scale = np.transpose(prior), len(w) - mean, np.abs(w).max() or 1

    def solve(free: np.ndarray) -> tuple[np.ndarray, float, float]:
        """Errors whose least sum of squares is the posterior's mode; the mean and its error."""
        ar, ma = polynomials(free)
        factor = _factor(ar, ma, len(w))
        shocks, average, error = _whitened(factor, ar, w / scale), 0.0, 0.0
        penalty = np.log(factor[0]).sum() + np.sum(((free - centre) / spread) ** 2) / 2
        if mean:
            ones = _whitened(factor, ar, np.ones(len(w)))
            average = ones @ shocks / (weight := ones @ ones)
            shocks = shocks - average * ones
            penalty += np.log(weight / len(w)) / 2
            error = np.sqrt(shocks @ shocks / count / weight)
        return shocks * np.exp(penalty / count), average * scale, error * scale

    settings = {"ftol": 1e-4, "xtol": 1e-3, "epsfcn": 1e-10, "maxfev": 150, "full_output": True}
    # The search runs about 1, since its first step and its derivatives are in proportion to that.
    found = leastsq(lambda x: solve(centre + x - 1)[0], np.ones(len(prior)), factor=1, **settings)
    free = centre + found[0] - 1
    (ar, ma), (_, average, error) = polynomials(free), solve(free)
    return replace(blank, ar=ar, ma=ma, mean=average, mean_error=error, estimated=len(free) + mean)


def _factor(ar: np.ndarray, ma: np.ndarray, length: int) -> np.ndarray:
    """By diagonals, the Cholesky factor of the covariance of p values of w and then of ar(L) w."""
    p, width = len(ar) - 1, max(len(ar), len(ma))
    ma = np.concatenate([ma, np.zeros(width - len(ma))])
    band = np.repeat(np.correlate(ma, ma, "full")[width - 1 :, None], length, 1)
    if p:
        cross, system = np.correlate(ma, _over(ma, ar), "full")[width - 1 :], np.zeros((p + 1,) * 2)
        for lag, term in np.ndindex(system.shape):
            system[lag, abs(lag - term)] += ar[term]
        own = np.linalg.solve(system, cross[: p + 1])
        for t in range(min(p, length)):
            band[:, t], band[: p - t, t] = cross, own[: p - t]
    factor, failed = dpbtrf(band, lower=1)
    if failed:
        raise np.linalg.LinAlgError("The ARIMA's covariance is singular.")
    return factor


def _whitened(factor: np.ndarray, ar: np.ndarray, w: np.ndarray) -> np.ndarray:
    moving = np.convolve(w, ar)[: len(w)]
    moving[: len(ar) - 1] = w[: len(ar) - 1]
    return dtbtrs(factor[:, : len(w)], moving, uplo="L")[0]


def _over(values: np.ndarray, polynomial: np.ndarray) -> np.ndarray:
    """`values` divided by a lag polynomial. `scipy.signal` would take a second to import."""
    return dtbtrs(np.repeat(polynomial[:, None], len(values), 1), values, uplo="L")[0]
