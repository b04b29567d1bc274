"""Dates that name a day: their time zone, and the longer periods that they may stand for."""

import datetime
from collections.abc import Sequence

import jdatetime
import numpy as np
import pandas as pd

from econ_models.data.periods import PER_YEAR, make_periods
from econ_models.data.reader.options import Options
from econ_models.data.reader.stamps import Clock
from econ_models.errors import InputError

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
# Midnight in Delhi, Tehran and central Europe, in minutes of UTC. No large market closes then.
_MIDNIGHTS = {18 * 60 + 30, 19 * 60 + 30, 20 * 60 + 30, 23 * 60}


def local_days(
    fields: np.ndarray, clocks: Sequence[Clock | None], options: Options, notes: list[str]
) -> np.ndarray:
    """Gregorian (year, month, day) rows, moved to the local day if they were exported in UTC."""
    if not any(clocks) or options.time_zone == "UTC":
        return fields
    days = pd.DatetimeIndex([_day(y, m, d, "gregorian") for y, m, d in fields.tolist()])
    minutes = np.array([clock.minutes if clock else 0 for clock in clocks])
    if options.time_zone:
        moments = (days + pd.to_timedelta(minutes, "min")).tz_localize("UTC")
        local = moments.tz_convert(options.time_zone).tz_localize(None)
        days = local.where([clock is not None for clock in clocks], days)
        notes.append(f"The times are taken as UTC, and dated in {options.time_zone}.")
        return np.column_stack([days.year, days.month, days.day])
    # Midnight east of Greenwich is a round time late on the day before, give or take summer time.
    if minutes.min() < 11 * 60 or np.ptp(minutes) > 60 or (minutes % 15).any():
        return fields
    after, marked = days + pd.Timedelta(days=1), all(clock and clock.utc for clock in clocks)
    telling = bool(_MIDNIGHTS & set(minutes))
    starts = (after.day == 1).all() or all(
        jdatetime.date.fromgregorian(date=day.date()).day == 1 for day in after
    )
    weekdays = set(after.day_of_week) == set(range(5))
    if starts:
        midnight = telling or np.ptp(minutes) == 60 or (marked and set(minutes) != {12 * 60})
    else:
        midnight = weekdays or (marked and telling)
    if midnight:
        notes.append(
            "The times look like local midnight written in UTC, so each date is moved to the next "
            "day. To keep the dates as written, pass --time-zone UTC."
        )
        return np.column_stack([after.year, after.month, after.day])
    if marked or starts:
        notes.append("The dates are kept as written. If their times are UTC, see --time-zone.")
    return fields


def from_days(fields: np.ndarray, calendar: str, options: Options) -> tuple[pd.PeriodIndex, str]:
    """Days, or the weeks, months, quarters or years that evenly spaced days stand for."""
    _, first, back = np.unique(fields @ [10**6, 10**3, 1], return_index=True, return_inverse=True)
    distinct = fields[first]
    month_ends = len(distinct) > 3 and set(distinct[:, 2]) in ({30}, {31})
    if month_ends and options.frequency != "D" and (np.diff(distinct[:, 1]) != 0).any():
        distinct[:, 2] = 28  # a month's end, typed alike for every month
    days = [_day(year, month, day, calendar) for year, month, day in distinct.tolist()]
    ordinals = np.array([day.toordinal() - _EPOCH for day in days])
    spacing, asked = np.diff(ordinals), options.frequency
    # Four weeks, or thirty days, is an even step that drifts through the months.
    drifts = len(spacing) > 5 and np.ptp(spacing) == 0 and spacing[0] < 80
    if asked in tuple("YHQM") or (not (asked or drifts) and len(spacing) and spacing.min() >= 25):
        dates = [jdatetime.date.fromgregorian(date=day) for day in days]
        ends = [date + datetime.timedelta(1) for date in dates]
        if len(days) > 3 and any(all(d.day == 1 for d in each) for each in (dates, ends)):
            distinct, calendar = np.array([(date.year, date.month) for date in dates]), "jalali"
        months = np.diff(12 * distinct[:, 0] + distinct[:, 1])
        kind = asked or ("M" if (months % 3).any() else "Q" if (months % 12).any() else "Y")
        parts = (distinct[:, 1] - 1) * PER_YEAR[kind] // 12 + 1
        coarse = make_periods(kind, distinct[:, 0], parts, calendar)
        if coarse.is_unique:
            return coarse[back], calendar
    weekly = len(spacing) and not (spacing % 7).any()
    if not (asked or drifts or weekly) and len(spacing) > 3 and np.mean(spacing >= 25) > 0.7:
        odd = distinct[spacing.argmin() + 1]
        raise InputError(
            f"The dates are a month or more apart, except for {'/'.join(map(str, odd))}. Delete "
            "that row, or read them as days with --frequency D."
        )
    periods = pd.PeriodIndex.from_ordinals(ordinals[back], freq="D")
    if asked != "D" and weekly:
        periods = periods.asfreq(f"W-{_WEEKDAYS[days[0].weekday()]}")
    return periods, calendar


def iso_weeks(fields: np.ndarray, calendar: str, notes: list[str]) -> pd.PeriodIndex:
    if calendar == "jalali":
        raise InputError("Jalali weeks have no standard numbers. Give each week a day in it.")
    mondays = []
    for year, week in fields.tolist():
        try:
            mondays.append(datetime.date.fromisocalendar(year, week, 1).toordinal() - _EPOCH)
        except ValueError:
            raise InputError(
                f"{year} has no ISO week {week}. If your weeks are numbered in another way, give "
                "each a day in it."
            ) from None
    notes.append("The weeks are read as ISO weeks, Monday to Sunday, each named by its Sunday.")
    return pd.PeriodIndex.from_ordinals(mondays, freq="D").asfreq("W-SUN")


def _day(year: int, month: int, day: int, calendar: str) -> datetime.date:
    try:
        if calendar == "jalali":
            return jdatetime.date(year, month, day).togregorian()
        return datetime.date(year, month, day)
    except ValueError:
        raise InputError(
            f"The {calendar.title()} calendar has no {year}/{month:02d}/{day:02d}. Correct it."
        ) from None
