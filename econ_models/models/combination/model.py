"""The combination as a model: which members a series gets, and their median with its intervals."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from econ_models.data.index import cycle_of as cycle_of
from econ_models.errors import InputError, caught_warnings, check_count, check_share
from econ_models.models.base import Interval, Result, UnivariateModel
from econ_models.models.combination.sarima import Sarima, sarima
from econ_models.models.combination.smoothers import Smoother, drift, ets, in_logs, theta
from econ_models.models.combination.traits import Traits, compounds
from econ_models.models.inputs import describe, future_index

Member = Smoother | Sarima
# Older values add little, and 52 weeks fall behind the calendar by a week in six years.
_MOST_PERIODS, _MOST_WEEKS = 600, 6 * 52


@dataclass(frozen=True)
class Combination(UnivariateModel):
    """The median of automatic ETS, automatic seasonal ARIMA, Theta, and a level with a drift.

    A short series gets the members that can fit it, and a gap is interpolated. An interval allows
    for the members' own errors and for their disagreement.

    Args:
        season: The periods in a cycle. By default that is a year, or a week for daily data.
        floor: Whether a series that has never been negative is kept from going below zero.

    >>> prices = em.load("us_macro").CPIAUCSL[:"2019Q4"]
    >>> em.Combination().fit(prices).forecast(4).round().is_monotonic_increasing
    True
    """

    season: int | None = None
    floor: bool = True

    def __post_init__(self) -> None:
        if self.season is not None:
            check_count("season", self.season)

    def _fit_series(self, series: pd.Series) -> "CombinationResult":
        if series.count() < 2:
            raise InputError(
                f"{describe(series)} has {series.count()} values, and needs at least two."
            )
        season = self.season or cycle_of(series.index)
        most = _MOST_WEEKS if season == 52 else max(_MOST_PERIODS, 4 * season)
        first = max(int(series.notna().argmax()), len(series) - most)
        unit = float(series.abs().mean()) or 1
        y = filled(series.to_numpy()[first:], season) / unit
        with caught_warnings():
            traits, fits = _members(y, season, self.floor)
            variances = [_variance(y, fit, traits.relative) for fit in fits]
        params = pd.Series(
            np.sqrt(variances) * (1 if traits.relative else unit), [f.name for f in fits]
        )
        return CombinationResult(self, series, params, traits, fits, unit, series.index[first])


def filled(y: np.ndarray, season: int) -> np.ndarray:
    """Gaps interpolated, keeping the seasons if there are any."""
    known, time = ~np.isnan(y), np.arange(len(y))
    if known.all():
        return y
    guess = np.interp(time, time[known], y[known])
    with caught_warnings():
        traits = Traits.of(guess, season)
    for _ in range(3):  # each guess mends the factors for the next
        factors = np.resize(traits.factors(guess), len(y))
        line = np.interp(time, time[known], traits.remove(y, factors)[known])
        guess = np.where(known, y, line * factors if traits.relative else line + factors)
    return guess


def _members(y: np.ndarray, season: int, floor: bool) -> tuple[Traits, list[Member]]:
    one = np.ones(1)
    last_value = Sarima("Last value", False, np.array([1.0, -1]), one, one)
    for lag in dict.fromkeys([1, season]):
        changes = y[lag:] - y[:-lag]
        if len(changes) > 2 and np.ptp(changes) < 1e-10:
            differencing = np.r_[1, np.zeros(lag - 1), -1]
            exact = Sarima("Exact pattern", False, differencing, one, one, changes.mean())
            return Traits(lag, False), [exact]
    if len(y) < 4:
        return Traits(1, False), [last_value]
    traits = Traits.of(y, season)
    if not floor and traits.season == 1:  # perhaps a growth rate that has been positive so far
        traits = Traits(1, traits.relative and compounds(y, season))
    members: list[Callable[..., Any]] = [ets, theta, drift] if len(y) >= 10 else [theta, drift]
    if traits.relative and compounds(y, season):
        members = [*(partial(in_logs, member) for member in members), sarima]
    else:  # logs suit seasons and short steps, but over years they make any drift exponential
        members.append(partial(sarima, log=traits.season > 1 or season > 4))
    fits: list[Member] = []
    for member in members if len(y) >= 7 else members[:-1]:
        try:
            fit = member(y, traits)
            if np.isfinite(fit.path(y, 1)[-1]):
                fits.append(fit)
        except (ValueError, ArithmeticError, np.linalg.LinAlgError):
            continue  # `params` lists those that did fit
    return traits, fits or [replace(last_value, log=traits.relative)]


def _variance(y: np.ndarray, fit: Member, relative: bool) -> float:
    """Of the one-step errors, with the last third counting as much as the whole."""
    predicted = fit.path(y, 0)
    errors = np.log(y / np.maximum(predicted, y / 10)) if relative else y - predicted
    squares = errors[np.isfinite(errors)] ** 2
    freedom = max(len(squares) - fit.estimated, len(squares) / 4)
    return (
        (squares.mean() + squares[-max(len(squares) // 3, 6) :].mean()) / 2 * len(squares) / freedom
    )


@dataclass(repr=False, eq=False)
class CombinationResult(Result):
    """`params` has each member's one-step standard error, as a share if `traits.relative`."""

    traits: Traits
    fits: list[Member]
    unit: float
    start: Any

    def members(self, steps: int = 1) -> pd.DataFrame:
        """Each member's forecasts."""
        ahead = future_index(self.data.index, steps)
        table = pd.DataFrame(self._paths(steps)[:, -steps:].T, ahead, self.params.index)
        table.attrs = dict(self.data.attrs)
        return table

    def _paths(self, steps: int) -> np.ndarray:
        values = self.data.to_numpy()
        first = max(self.data.index.searchsorted(self.start), int(np.isfinite(values).argmax()))
        # The seasons were estimated in their order from `start`.
        if self.traits.season > 1 and first < len(values):
            first += -_periods_between(self.start, self.data.index, first) % self.traits.season
        if not np.isfinite(values[first:]).any():
            first = int(np.isfinite(values).argmax())
        y = filled(values[first:], self.traits.season) / self.unit
        if self.traits.relative and y.min() <= 0:
            raise InputError(
                f"{describe(self.data)} was fitted in ratios, but is not always positive."
            )
        paths = np.full((len(self.fits), len(values) + steps), np.nan)
        paths[:, first:] = [fit.path(y, steps) * self.unit for fit in self.fits]
        return np.maximum(paths, self._least())

    def _least(self) -> float:
        if self.traits.relative and self.model.floor:
            return self.data.min() / 100
        return 0 if self.model.floor and self.data.min() >= 0 else -np.inf

    def _fitted(self) -> np.ndarray:
        return np.median(self._paths(0), axis=0)

    def _forecast(self, steps: int) -> np.ndarray:
        return np.median(self._paths(steps)[:, -steps:], axis=0)

    def _forecast_variance(self, steps: int) -> np.ndarray:
        return self._spread(self._paths(steps)[:, -steps:], in_logs=False) ** 2

    def _spread(self, paths: np.ndarray, in_logs: bool) -> np.ndarray:
        steps, centre = paths.shape[1], np.median(paths, axis=0)
        own = self.params.to_numpy() ** 2 @ [f.growth_of_variance(steps) for f in self.fits]
        # The trend is estimated too, and its error grows with the horizon.
        own *= (1 + np.arange(1, steps + 1) / self.data.count()) / len(self.fits)
        if in_logs:
            return np.sqrt(own + np.minimum(paths.var(axis=0) / centre**2, 0.25))
        return np.sqrt(own * (centre**2 if self.traits.relative else 1) + paths.var(axis=0))

    def interval(self, steps: int = 1, level: float = 0.95) -> Interval:
        """Student's t intervals, around the logarithm if the series moves in proportion."""
        check_count("steps", steps)
        check_share("level", level)
        paths = self._paths(steps)[:, -steps:]
        centre, in_logs = np.median(paths, axis=0), self.traits.relative and self.model.floor
        degrees = max(self.data.count() - 2, 1)
        margin = stdtrit(degrees, 0.5 + level / 2) * self._spread(paths, in_logs)
        ends = centre * np.exp([-margin, margin]) if in_logs else centre + [-margin, margin]
        return Interval(*(self._ahead(np.maximum(end, min(self._least(), 0))) for end in ends))


def _periods_between(start: Any, index: pd.Index, row: int) -> int:
    if isinstance(index, pd.PeriodIndex):
        return (index[row].ordinal - start.ordinal) // index.freq.n
    if isinstance(index, pd.DatetimeIndex):
        return len(pd.date_range(start, index[row], freq=index.freq)) - 1
    return int(index[row] - start)
