"""Measures of forecast accuracy. Periods without an outcome are left out."""

from typing import Any

import numpy as np
import pandas as pd

from econ_models.data.index import same_periods
from econ_models.errors import InputError, check_count, warn


def paired(first: Any, second: Any) -> tuple[np.ndarray, np.ndarray]:
    """Two arrays that are known to describe the same periods."""
    both_labelled = isinstance(first, pd.Series) and isinstance(second, pd.Series)
    if both_labelled and not same_periods(first.index, second.index):
        raise InputError("The two series cover different periods. Select the common ones first.")
    first, second = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    if first.ndim != 1 or first.shape != second.shape:
        raise InputError(
            f"Two series of one length are needed, not shapes {first.shape} and {second.shape}."
        )
    return first, second


def _scored(actual: Any, forecast: Any) -> tuple[np.ndarray, np.ndarray]:
    actual, forecast = paired(actual, forecast)
    known = ~np.isnan(actual)
    if not known.any():
        raise InputError("There is no outcome to score the forecasts against.")
    return actual[known], forecast[known]


def mae(actual: Any, forecast: Any) -> float:
    """Mean absolute error."""
    return float(np.abs(np.subtract(*_scored(actual, forecast))).mean())


def rmse(actual: Any, forecast: Any) -> float:
    """Root mean squared error."""
    return _root_mean_square(np.subtract(*_scored(actual, forecast)))


def mape(actual: Any, forecast: Any) -> float:
    """Mean absolute percentage error, in percent; NaN, with a warning, if an outcome is zero."""
    actual, forecast = _scored(actual, forecast)
    if (actual == 0).any():
        warn("MAPE is undefined, because an outcome is zero. Use MAE or MASE.")
        return np.nan
    return float(100 * np.abs(1 - forecast / actual).mean())


def mase(actual: Any, forecast: Any, training: Any, season: int = 1) -> float:
    """MAE over that of the (seasonal) last value within `training` (Hyndman and Koehler 2006)."""
    check_count("season", season)
    scale = pd.Series(np.asarray(training, dtype=float)).diff(season).abs().mean()
    if not scale > 0:
        warn("MASE is undefined, because the training sample is too short or never moves.")
        return np.nan
    return float(mae(actual, forecast) / scale)


def theil(actual: Any, forecast: Any) -> float:
    """Theil's inequality coefficient U1, from 0 to 1: RMSE / (RMS outcome + RMS forecast)."""
    actual, forecast = _scored(actual, forecast)
    size = _root_mean_square(actual) + _root_mean_square(forecast)
    return rmse(actual, forecast) / size if size else 0.0


def accuracy(actual: Any, forecasts: pd.DataFrame, training: Any = None) -> pd.DataFrame:
    """Every measure for each column of `forecasts`; MASE too when `training` is given."""
    if isinstance(forecasts, pd.Series):
        forecasts = forecasts.to_frame("forecast" if forecasts.name is None else forecasts.name)
    measures: dict[str, Any] = {"MAE": mae, "RMSE": rmse, "MAPE": mape, "Theil": theil}
    if training is not None:
        measures["MASE"] = lambda actual, forecast: mase(actual, forecast, training)
    return pd.DataFrame(
        {
            name: {model: measure(actual, forecasts[model]) for model in forecasts}
            for name, measure in measures.items()
        }
    )


def _root_mean_square(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))
