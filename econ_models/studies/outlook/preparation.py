"""What a user's series needs before it is forecast. Each change or doubt has a notice."""

import numpy as np
import pandas as pd

from econ_models.data.aggregate import aggregate
from econ_models.data.index import as_periods, cycle_of, skips_holidays, step_of
from econ_models.data.periods import UNIT, calendar_of, frequency_of, label
from econ_models.errors import InputError, listing
from econ_models.models.inputs import checked, describe
from econ_models.studies.outlook import units


def prepared(series: pd.Series, clean: bool, notices: list[str]) -> pd.Series:
    """From its first value to its last, perhaps with short gaps, which the models interpolate."""
    if not isinstance(series, pd.Series):
        raise InputError("Pass one pandas Series. For a table, use `outlooks`.")
    if len(series) and (not step_of(series.index) or skips_holidays(series.index)):
        series = series.set_axis(as_periods(series.index))
    if (
        isinstance(series.index, pd.PeriodIndex)
        and frequency_of(series.index) == "D"
        and series.index.is_unique
    ):
        series = _weekly_if_broken(series, clean, notices)
    series = checked(series).rename("y" if series.name is None else series.name)
    if series.isna().all():
        raise InputError(f"{describe(series)} has no values. Choose another series or span.")
    if (last := series.last_valid_index()) != series.index[-1]:
        notices.append(f"It ends in {_named(series, [last])}, so the forecasts start after that.")
    series = series.loc[series.first_valid_index() : last]
    series = _without_long_gaps(_without_padding(series, notices) if clean else series, notices)
    if series.hasnans:
        gaps = _named(series, series.index[series.isna()])
        notices.append(f"There is no value for {gaps}. It is interpolated, and never scored.")
    series = _in_one_unit(series, clean, notices)
    _check_last_move(series, notices)
    return series


def _in_one_unit(series: pd.Series, clean: bool, notices: list[str]) -> pd.Series:
    scale = units.factors(series).to_numpy()
    changes = list(np.flatnonzero(~np.isclose(scale[1:] / scale[:-1], 1)) + 1)
    cure = (
        "The forecast uses the latest units throughout, and your file is unchanged. If the move "
        "is real, set `clean` to false."
    )
    while changes:
        first, *changes = changes
        ratio = scale[first - 1] / scale[first]
        size, when = f"{max(ratio, 1 / ratio):,.0f}", _named(series, series.index[[first]])
        if changes and np.isclose(scale[changes[0]] / scale[first - 1], 1):
            last, *changes = changes
            if last > first + 1:
                when += f" to {_named(series, series.index[[last - 1]])}"
            text = (
                f"In {when} it is {size} times too {'large' if ratio > 1 else 'small'} for the "
                "values on both sides."
            )
        else:
            text = (
                f"In {when} it {'rises' if ratio > 1 else 'falls'} by a factor of {size} and "
                "stays there, as at a change of units or a share split."
            )
        notices.append(f"{text} {cure if clean else 'It is used as it is.'}")
    if len(jumps := units.jumps(series * scale)):
        notices.append(
            f"The move in {_named(series, jumps)} dwarfs the others, and is taken as real, like "
            "a devaluation. If the units changed there, correct the file."
        )
    return series * scale if clean else series


def check_ceiling(series: pd.Series, forecasts: pd.DataFrame, notices: list[str]) -> None:
    """Nothing in the numbers tells a share from an index, so the forecast is not capped."""
    for ceiling in (1, 100):
        passes = (forecasts > ceiling).any(axis=1)
        if series.min() >= 0 and ceiling / 2 < series.max() <= ceiling and passes.any():
            notices.append(
                f"It has never been above {ceiling}, and its forecast or an interval passes that "
                f"in {_named(forecasts, forecasts.index[passes][:1])}. If it is a share, which "
                f"cannot, read those numbers as {ceiling}."
            )


def _named(series: pd.Series | pd.DataFrame, periods: list | pd.Index) -> str:
    named = (
        as_periods(series.index)[series.index.get_indexer(periods)]
        if isinstance(series.index, pd.DatetimeIndex)
        else periods
    )
    return listing(label(period, calendar_of(series)) for period in named)


def _weekly_if_broken(days: pd.Series, clean: bool, notices: list[str]) -> pd.Series:
    known = days.dropna().sort_index()
    if known.empty or len(known) > 0.97 * (known.index[-1] - known.index[0]).n:
        whole = pd.period_range(known.index[0], known.index[-1]) if len(known) else days.index
        return days.reindex(whole)
    weeks = aggregate(known, "W")
    notices.append(
        "Some days have no value, so the days are averaged to weeks, Saturday to Friday."
    )
    counts = known.groupby(known.index.asfreq("W-FRI")).count()
    short = [week for week in counts.index[[0, -1]] if counts[week] < counts.median()]
    if clean and short and len(weeks) > 4:
        notices.append(f"Dropped, with fewer days than usual: the week to {_named(days, short)}.")
        return weeks.drop(short)
    return weeks


def _without_padding(series: pd.Series, notices: list[str]) -> pd.Series:
    """Zeros at either end stand for unpublished periods if the rest is far from zero."""
    real = series.index[series.notna() & (series != 0)]
    inner = series.loc[real[0] : real[-1]] if len(real) > 3 else series
    known = inner.dropna()
    if not ((known > 0).all() or (known < 0).all()):
        return series
    moves = known.diff().abs()
    for zeros, nearest, near in [
        (series.loc[: inner.index[0]].iloc[:-1], known.iloc[0], moves.iloc[:25]),
        (series.loc[inner.index[-1] :].iloc[1:], known.iloc[-1], moves.iloc[-24:]),
    ]:
        if len(zeros) and abs(nearest) > 4 * near.median():
            notices.append(
                f"The zeros in {_named(series, zeros.index)} are taken as not published, because "
                "the series is otherwise far from zero. If they are real, set `clean` to false."
            )
            series = series.drop(zeros.index)
    return series


def _without_long_gaps(series: pd.Series, notices: list[str]) -> pd.Series:
    """A gap longer than a cycle is not bridged, if two cycles follow it."""
    longest = max(cycle_of(series.index), 4)
    ends = np.flatnonzero(series.isna().rolling(longest + 1).sum() > longest)
    if not len(ends) or len(recent := series.iloc[ends[-1] + 1 :]) < 2 * longest:
        return series
    notices.append(
        f"There is a long gap, so only the data from {_named(series, recent.index[:1])} is used."
    )
    return recent


def _check_last_move(series: pd.Series, notices: list[str]) -> None:
    known = series.dropna()
    moves = (np.log(known) if (known > 0).all() else known).diff().abs().iloc[1:]
    changes = known.diff().abs().iloc[1:]
    if len(moves) > 5 and all(m.iloc[-1] > 3 * m.iloc[:-1].max() for m in (moves, changes[-25:])):
        notices.append(
            f"The move to {known.iloc[-1]:.6g} in {_named(series, known.index[-1:])} is far "
            "outside every earlier move. The value is used as it is, so check it: is it in other "
            "units, such as rials for tomans?"
        )


def unit_of(series: pd.Series) -> str:
    """What one of its periods is called."""
    return UNIT[frequency_of(series.index)]
