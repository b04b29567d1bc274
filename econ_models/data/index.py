"""The one conversion from any pandas index to periods."""

import datetime
import re
from typing import Any

import numpy as np
import pandas as pd

from econ_models.data.periods import PER_YEAR, frequency_of, make_periods
from econ_models.errors import InputError

_YEAR_FIRST = re.compile(r"\d{4}(-?Q[1-4]|[-/M]\d\d?([-/]\d\d?([ T].+)?)?)?", re.I)
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")


def as_periods(index: pd.Index) -> pd.Index:
    """A PeriodIndex, or whole numbers as they are, with an entry for each row.

    Dates are taken in their own time zone, and stand for the longest periods that each hold one:
    years, half-years, quarters, months, weeks or days. Text must start with its year.
    """
    if isinstance(index, pd.PeriodIndex):
        return index
    if isinstance(index, pd.MultiIndex):
        raise InputError(
            f"The rows have {index.nlevels} levels, and one is needed. If a level names the "
            "series, move it to the columns with `data.unstack(level)`. If the levels are a year "
            "and its month or quarter, join them with `pd.PeriodIndex.from_fields`."
        )
    if index.hasnans:
        raise InputError("A row has no period. Give it one or drop it.")
    if not isinstance(index := typed(index), pd.DatetimeIndex):
        return index
    # The frequency settles what a few dates alone would leave open.
    dates = (
        pd.date_range(index[0], periods=max(len(index), 9), freq=index.freq)
        if index.freq
        else index
    )
    return _of_dates(dates.tz_localize(None))[: len(index)].rename(index.name)


def typed(index: pd.Index) -> pd.Index:
    """Text, objects and floats as the periods, dates or whole numbers that they hold."""
    if (
        isinstance(index, pd.PeriodIndex | pd.DatetimeIndex | pd.MultiIndex)
        or index.dtype.kind in "iu"
    ):
        return index
    labels = list(index)
    try:
        if all(isinstance(each, str) and _YEAR_FIRST.fullmatch(each.strip()) for each in labels):
            labels = [pd.Period(re.sub(r"(?i)(?<=^\d{4})M", "-", each.strip())) for each in labels]
            if labels[0].freqstr[0] not in "YQM":
                labels = [pd.Timestamp(each).tz_localize(None) for each in index]
        if all(isinstance(each, pd.Period) for each in labels):
            return pd.PeriodIndex(labels, name=index.name)
        if all(isinstance(each, datetime.date) for each in labels):
            return pd.DatetimeIndex(
                [pd.Timestamp(each).tz_localize(None) for each in labels], name=index.name
            )
        if all(not isinstance(each, str | bool) and each == int(each) for each in labels):
            return pd.Index([int(each) for each in labels], name=index.name)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"The index must hold periods, dates or whole numbers of one kind, not {index[0]!r}. Write "
        "them as 2020, 2020Q1, 2020-01 or 2020-01-31, or convert them with `pd.to_datetime` and "
        "its `format`. `em.read` takes a file with dates in other forms, Jalali ones included."
    )


