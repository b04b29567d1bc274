"""A damped Gauss-Newton search that keeps a VARMA stationary and invertible."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg.lapack import dgeev, dposv

LARGEST_ROOT = 0.999
RUNAWAY = 10


def radius(matrices: np.ndarray) -> float:
    """The largest modulus among the inverse roots of I - A_1 z - ... - A_p z^p."""
    if not len(matrices):
        return 0.0
    companion = matrices[0]
    if len(matrices) > 1:
        companion = np.eye(len(matrices) * len(companion), k=-len(companion))
        companion[: matrices.shape[1]] = np.hstack(list(matrices))
    if len(companion) == 2:  # the usual case, and asked at every step of a search
        (a, b), (c, d) = companion.tolist()
        root = cmath.sqrt((a - d) * (a - d) + 4 * b * c)
        return max(abs(a + d + root), abs(a + d - root)) / 2
    real, imaginary = dgeev(companion, compute_vl=False, compute_vr=False)[:2]
    return max(map(math.hypot, real.tolist(), imaginary.tolist()))


@cache
def triangle(size: int) -> tuple[np.ndarray, ...]:
    """The rows and columns of a lower triangle, which is how a vector holds a covariance."""
    return np.tril_indices(size)


def congruence(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The matrix that takes a lower triangle E to that of left E right' plus its transpose."""
    i, j = triangle(len(left))
    return left[i][:, i] * right[j][:, j] + left[j][:, i] * right[i][:, j]


def block_diagonal(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """SciPy's `block_diag`, which would take a twentieth of a fit's time."""
    both = np.zeros(np.add(first.shape, second.shape))
    both[: len(first), : first.shape[1]], both[len(first) :, first.shape[1] :] = first, second
    return both


@dataclass(frozen=True, eq=False)
class Layout:
    """A parameter vector holds the AR terms, the MA terms, and then whatever an estimator adds."""

    p: int
    q: int
    size: int
    free: np.ndarray  # which AR and MA terms are estimated

    def split(self, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        terms = vector[: len(self.free)].reshape(-1, self.size, self.size)
        return terms[: self.p], terms[self.p :], vector[len(self.free) :]

    def inside(self, vector: np.ndarray, limit: float = LARGEST_ROOT) -> np.ndarray:
        """Shrink, in place, a polynomial whose roots are beyond the limit. Zeros stay zeros."""
        for matrices in self.split(vector)[:2]:
            if (largest := radius(matrices)) > limit:
                matrices *= ((limit / largest) ** np.arange(1, len(matrices) + 1))[:, None, None]
        return vector


@dataclass(frozen=True, eq=False)
class Estimate:
    """`covariance` is that of the AR terms, MA terms, mean and lower triangle of Sigma, in turn."""

    ar: np.ndarray
    ma: np.ndarray
    mean: np.ndarray
    sigma: np.ndarray
    covariance: np.ndarray
    loss: float  # on the scale of a chi-squared statistic
    settled: bool

    @property
    def converged(self) -> bool:
        # The data's own units would do only for series whose shocks are alike in size.
        size = np.sqrt(self.sigma.diagonal())
        units = size / size[:, None]
        return self.settled and not runs_away(self.ar * units, self.ma * units)


def runs_away(ar: np.ndarray, ma: np.ndarray) -> bool:
    """Nearly cancelling AR and MA terms can grow together without end; that is no optimum."""
    return min(np.abs(terms).max(initial=0) for terms in (ar, ma)) > RUNAWAY


def as_given(vector: np.ndarray, state: tuple) -> tuple:
    """The `linearise` of a loss whose state is its residuals and their Jacobian already."""
    return state


def minimise(
    loss_of: Callable[[np.ndarray], tuple[float, Any]],
    linearise: Callable[[np.ndarray, Any], tuple[np.ndarray, np.ndarray]],
    start: np.ndarray,
    layout: Layout,
    moving: np.ndarray,
    tolerance: float,
    iterations: int,
    known: np.ndarray | None = None,
) -> tuple[np.ndarray, float, bool]:
    """The minimiser, its loss, and whether the loss stopped falling by `tolerance` a step.

    `loss_of` also returns a state, from which `linearise` gives the residuals and their Jacobian by
    the `moving` parameters. The search gives up when it nears a minimum that is already `known`.
    """
    vector, damping, moves = start, 1e-2, np.eye(len(moving))[:, moving]
    ridge = moves.T @ moves / max(moving.sum(), 1)
    loss, state = loss_of(vector)
    for _ in range(iterations if moving.any() else 0):
        residuals, jacobian = linearise(vector, state)
        curvature, downhill = jacobian.T @ jacobian, -(residuals @ jacobian)
        size = sum(curvature.diagonal().tolist())
        while True:
            _, step, failed = dposv(curvature + damping * size * ridge, downhill)
            if not failed and math.isfinite(step @ step):
                trial_loss, trial_state = loss_of(trial := layout.inside(vector + moves @ step))
                if trial_loss < loss:
                    break
            damping *= 5
            if damping > 1e6:
                return vector, loss, bool(np.isfinite(loss))
        gain, promised = loss - trial_loss, step @ (2 * downhill - curvature @ step)
        vector, loss, state = trial, trial_loss, trial_state
        if known is not None and np.abs(vector - known).max() < 0.05:
            return vector, np.inf, False
        if gain < tolerance:
            return vector, loss, True
        damping *= max(0.2, 1 - (2 * min(gain / promised, 1) - 1) ** 3)
    return vector, loss, not moving.any()
