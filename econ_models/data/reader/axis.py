"""Finding the column, or the columns together, that give each row its period."""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np
import pandas as pd

from econ_models.data.periods import PER_YEAR, frequency_of
from econ_models.data.reader import headings
from econ_models.data.reader.dates import Stamps, Timeline, timeline
from econ_models.data.reader.numbers import is_number
from econ_models.data.reader.options import Options
from econ_models.data.reader.parts import DatePart, Joined, is_part, join
from econ_models.data.reader.stamps import DATE_WORD, Stamp, is_split_year, stamp
from econ_models.data.reader.text import clean, key
from econ_models.errors import InputError, listing


@dataclass
class Candidate:
    """Columns that may hold the dates. `sure` ones are written as dates, or headed as such.

    `weight` is the sum of the evidence, by which candidates are ranked; see `_weighed`.
    """

    columns: list[int]
    heading: str
    stamps: Stamps
    sure: bool
    problem: str = ""
    weight: float = 0
    note: str = ""
    _lines: dict = field(default_factory=dict, repr=False)

    def line(self, options: Options) -> Timeline | InputError:
        """Its periods, or what is wrong with them."""
        if (asked := (options.calendar, options.frequency)) not in self._lines:
            try:
                if self.problem:
                    raise InputError(self.problem)
                self._lines[asked] = timeline(self.stamps, options)
            except InputError as error:
                self._lines[asked] = error
        return self._lines[asked]


def candidates(
    columns: list[tuple], options: Options, look_at: list[int], across: bool = False
) -> list[Candidate]:
    """Every reading of the dates among the columns `look_at`, the weightiest first.

    With `across`, the "columns" are rows, so that a heading is only the label to their left.
    """
    found = [each for j in look_at if (each := _stamped(j, columns[j]))]
    small = [each for each in found if all(map(is_part, each.stamps.values()))]
    whole = []
    for each in found:
        stamps = set(each.stamps.values())
        short = all(s.kind == "digits" and len(s.fields[0]) <= 3 for s in stamps)
        if not (_are_short_years(each, options) if short else each not in small):
            continue
        joined = Joined([each.column], each.stamps)
        if short or any(s.kind == "Y" for s in stamps) or all(map(is_split_year, stamps)):
            joined = join(each, [other for other in small if other is not each], options)
        first = _stands_first(columns, joined, across) if joined.stamps else False
        if joined.stamps and (candidate := _weighed(each, joined, first, across, options)):
            whole.append(candidate)
    return sorted(whole, key=lambda candidate: -candidate.weight)


def _weighed(
    found: DatePart, joined: Joined, first: bool, across: bool, options: Options
) -> Candidate | None:
    """Weigh together the heading, the spelling, the position and the regularity of the step.

    Bare numbers may be values that only look like dates, so they need some other support.
    """
    heading = headings.evidence(found.heading)
    heading = 0 if across and heading == -1 else heading
    written = sum(map(_is_written, found.stamps.values())) > len(found.stamps) / 2
    sure = heading == 2 or (written and heading > -3)
    candidate = Candidate(joined.columns, found.heading, joined.stamps, sure, joined.problem)
    line = candidate.line(replace(options, frequency=None))
    read = isinstance(line, Timeline)
    regular, consecutive, ordered = _regularity(line.periods) if read else (0.5, False, False)  # type: ignore[union-attr]
    if all(s.kind == "digits" and len(s.fields[0]) == 5 for s in found.stamps.values()):
        supported = False  # any run of values is also a run of a spreadsheet's day numbers
    elif read:
        supported = consecutive or (ordered and first and (heading >= 0 or found.column == 0))
    else:
        supported = (
            found.column == 0 or bool(joined.problem and heading >= 0) or _run_like_years(found)
        )
    if not (written or heading > 0 or supported or _is_asked(candidate, options)):
        return None
    candidate.weight, candidate.note = heading + 2 * written + first + 3 * regular, joined.note
    return candidate


