"""Dates in several cells: a year, its half, quarter, month or week, and perhaps a day."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from econ_models.data.reader.dates import Stamps
from econ_models.data.reader.options import Options
from econ_models.data.reader.stamps import DATE_WORD, PARTS, Stamp, is_split_year
from econ_models.data.reader.text import key

_HEADINGS = {
    "m": re.compile(r"month|mon|mm|ماه"),
    "q": re.compile(r"quarter|qtr|q|season|فصل|سهماهه"),
    "h": re.compile(r"half(-?year)?|semester|نیمه|نیمسال"),
    "w": re.compile(r"(iso_?)?week|wk|هفته"),
    "d": re.compile(r"day|dd|روز"),
}
_NAMED = "named"
# Under another heading, I and M1 are codes unless there are this many different ones.
_CYCLE = {"q": 4, "m": 6, "w": 13, "h": 3}


class DatePart(NamedTuple):
    """A column of small numbers, or of the names of months and the like."""

    column: int
    heading: str
    stamps: Stamps


class Joined(NamedTuple):
    columns: list[int]
    stamps: Stamps
    problem: str = ""
    note: str = ""


def is_part(found: Stamp) -> bool:
    return found.kind in PARTS or (found.kind == "digits" and len(found.fields[0]) <= 2)


def headed_kind(heading: str) -> str | None:
    return next((kind for kind, word in _HEADINGS.items() if word.fullmatch(key(heading))), None)


def _kind(part: DatePart) -> str | None:
    distinct = set(part.stamps.values())
    if any(each.kind not in PARTS for each in distinct):
        return headed_kind(part.heading)
    one = next(iter(part.stamps.values()))
    if len({each.kind for each in distinct}) > 1 and not DATE_WORD.search(part.heading):
        distinct = {each for each in distinct if each.kind == one.kind}
    headed = headed_kind(part.heading) or DATE_WORD.search(part.heading)
    enough = 2 if one.calendar or not part.heading else _CYCLE[one.kind]
    return _NAMED if headed or len(distinct) >= enough else None


def join(years: DatePart, small: list[DatePart], options: Options) -> Joined:
    """Years with their parts, in the same column or another. A year counts for the rows below."""
    own = {row: s for row, s in years.stamps.items() if s.kind in PARTS}
    kinds = [(part, _kind(part)) for part in small]
    finest = sorted(kinds, key=lambda pair: pair[1] not in (_NAMED, "m"))
    parts, kind = next((pair for pair in finest if pair[1] not in (None, "d")), (None, None))
    if not parts and not own:
        parts = next((each for each in small if _counts_within(years, each)), None)
    if not parts and not own:
        return Joined([years.column], years.stamps)
    days = next((part for part, each in kinds if each == "d"), None) if parts else None
    beside = parts.stamps if parts else own
    joined, year = {}, None
    blocks: list[list[int]] = [[]]
    for row in sorted({*years.stamps, *beside}):
        if (found := years.stamps.get(row)) and row not in own:
            year = found.fields[0]
            blocks.append([])
        if row not in beside:
            joined[row] = Stamp("Y", (str(year),))
            continue
        part = beside[row]
        blocks[-1].append(int(part.fields[0]))
        name = part.kind if part.kind != "digits" else kind
        if year is None:
            continue
        if days and row in days.stamps and name in ("m", None):
            joined[row] = Stamp("D", (year, *part.fields, *days.stamps[row].fields), part.calendar)
        elif name:
            joined[row] = Stamp(name.upper(), (year, *part.fields), part.calendar)
        else:
            joined[row] = Stamp("pair", (year, *part.fields, "/"))
    columns = [each.column for each in (years, parts, days) if each]
    split = any(map(is_split_year, years.stamps.values()))
    start = _first_part(joined)
    unordered = start == 1 and any(b not in (sorted(b), sorted(b)[::-1]) for b in blocks)
    if blocks[0] or unordered:
        problem = "Some months or seasons come before their year. Write the year beside each."
        return Joined(columns, joined, problem)
    if start > 1 and options.fiscal_year != "calendar":
        return _from_midway(columns, joined, start, options.fiscal_year == "end" and not split)
    if split and any(each.kind == "M" for each in joined.values()) and not options.fiscal_year:
        problem = (
            "The years are split, as 2019-20 is, but the months do not show where a year starts. "
            "List them from its first month, or pass --fiscal-year calendar for the first year."
        )
        return Joined(columns, joined, problem)
    return Joined(
        columns, joined, note="A split year is held as the one in which it starts." * split
    )


def _first_part(joined: Mapping[int, Stamp]) -> int:
    """The month or quarter with which a year must start for the rows to follow one another."""
    dated = [s.fields[:2] for s in joined.values() if s.kind in ("M", "Q", "D", "pair")]
    if len(set(dated)) < 5:
        return 1
    years, parts = np.array(dated, int).T
    size = 12 if parts.max() > 4 else 4

    def in_step(start: int) -> float:
        moves = np.diff((years + (parts < start)) * size + parts)
        step, times = Counter(moves[moves != 0]).most_common(1)[0] if moves.any() else (0, 0)
        return times / np.count_nonzero(moves) if abs(step) in (1, 3) else 0

    best = max(range(1, size + 1), key=in_step)
    return best if in_step(best) >= 0.7 else 1


def _from_midway(columns: list[int], joined: Stamps, start: int, named_by_end: bool) -> Joined:
    def moved(found: Stamp) -> Stamp:
        if found.kind == "Y":
            return found
        year = int(found.fields[0]) + (int(found.fields[1]) < start) - named_by_end
        return found._replace(fields=(str(year), *found.fields[1:]))

    unit = "quarter" if any(each.kind == "Q" for each in joined.values()) else "month"
    note = (
        f"Each year runs from {unit} {start} into the next calendar year, and is taken to be named "
        f"for the one in which it {'ends' if named_by_end else 'starts'}. Change that with "
        "--fiscal-year start, end or calendar."
    )
    return Joined(columns, {row: moved(each) for row, each in joined.items()}, note=note)


def _counts_within(years: DatePart, other: DatePart) -> bool:
    """Whether an unnamed neighbour runs 1, 2, 3, 4 or 1 to 12 while the year stays the same."""
    numbers = np.array([int(s.fields[0]) for s in other.stamps.values()])
    steps = np.diff(numbers) % max(numbers.max(), 1)
    return (
        abs(other.column - years.column) == 1
        and not other.heading
        and len(numbers) > 4
        and len(set(years.stamps.values())) < 0.6 * len(numbers)
        and numbers.max() in (4, 12)
        and np.isin(steps, (1, numbers.max() - 1)).mean() > 0.8
    )
