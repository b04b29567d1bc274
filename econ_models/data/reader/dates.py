"""A column of stamps as periods: its order of day and month, its calendar and its frequency."""

import datetime
from collections import Counter
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from econ_models.data.periods import PER_YEAR, UNIT, make_periods
from econ_models.data.reader import days, steps
from econ_models.data.reader.options import Options
from econ_models.data.reader.stamps import PARTS, Stamp, is_split_year, is_year
from econ_models.errors import InputError

FINEST_LAST = "YHQMWD"
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_POINTS = ((), (".",), (",",), ("٫",))
Stamps = dict[int, Stamp]


@dataclass
class Timeline:
    """The period of each of `rows`."""

    rows: list[int]
    periods: pd.PeriodIndex
    calendar: str
    notes: list[str]


def timeline(stamps: Stamps, options: Options) -> Timeline:
    notes: list[str] = []
    stamps = stamps | _fractions(stamps, options, notes)
    for kind, settle in (("digits", _digits), ("pair", _pairs), ("triple", _triples)):
        if open_ones := {row: s for row, s in stamps.items() if s.kind == kind}:
            stamps |= settle(open_ones, options, notes)
    if so_far := {int(s.fields[1]) for s in stamps.values() if s.kind == "so far"}:
        size, each = (1, "M") if any(months % 3 for months in so_far) else (3, "Q")
        for row, s in stamps.items():
            if months := {"so far": 1, "Q": 3, "H": 6}.get(s.kind):
                stamps[row] = Stamp(each, (s.fields[0], str(int(s.fields[1]) * months // size)))
        notes.append(
            "Each label counts months from the year's start, so the values are cumulative. For "
            "each period's own, subtract the one before it within the year."
        )
    kinds = Counter(s.kind for s in stamps.values())
    if lone := set(kinds) & set(PARTS):
        raise InputError(f"A {UNIT[min(lone).upper()]} has no year. Write the year beside it.")
    kind = str(options.frequency) if options.frequency in kinds else kinds.most_common(1)[0][0]
    kept = {row: s for row, s in stamps.items() if s.kind == kind}
    others = [row for row in stamps if row not in kept]
    if others and not options.frequency and max(kinds, key=FINEST_LAST.index) != kind:
        raise InputError(
            f"The dates mix {' and '.join(UNIT[k] + 's' for k in kinds)}. Choose with --frequency."
        )
    if others:
        notes.append(f"Left out {len(others)} dates that are not {UNIT[kind]}s; see --frequency.")
    texts = [text for s in kept.values() for text in s.fields]
    fields = np.array([*map(int, texts)]).reshape(len(kept), -1)
    if short := next((s for s in kept.values() if len(s.fields[0]) != 4), None):
        years = fields[:, 0]
        fields[:, 0] = np.where(years < 1000, _in_full(years, short, options), years)
    calendar = _calendar(fields[:, 0], {s.calendar for s in kept.values()} - {None}, options)
    if kind == "D":
        if calendar == "gregorian":
            fields = days.local_days(fields, [s.clock for s in kept.values()], options, notes)
        periods, calendar = days.from_days(fields, calendar, options)
    elif kind == "W":
        periods = days.iso_weeks(fields, calendar, notes)
    else:
        parts = fields[:, 1] if kind != "Y" else np.ones(len(fields), int)
        if (wrong := np.flatnonzero((parts < 1) | (parts > PER_YEAR[kind]))).size:
            year, part = fields[wrong[0]]
            raise InputError(f"{year} has no {UNIT[kind]} {part}. Correct that date.")
        periods = make_periods(kind, fields[:, 0], parts, calendar)
    if options.frequency:
        periods = steps.as_asked(periods, options.frequency, calendar)
    else:
        periods = steps.with_even_step(periods, calendar, notes)
    return Timeline(list(kept), periods, calendar, notes)


def _in_full(years: np.ndarray, example: Stamp, options: Options) -> np.ndarray:
    if not options.first_year:
        raise InputError(
            f"The year '{example.fields[0]}' has no century. Give the earliest year in full with "
            "--first-year, such as 1385 or 1998."
        )
    return options.first_year + (years - options.first_year) % 100


def _calendar(years: np.ndarray, named: set, options: Options) -> str:
    if years.min() < 1500 and years.max() > 1700 and options.calendar != "gregorian":
        raise InputError(
            f"The dates mix calendars: both {years.min()} and {years.max()} appear. Use one."
        )
    by_size = "jalali" if years.max() < 1500 else "gregorian" if years.min() > 1700 else None
    if not (calendar := options.calendar or by_size):
        raise InputError(f"The year {years.min()} fits neither calendar. Choose with --calendar.")
    if (calendar == "jalali" and by_size == "gregorian") or named - {calendar}:
        raise InputError(
            f"The year {years[0]} does not belong to the calendar of its month, its season or "
            "--calendar. Write the dates in one calendar, with Gregorian quarters as Q1 to Q4."
        )
    return calendar


def _digits(stamps: Stamps, options: Options, notes: list[str]) -> Stamps:
    """Dates with no separator, and spreadsheets' day numbers."""
    texts = {row: s.fields[0] for row, s in stamps.items()}
    lengths = {len(text) for text in texts.values()}
    dated = all(is_year(text[:4]) for text in texts.values())
    if lengths <= {1, 2, 3}:
        return {row: Stamp("Y", (text,)) for row, text in texts.items()}
    if lengths == {8} and dated:
        return {row: Stamp("D", (t[:4], t[4:6], t[6:])) for row, t in texts.items()}
    if dated and (lengths == {6} or all(t[4:] in tuple("1234") for t in texts.values())):
        pairs = {row: Stamp("pair", (t[:4], t[4:], "")) for row, t in texts.items()}
        return _pairs(pairs, options, notes)
    if lengths != {5}:
        raise InputError(f"'{next(iter(texts.values()))}' is not a date. Write it as 2011-03-21.")
    notes.append("The dates are read as Excel's day numbers, counted from 1900.")
    dates = {row: _EXCEL_EPOCH + datetime.timedelta(int(text)) for row, text in texts.items()}
    return {row: Stamp("D", tuple(map(str, day.timetuple()[:3]))) for row, day in dates.items()}


def _fractions(stamps: Stamps, options: Options, notes: list[str]) -> Stamps:
    """Years with a decimal fraction, as R writes them: 2020, 2020.25, 2020.5."""
    if any(s.kind not in ("Y", "pair") or s.fields[2:] not in _POINTS for s in stamps.values()):
        return {}
    digits = {row: "".join(s.fields[1:2]) for row, s in stamps.items()}
    # 2020.3 and 2020.11 are a quarter and a month. So is 2020.5, unless halves are all there is.
    if all(int(text or 0) <= 12 and len(text) < 3 for text in digits.values()):
        halves = {text.rstrip("0") for text in digits.values()} == {"", "5"}
        if not halves or options.frequency == "M":
            return {}
    shares = np.array([float(f"0.{text}0") for text in digits.values()])
    for centre, kind in product((0, 0.5), "HQM"):
        parts = shares * PER_YEAR[kind] - centre
        if np.abs(parts - parts.round()).max() <= 0.0051 * PER_YEAR[kind]:
            notes.append(f"The dates are read as fractions of a year, in {UNIT[kind]}s.")
            carry, numbers = np.divmod(parts.round().astype(int), PER_YEAR[kind])
            return {
                row: Stamp(kind, (str(int(s.fields[0]) + more), str(number + 1)))
                for (row, s), more, number in zip(stamps.items(), carry, numbers, strict=True)
            }
    if any(len(text) > 2 for text in digits.values()):
        raise InputError(
            "The dates are fractions of a year that are not months or quarters. Write them as days."
        )
    return {}


def _pairs(stamps: Stamps, options: Options, notes: list[str]) -> Stamps:
    """A year and a number that is its quarter or its month."""
    parts = {row: s.fields[1] for row, s in stamps.items()}
    year, example, mark = next(iter(stamps.values())).fields
    years = {row: s.fields[0] for row, s in stamps.items()}
    certain = mark == "split" or len(set(years.values())) > 1 or not 0 < int(example) <= 12
    if all(map(is_split_year, stamps.values())) and certain and options.frequency in (None, "Y"):
        split = f"{year}{mark.replace('split', '-')}{example}"
        notes.append(f"A year such as {split} is held as {year}, in which it starts.")
        return {row: Stamp("Y", (each,)) for row, each in years.items()}
    if mark in tuple(".,٫") and any(part.startswith("0") for part in parts.values()):
        parts = {row: part.ljust(2, "0") for row, part in parts.items()}  # 1390.1 was 1390.10
    largest = max(map(int, parts.values()))
    if options.frequency in ("H", "Q", "M") and largest <= PER_YEAR[options.frequency]:
        kind = str(options.frequency)
    elif largest > 4:
        kind = "M"
    elif largest == 2 and len(set(stamps.values())) > max(len(set(years.values())), 2):
        notes.append("Each year has only parts 1 and 2, read as half-years; see --frequency.")
        kind = "H"
    elif len(set(years.values())) > 1:
        kind = "Q"
    elif mark == "-" and len(example) == 2:
        kind = "M"
    else:
        raise InputError(
            f"Part {example} of {year} may be a quarter or a month. Choose with --frequency Q or M."
        )
    return {row: Stamp(kind, (s.fields[0], parts[row])) for row, s in stamps.items()}


def _triples(stamps: Stamps, options: Options, notes: list[str]) -> Stamps:
    """Three numbers, of which the first is not plainly the year."""

    def read_as(order: str) -> Stamps:
        return {
            row: s._replace(kind="D", fields=tuple(s.fields[order.index(each)] for each in "ymd"))
            for row, s in stamps.items()
        }

    example = next(iter(stamps.values())).fields
    if options.date_order:
        return read_as(options.date_order)
    if len(example[2]) < 4:
        raise InputError(
            f"The date {'/'.join(example)} has a two-digit year. Give --date-order (dmy, mdy or "
            "ymd), and the earliest year in full with --first-year."
        )
    numbers = np.array([[int(field) for field in s.fields] for s in stamps.values()])
    day_first, month_first = numbers[:, 0] > 12, numbers[:, 1] > 12
    if day_first.any() and month_first.any():
        both = ["/".join(map(str, numbers[kind][0])) for kind in (day_first, month_first)]
        raise InputError(f"The dates mix day-first and month-first: {both[0]} and {both[1]}.")
    if day_first.any() or month_first.any():
        return read_as("dmy" if day_first.any() else "mdy")
    for order in ("dmy", "mdy"):
        day, month = numbers[:, order.index("d")], numbers[:, order.index("m")]
        apart = set(np.diff(np.unique(12 * numbers[:, 2] + month)))
        if (day == month).all() or (
            (day == 1).all() and np.ptp(numbers[:, 2]) > 0 and apart in ({1}, {3}, {6})
        ):
            notes.append(f"The dates are read as {order}, which spaces them evenly.")
            return read_as(order)
    raise InputError(
        f"The date {'/'.join(example)} may have its day or its month first, and no other settles "
        "it. Choose with --date-order dmy or mdy."
    )
