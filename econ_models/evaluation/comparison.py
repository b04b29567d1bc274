"""Tests of whether one forecast is really more accurate than another."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtr

from econ_models.errors import InputError, check_choice, check_count, check_share, warn
from econ_models.evaluation.accuracy import paired
from econ_models.parallel import task_rng

_LEAST_BLOCKS = 10


@dataclass(frozen=True)
class Comparison:
    """A test's outcome. `note` says what was unusual; without a test, both numbers are NaN."""

    statistic: float
    pvalue: float
    observations: int
    note: str = ""


def diebold_mariano(
    errors_a: Any,
    errors_b: Any,
    horizon: int = 1,
    power: float = 2,
    alternative: str = "two-sided",
    variance: str = "acf",
) -> Comparison:
    """Test for equal expected loss |error|**power, with Harvey, Leybourne and Newbold's correction.

    A negative statistic favours A, and `alternative="less"` tests that A is the more accurate.
    The long-run variance sums `horizon - 1` autocovariances. If that sum is negative, Bartlett
    weights are used and `note` says so; `variance="bartlett"` asks for them.
    """
    check_choice("alternative", alternative, ("two-sided", "less", "greater"))
    check_choice("variance", variance, ("acf", "bartlett"))
    if not power > 0:
        raise InputError(f"`power` must be positive, not {power!r}.")
    a, b = _errors(errors_a, errors_b, horizon)
    statistic, note = _studentise(np.abs(a) ** power - np.abs(b) ** power, horizon, variance)
    n = len(a)
    below, above = stdtr(n - 1, statistic), stdtr(n - 1, -statistic)
    pvalue = {"less": below, "greater": above, "two-sided": 2 * min(below, above)}[alternative]
    return Comparison(float(statistic), float(pvalue), n, note)


def clark_west(errors_small: Any, errors_large: Any, horizon: int = 1) -> Comparison:
    """One-sided test that a model forecasts better than the smaller one that it nests.

    The larger model is credited with the noise of estimating parameters that are zero under the
    null (Clark and West 2007). A positive statistic favours it.
    """
    small, large = _errors(errors_small, errors_large, horizon)
    statistic, note = _studentise(small**2 - large**2 + (small - large) ** 2, horizon, "bartlett")
    # They use a regression's t statistic, whose correction is that of one step.
    statistic *= np.sqrt(_effective(len(small), 1) / _effective(len(small), horizon))
    return Comparison(float(statistic), float(ndtr(-statistic)), len(small), note)