def _is_written(found: Stamp) -> bool:
    """Whether no number is written in this way."""
    if found.kind == "pair":
        return len(found.fields[0]) == 4 and found.fields[2] in ("-", ":", "split")
    return found.kind not in ("Y", "digits")


def _regularity(periods: pd.PeriodIndex) -> tuple[float, bool, bool]:
    """A score from 0 to 1; whether most periods have a neighbour; whether they run one way."""
    moves, gaps = np.diff(periods.asi8), np.diff(np.unique(periods.asi8))
    if not len(gaps):
        return 0, False, False
    moves, (step, times) = moves[moves != 0], Counter(gaps.tolist()).most_common(1)[0]
    in_order = max(np.mean(moves == step), np.mean(moves == -step))
    # A few dates are regular by chance more easily than many.
    score = (2 * in_order + times / len(gaps)) / 3 * len(gaps) / (len(gaps) + 1)
    unit = 2 if frequency_of(periods) == "H" else 1
    one_way = max(np.mean(moves > 0), np.mean(moves < 0)) >= 0.75
    return score, bool(np.mean(gaps == unit) >= 0.6), bool(len(gaps) > 1 and one_way)


def _stands_first(columns: list[tuple], joined: Joined, across: bool) -> bool:
    """Whether no values come before it; or, for a row, no header."""
    rows = list(islice(joined.stamps, 5))
    taken = (lambda cell: cell != "") if across else is_number
    return not any(
        sum(taken(column[row]) for row in rows) > len(rows) / 2
        for column in columns[: min(joined.columns)]
    )


def _run_like_years(found: DatePart) -> bool:
    """Two-digit numbers that go up by one, and are too large for days, weeks or row numbers."""
    texts = dict.fromkeys(s.fields[0] for s in found.stamps.values() if s.kind == "digits")
    numbers = np.array([int(text) for text in texts if 1 < len(text) < 4])
    return (
        len(texts) == len(numbers) > 2
        and numbers.max() > 53
        and set(np.diff(numbers) % 100) in ({1}, {99})
    )


def _are_short_years(found: DatePart, options: Options) -> bool:
    numbers = [int(s.fields[0]) for s in found.stamps.values()]
    if key(found.heading) in ("year", "سال") or _run_like_years(found):
        return True
    if options.first_year and options.first_year % 100 in (numbers[0] % 100, numbers[-1] % 100):
        return headings.evidence(found.heading) >= 0 or found.column == 0
    return (
        headings.names_dates(found.heading)
        and min(numbers) > 53
        and "day" not in key(found.heading)
    )


def _stamped(j: int, cells: tuple) -> DatePart | None:
    """The column's stamps and heading, if it is mostly stamps."""
    filled = [row for row, cell in enumerate(cells) if cell != ""]
    if sum(stamp(cells[row]) is not None for row in filled[:100]) < min(len(filled) / 9, 30):
        return None
    known = {cell: stamp(cell) for cell in set(cells)}
    stamps = {row: found for row in filled if (found := known[cells[row]])}
    if sum(s.kind == "digits" for s in stamps.values()) < len(stamps) / 2:
        stamps = {row: s for row, s in stamps.items() if s.kind != "digits"}
    # A date in the title block, such as that of the download, is not one of the table's.
    while len(stamps) > 2:
        first, second = islice(stamps, 2)
        if not any(DATE_WORD.search(clean(cells[row])) for row in range(first + 1, second)):
            break
        del stamps[first]
    if not stamps:
        return None
    top, bottom = min(stamps), max(stamps)
    others = [row for row in filled if row > top and row not in stamps and clean(cells[row])]
    # Numbers below count too: a column of values may have its dates of publication above it.
    if len(stamps) < 1.5 * sum(row < bottom or is_number(cells[row]) for row in others):
        return None
    above = [clean(cell) for cell in cells[max(top - 4, 0) : top] if clean(cell)]
    named = (text for text in above[::-1] if headings.evidence(text) > 0)
    heading = next(named, "".join(above[-1:]))
    # The last of several rows about the series is not the heading of the dates below it.
    return DatePart(
        j, "" if headings.is_bookkeeping(heading) and j == 0 and len(above) > 1 else heading, stamps
    )


