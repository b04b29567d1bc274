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
# From pandas 3.1 every number is rounded as Python rounds it, and this argument is deprecated.
_EXACT = {"float_precision": "round_trip"} if pd.__version__.startswith("3.0.") else {}
_INSISTS_ON_POINT = re.compile(r"\.(?:\d{1,2}(?!\d)|\d{4})|(?<![\d])0\.\d|\d{4}\.\d|\.\d+[eE]")


def table(text: str, separator: str, options: Options, notes: list[str]) -> pd.DataFrame | None:
    """What `layout.table` would give, or None if this is not such a table."""
    header, _, body = text.partition("\n")
    if separator not in ",;\t" or options.decimal == "," or options.date_column:
        return None
    if header.count('"') % 2 or "\r" in header[:-1]:
        return None
    corner, *titles = map(clean, next(csv.reader([header], delimiter=separator), [""]) or [""])
    if not titles or any(map(_needs_judgement, titles)):
        return None
    try:
        dates, values = _cells(body.encode(), separator, len(titles))
        found = axis.candidates([(corner, *dates)], options, [0])
        if not found or not found[0].sure:
            return None
        line = axis.choose(found, options)[1]
    except (InputError, ValueError):
        return None
    if (
        line.rows != list(range(1, len(values) + 1))
        or line.periods.has_duplicates
        or np.isinf(values).any()
        or np.isnan(values).all(axis=0).any()
        or _may_repeat_the_dates(values[line.periods.argsort()])
    ):
        return None
    said = list(line.notes)
    if not options.decimal and _point_is_in_doubt(body, separator, "".join(dates)):
        first = [row.split(separator, 2)[1] for row in body.splitlines()]
        if separator != "," or not (doubtful := Column.of(first).doubtful).any():
            return None
        said.append(POINT_NOTE.format(first[doubtful.argmax()]))
    notes += said
    frame = pd.DataFrame(values, line.periods, names.distinct(titles, notes))
    frame.attrs = {"calendar": line.calendar, "aliases": {}}
    return frame


def _cells(body: bytes, separator: str, width: int) -> tuple[list[str], np.ndarray]:
    """The first column as text and the rest as numbers. Anything else is a ValueError."""
    cells = pd.read_csv(
        io.BytesIO(body),
        sep=separator,
        header=None,
        low_memory=False,
        dtype={0: object} | dict.fromkeys(range(1, width + 1), float),
        keep_default_na=False,
        na_values={j + 1: [""] for j in range(width)},
        **_EXACT,
    )
    dates, ordinary = cells[0].tolist(), f"0123456789.-+eE\r\n{separator}".encode()
    unusual = [each.translate(None, ordinary) for each in (body, "".join(dates).encode())]
    if cells.shape[1] != width + 1 or body.count(separator.encode()) != len(dates) * width:
        raise ValueError("ragged")
    if unusual[0].replace(b'"', b"") != unusual[1] or unusual[0].count(b'"') not in (
        0,
        2 * len(dates),
    ):
        raise ValueError("not bare numbers")
    return dates, cells.iloc[:, 1:].to_numpy()


def _point_is_in_doubt(body: str, separator: str, dates: str) -> bool:
    """Whether there are points, and every one could be a thousands mark."""
    if "." in dates:
        body = "\n".join(row.partition(separator)[2] for row in body.splitlines())
    return "." in body and not _INSISTS_ON_POINT.search(body)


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
