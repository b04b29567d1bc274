"""The members that the combination had in release f59db6e."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import leastsq, minimize_scalar
from scipy.signal import lfilter

from econ_models.models.combination.sarima import Sarima
from econ_models.models.combination.smoothers import Smoother
from econ_models.models.combination.traits import Traits
from econ_models.models.linear import wanders

Member = Smoother | Sarima
# The orders (p, q) to try next, if this one is the best so far.
_NEXT = {(0, 0): [(0, 1), (1, 0)], (0, 1): [(1, 1), (0, 2)], (1, 0): [(1, 1), (2, 0)]}
_LARGEST = 0.99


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


def in_logs(
    member: Callable[[np.ndarray, Traits], Smoother], y: np.ndarray, traits: Traits
) -> Smoother:
    fit = member(np.log(y), traits._replace(relative=False))
    return replace(fit, name=f"{fit.name} (in logs)", log=True)


def drift(y: np.ndarray, traits: Traits) -> Smoother:
    """Theta's level, moved on by the average change so far."""
    fit = theta(y, traits)
    adjusted = traits.remove(y, fit.seasons)
    return replace(fit, name="Drift", trend=(adjusted[-1] - adjusted[0]) / (len(y) - 1))


def theta(y: np.ndarray, traits: Traits) -> Smoother:
    """Simple smoothing of the adjusted series, with half of its linear trend as a drift."""
    factors = traits.factors(y)
    adjusted = traits.remove(y, factors)
    slope = np.polyfit(np.arange(len(y)), adjusted, 1)[0]

    def fit(alpha: float) -> tuple[float, float]:
        """The sum of squared errors, and the starting level that makes it least."""
        errors = lfilter([1, -1], [1, alpha - 1], adjusted - slope / 2 * np.arange(1, len(y) + 1))
        fading = (1 - alpha) ** np.arange(len(y))
        level = errors @ fading / (fading @ fading)
        return np.sum((errors - level * fading) ** 2), level

    alpha = minimize_scalar(lambda a: fit(a)[0], bounds=(0.1, 0.9999), method="bounded").x
    return Smoother(
        "Theta", traits, factors, fit(alpha)[1], alpha, slope / 2, estimated=2 + traits.season
    )
