"""Conditional maximum likelihood, with values and shocks before the sample set to their means."""

import numpy as np

from econ_models.models.inputs import stacked_lags
from econ_models.models.varma import kernels
from econ_models.models.varma.search import (
    Estimate,
    Layout,
    as_given,
    block_diagonal,
    congruence,
    minimise,
)

ITERATIONS = 500


def plain_errors(y: np.ndarray, ar: np.ndarray, ma: np.ndarray) -> np.ndarray:
    return kernels.innovations(y, ar, ma, np.zeros((y.shape[1],) * 2), np.inf, np.inf)[0]


def cmle(y: np.ndarray, layout: Layout, constant: bool) -> Estimate:
    """Minimise the log determinant of the residual covariance, from two starts."""
    skip, size = max(layout.p, layout.q), layout.size
    rows, moving = len(y) - skip, np.r_[layout.free, np.full(size, constant)]
    columns = slice(None) if moving.all() else moving  # a slice copies nothing

    def loss_of(vector: np.ndarray) -> tuple[float, tuple]:
        loss, table = kernels.whitened_errors(y, *layout.split(vector))
        return loss, (table[:, 0], table[:, 1:][:, columns])

    fits: list[tuple] = []
    for start in _starts(y, layout, constant):
        known = fits[0][0] if fits and fits[0][2] else None
        fits.append(minimise(loss_of, as_given, start, layout, moving, 1e-6, ITERATIONS, known))
    vector, loss, converged = min(fits, key=lambda fit: fit[1])
    ar, ma, mean = layout.split(vector)
    jacobian, errors = loss_of(vector)[1][1], plain_errors(y - mean, ar, ma)[skip:]
    sigma = errors.T @ errors / rows
    covariance = np.zeros((len(vector),) * 2)
    covariance[np.ix_(moving, moving)] = inverse_or_nan(jacobian.T @ jacobian)
    covariance = block_diagonal(covariance, congruence(sigma, sigma) / rows)
    return Estimate(ar, ma, mean, sigma, covariance, loss, converged)


def inverse_or_nan(information: np.ndarray) -> np.ndarray:
    """NaN when the parameters are not identified, so that no standard error looks precise."""
    try:
        np.linalg.cholesky(information)
        return np.linalg.inv(information)
    except np.linalg.LinAlgError:
        return np.full(information.shape, np.nan)


def _starts(y: np.ndarray, layout: Layout, constant: bool) -> list[np.ndarray]:
    """Hannan and Rissanen's regression on a long VAR's residuals, and white noise."""
    mean, size = y.mean(axis=0) * constant, layout.size
    centred = y - mean
    long = stacked_lags(centred, max(min(8, len(y) // (5 * size)), 1), 0)
    shocks = centred - long @ np.linalg.lstsq(long, centred)[0]
    design = np.hstack([stacked_lags(centred, layout.p, 0), -stacked_lags(shocks, layout.q, 0)])
    terms = np.linalg.lstsq(design, centred)[0].reshape(-1, size, size)
    regression = np.r_[terms.transpose(0, 2, 1).ravel() * layout.free, mean]
    return [layout.inside(regression, 0.95), np.r_[np.zeros(len(layout.free)), mean]]
