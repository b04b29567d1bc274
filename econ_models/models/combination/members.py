"""Which small models a series gets, and why. docs/performance.md says how well they do."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from econ_models.models.combination.sarima import Sarima, estimate
from econ_models.models.combination.traits import Traits, compounds
from econ_models.models.linear import wanders

_ONE, _CHANGE = np.ones(1), np.array([1.0, -1])
_LAST_VALUE = Sarima("Last value", False, _CHANGE, _ONE, _ONE)
_LEAST_FOR_DYNAMICS, _YEARS_FOR_DYNAMICS = 12, 50


def members(
    y: np.ndarray, season: int, floor: bool, prices: bool | None
) -> tuple[Traits, np.ndarray, list[Sarima]]:
    """The traits of `y`, each period's seasonal factor, and the fitted members."""
    for lag in dict.fromkeys([1, season]):
        changes = y[lag:] - y[:-lag]
        if len(changes) > 2 and np.ptp(changes) < 1e-10:
            exact = Sarima("Exact pattern", False, _lagged(lag), _ONE, _ONE, changes.mean())
            return Traits(lag, False), np.zeros(lag), [exact]
    if len(y) < 4:
        return Traits(1, False), np.zeros(1), [_LAST_VALUE]
    traits = Traits.of(y, season)
    if inflates := prices is not False and compounds(y, season, bool(prices)):
        traits = Traits.of(y, season, relative=True)
    elif not floor and traits.season == 1:  # perhaps a growth rate that has been positive so far
        traits = Traits(1, False)
    m, plain = traits.season, replace(_LAST_VALUE, adjusted=traits.season > 1)
    kept = 1.0
    if repeats := m > 1 and len(y) >= 2 * m:
        kept = -arima(replace(_LAST_VALUE, log=traits.relative), y, (0, 1, 1), m).ma[m]
    factors = traits.moving_factors(y, float(np.clip(kept, 0.05, 1)))
    adjusted = traits.remove(y, factors)
    if inflates:
        return traits, factors, _for_prices(replace(plain, log=True), y, adjusted, season)

    # Most economic series grow faster than a line and slower than an exponential, as roots allow.
    bent = replace(plain, root=bool(min(y.min(), adjusted.min()) > 0 and (floor or m > 1)))
    level = smoothed(bent, adjusted)
    fits = [drift(level, adjusted, season), replace(level, name="Theta", mean=level.mean / 2)]
    if bent.root:
        fits.append(drift(smoothed(plain, adjusted), adjusted, season))
    if len(y) >= _LEAST_FOR_DYNAMICS:
        if settled := not wanders(adjusted):
            fits.append(arima(plain, adjusted, (1, 0, 1), mean=True))
        # A few dozen years do not show how a trend's swings die away, and fitting them adds noise.
        if season > 1 or settled or len(y) >= _YEARS_FOR_DYNAMICS or not bent.root:
            fits += [damped(plain, adjusted), arima(plain, adjusted, (1, 1, 1), mean=not settled)]
            if repeats:
                whole = replace(bent, adjusted=False)
                fits += [arima(whole, y, (1, 0, 1), m, mean=True), arima(whole, y, (0, 1, 1), m)]
            elif not settled:
                fits.append(arima(bent, adjusted, (1, 1, 1)))
    return traits, factors, [replace(f, name=f.name + " (in roots)" * f.root) for f in fits]


def _for_prices(logs: Sarima, y: np.ndarray, adjusted: np.ndarray, season: int) -> list[Sarima]:
    """Models of inflation: it returns to its mean quickly or slowly, or that mean itself moves."""
    fits = [drift(smoothed(logs, adjusted), adjusted, season)]
    if len(y) >= 7:
        fits += [arima(logs, adjusted, (1, 1, q), mean=True) for q in (0, 1)]
        fits.append(arima(logs, adjusted, (1, 2, 1)))
    if season > 1 and len(y) >= 3 * season:  # many prices are set once a year, by varying amounts
        fits.append(arima(replace(logs, adjusted=False), y, (1, 1, 0), season))
    return [replace(fit, name=f"{fit.name} (in logs)") for fit in fits]


def smoothed(blank: Sarima, y: np.ndarray) -> Sarima:
    """Simple exponential smoothing with a constant drift. A weight above 1 allows for momentum."""

    def polynomials(free: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return _ONE, np.array([1, 1.3 * expit(free[0]) - 1])

    return estimate(blank, y, polynomials, [(0.5, 2)], mean=True)


def drift(level: Sarima, y: np.ndarray, season: int) -> Sarima:
    """The smoothed `level`, moved on by the typical yearly change.

    One break should not set the trend, so the typical change is Huber's mean. The steadier the
    growth, the fewer years it takes to measure, and the more the latest ones count. A trend that
    might be noise is shrunk towards none.
    """
    z, lag = level.scaled(y), season if len(y) > 2 * season else 1
    changes = (z[lag:] - z[:-lag]) / lag
    steadiness = changes.mean() ** 2 / (np.mean(changes**2) or 1)
    weights = (1 - steadiness / 4) ** (np.arange(len(changes))[::-1] / season)
    typical = _median(changes, weights)
    reach = 2.2 * _median(np.abs(changes - typical), weights)  # 1.5 standard deviations
    for _ in range(8):
        typical += np.average(np.clip(changes - typical, -reach, reach), weights=weights)
    trust = level.mean**2 / (level.mean**2 + level.mean_error**2 or 1)
    return replace(level, name="Drift", mean=trust * typical)


def _median(values: np.ndarray, weights: np.ndarray) -> float:
    order = np.argsort(values, kind="stable")
    middles = np.cumsum(weights[order]) - weights[order] / 2
    return float(np.interp(weights.sum() / 2, middles, values[order]))


def damped(blank: Sarima, y: np.ndarray) -> Sarima:
    """Exponential smoothing with a damped trend, as the ARIMA(1,1,2) that it is."""

    def polynomials(free: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        alpha, share, slowness = expit(free)
        phi = 0.8 + 0.18 * slowness
        return np.array([1, -phi]), np.array(
            [1, alpha * (1 + share * phi) - 1 - phi, (1 - alpha) * phi]
        )

    prior = [(0.5, 2), (-1.5, 1.5), (0.5, 1.5)]
    return estimate(replace(blank, name="ETS with damped trend"), y, polynomials, prior, mean=False)


def arima(
    blank: Sarima, y: np.ndarray, order: tuple[int, int, int], season: int = 1, mean: bool = False
) -> Sarima:
    """With p and q at most 1. A `season` adds its difference and a seasonal moving average."""
    (p, d, q), seasonal = order, season > 1
    differencing = _lagged(season) if seasonal else _ONE
    for _ in range(d):
        differencing = np.convolve(differencing, _CHANGE)

    def polynomials(free: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        terms = (0.99 * np.tanh(free)).tolist()
        ar, ma = (_lagged(1, terms.pop(0)) if used else _ONE for used in (p, q))
        return ar, np.convolve(ma, _lagged(season, terms[0])) if seasonal else ma

    prior = [(0.2 if d else 0.8, 0.8)] * p + [(0.3 if d else 0, 0.8)] * q + [(0.8, 0.6)] * seasonal
    name = (
        f"ARIMA({p},{d},{q})" + "(0,1,1)" * seasonal + " with drift" * (mean and d + seasonal > 0)
    )
    return estimate(
        replace(blank, name=name, differencing=differencing), y, polynomials, prior, mean
    )


def _lagged(lag: int, weight: float = 1) -> np.ndarray:
    """The polynomial 1 - weight L^lag."""
    return np.array([1.0, *[0] * (lag - 1), -weight])
