"""The one engine for rolling origins. It alone decides which rows a fit or a forecast sees."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError, check_count
from econ_models.models.inputs import Data, future_index, position


@dataclass(frozen=True, eq=False)
class Block:
    """The origins that share one fit. It holds no row after the last of them.

    Attributes:
        data: From the first row of the fit to the last origin.
        seen: How many of those rows each origin sees.
        origin: The first origin's row in the whole series.
    """

    data: Data
    seen: range
    origin: int

    @property
    def past(self) -> Data:
        """The rows to fit on."""
        return self.data.iloc[: self.seen[0]]

    def forecasts(self, fit: Any, horizon: int = 1) -> Data:
        """A fit's forecasts from every origin in one pass, indexed by the period forecast."""
        # A fit predicts only rows that it is given, so the last one stands in for those to come.
        periods = self.data.index.append(future_index(self.data.index, horizon))
        padded = self.data.iloc[np.arange(len(periods)).clip(max=len(self.data) - 1)]
        applied = fit.apply(padded.set_axis(periods))
        path = applied.fitted if horizon == 1 else applied.fitted_ahead(horizon)
        return path.iloc[-len(self.seen) :]


def blocks(
    data: Data, first_origin: Any, refit: bool | int = True, window: int | None = None
) -> list[Block]:
    """Every origin from `first_origin` to the last row but one. The arguments are `backtest`'s."""
    first = position(data.index, first_origin, "first_origin")
    if not (origins := range(first, len(data) - 1)):
        raise InputError(f"Nothing follows {first_origin} to forecast. Choose an earlier origin.")
    if window is not None:
        check_count("window", window)
        if window > first + 1:
            raise InputError(
                f"A window of {window} rows does not fit in the {first + 1} up to {first_origin}. "
                "Shorten it or start later."
            )
    check_count("refit", every := int(refit) if refit else len(origins))
    found = []
    for origin in origins[::every]:
        fitted = window or origin + 1
        known = data.iloc[origin + 1 - fitted : min(origin + every, origins.stop)]
        found.append(Block(known, range(fitted, len(known) + 1), origin))
    return found


def outcomes_of(forecasts: pd.DataFrame, data: pd.DataFrame) -> np.ndarray:
    """What happened, for each row of a table with the columns origin, step and series."""
    aimed = data.index.get_indexer(forecasts.origin) + forecasts.step
    return data.to_numpy()[aimed, data.columns.get_indexer(forecasts.series)]
