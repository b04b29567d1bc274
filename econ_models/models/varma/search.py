"""A damped Gauss-Newton search that keeps a VARMA stationary and invertible."""

from collections.abc import Callable
from dataclasses import dataclass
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
    real, imaginary = dgeev(companion, compute_vl=False, compute_vr=False)[:2]
    return float(np.hypot(real, imaginary).max())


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
    vector, damping, identity = start, 1e-2, np.eye(moving.sum())
    loss, state = loss_of(vector)
    for _ in range(iterations if moving.any() else 0):
        residuals, jacobian = linearise(vector, state)
        curvature, downhill = jacobian.T @ jacobian, -residuals @ jacobian
        ridge = identity * (curvature.trace() / len(downhill))
        while True:
            _, step, failed = dposv(curvature + damping * ridge, downhill)
            if not failed and np.isfinite(step).all():
                trial = vector.copy()
                trial[moving] += step
                trial_loss, trial_state = loss_of(layout.inside(trial))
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
