"""The seasonal ARIMA member: a small search by AICc, on statsmodels' exact likelihood."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import solve_toeplitz
from scipy.optimize import leastsq
from scipy.signal import lfilter

from econ_models.models.combination.traits import Traits
from econ_models.models.linear import wanders

# The orders (p, q) to try next, if this one is the best so far.
_NEXT = {(0, 0): [(0, 1), (1, 0)], (0, 1): [(1, 1), (0, 2)], (1, 0): [(1, 1), (2, 0)]}
_LARGEST = 0.99


@dataclass(frozen=True)
class Sarima:
    """`differencing`, `ar` and `ma` are polynomials in the lag, each starting with 1."""

    name: str
    log: bool
    differencing: np.ndarray
    ar: np.ndarray
    ma: np.ndarray
    mean: float = 0
    estimated: int = 0

    def path(self, y: np.ndarray, steps: int) -> np.ndarray:
        """The one-step predictions of `y`, and then the forecasts."""
        from statsmodels.tsa.arima_process import arma_acovf

        z, lost = np.log(y) if self.log else y, len(self.differencing) - 1
        if len(z) <= lost:
            return np.full(len(z) + steps, np.nan)
        w = np.convolve(z, self.differencing, "valid") - self.mean
        path = [*[np.nan] * lost, *(z[lost:] - self.innovations(w)[0])]
        if steps:
            covariances = arma_acovf(self.ar, self.ma, len(w) + steps)
            weights = solve_toeplitz(covariances[: len(w)], w)[::-1]
            for step in range(1, steps + 1):
                change = self.mean + covariances[step : step + len(w)] @ weights
                z = np.append(z, change - self.differencing[:0:-1] @ z[len(z) - lost :])
            path += list(z[-steps:])
        return np.exp(path) if self.log else np.array(path)

    def innovations(self, w: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The one-step errors of the differenced series, and their relative variances."""
        from statsmodels.tsa.innovations.arma_innovations import arma_innovations

        if len(self.ar) == len(self.ma) == 1:
            return w, np.ones(len(w))
        return arma_innovations(w, -self.ar[1:], self.ma[1:])

    def growth_of_variance(self, steps: int) -> np.ndarray:
        impulse = np.r_[1, np.zeros(steps - 1)]
        return np.cumsum(lfilter(self.ma, np.convolve(self.ar, self.differencing), impulse) ** 2)


def sarima(y: np.ndarray, traits: Traits, log: bool = True) -> Sarima:
    """A seasonal series gets both differences and a seasonal moving average. Any other is
    differenced once if KPSS rejects a constant level at 5%."""
    log = log and traits.relative
    z, m = np.log(y) if log else y, traits.season
    differencing = np.r_[1, np.zeros(m - 1), -1] if m > 1 else np.ones(1)
    w = np.convolve(z, differencing, "valid")
    if d := int(m > 1 or wanders(w)):
        differencing, w = np.convolve(differencing, [1, -1]), np.diff(w)
    blank = Sarima("", log, differencing, np.ones(1), np.ones(1))
    means = [True] if len(differencing) == 1 else [False] if m > 1 else [True, False]
    seasonal = m if len(w) > m > 1 else 0

    def estimate(p: int, q: int, mean: bool) -> tuple[float, Sarima]:
        aicc, fit = _estimate(blank, w, p, q, seasonal, mean)
        name = f"ARIMA({p},{d},{q})" + f"(0,1,{int(seasonal > 0)})" * (m > 1)
        return aicc, replace(fit, name=name + " with drift" * (mean and len(differencing) > 1))

    found, order = {(0, 0): estimate(0, 0, means[0])}, (0, 0)
    for _ in range(2):
        for p, q in _NEXT[order]:
            if (p, q) not in found and len(w) >= 3 * (p + q) + 3:
                found[p, q] = estimate(p, q, means[0])
        order = min(found, key=lambda each: found[each][0])
    rivals = [found[order], *(estimate(*order, mean) for mean in means[1:])]
    return min(rivals, key=lambda pair: pair[0])[1]


def _estimate(
    blank: Sarima, w: np.ndarray, p: int, q: int, season: int, mean: bool
) -> tuple[float, Sarima]:
    scale, count = w.std() or 1, p + q + bool(season) + mean

    def model(free: np.ndarray) -> Sarima:
        partial = _LARGEST * np.tanh(free)
        ma = _stable(partial[p : p + q])
        if season:
            ma = np.convolve(ma, np.r_[1, np.zeros(season - 1), -partial[p + q]])
        return replace(blank, ar=_stable(partial[:p]), ma=ma, mean=w.mean() * mean, estimated=count)

    def errors(free: np.ndarray) -> np.ndarray:
        """Scaled so that the least sum of their squares is the greatest likelihood."""
        fit = model(free)
        shocks, variances = fit.innovations((w - fit.mean) / scale)
        return shocks / np.sqrt(variances) * np.exp(np.log(variances).mean() / 2)

    free = np.r_[np.full(p, 0.3), np.full(q, 0.1), [0.7] * bool(season)]
    if p + q + season:
        free = leastsq(
            errors, free, ftol=1e-4, xtol=1e-3, epsfcn=1e-10, factor=1, maxfev=30 * (count + 1)
        )[0]
    deviance = len(w) * np.log(np.mean(errors(free) ** 2) + 1e-300)
    return deviance + 2 * (count + 1) * len(w) / max(len(w) - count - 2, 1), model(free)


def _stable(partials: np.ndarray) -> np.ndarray:
    """The lag polynomial with these partial autocorrelations, whose roots are all stable."""
    terms = np.ones(1)
    for each in partials:
        terms = np.r_[terms, 0] - each * np.r_[0, terms[::-1]]
    return terms
