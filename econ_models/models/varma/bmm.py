"""The bounded MM estimator of a VAR (Muler and Yohai 2013). The tuning choices are ours."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri, gammaln

from econ_models.errors import InputError
from econ_models.models.inputs import stacked_lags
from econ_models.models.varma import kernels

EFFICIENCY = 0.95
_NO_CLEANING = (np.inf, np.inf)


class Tuning(NamedTuple):
    """Bisquare constants for 50% breakdown and for 95% efficiency, and where cleaning fades in."""

    breakdown: float
    efficient: float
    cleaning: tuple[float, float]


@cache
def tuning(size: int) -> Tuning:
    d, weights = np.polynomial.legendre.leggauss(80)

    def moments(c: float) -> tuple[np.ndarray, np.ndarray]:
        """1 - (d / c)^2 at nodes on (0, c), and their probabilities under the chi distribution."""
        x = c * (d + 1) / 2
        density = (size - 1) * np.log(x) - x**2 / 2 - (size / 2 - 1) * np.log(2) - gammaln(size / 2)
        return 1 - (x / c) ** 2, weights * c / 2 * np.exp(density)

    def mean_loss(c: float) -> float:
        inside, chance = moments(c)
        return 1 - chance @ inside**3

    def efficiency(c: float) -> float:
        inside, chance = moments(c)
        slope = chance @ (inside**2 - 4 * inside * (1 - inside) / size)
        return slope**2 / (chance @ (inside**4 * c**2 * (1 - inside)) / size)

    low, high = np.sqrt(chdtri(size, [0.025, 0.001]))
    return Tuning(
        brentq(lambda c: mean_loss(c) - 0.5, 1, 40),
        brentq(lambda c: efficiency(c) - EFFICIENCY, 2, 40),
        (low, high),
    )


def scale_bias(size: int, terms: int, rows: int) -> float:
    """The S-estimate of Sigma over the truth, when each equation has `terms` coefficients.

    Least squares gives 1 - terms / rows. An S-estimate chooses its rows too, and so overfits more.
    The exponent was fitted to simulations, and a test holds it to them.
    """
    return (1 - terms / rows) ** (1 + 3.2 / size**1.6)


@dataclass(frozen=True, eq=False)
class RobustVAR:
    """`ar` is (lag, row, column). `bounded` says whether the cleaned residuals won the choice."""

    ar: np.ndarray
    constant: np.ndarray
    sigma: np.ndarray
    cleaned: np.ndarray
    bounded: bool
    converged: bool


def choose_lags(adjusted: np.ndarray, least: int, most: int, constant: bool) -> int:
    """The order with the least AIC, by least squares on the same rows."""
    centred, size = adjusted - adjusted.mean(axis=0) * constant, adjusted.shape[1]
    design, target = stacked_lags(centred, most)[most:], centred[most:]

    def aic(lags: int) -> float:
        errors = (
            target - design[:, : lags * size] @ np.linalg.lstsq(design[:, : lags * size], target)[0]
        )
        return np.linalg.slogdet(errors.T @ errors)[1] + 2 * lags * size**2 / len(target)

    return min(range(least, most + 1), key=aic)


def bmm(y: np.ndarray, adjusted: np.ndarray, lags: int, constant: bool = True) -> RobustVAR:
    """Fit from least squares on the outlier-`adjusted` series, which also gives the first lags."""
    size, constants = y.shape[1], tuning(y.shape[1])
    oldest_first = [adjusted[k : k - lags] for k in range(lags)]
    design = np.column_stack([*oldest_first, np.full(len(y) - lags, constant)])
    fit = np.ascontiguousarray(np.linalg.lstsq(design, adjusted[lags:])[0].T)
    errors = adjusted[lags:] - design @ fit.T
    ordinary, bounded = y.T.copy(), np.vstack([adjusted[:lags], y[lags:]]).T.copy()

    # Dividing Sigma by its bias is the same as shrinking the constant, and cleaning then uses the
    # corrected Sigma too.
    terms, sigma = lags * size + constant, errors.T @ errors / len(errors)
    limits = constants.breakdown * scale_bias(size, terms, len(errors)) ** 0.5, *constants.cleaning
    fit, sigma, _, settled = kernels.descend(bounded, fit, sigma, limits, constant, True)
    if not np.linalg.det(sigma) > 1e-20**size:
        raise InputError("A VAR fits half of the periods exactly. Use fewer lags or more data.")

    options = [
        kernels.descend(series, fit, sigma, (constants.efficient, *cleaning), constant, False)
        for series, cleaning in [(ordinary, _NO_CLEANING), (bounded, constants.cleaning)]
    ]
    choice = int(options[1][2] < options[0][2])
    fit, *_, converged = options[choice]
    cleaned = kernels.bounded_errors(bounded, fit, sigma, limits)[2].T
    ar = fit[:, :-1].reshape(size, lags, size).transpose(1, 0, 2)[::-1]
    return RobustVAR(ar, fit[:, -1], sigma, cleaned, bool(choice), settled and converged)
