"""The combination as a model: which members a series gets, and their median with its intervals."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from econ_models.data.index import cycle_of as cycle_of
from econ_models.errors import InputError, caught_warnings, check_count, check_share
from econ_models.models.base import Interval, Result, UnivariateModel
from econ_models.models.combination.members import members
from econ_models.models.combination.sarima import Sarima
from econ_models.models.combination.traits import Traits
from econ_models.models.inputs import describe, future_index

# Older values add little, and 52 weeks fall behind the calendar by a week in six years.
_MOST_PERIODS, _MOST_WEEKS = 600, 6 * 52
# The shape of the intervals, fitted to errors on the development series of docs/performance.md:
# the degrees of freedom of t, the scale of the members' errors, its growth for estimated
# parameters, and the share of itself by which a trend may change. Prices add a scale and a skew.
_DEGREES, _NOISE, _ESTIMATION, _TREND = 5, 0.78, 1.5, 0.36
_PRICES, _SKEW = 0.79, 0.3


@dataclass(frozen=True)
class Combination(UnivariateModel):
    """The mean of a few small models, without the highest and the lowest of their forecasts.

    They are smoothed levels with a drift, Theta, a damped trend and ARIMAs, on a seasonal pattern
    that may change over the years. A series that rises as prices do under inflation gets models of
    its inflation rate. A short series gets fewer members, and a gap is interpolated.

    Args:
        season: The periods in a cycle. By default that is a year, or a week for daily data.
        floor: Whether a series that has never been negative is kept from going below zero.
        prices: Whether the series is of prices. By default that is judged by how it moves.

    >>> prices = em.load("us_macro").CPIAUCSL[:"2019Q4"]
    >>> em.Combination().fit(prices).forecast(4).round().is_monotonic_increasing
    True
    """

    season: int | None = None
    floor: bool = True
    prices: bool | None = None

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
            traits, factors, fits = members(y, season, self.floor, self.prices)
            variances = [_variance(y, _path(f, y, 0, traits, factors), f, traits) for f in fits]
        params = pd.Series(
            np.sqrt(variances) * (1 if traits.relative else unit), [f.name for f in fits]
        )
        return CombinationResult(
            self, series, params, traits, fits, unit, series.index[first], factors
        )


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


def _path(
    fit: Sarima, y: np.ndarray, steps: int, traits: Traits, factors: np.ndarray, skipped: int = 0
) -> np.ndarray:
    """`y` starts `skipped` periods after the `factors`, whose last year goes on repeating."""
    if not fit.adjusted:
        return fit.path(y, steps)
    later = np.resize(factors[-traits.season :], max(skipped, 0) + len(y) + steps)
    factors = np.r_[factors, later][skipped if skipped >= 0 else skipped % traits.season :]
    return traits.restore(fit.path(traits.remove(y, factors), steps), factors)


def _centre(paths: np.ndarray) -> np.ndarray:
    """The mean without the highest and the lowest; NaN until every member has a prediction."""
    kept = np.sort(paths, axis=0)[1:-1] if len(paths) > 2 else paths
    return kept.mean(axis=0) + 0 * paths.sum(axis=0)


def _variance(y: np.ndarray, predicted: np.ndarray, fit: Sarima, traits: Traits) -> float:
    """Of the one-step errors, with the last third counting as much as the whole."""
    errors = np.log(y / np.maximum(predicted, y / 10)) if traits.relative else y - predicted
    squares = errors[np.isfinite(errors)] ** 2
    freedom = max(len(squares) - fit.estimated, len(squares) / 4)
    return (
        (squares.mean() + squares[-max(len(squares) // 3, 6) :].mean()) / 2 * len(squares) / freedom
    )


@dataclass(repr=False, eq=False)
class CombinationResult(Result):
    """`params` has each member's one-step standard error, as a share if `traits.relative`."""

    traits: Traits
    fits: list[Sarima]
    unit: float
    start: Any
    factors: np.ndarray = field(default_factory=lambda: np.ones(1))

    @property
    def of_prices(self) -> bool:
        """Whether the members are models of an inflation rate."""
        return self.fits[0].log

    def members(self, steps: int = 1) -> pd.DataFrame:
        """Each member's forecasts."""
        ahead = future_index(self.data.index, steps)
        table = pd.DataFrame(self._paths(steps)[:, -steps:].T, ahead, self.params.index)
        table.attrs = dict(self.data.attrs)
        return table

    def _paths(self, steps: int) -> np.ndarray:
        values = self.data.to_numpy()
        first = max(self.data.index.searchsorted(self.start), int(np.isfinite(values).argmax()))
        if not np.isfinite(values[first:]).any():
            first = int(np.isfinite(values).argmax())
        seasonal = any(fit.adjusted for fit in self.fits)
        skipped = _periods_between(self.start, self.data.index, first) if seasonal else 0
        y = filled(values[first:], self.traits.season) / self.unit
        if self.traits.relative and y.min() <= 0:
            raise InputError(
                f"{describe(self.data)} was fitted in ratios, but is not always positive."
            )
        paths = np.full((len(self.fits), len(values) + steps), np.nan)
        paths[:, first:] = [
            _path(f, y, steps, self.traits, self.factors, skipped) for f in self.fits
        ]
        return np.maximum(paths * self.unit, self._least())

    def _least(self) -> float:
        if self.traits.relative and self.model.floor:
            return self.data.min() / 100
        return 0 if self.model.floor and self.data.min() >= 0 else -np.inf

    def _fitted(self) -> np.ndarray:
        return _centre(self._paths(0))

    def _forecast(self, steps: int) -> np.ndarray:
        return _centre(self._paths(steps)[:, -steps:])

    def _forecast_variance(self, steps: int) -> np.ndarray:
        """That of the normal distribution whose 90% interval is as wide."""
        lower, upper = self.interval(steps, 0.9)
        return ((upper - lower).to_numpy() / (2 * ndtri(0.95))) ** 2

    def interval(self, steps: int = 1, level: float = 0.95) -> Interval:
        """Student's t intervals, around the logarithm if the series moves in proportion.

        They allow for the members' own errors, for their disagreement, and for a change of trend.
        Those of prices lean upwards, since inflation jumps up more readily than down.
        """
        check_count("steps", steps)
        check_share("level", level)
        m, relative, count = self.traits.season, self.traits.relative, self.data.count()
        paths, ahead = self._paths(steps + m)[:, -steps - m :], np.arange(1, steps + 1)
        first, later, paths = paths[0, 0], paths[0, m], paths[:, :steps]
        trend = (later - first) / ((abs(later) + abs(first)) / 2 if relative else 1)
        centre = _centre(paths)
        # The factors have seen every value, so the errors of adjusted members are too small.
        fair = np.array([not fit.adjusted for fit in self.fits])
        growth = np.array([fit.growth_of_variance(steps) for fit in self.fits])
        own = (self.params.to_numpy()[:, None] ** 2 * growth)[fair | ~fair.any()].mean(axis=0)
        apart = np.minimum(paths.var(axis=0) / centre**2, 0.25) if relative else paths.var(axis=0)
        variance = _NOISE**2 * own * (1 + _ESTIMATION * ahead / count) + apart
        variance += (_TREND * trend / m * ahead) ** 2 * bool(self.fits[0].estimated)
        sides = stdtrit(np.clip(count - 2, 1, _DEGREES), 0.5 + level / 2) * np.array([-1, 1])
        if self.of_prices:
            sides = _PRICES * np.expm1(_SKEW * np.minimum(sides, 10)) / _SKEW
        margins = np.outer(sides, np.sqrt(variance))
        if relative:
            margins = centre * (np.expm1(margins) if self.model.floor else margins)
        ends = np.maximum(centre + margins, min(self._least(), 0))
        return Interval(*map(self._ahead, ends))


def _periods_between(start: Any, index: pd.Index, row: int) -> int:
    if isinstance(index, pd.PeriodIndex):
        return (index[row].ordinal - start.ordinal) // index.freq.n
    if isinstance(index, pd.DatetimeIndex):
        return len(pd.date_range(start, index[row], freq=index.freq)) - 1
    return int(index[row] - start)
