"""Logs, seasonal means and differences, chosen within the fit so that they never see the future."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from econ_models.data.index import cycle_of, ordinals
from econ_models.data.transformation import Transformation
from econ_models.errors import InputError, caught_warnings
from econ_models.models.base import Model, UnivariateModel
from econ_models.models.inputs import check_moves, describe, latest
from econ_models.models.linear import wanders
from econ_models.models.prepared import TransformedResult


def season_of(index: pd.Index) -> int:
    return cycle if (cycle := cycle_of(index)) in (2, 4, 12) else 1


def chosen_for(series: pd.Series) -> Transformation:
    """Difference if KPSS rejects a constant level at 5%, and then take logs if it is positive.

    Seasonal means are removed if an F test finds them at 1%.
    """
    from scipy.stats import f_oneway

    check_moves(series)
    known, season = series.dropna(), season_of(series.index)
    if len(known) < 8:
        raise InputError(f"{describe(series)} has {len(known)} values, and needs at least 8.")
    with caught_warnings():  # about seasons that never move
        difference = wanders(known.to_numpy())
        log = bool(difference and (known > 0).all())
        values, seasonal = Transformation(log, difference).apply(series).dropna(), np.zeros(season)
        if season > 1 and len(values) >= 3 * season:
            groups = [
                each
                for _, each in values.groupby(
                    ordinals(series.index)[series.index.isin(values.index)] % season
                )
            ]
            if len(groups) == season and f_oneway(*groups).pvalue < 0.01:
                seasonal = np.array([group.mean() for group in groups])
                seasonal = (seasonal - seasonal.mean()).cumsum() if difference else seasonal
    return Transformation(log, difference, seasonal - seasonal.mean())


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
        how = chosen_for(series)
        how = how._replace(difference=how.difference and self.difference)
        inner = self.model.fit(how.apply(series).iloc[int(how.difference) :])
        return AutomaticResult(self, series, inner.params, inner, how)


@dataclass(repr=False, eq=False)
class AutomaticResult(TransformedResult):
    """`inner` is the fit on the series after its `transformation`."""

    transformation: Transformation

    def _how(self) -> Transformation:
        return self.transformation

    def _forecaster(self, data: Any) -> Callable[[int, int], np.ndarray]:
        how = self.transformation
        if data.hasnans or (how.log and (data <= 0).any()):
            return super()._forecaster(data)  # which names the origins that are affected
        restore, inner = how.restorer(data), self.inner._forecaster(self._transformed(data))
        return lambda rows, steps: restore(inner(rows - how.difference, steps).ravel(), rows)

    def _forecast(self, steps: int) -> np.ndarray:
        if self.transformation.difference:
            latest(self.data, 1)  # refuses a gap there
        return self.transformation.restore(self.inner._forecast(steps).ravel(), self.data)
