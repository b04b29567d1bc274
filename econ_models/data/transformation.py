"""Logs, seasonal means, differences and a scale: the way there, and the way back."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from econ_models.data.index import ordinals
from econ_models.data.periods import periods_where
from econ_models.errors import InputError


class Transformation(NamedTuple):
    """The steps, in the order in which they are taken.

    Attributes:
        log: Whether to take logs.
        difference: How many times to difference, after the `seasonal` means are subtracted.
        seasonal: One mean for each season of the year.
        scale: What to divide by at the end; for a table, a Series with a number for each column.
    """

    log: bool = False
    difference: int = 0
    seasonal: np.ndarray = np.zeros(1)
    scale: Any = None

    def factors(self, index: pd.Index, ahead: Any = 0) -> Any:
        """The seasonal mean of each period, or of the one so far `ahead` of it."""
        season = len(self.seasonal)
        return self.seasonal[(ordinals(index) + ahead) % season] if season > 1 else 0

    def level(self, series: Any) -> Any:
        """One series or a table of them, as it is before differencing."""
        if self.log and (series.to_numpy() <= 0).any():
            name, wrong = next((n, s <= 0) for n, s in pd.DataFrame(series).items() if s.min() <= 0)
            raise InputError(
                f"Logs need positive values. '{name}' is zero or negative in "
                f"{periods_where(wrong, series)}. Correct the value, or pass levels and not rates."
            )
        level = np.log(series) if self.log else series
        return level - self.factors(series.index) if len(self.seasonal) > 1 else level

    def apply(self, data: Any) -> Any:
        """Every step. The rows that differencing loses stay, as NaN."""
        data = self.level(data)
        for _ in range(self.difference):
            data = data.diff()
        return data if self.scale is None else data / self.scale

    def undo(self, levels: np.ndarray, index: pd.Index, ahead: Any = 0) -> np.ndarray:
        """The inverse of `level`."""
        levels = levels + self.factors(index, ahead)
        with np.errstate(over="ignore"):
            return np.exp(levels) if self.log else levels

    def restorer(self, data: Any) -> Callable[[np.ndarray, int], np.ndarray]:
        """A function that puts forecasts, made from the first `rows` of `data`, in its units."""
        levels, scale = (
            self.level(data).to_numpy(),
            np.asarray(1 if self.scale is None else self.scale),
        )

        def restore(forecasts: np.ndarray, rows: int) -> np.ndarray:
            path = summed(forecasts * scale, levels[:rows], self.difference)
            return self.undo(path, data.index[:1], rows + np.arange(len(path)))

        return restore

    def restore(self, forecasts: np.ndarray, past: Any) -> np.ndarray:
        """Forecasts of the periods after `past`, in its units."""
        return self.restorer(past)(forecasts, len(past))


def summed(changes: np.ndarray, levels: np.ndarray, times: int) -> np.ndarray:
    """The path that continues `levels`, given its differences of this order."""
    for order in reversed(range(times)):
        changes = np.diff(levels, order, axis=0)[-1] + changes.cumsum(axis=0)
    return changes
