"""A short cut for a large, clean table: a header, dates in the first column, and bare numbers.

Whatever might need judgement goes the general way, so the two give the same table and notes.
"""

import csv
import io
import re

import numpy as np
import pandas as pd

from econ_models.data.reader import axis, headings, names, parts
from econ_models.data.reader.numbers import POINT_NOTE, Column
from econ_models.data.reader.options import Options
from econ_models.data.reader.stamps import DATE_WORD, stamp
from econ_models.data.reader.text import clean
from econ_models.errors import InputError

LEAST_CHARACTERS = 100_000
_INSISTS_ON_POINT = re.compile(r"\.(?:\d{1,2}(?!\d)|\d{4})|(?<![\d])0\.\d|\d{4}\.\d|\.\d+[eE]")


def table(text: str, separator: str, options: Options, notes: list[str]) -> pd.DataFrame | None:
    """What `layout.table` would give, or None if this is not such a table."""
    header, *lines = text.splitlines()
    if separator not in ",;\t" or options.decimal == "," or options.date_column or not lines:
        return None
    dates, _, rows = zip(*(line.partition(separator) for line in lines), strict=True)
    corner, *titles = map(clean, next(csv.reader([header], delimiter=separator), [""]))
    numbers = "\n".join(rows)
    if (
        not titles
        or header.count('"') % 2
        or any(map(_needs_judgement, titles))
        or numbers.encode().translate(None, f"0123456789.-+eE\n{separator}".encode())
        or {row.count(separator) for row in rows} != {len(titles) - 1}
    ):
        return None
    try:
        found = axis.candidates([(corner, *(date.strip('"') for date in dates))], options, [0])
        if not found or not found[0].sure:
            return None
        line = axis.choose(found, options)[1]
        values = _floats(numbers, separator, len(titles))
    except (InputError, ValueError):
        return None
    if (
        line.rows != list(range(1, len(values) + 1))
        or len(values) != len(dates)
        or line.periods.has_duplicates
        or np.isinf(values).any()
        or np.isnan(values).all(axis=0).any()
        or _may_repeat_the_dates(values[line.periods.argsort()])
    ):
        return None
    said = list(line.notes)
    if "." in numbers and not options.decimal and not _INSISTS_ON_POINT.search(numbers):
        first = [row.partition(separator)[0] for row in rows]
        if separator != "," or not (doubtful := Column.of(first).doubtful).any():
            return None
        said.append(POINT_NOTE.format(first[doubtful.argmax()]))
    notes += said
    frame = pd.DataFrame(values, line.periods, names.distinct(titles, notes))
    frame.attrs = {"calendar": line.calendar, "aliases": {}}
    return frame


def _floats(numbers: str, separator: str, width: int) -> np.ndarray:
    """NumPy rounds as Python does, and is quicker than pandas when pandas is made to."""
    marked = "\n" + numbers + "\n"
    for left, right in [(separator, separator)] * 2 + [(separator, "\n"), ("\n", separator)]:
        marked = marked.replace(left + right, f"{left}nan{right}")
    return np.loadtxt(io.StringIO(marked), delimiter=separator).reshape(-1, width)


def _needs_judgement(title: str) -> bool:
    found = stamp(title)
    return bool(
        headings.ROW_NUMBER.fullmatch(title)
        or DATE_WORD.search(title)
        or parts.headed_kind(title)
        or (found and found.kind != "digits")
    )


def _may_repeat_the_dates(values: np.ndarray) -> bool:
    rising = (values[1:] >= values[:-1]).all(axis=0) & (values[0] >= 1200)
    return any(stamp(float(each)) for each in values[0, rising])
