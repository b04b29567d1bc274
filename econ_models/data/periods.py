"""Frequencies, and Jalali periods, each held as the Gregorian period that it mostly overlaps."""

from typing import Any

import jdatetime
import pandas as pd

from econ_models.errors import listing

# Farvardin 1369 is mostly April 1990: 621 years and 3 months later.
_YEARS = 621
_SHIFT = {"Y": _YEARS, "H": 2 * _YEARS, "Q": 4 * _YEARS + 1, "M": 12 * _YEARS + 3}


class _PerYear(dict):
    def __missing__(self, frequency: str) -> float:
        return self[frequency[-1]] / int(frequency[:-1])


class _Unit(dict):
    def __missing__(self, frequency: str) -> str:
        return f"{int(frequency[:-1])}-{self[frequency[-1]]} period"


PER_YEAR = _PerYear(Y=1, H=2, Q=4, M=12, W=52, D=365)
UNIT = _Unit(Y="year", H="half-year", Q="quarter", M="month", W="week", D="day")


def frequency_of(periods: Any) -> str:
    """Y, H, Q, M, W or D for a Period or a PeriodIndex; a longer step is written as 2W or 5Y."""
    step, letter = periods.freq.n, periods.freqstr.lstrip("0123456789")[0]
    return letter if step == 1 else "H" if (step, letter) == (2, "Q") else f"{step}{letter}"


def calendar_of(data: pd.Series | pd.DataFrame) -> str:
    return data.attrs.get("calendar", "gregorian")


def period_ordinal(frequency: str, year: Any, part: Any, calendar: str) -> Any:
    """pandas' number for a year, or for its half, quarter or month `part`. It takes arrays too."""
    ordinal = (year - 1970) * PER_YEAR[frequency] + part - 1
    return (ordinal + _SHIFT[frequency] * (calendar == "jalali")) * (2 if frequency == "H" else 1)


def make_periods(frequency: str, years: Any, parts: Any, calendar: str) -> pd.PeriodIndex:
    """pandas has no half-year, so that is a period of two quarters."""
    ordinals = period_ordinal(frequency, years, parts, calendar)
    return pd.PeriodIndex.from_ordinals(ordinals, freq=frequency.replace("H", "2Q"))


def make_period(frequency: str, year: int, part: int = 1, calendar: str = "gregorian") -> pd.Period:
    ordinal = period_ordinal(frequency, year, part, calendar)
    return pd.Period(ordinal=ordinal, freq=frequency.replace("H", "2Q"))


def year_and_part(period: Any, calendar: str) -> tuple[Any, Any]:
    """The inverse of `period_ordinal`, for a Period or a PeriodIndex."""
    kind = frequency_of(period)[-1]
    ordinal = period.ordinal if isinstance(period, pd.Period) else period.asi8
    ordinal = ordinal // (2 if kind == "H" else 1) - _SHIFT[kind] * (calendar == "jalali")
    years, part = divmod(ordinal, PER_YEAR[kind])
    return 1970 + years, part + 1


def containing(periods: pd.PeriodIndex, frequency: str, calendar: str) -> pd.PeriodIndex:
    """The longer period that holds each month, quarter or half-year, in its own calendar."""
    years, parts = year_and_part(periods, calendar)
    parts = (parts - 1) * PER_YEAR[frequency] // PER_YEAR[frequency_of(periods)[-1]] + 1
    return make_periods(frequency, years, parts, calendar)


def last_days(periods: Any) -> Any:
    """The day that names each day or week, or the first of those in a longer step."""
    return periods.asfreq(periods.freq.base, "start").asfreq("D", "end")


def label(period: Any, calendar: str = "gregorian") -> str:
    """A period as its own calendar writes it. A week is named by its last day."""
    if not isinstance(period, pd.Period):
        return str(period)
    kind = frequency_of(period)[-1]
    if kind in "DW":
        last = last_days(period)
        if calendar != "jalali":
            return str(last)
        day = jdatetime.date.fromgregorian(year=last.year, month=last.month, day=last.day)
        return f"{day.year}/{day.month:02d}/{day.day:02d}"
    if calendar != "jalali" and kind != "H":
        return str(period)
    year, part = year_and_part(period, calendar)
    return {"Y": f"{year}", "M": f"{year}/{part:02d}"}.get(kind, f"{year}{kind}{part}")


def periods_where(flags: pd.Series, like: Any) -> str:
    return listing(label(period, calendar_of(like)) for period in flags.index[flags])
