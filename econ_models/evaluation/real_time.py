"""Intervals and winners found at each origin from the errors that were known by then.

Errors are arrays (origin, step, ...) over consecutive origins. The error of step h at origin o is
known from origin o + h.
"""

import numpy as np


def half_widths(errors: np.ndarray, level: float) -> np.ndarray:
    """The ceil((k + 1) level)-th smallest of the k known absolute errors; NaN if k is too few.

    That rank covers at least `level` when a new error is like the earlier ones.
    """
    widths = np.full(errors.shape, np.nan)
    for origin, step in np.ndindex(errors.shape[:2]):
        known = np.sort(np.abs(errors[: max(origin - step, 0), step]), axis=0)
        if len(known):
            count = (~np.isnan(known)).sum(axis=0)
            rank = np.ceil((count + 1) * level - 1e-9).astype(int)
            value = np.take_along_axis(known, (rank.clip(max=len(known)) - 1)[None], axis=0)[0]
            widths[origin, step] = np.where(rank <= count, value, np.nan)
    return widths


def covered(errors: np.ndarray, level: float) -> np.ndarray:
    """1 or 0 for whether each interval held its outcome, and NaN where either is lacking."""
    excess = np.abs(errors) - half_widths(errors, level)
    return np.where(np.isnan(excess), np.nan, excess <= 0)


def past_winners(
    errors: np.ndarray, available: np.ndarray, default: int, least: int = 4
) -> np.ndarray:
    """At each origin, the method (the last axis) with the least mean absolute error so far.

    A method must be `available` then, and have made every earlier forecast. Until `least` origins
    have passed, it is `default`.
    """
    picks = np.full(len(errors), default)
    for origin in range(least, len(errors)):
        known = np.abs(np.vstack([errors[: max(origin - s, 0), s] for s in range(errors.shape[1])]))
        if not len(known := known[~np.isnan(known).all(axis=1)]):  # a gap has no outcome
            continue
        scores = np.where(available[origin], known.mean(axis=0), np.nan)
        picks[origin] = default if np.isnan(scores).all() else np.nanargmin(scores)
    return picks
