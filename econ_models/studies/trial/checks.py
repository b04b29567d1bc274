"""The checks of one series of forecasts. Each is indexed by the period that it forecasts."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr

from econ_models.data.index import cycle_of
from econ_models.evaluation.backtest import backtest
from econ_models.evaluation.lasting import Advantage, advantage
from econ_models.models.ar import AR
from econ_models.models.automatic import Automatic

_LEAST_FOR_AR, _REFIT = 12, 6


def simple_rivals(actual: pd.Series, scored: pd.Index, horizon: int = 1) -> pd.DataFrame:
    """Forecasts from the outcomes known `horizon` rows earlier, if they reach half of `scored`."""
    y, season = actual.loc[actual.first_valid_index() : scored[-1]], cycle_of(actual.index)
    if season == 7 and y.count() <= (y.index[-1] - y.index[0]).n:  # trading days count as rows
        y, season = y.dropna(), 1
    row = pd.Series(np.arange(len(y)), y.index)
    last, seen = y.ffill(), row.where(y.notna()).ffill()
    trend = last + (last - y.iloc[0]) / seen.clip(lower=1) * (row - seen + horizon)
    rules = {"Mean": y.expanding().mean(), "Last value": last, "Last value and trend": trend}
    made = pd.DataFrame(rules).shift(horizon)
    if season > 1:
        made["Same season"] = y.shift(season * -(-horizon // season))
    if (first := max(row[scored[0]] - horizon, _LEAST_FOR_AR - 1)) + horizon < len(y):
        past, model = (
            y if season > 1 else y.reset_index(drop=True),
            {"AR": Automatic(AR(2, select="bic"))},
        )
        run = backtest(model, past, past.index[first], horizon, None, _REFIT, "list").forecasts
        made["AR"] = run.forecast[run.step == horizon].set_axis(y.index[first + horizon :])
    return made.loc[scored].dropna(axis=1, thresh=-(-len(scored) // 2))


def gain(
    losses: pd.Series, rival: pd.Series, horizon: int, tried: int, size: float | None = None
) -> Advantage:
    """With the power to find losses that are smaller by the share `size`."""
    variance = "cosine" if horizon > 1 else "bartlett"
    return advantage(losses, rival, horizon, size and 1 - size, tried=tried, variance=variance)


class Surprises(NamedTuple):
    correlation: float
    pvalue: float
    warning: bool
    parts: np.ndarray


def surprises(
    actual: pd.Series, forecast: pd.Series, rivals: pd.DataFrame, horizon: int = 1
) -> Surprises:
    """The correlation of the `parts` of the outcomes and the forecasts that the rivals leave.

    Up to one rival for each five periods is used, the best first.
    """
    table = np.column_stack([rivals, actual[rivals.index], forecast[rivals.index]])
    table, used = table[~np.isnan(table[:, -2:]).any(axis=1)], list[int]()

    def unexplained(columns: list[int]) -> np.ndarray:
        known = table[:, [*columns, -2, -1]][~np.isnan(table[:, columns]).any(axis=1)]
        x, y = np.hsplit(known - known.sum(axis=0) / max(len(known), 1), [-2])
        return y - x @ np.linalg.lstsq(x, y)[0]

    left = [k for k in range(rivals.shape[1]) if 2 * np.isfinite(table[:, k]).sum() >= len(table)]
    for _ in range(min(max(len(table) // 5, 1), len(left))):
        used.append(
            min(sorted({*left} - {*used}), key=lambda k: unexplained([*used, k])[:, 0].var())
        )
    free = len(parts := unexplained(used)) / horizon - len(used) - 2
    if free < 1 or (parts.std(axis=0) <= 1e-9 * np.abs(table[:, -2]).max()).any():
        return Surprises(np.nan, np.nan, False, parts)
    r = np.corrcoef(parts.T)[0, 1]
    p = stdtr(free, -r * np.sqrt(free / max(1 - r**2, 1e-12)))
    return Surprises(r, p, bool(r > 0.7 and p < 0.05), parts)