def _is_asked(candidate: Candidate, options: Options) -> bool:
    names = key(candidate.heading), str(candidate.columns[0] + 1)
    return bool(options.date_column) and key(options.date_column) in names


def choose(found: list[Candidate], options: Options) -> tuple[Candidate, Timeline, set[int]]:
    """The dates to use, and every column that holds dates rather than data."""
    sure = sorted((c for c in found if c.sure), key=lambda c: c.columns[0]) or found[:1]
    asked = [c for c in found if _is_asked(c, options)]
    if options.date_column and not asked:
        raise InputError(
            f"No column of dates is called '{options.date_column}'. There are dates in "
            f"{listing(_name(c) for c in found)}."
        )
    lines, failures = [], []
    for candidate in asked or sure:
        own = replace(options, calendar=None) if len(asked or sure) > 1 else options
        if isinstance(outcome := candidate.line(own), InputError):
            failures.append((candidate, outcome))
        else:
            lines.append((candidate, outcome))
    if not lines:
        raise failures[0][1]
    lines = [pair for pair in lines if pair[1].calendar == options.calendar] or lines
    lines.sort(
        key=lambda pair: (
            -PER_YEAR[frequency_of(pair[1].periods)],
            pair[1].calendar != "jalali",
            -pair[1].periods.nunique(),
        )
    )
    lines = [pair for pair in lines if pair[1].periods.nunique() > 1] or lines[:1]
    best, line = lines[0]
    for other, rival in lines[1:]:
        if _agree(line, rival):
            continue
        if not _swaps_day_and_month(other, line):
            raise InputError(
                f"The dates in {_name(best)} and {_name(other)} disagree. Choose one with "
                "--date-column or, if these are two tables, save each alone."
            )
        failures.append((other, InputError("They mix day-first and month-first.")))
    notes = [*line.notes, *filter(None, [best.note])]
    notes += [f"The dates in {_name(c)} were not used. {error}" for c, error in failures]
    plain = replace(options, calendar=None, frequency=None)
    copies = [c for c in found if not c.sure and _agree(line, c.line(plain), exactly=True)]
    taken = {j for c in [best, *sure, *copies] for j in c.columns}
    taken |= {c.columns[0] for c in found if headings.is_bookkeeping(c.heading)}
    return best, replace(line, notes=notes), taken


def _agree(fine: Timeline, other: Timeline | InputError, exactly: bool = False) -> bool:
    if isinstance(other, InputError):
        return False
    a, b = (pd.Series(line.periods, line.rows) for line in (fine, other))
    a, b = a.align(b, join="inner")
    # A Jalali period is held as the Gregorian one that it mostly overlaps, so allow a neighbour.
    slack = 0 if exactly or fine.periods.freq == other.periods.freq else 1
    apart = (a.array.asfreq(other.periods.freq, "start").asi8 - b.array.asi8) // b.array.freq.n
    return len(a) > 0 and bool((np.abs(apart) <= slack).all())


def _swaps_day_and_month(other: Candidate, line: Timeline) -> bool:
    """Whether `other` names the same days as `line`, in an order that changes from row to row."""
    return frequency_of(line.periods) == "D" and all(
        sorted(map(int, other.stamps[row].fields)) == sorted((day.year, day.month, day.day))
        for row, day in zip(line.rows, line.periods, strict=True)
        if row in other.stamps
    )


def _name(candidate: Candidate) -> str:
    return f"column {candidate.columns[0] + 1}" + f" ('{candidate.heading}')" * bool(
        candidate.heading
    )
