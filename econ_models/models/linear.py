"""Least squares and moving-average weights, for the linear models."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from econ_models.errors import InputError, listing

# A regressor counts as collinear when the others leave less than this share of its sum of squares.
COLLINEAR = 1e-12


class Regression(NamedTuple):
    coefficients: np.ndarray
    standard_errors: np.ndarray
    residuals: np.ndarray
    degrees_of_freedom: int


def least_squares(design: np.ndarray, target: np.ndarray, names: Sequence[str]) -> Regression:
    """Regress each column of `target` on `design`, or say why that cannot be done."""
    rows, count = design.shape
    if rows <= count:
        raise InputError(
            f"There are {rows} usable rows for {count} coefficients; at least {count + 1} are "
            "needed. Use a longer sample, or fewer lags or series."
        )
    # Unit columns make the rank test, and the answer, independent of the units.
    norms = np.linalg.norm(design, axis=0)
    norms[norms == 0] = 1
    orthogonal, triangle = np.linalg.qr(design / norms)
    redundant = np.flatnonzero(np.diag(triangle) ** 2 < COLLINEAR)
    if len(redundant):
        raise InputError(
            f"The regressor of {listing(names[int(i)] for i in redundant)} is zero or an exact "
            "combination of the others. Look for a series that is a duplicate, is empty or never "
            "moves, or use fewer lags."
        )
    inverse = np.linalg.inv(triangle) / norms[:, None]
    coefficients = inverse @ (orthogonal.T @ target)
    residuals = target - design @ coefficients
    variance = (residuals**2).sum(axis=0) / (rows - count)
    errors = np.sqrt(np.multiply.outer((inverse**2).sum(axis=1), variance))
    return Regression(coefficients, errors, residuals, rows - count)


def forecast_covariances(
    ar: np.ndarray, sigma: np.ndarray, steps: int, ma: np.ndarray | None = None
) -> np.ndarray:
    """sum_{i<h} Psi_i Sigma Psi_i' for h = 1..steps; `ma` enters with a minus sign."""
    weights = [np.eye(len(sigma))]
    for step in range(1, steps):
        weight = -ma[step - 1] if ma is not None and step <= len(ma) else np.zeros_like(sigma)
        for lag in range(min(step, len(ar))):
            weight = weight + ar[lag] @ weights[step - 1 - lag]
        weights.append(weight)
    return np.cumsum([weight @ sigma @ weight.T for weight in weights], axis=0)


def autocorrelations(values: np.ndarray, lags: int) -> tuple[np.ndarray, np.ndarray]:
    """The ACF and the PACF from lag 0. Pairs that touch a gap are left out."""
    from statsmodels.tsa.stattools import acf, levinson_durbin

    total = acf(values, nlags=lags, missing="conservative", fft=False)
    return total, levinson_durbin(total, lags, isacov=True)[2]


def wanders(values: np.ndarray) -> bool:
    """Whether KPSS rejects a constant level at 5%, so that the series should be differenced."""
    centred, lags = values - values.mean(), int(3 * len(values) ** 0.5 / 13)
    # statsmodels has this test, but takes longer to import than a forecast may take in all.
    moving = np.convolve(centred, np.ones(lags + 1))
    return bool(np.mean(centred.cumsum() ** 2) > 0.463 * moving @ moving / (lags + 1))
