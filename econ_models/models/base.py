"""The contract that every model keeps: settings in the constructor, data in `fit`."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from econ_models.errors import InputError, check_count, check_share, listing
from econ_models.models.inputs import Data, as_frame, checked, future_index


class Interval(NamedTuple):
    """Lower and upper bounds, each shaped like a forecast."""

    lower: Data
    upper: Data


class Summary(str):
    """Text that shows as it is, in a notebook too."""

    def __repr__(self) -> str:
        return str(self)


class Model(ABC):
    """A forecasting method with its settings."""

    @property
    def univariate(self) -> bool:
        """Whether each series is modelled alone."""
        return isinstance(self, UnivariateModel)

    @abstractmethod
    def fit(self, data: Data) -> "Result":
        """Estimate on a Series or DataFrame with one row per period."""


@dataclass(repr=False, eq=False)
class Result(ABC):
    """Estimated parameters, and the data that they are applied to."""

    model: Any
    data: Data
    params: Data

    converged = True

    @abstractmethod
    def _fitted(self) -> np.ndarray:
        """One-step predictions of each row from the rows before it."""

    @abstractmethod
    def _forecast(self, steps: int) -> np.ndarray: ...

    def _forecast_variance(self, steps: int) -> np.ndarray:
        raise InputError(
            f"{type(self.model).__name__} has no formula for intervals. Use the quantiles of a "
            "backtest's errors."
        )

    @property
    def fitted(self) -> Data:
        """One-step predictions within the sample; NaN where a lag is missing."""
        return self._like_data(self._fitted(), self.data.index)

    @property
    def resid(self) -> Data:
        """The data less `fitted`."""
        return self.data - self.fitted

    def forecast(self, steps: int = 1) -> Data:
        """Forecasts of the next `steps` periods, indexed by the period forecast."""
        check_count("steps", steps)
        return self._ahead(self._forecast(steps))

    def interval(self, steps: int = 1, level: float = 0.95) -> Interval:
        """Normal forecast intervals, which take the parameters as known."""
        centre = self.forecast(steps)
        return self._around(centre, self._forecast_variance(steps), level)

    def apply(self, data: Data) -> Self:
        """The same parameters on other data; nothing is estimated again."""
        other = copy.copy(self)
        other.data = self._conform(data)
        return other

    def _forecaster(self, data: Data) -> Callable[[int, int], np.ndarray]:
        """A function that forecasts `steps` from the first `rows` of `data`, for a backtest.

        A model overrides this to do once what every origin has in common.
        """
        return lambda rows, steps: self.apply(data.iloc[:rows])._forecast(steps)

    def summary(self) -> Summary:
        """The model, its sample and its estimates, as text."""
        index = self.data.index
        state = "" if self.converged else "; DID NOT CONVERGE"
        heading = f"{self.model}\n{len(index)} periods, {index[0]} to {index[-1]}{state}"
        return Summary(f"{heading}\n{self.table().to_string(float_format='{:.4g}'.format)}")

    def __repr__(self) -> str:
        return self.summary()

    def table(self) -> pd.DataFrame:
        """The estimates, with their standard errors where the model has them."""
        if hasattr(self, "bse"):
            return pd.DataFrame({"estimate": self.params, "std. error": self.bse})
        return self.params.to_frame("estimate") if self.params.ndim == 1 else self.params

    def _conform(self, data: Data) -> Data:
        data = checked(data)
        if self.data.ndim == 1 and data.shape[1:] in ((), (1,)):
            return data if data.ndim == 1 else data.iloc[:, 0]
        fitted_on = as_frame(self.data).columns
        if set(as_frame(data).columns) != set(fitted_on):
            raise InputError(
                f"The model was fitted on {listing(fitted_on)}, but this data has "
                f"{listing(as_frame(data).columns)}. Pass the same series."
            )
        return as_frame(data)[fitted_on]

    def _around(self, centre: Data, variance: np.ndarray, level: float) -> Interval:
        check_share("level", level)
        margin = self._ahead(NormalDist().inv_cdf(0.5 + level / 2) * np.sqrt(variance))
        return Interval(centre - margin, centre + margin)

    def _ahead(self, values: np.ndarray) -> Data:
        return self._like_data(values, future_index(self.data.index, len(values)))

    def _like_data(self, values: np.ndarray, index: pd.Index) -> Data:
        if self.data.ndim == 1:
            shaped = pd.Series(values.reshape(-1), index, name=self.data.name)
        else:
            shaped = pd.DataFrame(values, index, self.data.columns)
        shaped.attrs = dict(self.data.attrs)
        return shaped


class UnivariateModel(Model):
    """A model of one series. On a DataFrame it is fitted to each column alone."""

    def fit(self, data: Data) -> Any:
        data = checked(data)
        if data.ndim == 1:
            return self._fit_series(data)
        results = {name: self._fit_series(data[name]) for name in data}
        params = pd.DataFrame({name: result.params for name, result in results.items()})
        return ColumnResults(self, data, params, results)

    @abstractmethod
    def _fit_series(self, series: pd.Series) -> Result: ...


@dataclass(repr=False, eq=False)
class ColumnResults(Result):
    """A univariate model's results for each column; `by_series[name]` is one of them."""

    by_series: dict[Any, Result]

    def __post_init__(self) -> None:
        self.converged = all(result.converged for result in self.by_series.values())

    def apply(self, data: Data) -> Self:
        other = super().apply(data)
        other.by_series = {name: r.apply(other.data[name]) for name, r in self.by_series.items()}
        return other

    def _fitted(self) -> np.ndarray:
        return np.column_stack([r._fitted() for r in self.by_series.values()])

    def _forecast(self, steps: int) -> np.ndarray:
        return np.column_stack([r._forecast(steps) for r in self.by_series.values()])

    def _forecast_variance(self, steps: int) -> np.ndarray:
        return np.column_stack([r._forecast_variance(steps) for r in self.by_series.values()])

    def interval(self, steps: int = 1, level: float = 0.95) -> Interval:
        bands = [result.interval(steps, level) for result in self.by_series.values()]
        return Interval(*(self._ahead(np.column_stack(ends)) for ends in zip(*bands, strict=True)))
