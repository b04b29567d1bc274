"""The robust simulation-based estimator: the VARMA whose VAR matches the data's robust VAR."""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from econ_models.models.inputs import stacked_lags
from econ_models.models.varma import kernels
from econ_models.models.varma.bmm import EFFICIENCY, RobustVAR, scale_bias, tuning
from econ_models.models.varma.cmle import inverse_or_nan
from econ_models.models.varma.map_kernels import implied_var, moments_of, state_space
from econ_models.models.varma.search import (
    Estimate,
    Layout,
    as_given,
    block_diagonal,
    congruence,
    minimise,
    triangle,
)
from econ_models.parallel import task_rng

ITERATIONS = 200
BURN = 200
Map = Callable[[np.ndarray], np.ndarray]


def auxiliary_map(layout: Layout, lags: int, draws: np.ndarray | None) -> Map:
    """From the AR terms, MA terms and Sigma's Cholesky factor to the VAR; exact without `draws`.

    It takes one vector of them, or several in columns.
    """
    return _map(layout, lags, None if draws is None else _summary(draws, BURN + lags))


def _map(layout: Layout, lags: int, drawn: np.ndarray | None) -> Map:
    drawn = np.eye(layout.size, layout.size + 2)[None] if drawn is None else drawn

    def evaluate(vectors: np.ndarray) -> np.ndarray:
        model = state_space(vectors.reshape(len(vectors), -1), layout.p, layout.q, layout.size)
        found = implied_var(moments_of(*model, lags, drawn), layout.size)
        return found if vectors.ndim == 2 else found[:, 0]

    return evaluate


@lru_cache(maxsize=4)
def _drawn(seed: int, size: int, first: int, kept: int) -> np.ndarray:
    """Remembered, since the orders, restrictions and readings of a model share their draws."""
    return _summary(task_rng(seed).standard_normal((size, first + kept)), first)


def _summary(draws: np.ndarray, first: int) -> np.ndarray:
    """All that `moments_of` needs of the draws of a path that is kept from `first` on."""
    (size, periods), kept = draws.shape, draws.shape[1] - first
    length, drawn = next_fast_len(2 * periods, real=True), np.zeros((periods + 1, size, size + 2))
    whole, later = (rfft(each, length) for each in (draws, draws * (np.arange(periods) >= first)))
    products = irfft(whole.conj()[:, None] * later, length)[..., :periods]
    drawn[:-1, :, :size] = products.transpose(2, 0, 1) / kept
    drawn[1:, :, size] = draws.T[::-1] / np.sqrt(kept)
    drawn[1 : first + 1, :, size + 1] = draws.T[first - 1 :: -1] / np.sqrt(kept)
    return drawn


class Match(NamedTuple):
    """The best match of `var` under the exact map, and what a simulated map needs to refine it."""

    var: RobustVAR
    layout: Layout
    constant: bool
    target: np.ndarray
    noise: np.ndarray
    whiten: np.ndarray
    moving: np.ndarray
    found: tuple[np.ndarray, float, bool]


def _search(layout: Layout, moving: np.ndarray, distance: Callable, start: np.ndarray) -> tuple:
    return minimise(distance, as_given, start, layout, moving, 1e-3, ITERATIONS)


def exact_match(
    var: RobustVAR, start: Estimate, layout: Layout, optimal: bool, constant: bool
) -> Match:
    """The exact map is cheap, so it also brings the simulated one's search near its end."""
    (periods, size), lags = var.cleaned.shape, len(var.ar)
    lower = triangle(size)
    target = np.r_[var.ar.transpose(1, 0, 2).ravel(), var.sigma[lower]]
    noise = _auxiliary_covariance(var, constant)
    # Either way the distance is on the scale of a chi-squared statistic, which sets the tolerance.
    whiten = (
        np.linalg.inv(np.linalg.cholesky(noise)) if optimal else np.eye(len(target)) * periods**0.5
    )
    moving = np.r_[layout.free, np.ones(len(lower[0]), bool)]
    vector = np.r_[start.ar.ravel(), start.ma.ravel(), np.linalg.cholesky(var.sigma)[lower]]
    search = partial(_search, layout, moving)
    distance = _distance(auxiliary_map(layout, lags, None), target, whiten, moving)
    vector, loss, converged = search(distance, vector)
    if layout.p and layout.q:
        # Nearly cancelling terms make a long valley with several minima, so try both its sides.
        valley = np.zeros(len(vector))
        valley[moving] = np.linalg.svd(distance(vector)[1][1], full_matrices=False)[2][-1]
        middle = vector - (vector @ valley) * valley
        others = [search(distance, layout.inside(middle + side * valley, 0.95)) for side in (-1, 1)]
        vector, loss, converged = min([(vector, loss, converged), *others], key=lambda fit: fit[1])
    return Match(var, layout, constant, target, noise, whiten, moving, (vector, loss, converged))