def model_confidence_set(
    losses: pd.DataFrame,
    size: float = 0.1,
    replications: int = 1000,
    seed: int = 0,
    horizon: int = 1,
) -> pd.DataFrame:
    """The models that cannot be told from the best (Hansen, Lunde and Nason 2011).

    `losses` has a row per period and a column per model. The result gives each model's mean
    `loss`, its `pvalue`, and whether it is `included` at the given size.

    The worst model is dropped while its loss is significantly above the others' mean. Each
    bootstrap sample has its own standard errors, or a short sample would drop good models far too
    often. Errors of a longer `horizon` overlap, so they are first averaged in blocks twice as long.

    With fewer than ten blocks there is no honest test: all are included, with a warning.
    """
    check_share("size", size)
    check_count("horizon", horizon)
    values = losses.to_numpy(dtype=float)
    if len(losses) < 3 or not np.isfinite(values).all():
        raise InputError("A confidence set needs every model's loss in three periods or more.")
    table = pd.DataFrame({"loss": losses.mean(), "pvalue": np.nan, "included": True})
    length = 2 * horizon if horizon > 1 else 1
    if (count := len(values) // length) < _LEAST_BLOCKS:
        warn(
            f"{len(values)} periods are too few for a confidence set at horizon {horizon}, so no "
            f"model is dropped. It needs {_LEAST_BLOCKS * length}."
        )
        return table
    blocks = np.array([each.mean(axis=0) for each in np.array_split(values, count)])
    # Models with equal losses enter once.
    distinct, twin = np.unique(
        (blocks / (np.abs(blocks).max() or 1)).round(12), axis=1, return_inverse=True
    )
    weights = task_rng(seed).multinomial(count, np.full(count, 1 / count), replications) / count
    left, pvalues, largest = list(range(distinct.shape[1])), np.ones(distinct.shape[1]), 0.0
    while len(left) > 1:
        gaps = distinct[:, left] - distinct[:, left].mean(axis=1, keepdims=True)
        centred = gaps - gaps.mean(axis=0)
        observed, means = gaps.mean(axis=0) / (centred.std(axis=0) + 1e-15), weights @ centred
        drawn = means / (np.sqrt(np.maximum(weights @ centred**2 - means**2, 0)) + 1e-15)
        largest = max(largest, np.mean(drawn.max(axis=1) >= observed.max()))
        pvalues[left.pop(observed.argmax())] = largest
    return table.assign(pvalue=pvalues[twin.ravel()], included=pvalues[twin.ravel()] > size)


def _errors(first: Any, second: Any, horizon: int) -> tuple[np.ndarray, np.ndarray]:
    check_count("horizon", horizon)
    first, second = paired(first, second)
    if not np.isfinite(first + second).all():
        raise InputError("An error is missing or infinite. Keep the periods that both forecast.")
    if len(first) <= horizon:
        raise InputError(
            f"A test at horizon {horizon} needs more than {horizon} errors; there are {len(first)}."
        )
    unit = max(np.abs(first).max(), np.abs(second).max()) or 1
    return first / unit, second / unit


def _studentise(differences: np.ndarray, horizon: int, variance: str) -> tuple[float, str]:
    """The mean loss difference over its standard error. Losses are at most 1, so 1e-12 is noise."""
    if np.abs(differences).max() < 1e-12:
        return np.nan, "identical: the two forecasts have the same loss in every period"
    if np.abs(differences - differences.mean()).max() < 1e-12:
        return np.nan, "the losses differ by the same amount in every period, so there is no test"
    spread, note = variance_of_mean(differences, horizon, variance == "bartlett"), ""
    if spread <= 1e-12 * differences.var() / _effective(len(differences), horizon):
        spread = variance_of_mean(differences, horizon)
        note = "the long-run variance was negative; Bartlett weights are used"
    return differences.mean() / np.sqrt(spread), note


def variance_of_mean(values: np.ndarray, horizon: int, bartlett: bool = True) -> Any:
    """Along the first axis, whose periods depend on those that are under `horizon` away."""
    centred = values - values.mean(axis=0)
    total = (centred**2).sum(axis=0)
    for lag in range(1, horizon):
        total += 2 * (1 - bartlett * lag / horizon) * (centred[lag:] * centred[:-lag]).sum(axis=0)
    return total / len(values) / _effective(len(values), horizon)


def cosine_terms(periods: int, horizon: int) -> int:
    """How many slow waves measure a mean's noise: one for each stretch of twice the horizon, and
    never so many that they reach quick ones. With no such stretch there is nothing to go by."""
    return min(round(0.6 * periods ** (2 / 3)), round(periods / 2 / horizon)) * (
        periods >= 2 * horizon
    )


def cosine_variance(values: np.ndarray, horizon: int) -> Any:
    """`variance_of_mean` from the first `cosine_terms`, which are also its degrees of freedom.

    A t test on it keeps its size where errors overlap heavily (Lazarus, Lewis, Stock and Watson
    2018; Coroneo and Iacone 2020).
    """
    count = len(values)
    waves = np.outer(np.arange(1, cosine_terms(count, horizon) + 1), np.arange(count) + 0.5)
    return 2 * (np.tensordot(np.cos(np.pi * waves / count), values, 1) ** 2).mean(axis=0) / count**2


def _effective(periods: int, horizon: int) -> float:
    """The length of the sample, with Harvey, Leybourne and Newbold's correction."""
    return periods + 1 - 2 * horizon + horizon * (horizon - 1) / periods