def _of_dates(dates: pd.DatetimeIndex) -> pd.PeriodIndex:
    days = dates.to_period("D")
    distinct = days.unique().sort_values()
    if len(distinct) < dates.nunique():  # times within a day
        seconds = dates.to_period("s")
        return _stepped(seconds, np.diff(np.unique(seconds.asi8)))
    spacing = np.diff(distinct.asi8)
    if not len(spacing):
        return days
    # Four weeks, or thirty days, is an even step that drifts through the months.
    drifts = len(spacing) > 5 and not np.ptp(spacing) and spacing[0] < 360
    months = np.diff(distinct.asfreq("M").asi8)
    if spacing.min() >= 20 and months.all() and not drifts:
        step = int(np.gcd.reduce(months))
        kind = "Y" if step % 12 == 0 else {3: "Q", 6: "H"}.get(step, "M")
        years, parts = (each.to_numpy(np.int64) for each in (dates.year, dates.month - 1))
        periods = make_periods(kind, years, parts * PER_YEAR[kind] // 12 + 1, "gregorian")
        return periods if kind in "QH" else _stepped(periods, np.diff(np.unique(periods.asi8)))
    if np.median(spacing) % 7 == 0:  # a holiday may move a week's date by a day or two
        usual = int(np.bincount(distinct.day_of_week).argmax())
        for end in (usual, (usual + 3) % 7) if (spacing % 7).any() else (usual,):
            weeks = days.asfreq(f"W-{_WEEKDAYS[end]}")
            steps = np.diff(np.unique(weeks.asi8))
            if np.array_equal(steps, np.round(spacing / 7)):
                return _stepped(weeks, steps)
    return _stepped(days, spacing)


def _stepped(periods: pd.PeriodIndex, steps: np.ndarray) -> pd.PeriodIndex:
    """Periods that are all several apart are longer ones."""
    step = int(np.gcd.reduce(steps)) if len(steps) else 1
    return pd.PeriodIndex.from_ordinals(periods.asi8, freq=periods.freq * step)


def step_of(index: pd.Index) -> pd.DateOffset | None:
    """The frequency of evenly spaced dates, business days among them."""
    if not isinstance(index, pd.DatetimeIndex) or not index.is_monotonic_increasing:
        return None
    return index.freq or pd.DatetimeIndex(index, freq="infer").freq


def skips_holidays(index: pd.Index) -> bool:
    """Whether its frequency leaves out a holiday, which shifts the days of the week in its rows."""
    holidays = getattr(getattr(index, "freq", None), "holidays", None) or ()
    return any(index[0].date() < pd.Timestamp(day).date() < index[-1].date() for day in holidays)


def cycle_of(index: pd.Index) -> int:
    """The periods in a year, or for days in a week; 1 if that is no whole number."""
    if isinstance(getattr(index, "freq", None), pd.offsets.BusinessDay):
        days = getattr(index.freq, "weekmask", None) or "Mon Tue Wed Thu Fri"
        return len(days.split()) if index.freq.n == 1 and not skips_holidays(index) else 1
    periods = as_periods(index)
    if (
        not isinstance(periods, pd.PeriodIndex)
        or (kind := frequency_of(periods))[-1] not in "HQMWD"
    ):
        return 1
    return 7 if kind == "D" else int(PER_YEAR[kind]) if PER_YEAR[kind] % 1 == 0 else 1


def row_of(index: pd.Index, period: Any) -> int | None:
    """The row that `period` names: a period, a date, a year or text. None if there is no such row.

    A longer period, such as a year among months, names its first one.
    """
    if (
        isinstance(index, pd.DatetimeIndex)
        and isinstance(period, datetime.date)
        and period in index
    ):
        return int(index.get_loc(period))
    periods = as_periods(index)
    try:
        if isinstance(periods, pd.PeriodIndex):
            named = period if isinstance(period, pd.Period | datetime.date) else str(period)
            behind = pd.Period(named, periods.freq.base).ordinal - periods.asi8
            found = (behind >= 0) & (behind < periods.freq.n)
        else:
            found = periods == int(getattr(period, "year", period))
    except (TypeError, ValueError):
        raise InputError(f"'{period}' is not a period. Write it like {periods[0]}.") from None
    return int(found.argmax()) if found.any() else None


def rows_of(index: pd.Index, period: Any) -> list[int]:
    """Like `row_of`, but a longer period, such as a year among months, names all of its rows."""
    row, periods = row_of(index, period), as_periods(index)
    if isinstance(periods, pd.PeriodIndex) and not isinstance(period, datetime.date):
        span = period if isinstance(period, pd.Period) else pd.Period(str(period))
        inside = (span.start_time <= periods.start_time) & (periods.start_time <= span.end_time)
        if inside.sum() > 1:
            return list(np.flatnonzero(inside))
    return [] if row is None else [row]


def ordinals(index: pd.Index) -> np.ndarray:
    """Each row's number among all the periods of its length."""
    periods = as_periods(index)
    return (
        periods.asi8 // periods.freq.n
        if isinstance(periods, pd.PeriodIndex)
        else periods.to_numpy()
    )


def on_periods(data: Any) -> Any:
    """The data on a PeriodIndex, for work that needs a calendar. Whole numbers must be years."""
    periods = as_periods(data.index)
    if not isinstance(periods, pd.PeriodIndex):
        if not (1200 <= periods.min() <= periods.max() <= 2200):
            raise InputError(
                "This needs dates, and the rows are only numbered. Set `data.index = "
                "pd.period_range(...)`."
            )
        periods = make_periods("Y", periods.to_numpy(np.int64), 1, "gregorian")
    return data.set_axis(periods)


def same_periods(first: pd.Index, second: pd.Index) -> bool:
    """Whether two indexes name the same periods, however each writes them."""
    if first.equals(second):
        return True
    try:
        first, second = sorted(
            map(typed, (first, second)), key=lambda each: not isinstance(each, pd.PeriodIndex)
        )
        first = as_periods(first)
        return len(first) == len(second) and all(
            row_of(first, each) == k for k, each in enumerate(second)
        )
    except InputError:
        return False
