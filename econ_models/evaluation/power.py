"""Whether a test is able to fail, and to pass."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from econ_models.errors import check_count
from econ_models.parallel import run_tasks, task_rng


@dataclass(frozen=True)
class Power:
    """How often a test says yes in simulated data.

    Attributes:
        chance: The share of yeses when the claim is false.
        power: The share of yeses when it is true at the published size.
        trials: How many samples each share rests on.
    """

    chance: Any
    power: Any
    trials: int

    def __getitem__(self, test: Any) -> "Power":
        return Power(float(self.chance[test]), float(self.power[test]), self.trials)


def chance_and_power(
    trial: Callable[[np.random.Generator], tuple[Any, Any]],
    trials: int = 200,
    seed: int = 0,
    jobs: int | None = None,
    threads: bool = False,
) -> Power:
    """Simulate how often a test says yes when a claim is false, and when it is true.

    `trial(rng)` draws a sample of each kind and returns the test's two answers, the one for the
    false claim first. An answer may be a Series of several tests; then `result[name]` is one.

    >>> def trial(rng):
    ...     return rng.normal(0) > 1.645, rng.normal(2.5) > 1.645
    >>> found = em.chance_and_power(trial, trials=2000)
    >>> round(found.chance, 1), round(found.power, 1)
    (0.1, 0.8)
    """
    check_count("trials", trials)
    answers = run_tasks(partial(_draw, trial, seed), range(trials), "Power", jobs, threads)
    chance, power = (sum(1.0 * yes for yes in each) / trials for each in zip(*answers, strict=True))
    if np.ndim(chance):
        return Power(chance, power, trials)
    return Power(float(chance), float(power), trials)


def _draw(trial: Callable, seed: int, number: int) -> tuple[Any, Any]:
    # The first key keeps these draws apart from those of a grid with the same seed.
    return trial(task_rng(seed, 1, number))


def resample(
    count: int, rng: np.random.Generator, horizon: int | None = None, size: int | None = None
) -> np.ndarray:
    """`size` of the rows from 0 to `count`, drawn with replacement; by default `count` of them.

    Rows that are periods, whose forecasts reach `horizon` ahead, depend on their neighbours. They
    are drawn in circular blocks, which keep that dependence.
    """
    return resamples(1, count, rng, horizon, size)[0]


def resamples(
    trials: int,
    count: int,
    rng: np.random.Generator,
    horizon: int | None = None,
    size: int | None = None,
) -> np.ndarray:
    """A `resample` in each row."""
    size, block = size or count, max(horizon, round(count ** (1 / 3))) if horizon else 1
    starts = rng.integers(count, size=(trials, -(-size // block), 1))
    return (starts + np.arange(block)).reshape(trials, -1)[:, :size] % count


def resampled_power(
    losses: np.ndarray,
    passes: Callable[[np.ndarray, float], Any],
    published: float,
    trials: int,
    seed: int,
    **drawing: int,
) -> Power:
    """Chance and power from rows of `losses`, whose columns are first rescaled to a mean of one.

    `passes(samples, ratio)` gets every sample at once, as (row, trial, column). For each it answers
    as if the first method's losses were multiplied by `ratio`, which is one for chance and the
    `published` ratio for power. `drawing` goes to `resample`.
    """
    check_count("trials", trials)
    rng, level = task_rng(seed, 1), losses / losses.mean(axis=0)
    samples = level[resamples(trials, len(level), rng, **drawing).T]
    chance, power = (passes(samples, ratio).mean(axis=0).tolist() for ratio in (1, published))
    return Power(chance, power, trials)
