"""What every model asks of its data: numbers, on consecutive periods."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from econ_models.data.index import as_periods, row_of, step_of, typed
from econ_models.errors import InputError, listing

Data: TypeAlias = pd.Series | pd.DataFrame


def checked(data: Any) -> Data:
    """A copy of `data` as floats, or an error that says what is wrong with it."""
    if not isinstance(data, pd.Series | pd.DataFrame):
        raise InputError(
            f"Pass a pandas Series or DataFrame with one row per period, not {type(data).__name__}."
        )
    if data.empty:
        raise InputError("The data is empty. Check the periods and columns that you selected.")
    if data.ndim == 1 and data.dtype == float and not np.isinf(data.to_numpy()).any():
        return data.set_axis(_regular(data.index))  # the usual case, met at every origin
    frame = as_frame(data)
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()].unique()
        raise InputError(f"More than one column is named {listing(twice)}. Rename or drop one.")
    floats = frame.to_numpy().dtype == float
    for name, dtype in [] if floats else frame.dtypes.items():
        try:
            if dtype.kind in "mMc":
                raise TypeError
            if dtype.kind not in "fiu":
                frame[name].astype(float)
        except (TypeError, ValueError):
            raise InputError(
                f"Column '{name}' does not hold numbers. Drop it, or make it the index if it "
                "holds the periods."
            ) from None
    values = frame.to_numpy() if floats else frame.to_numpy(dtype=float, na_value=np.nan)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise InputError(
            f"'{frame.columns[column]}' is infinite in {frame.index[row]}. Correct the value or "
            "mark it as missing (NaN)."
        )
    return (data if floats else data.astype(float)).set_axis(_regular(data.index))


def as_frame(data: Data) -> pd.DataFrame:
    return data.to_frame("y" if data.name is None else data.name) if data.ndim == 1 else data


def _regular(index: pd.Index) -> pd.Index:
    """Evenly spaced dates stay dates, so that results line up with them. Others become periods."""
    index = typed(index)
    if isinstance(index, pd.MultiIndex) or index.hasnans:
        as_periods(index)  # refuses it
    if index.hasnans:  # a PeriodIndex, which `as_periods` passes through
        raise InputError("A row has no period. Give it one or drop it.")
    if index.has_duplicates:
        twice = index[index.duplicated()].unique()
        raise InputError(f"Period {listing(twice)} appears more than once. Keep one row for each.")
    if not index.is_monotonic_increasing:
        raise InputError("The rows are not in time order. Use `data.sort_index()`.")
    if isinstance(index, pd.DatetimeIndex):
        if frequency := step_of(index):
            return pd.DatetimeIndex(index, freq=frequency)
        index = as_periods(index)
    ordinals = index.asi8 if isinstance(index, pd.PeriodIndex) else index.to_numpy()
    skips = np.flatnonzero(
        np.diff(ordinals) > (index.freq.n if isinstance(index, pd.PeriodIndex) else 1)
    )
    if len(skips):
        raise InputError(
            f"The data has no row for {index[skips[0]] + 1}, and closing the gap would shift every "
            "lag. Add the missing rows, with NaN where the value is unknown. For trading days, "
            "`data.resample('W').mean()` gives weeks, and `data.reset_index(drop=True)` counts "
            "them."
        )
    return index


def future_index(index: pd.Index, steps: int) -> pd.Index:
    """The `steps` periods that follow `index`."""
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(index[-1] + 1, periods=steps, freq=index.freq, name=index.name)
    if isinstance(index, pd.DatetimeIndex):
        return pd.date_range(index[-1], periods=steps + 1, freq=index.freq, name=index.name)[1:]
    return pd.RangeIndex(index[-1] + 1, index[-1] + 1 + steps, name=index.name)


def as_label(index: pd.Index, period: Any) -> Any:
    """`period` in the type of `index`, so that 2005 and "2005" both name a year."""
    if (row := row_of(index, period)) is not None:
        return index[row]
    if isinstance(index, pd.PeriodIndex):
        return pd.Period(period if isinstance(period, pd.Period) else str(period), index.freq)
    if isinstance(index, pd.DatetimeIndex):
        return pd.Timestamp(str(period)).tz_localize(None).tz_localize(index.tz)
    return int(getattr(period, "year", period))


def position(index: pd.Index, period: Any, name: str) -> int:
    """The row of `period`, which the caller knows as the setting `name`."""
    if (row := row_of(index, period)) is None:
        raise InputError(
            f"`{name}` is {period}, but the data runs from {index[0]} to {index[-1]}. "
            "Name a period within it."
        )
    return row


def lag_matrix(values: np.ndarray, lags: int, skip: int = 0) -> np.ndarray:
    """Row t holds values[t-1-skip], ..., values[t-lags-skip] on its last axis; NaN before that."""
    lagged = np.full((*values.shape, lags), np.nan)
    for lag in range(1, lags + 1):
        lagged[lag + skip :, ..., lag - 1] = values[: -lag - skip]
    return lagged


def stacked_lags(y: np.ndarray, lags: int, before: float = np.nan) -> np.ndarray:
    """Row t holds Y[t-1], ..., Y[t-lags], side by side, with `before` ahead of the first row."""
    padded = np.concatenate([np.full((lags, y.shape[1]), before), y])
    return padded[np.arange(len(y))[:, None] + np.arange(lags)[::-1]].reshape(len(y), -1)


def iterate(predict: Callable[..., np.ndarray], lagged: np.ndarray, steps: int) -> np.ndarray:
    """Feed a one-step rule its own predictions, for each row of a lag matrix."""
    for _ in range(steps - 1):
        lagged = np.column_stack([predict(lagged), lagged])[:, :-1]
    return predict(lagged)


def check_moves(series: pd.Series) -> None:
    values = series.to_numpy()
    observed = values[~pd.isna(values)]
    if len(observed) > 1 and np.ptp(observed) <= 1e-13 * np.abs(observed).max():
        raise InputError(
            f"{describe(series)} never moves (it is always {observed[0]:g}), so there is nothing "
            "to estimate. Drop it or choose another span."
        )


def describe(series: pd.Series) -> str:
    return "The series" if series.name is None else f"'{series.name}'"


def gaps_in(data: Data) -> str:
    """A sentence that names the periods without a value, if there are any."""
    missing = as_frame(data).isna().any(axis=1)
    return f" There is no value for {listing(data.index[missing][::-1])}." * bool(missing.any())


def latest(series: pd.Series, count: int) -> np.ndarray:
    """The last `count` values, newest first."""
    recent = series.iloc[-count:]
    if len(recent) < count or recent.hasnans:
        lacking = listing(recent.index[recent.isna()]) or "enough rows"
        raise InputError(
            f"A forecast needs the last {count} values. {describe(series)} lacks {lacking}. End "
            "the data before the gap."
        )
    return recent.to_numpy()[::-1]
