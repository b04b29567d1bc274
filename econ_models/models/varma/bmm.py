"""The bounded MM estimator of a VAR (Muler and Yohai 2013). The tuning choices are ours."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.optimize import brentq
from scipy.special import chdtri, gammaln

from econ_models.errors import InputError
from econ_models.models.inputs import stacked_lags
from econ_models.models.varma import kernels

EFFICIENCY = 0.95
ITERATIONS = 300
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
    bounded = _Problem(
        np.vstack([adjusted[:lags], y[lags:]]).T.copy(), constant, constants.cleaning
    )
    ordinary = _Problem(y.T.copy(), constant, _NO_CLEANING)

    fit, sigma, settled = _s_estimate(bounded, fit, errors.T @ errors / len(errors))
    options = [_m_estimate(problem, fit, sigma) for problem in (ordinary, bounded)]
    choice = int(options[1][1] < options[0][1])
    fit, _, converged = options[choice]
    limits = constants.efficient, *constants.cleaning
    cleaned = kernels.bounded_errors(bounded.y, fit, kernels.inverse(sigma), limits)[2].T
    ar = fit[:, :-1].reshape(size, lags, size).transpose(1, 0, 2)[::-1]
    return RobustVAR(ar, fit[:, -1], sigma, cleaned, bool(choice), settled and converged)


@dataclass(eq=False)
class _Problem:
    """`y` has a row for each series."""

    y: np.ndarray
    constant: bool
    cleaning: tuple[float, float]

    def descend(
        self, fit: np.ndarray, sigma: np.ndarray, c: float
    ) -> tuple[np.ndarray, tuple, float]:
        """A step down the loss's gradient, scaled as in reweighted least squares, and its gain."""
        settings = kernels.inverse(sigma), (c, *self.cleaning)
        state = loss, errors, cleaned = kernels.bounded_errors(self.y, fit, *settings)
        gradient, moments = kernels.bounded_slopes(errors, cleaned, fit, *settings)
        terms, step = fit.shape[1] - (not self.constant), np.zeros(fit.shape)
        _, solved, failed = dposv(moments[:terms, :terms], gradient.T[:terms] @ sigma)
        step[:, :terms] = solved.T
        # Reweighting understates the best step, so the first try goes past it.
        for length in () if failed else (1.6, 0.8, 0.3, 0.1, 0.02):
            trial = kernels.bounded_errors(self.y, moved := fit - length * step, *settings)
            if trial[0] < loss:
                return moved, trial, loss - trial[0]
        return fit, state, 0.0


def _s_estimate(
    problem: _Problem, fit: np.ndarray, sigma: np.ndarray
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Lower the robust det(Sigma), by turns in the coefficients and in Sigma."""
    (size, periods), lags = problem.y.shape, (fit.shape[1] - 1) // len(fit)
    bias = scale_bias(size, lags * size + problem.constant, periods - lags)
    # Dividing Sigma by its bias is the same as shrinking the constant, and cleaning then uses the
    # corrected Sigma too.
    c, volume = tuning(size).breakdown * np.sqrt(bias), np.inf
    for _ in range(ITERATIONS):
        fit, state, _ = problem.descend(fit, sigma, c)
        sigma, previous = kernels.reweighted_scatter(state[1], sigma, c), volume
        if not (volume := np.linalg.det(sigma)) > 1e-20**size:
            raise InputError("A VAR fits half of the periods exactly. Use fewer lags or more data.")
        if volume > previous * (1 - 1e-4):
            return fit, sigma, True
    return fit, sigma, False


def _m_estimate(
    problem: _Problem, fit: np.ndarray, sigma: np.ndarray
) -> tuple[np.ndarray, float, bool]:
    for _ in range(ITERATIONS):
        fit, state, gain = problem.descend(fit, sigma, tuning(len(sigma)).efficient)
        if gain < 1e-4:
            return fit, state[0], True
    return fit, state[0], False
