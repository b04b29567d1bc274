"""Logs, seasonal means and differences, chosen within the fit so that they never see the future."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from econ_models.data.periods import frequency_of
from econ_models.errors import InputError
from econ_models.models.base import Model, Result, UnivariateModel
from econ_models.models.inputs import check_moves, describe, future_index, latest


def season_of(index: pd.Index) -> int:
    known = {"H": 2, "Q": 4, "M": 12}
    return known.get(frequency_of(index), 1) if isinstance(index, pd.PeriodIndex) else 1


class Transformation(NamedTuple):
    log: bool
    difference: bool
    seasonal: np.ndarray

    @classmethod
    def choose(cls, series: pd.Series) -> "Transformation":
        """Difference if KPSS rejects a constant level at 5%, and then take logs if it is positive.

        Seasonal means are removed if an F test finds them at 1%.
        """
        from scipy.stats import f_oneway
        from statsmodels.tsa.stattools import kpss

        check_moves(series)
        known, season = series.dropna(), season_of(series.index)
        if len(known) < 8:
            raise InputError(f"{describe(series)} has {len(known)} values, and needs at least 8.")
        with warnings.catch_warnings(action="ignore"):  # about the ends of its table
            difference = kpss(known, nlags=int(3 * len(known) ** 0.5 / 13))[1] < 0.05
            log = bool(difference and (known > 0).all())
            values = np.log(series) if log else series
            values, seasonal = (values.diff() if difference else values).dropna(), np.zeros(season)
            if season > 1 and len(values) >= 3 * season:
                groups = [
                    values[values.index.asi8 // values.index.freq.n % season == k]
                    for k in range(season)
                ]
                if f_oneway(*groups).pvalue < 0.01:
                    seasonal = np.array([group.mean() for group in groups])
                    seasonal = (seasonal - seasonal.mean()).cumsum() if difference else seasonal
        return cls(log, bool(difference), seasonal - seasonal.mean())

    def factors(self, index: pd.Index) -> Any:
        season = len(self.seasonal)
        return self.seasonal[index.asi8 // index.freq.n % season] if season > 1 else 0

    def level(self, series: pd.Series) -> pd.Series:
        if self.log and (series <= 0).any():
            raise InputError(f"{describe(series)} was fitted in logs, but is not always positive.")
        return (np.log(series) if self.log else series) - self.factors(series.index)

    def undo(self, levels: np.ndarray, index: pd.Index) -> np.ndarray:
        levels = levels + self.factors(index)
        with np.errstate(over="ignore"):
            return np.exp(levels) if self.log else levels


@dataclass(frozen=True)
class Automatic(UnivariateModel):
    """`model` on a series that is logged, freed of seasonal means and differenced, as it needs.

    Forecasts are in the series' own units; under logs they are medians.

    Args:
        model: Any model of one series.
        difference: False never differences, for a model that has a trend of its own.

    >>> prices = em.load("us_macro").CPIAUCSL[:"2019Q4"]
    >>> em.Automatic(em.AR(2)).fit(prices).transformation[:2]
    (True, True)
    """

    model: Model
    difference: bool = True

    def _fit_series(self, series: pd.Series) -> "AutomaticResult":
        chosen = Transformation.choose(series)
        chosen = chosen._replace(difference=chosen.difference and self.difference)
        inner = self.model.fit(_prepared(series, chosen))
        result = AutomaticResult(self, series, inner.params, inner, chosen)
        result.converged = inner.converged
        return result


def _prepared(series: pd.Series, how: Transformation) -> pd.Series:
    return how.level(series).diff().iloc[1:] if how.difference else how.level(series)


@dataclass(repr=False, eq=False)
class AutomaticResult(Result):
    inner: Result
    transformation: Transformation

    def apply(self, data: Any) -> Self:
        other = super().apply(data)
        other.inner = self.inner.apply(_prepared(other.data, self.transformation))
        return other

    def _forecaster(self, data: Any) -> Callable[[int, int], np.ndarray]:
        how = self.transformation
        if data.hasnans or (how.log and (data <= 0).any()):
            return super()._forecaster(data)  # which names the origins that are affected
        levels, inner = how.level(data).to_numpy(), self.inner._forecaster(_prepared(data, how))
        factors = np.broadcast_to(how.factors(data.index), len(data))

        def forecast(rows: int, steps: int) -> np.ndarray:
            ahead = inner(rows - how.difference, steps).ravel()
            ahead = levels[rows - 1] + ahead.cumsum() if how.difference else ahead
            ahead = ahead + factors[rows : rows + steps]
            with np.errstate(over="ignore"):
                return np.exp(ahead) if how.log else ahead

        return forecast

    def _fitted(self) -> np.ndarray:
        how, fitted = self.transformation, self.inner.fitted.reindex(self.data.index)
        fitted = fitted + how.level(self.data).shift() if how.difference else fitted
        return how.undo(fitted.to_numpy(), self.data.index)

    def _forecast(self, steps: int) -> np.ndarray:
        how, ahead = self.transformation, self.inner._forecast(steps).ravel()
        if how.difference:
            ahead = latest(how.level(self.data), 1) + ahead.cumsum()
        return how.undo(ahead, future_index(self.data.index, steps))
