"""Whether a forecast has seen its own future: change that future, and see whether it moves."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from econ_models.errors import InputError, caught_warnings, listing, warn
from econ_models.models.inputs import Data, as_frame
from econ_models.parallel import progress, task_rng

_REPEATS = 15  # by luck, so many runs all lie above so many others once in 155 million times


@dataclass(frozen=True, eq=False, repr=False)
class LookAhead:
    """The outcome of `looks_ahead`.

    Attributes:
        found: Whether any forecast has looked ahead.
        periods: Those whose forecast moves when their own outcome or a later one is changed.
        random: Whether the forecasts differ between runs on the same data. Only a leak that is
            larger than that noise can then be found.
    """

    found: bool
    periods: pd.Index
    random: bool

    def __repr__(self) -> str:
        text = f"The forecasts of {listing(self.periods, 4)} look ahead." if self.found else ""
        noise = " The pipeline is random, which can hide a leak: fix its seed, and check again."
        return (text or "No forecast was seen to look ahead.") + noise * self.random


def looks_ahead(pipeline: Callable[[Data], Data], data: Data, seed: int = 0) -> LookAhead:
    """Change the data from each period on, and find the forecasts that move though they should not.

    `pipeline(data)` does everything, from preparing the data to forecasting, and returns one-step
    forecasts indexed by the period forecast. It runs up to three times for each of them.

    >>> y = em.load("iran_growth").iloc[:, 0]
    >>> em.looks_ahead(lambda y: y.expanding().mean().shift(), y).found
    False
    >>> em.looks_ahead(lambda y: (y.shift() + y.mean()) / 2, y).found
    True
    """
    if not (isinstance(data, Data) and data.index.equals(data.index.unique().sort_values())):
        raise InputError("Pass a Series or DataFrame with one row for each period, in time order.")
    if not isinstance(first := pipeline(data.copy()), Data) or not first.index.is_unique:
        raise InputError("The pipeline must return a Series with one forecast for each period.")
    columns = as_frame(first).columns

    def run(given: Data) -> np.ndarray:
        """By period and series. A missing forecast is a huge one, so that its coming counts."""
        with caught_warnings():
            made = as_frame(pipeline(given.copy())).reindex(data.index, columns=columns)
        return np.nan_to_num(made.to_numpy(float), nan=1e300, posinf=1e300, neginf=-1e300)

    usual = [run(data) for _ in range(3)]
    known = np.abs(usual[0]) < 1e300
    if not known.any():
        raise InputError("Index the pipeline's forecasts like the data, by the period forecast.")
    rounding = 1e-9 * np.abs(np.where(known, usual[0], 0)).max(axis=0) + 1e-300

    def varies() -> bool:
        return bool((np.ptp(usual, axis=0) > rounding).any())

    def moved(runs: list[np.ndarray]) -> np.ndarray:
        gaps = np.min(runs, 0) - np.max(usual, 0), np.min(usual, 0) - np.max(runs, 0)
        return ((np.maximum(*gaps) > rounding) & known).any(axis=1)

    leaks, responds, rng = np.zeros(len(data), bool), False, task_rng(seed)
    for cut in progress(np.flatnonzero(known.any(axis=1))[::-1], "Changing the future"):
        errors = []
        for changed in _changes(data, cut, rng) if not leaks[cut] else ():
            try:
                seen = moved(runs := [run(changed)])
                responds |= bool(seen.any())
                while (seen & ~leaks)[: cut + 1].any():  # a leak, unless luck did it
                    usual += [run(data) for _ in range(_REPEATS - len(usual))]
                    seen = moved(runs := [*runs, run(changed)])
                    if len(runs) >= (_REPEATS if varies() else 3):
                        leaks[: cut + 1] |= seen[: cut + 1]
                        break
            except Exception as error:  # the changed values may lie outside what it accepts
                errors.append(error)
        if len(errors) == 3:
            text = f"The pipeline fails on other values from {data.index[cut]}: {errors[0]!r}."
            raise InputError(f"{text} Let it accept them.") from errors[0]
    if not responds and known.any(axis=1).sum() > 1:
        warn("No forecast moved at all. Check that the pipeline uses its argument, and no copy.")
    return LookAhead(bool(leaks.any()), data.index[leaks], varies())


def _changes(data: Data, cut: int, rng: np.random.Generator) -> Iterator[Data]:
    """The rows from `cut` raised, lowered and redrawn: a maximum or a choice may feel only one."""
    frame = as_frame(data)
    columns = frame.select_dtypes("number").columns
    y = frame[columns].to_numpy(float)
    low, high, late = np.nanmin(y, axis=0), np.nanmax(y, axis=0), y[cut:]
    draw, span = rng.uniform(0.1, 0.9, late.shape), np.where(high > low, high - low, 1)
    lowered = np.where(low >= 0, low * draw, low - 3 * span * draw)  # a logarithm still exists
    for values in (high + 3 * span * draw, lowered, low + (high - low) * draw):
        changed = frame.copy()
        changed[columns] = np.vstack([y[:cut], values + 0 * late])
        yield changed if data.ndim == 2 else changed.iloc[:, 0].rename(data.name)
