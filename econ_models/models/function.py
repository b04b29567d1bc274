"""A user's plain function as a model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError
from econ_models.models.base import Model, Result, UnivariateModel

Forecaster = Model | Callable[[pd.Series, int], Any]


def as_model(name: str, given: Any, steps: int) -> Any:
    if hasattr(given, "univariate") and not isinstance(given, type):
        return given
    if isinstance(given, type) or not callable(given):
        raise InputError(
            f"'{name}' is neither a model with its settings, such as em.AR(2), nor a function "
            "f(past, steps). Wrap another library's model in such a function."
        )
    return _Function(given, steps)


@dataclass(frozen=True)
class _Function(UnivariateModel):
    """It is always asked for all the `steps`, though the last origins have no use for some."""

    function: Callable[[pd.Series, int], Any]
    steps: int

    def _fit_series(self, series: pd.Series) -> Result:
        return _FunctionResult(self, series, pd.Series(dtype=float))


class _FunctionResult(Result):
    def _fitted(self) -> np.ndarray:
        raise InputError("A function has no fitted values.")

    def _forecast(self, steps: int) -> np.ndarray:
        wanted = self.model.steps
        try:
            values = np.asarray(self.model.function(self.data.copy(), wanted), dtype=float)
        except Exception as error:
            raise InputError(f"The function raised {type(error).__name__}: {error}") from error
        if values.size != wanted or np.squeeze(values).ndim > 1:
            raise InputError(f"The function returned shape {values.shape}, not {wanted} forecasts.")
        if not np.isfinite(values).all():
            raise InputError("The function returned None, NaN or infinity, and not a forecast.")
        return values.ravel()[:steps]
