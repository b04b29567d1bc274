"""Means over longer periods, in the data's own calendar."""

import jdatetime
import numpy as np
import pandas as pd

from econ_models.data.index import on_periods
from econ_models.data.periods import (
    PER_YEAR,
    UNIT,
    calendar_of,
    containing,
    frequency_of,
    last_days,
    make_periods,
)
from econ_models.errors import InputError


def aggregate(frame: pd.DataFrame, frequency: str) -> pd.DataFrame:
    """Means by year, quarter, month or week (Y, Q, M, W). A week runs from Saturday to Friday.

    The mean of months or quarters needs every one of them, and that of days or weeks takes those
    there are. A first or last month, quarter or year that is plainly incomplete is dropped.
    """
    frame = on_periods(frame)
    source, calendar = frequency_of(frame.index), calendar_of(frame)
    by_month = source[-1] in "HQM"
    if by_month and PER_YEAR[source] % PER_YEAR[frequency]:
        raise InputError(
            f"A {UNIT[frequency]} is not made of whole {UNIT[source]}s. Use finer data."
        )
    if frequency == "W":
        groups = last_days(frame.index).asfreq("W-FRI")
    else:
        groups = _containing(frame.index, frequency, calendar)
    grouped = frame.groupby(groups)
    means = grouped.mean()
    if by_month:
        means = means.where(grouped.count() == PER_YEAR[source] // PER_YEAR[frequency])
    elif frequency != "W":
        week = 7 if source == "D" else 1
        outside = pd.PeriodIndex([frame.index[0] - week, frame.index[-1] + week])
        means = means.drop(_containing(outside, frequency, calendar), errors="ignore")
    if means.notna().any(axis=None):
        means = means.reindex(pd.period_range(means.first_valid_index(), means.last_valid_index()))
    means.attrs = dict(frame.attrs)
    return means.rename_axis("period")


def _containing(index: pd.PeriodIndex, frequency: str, calendar: str) -> pd.PeriodIndex:
    if frequency_of(index)[-1] in "DW":
        days = [day.start_time.date() for day in last_days(index)]
        if calendar == "jalali":
            days = [jdatetime.date.fromgregorian(date=day) for day in days]
        years, months = np.array([(day.year, day.month) for day in days]).T
        index = make_periods("M", years, months, calendar)
    return containing(index, frequency, calendar)