def refined(match: Match, paths: int | None, seed: int) -> Estimate:
    """Match the VAR on `paths` times its sample of simulated periods, or exactly if None."""
    var, layout, constant, target, noise, whiten, moving, (vector, loss, converged) = match
    (periods, size), lags, lower = var.cleaned.shape, len(var.ar), triangle(layout.size)
    drawn = _drawn(seed, size, BURN + lags, paths * periods) if paths else None
    distance = _distance(_map(layout, lags, drawn), target, whiten, moving)
    if paths:
        vector, loss, converged = _search(layout, moving, distance, vector)

    slopes = distance(vector)[1][1]
    projection = inverse_or_nan(slopes.T @ slopes) @ slopes.T @ whiten
    # The simulated VAR is least squares, whose noise is a little below the robust VAR's.
    spread = projection @ noise @ projection.T * (1 + (EFFICIENCY / paths if paths else 0))
    (ar, ma, entries), root = layout.split(vector), np.zeros((size, size))
    root[lower] = entries
    to_sigma = congruence(np.eye(size), root)
    # The rows between the two blocks are the mean's.
    expand = block_diagonal(
        np.eye(len(layout.free) + size, len(layout.free))[:, layout.free], to_sigma
    )
    covariance = expand @ spread @ expand.T

    long_run = np.linalg.inv(np.eye(size) - var.ar.sum(axis=0))
    terms, of_mean = len(layout.free), long_run @ var.sigma @ long_run.T / (EFFICIENCY * periods)
    covariance[terms : terms + size, terms : terms + size] = of_mean * constant
    mean = long_run @ var.constant
    return Estimate(ar, ma, mean, root @ root.T, covariance, loss, converged and var.converged)


def _distance(
    mapping: Map, target: np.ndarray, whiten: np.ndarray, moving: np.ndarray
) -> Callable[[np.ndarray], tuple[float, tuple]]:
    """The weighted distance from the target, with its gaps and their slopes by what is `moving`."""
    nudges = np.ascontiguousarray(
        1e-6 * np.eye(len(moving), len(moving) + 1, 1)[:, [True, *moving]]
    )

    def distance(vector: np.ndarray) -> tuple[float, tuple]:
        gaps = whiten @ (mapping(vector[:, None] + nudges) - target[:, None])
        return gaps[:, 0] @ gaps[:, 0], (gaps[:, 0], (gaps[:, 1:] - gaps[:, :1]) / 1e-6)

    return distance


def _auxiliary_covariance(var: RobustVAR, constant: bool) -> np.ndarray:
    """The paper's V: a multiple of least squares' covariance for the slopes, and Sigma's own."""
    lags, size = var.ar.shape[:2]
    design = stacked_lags(var.cleaned - var.cleaned.mean(axis=0) * constant, lags)[lags:]
    slopes = np.kron(var.sigma, np.linalg.inv(design.T @ design)) / EFFICIENCY
    root, (i, j) = np.linalg.cholesky(var.sigma), triangle(size)
    rescale = congruence(root, root) / np.where(i == j, 2, 1)
    rows = len(design) * scale_bias(size, design.shape[1] + constant, len(design))
    return block_diagonal(slopes, rescale @ _scatter_covariance(size) @ rescale.T / rows)


@cache
def _scatter_covariance(size: int) -> np.ndarray:
    """The S-estimate's covariance for one row, from 1,000 simulated standard normal samples.

    The estimate follows any linear change of the series, so one simulation serves every fit.
    """
    rows, c = 100 * size, tuning(size).breakdown
    estimates = []
    for errors in task_rng(0).standard_normal((1000, rows, size)):
        sigma = np.eye(size)
        for _ in range(10):
            sigma = kernels.reweighted_scatter(errors.T.copy(), sigma, c)
        estimates.append(sigma[triangle(size)])
    return rows * np.atleast_2d(np.cov(estimates, rowvar=False))
