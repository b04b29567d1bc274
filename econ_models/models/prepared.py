"""Scaling and differencing as part of the fit, so that they never see the future."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from econ_models.data.transformation import Transformation
from econ_models.errors import check_choice
from econ_models.models.base import Model, Result
from econ_models.models.inputs import Data, as_frame, check_moves, checked

PREPARATIONS = ("raw", "scaled", "differenced")


def scale_of(training: Data, preparation: str) -> pd.Series:
    """What each series is divided by. NaN for one with too few values to have a spread."""
    check_choice("preparation", preparation, PREPARATIONS)
    frame = as_frame(training)
    if preparation == "raw":
        return pd.Series(1.0, frame.columns)
    frame = frame.diff() if preparation == "differenced" else frame
    scale = frame.std()
    for name in scale.index[scale <= 1e-12 * frame.abs().max()]:
        check_moves(frame[name])
    return scale


def preparation_of(training: Data, preparation: str) -> Transformation:
    """The named preparation, with the scale of the `training` rows."""
    return _as_transformation(training, preparation, scale_of(training, preparation))


def _as_transformation(data: Data, preparation: str, scale: pd.Series) -> Transformation:
    divisor = scale.iloc[0] if data.ndim == 1 else scale
    return Transformation(difference=preparation == "differenced", scale=divisor)


@dataclass(frozen=True)
class Prepared(Model):
    """`model` on prepared data, with forecasts in the data's own units.

    Args:
        model: Any model.
        preparation: "raw"; "scaled", each series divided by its standard deviation in the fitting
            sample; or "differenced", which differences first and then scales.
    """

    model: Model
    preparation: str = "scaled"

    def __post_init__(self) -> None:
        check_choice("preparation", self.preparation, PREPARATIONS)

    @property
    def univariate(self) -> bool:
        return self.model.univariate

    def fit(self, data: Data) -> "PreparedResult":
        data = checked(data)
        scale = scale_of(data, self.preparation)
        inner = self.model.fit(_as_transformation(data, self.preparation, scale).apply(data))
        return PreparedResult(self, data, inner.params, inner, scale)


@dataclass(repr=False, eq=False)
class TransformedResult(Result):
    """`inner` is the fit on the transformed data. Forecasts are in the data's own units."""

    inner: Result

    def __post_init__(self) -> None:
        self.converged = self.inner.converged

    @abstractmethod
    def _how(self) -> Transformation: ...

    def _transformed(self, data: Data) -> Data:
        """Without the first row, if the fit was made without it."""
        return self._how().apply(data).iloc[len(self.data) - len(self.inner.data) :]

    def apply(self, data: Data) -> Self:
        other = super().apply(data)
        other.inner = self.inner.apply(self._transformed(other.data))
        return other

    def _fitted(self) -> np.ndarray:
        how, fitted = self._how(), self.inner.fitted.reindex(self.data.index)
        fitted = fitted if how.scale is None else fitted * how.scale
        fitted = fitted + how.level(self.data).shift() if how.difference else fitted
        return how.undo(fitted.to_numpy(), self.data.index)


@dataclass(repr=False, eq=False)
class PreparedResult(TransformedResult):
    """`inner` is the fit on the prepared data, and `scale` the divisors."""

    scale: pd.Series

    def _how(self) -> Transformation:
        return _as_transformation(self.data, self.model.preparation, self.scale)

    def forecast(self, steps: int = 1, **options: Any) -> Data:
        """`options` go to the inner model's `forecast`."""
        return self._ahead(self._forecast(steps, **options))

    def _forecast(self, steps: int, **options: Any) -> np.ndarray:
        return self._how().restore(self.inner.forecast(steps, **options).to_numpy(), self._past())

    def _past(self) -> Data:
        """Changes need a level to start from, so a last gap is bridged by the expected changes."""
        if self.model.preparation != "differenced" or as_frame(self.data).iloc[-1].notna().all():
            return self.data
        expected = self.inner.fitted.fillna(self.inner.data.mean()) * self._how().scale
        return self.data.ffill() + expected.where(self.data.bfill().isna(), 0).cumsum()

    def _forecast_variance(self, steps: int) -> np.ndarray:
        if self.model.preparation == "differenced":
            return super()._forecast_variance(steps)
        return self.inner._forecast_variance(steps).reshape(steps, -1) * self.scale.to_numpy() ** 2

    def table(self) -> pd.DataFrame:
        return self.inner.table()
