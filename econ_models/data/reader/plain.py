"""A short cut for a large, clean table: a header, one column of dates, labels and bare numbers.

Whatever might need judgement goes the general way, so the two give the same table and notes.
"""

import csv
import io
import re
from contextlib import suppress
from itertools import islice

import numpy as np
import pandas as pd

from econ_models.data.reader import axis, headings, long, names, parts, suffixes
from econ_models.data.reader.numbers import Column
from econ_models.data.reader.options import Options
from econ_models.data.reader.stamps import stamp
from econ_models.data.reader.text import clean
from econ_models.errors import InputError, listing

LEAST_CHARACTERS = 100_000
# From pandas 3.1 every number is rounded as Python rounds it, and this argument is deprecated.
_EXACT = {"float_precision": "round_trip"} if pd.__version__.startswith("3.0.") else {}


def table(text: str, separator: str, options: Options, notes: list[str]) -> pd.DataFrame | None:
    """What `layout.table` would give, or None if this is not such a table."""
    if separator in ",;\t" and options.decimal != "," and not options.date_column:
        with suppress(InputError, ValueError, csv.Error):
            said: list[str] = []
            frame = _table(text, separator, options, said)
            notes += said
            return frame
    return None


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def _table(text: str, separator: str, options: Options, notes: list[str]) -> pd.DataFrame:
    header, *rows = islice(
        csv.reader(
            io.StringIO(text[:2_000_000], newline=""), delimiter=separator, skipinitialspace=True
        ),
        200,
    )
    titles, sample = dict(enumerate(map(clean, header))), dict(enumerate(zip(*rows, strict=True)))
    _require(len(titles) == len(sample) > 1 and all(list(titles.values())[1:]))
    _require(
        not any(headings.ROW_NUMBER.fullmatch(t) or _is_date(t) for t in list(titles.values())[1:])
    )
    dated = [j for j, t in titles.items() if headings.names_dates(t) or parts.headed_kind(t)] or [0]
    # A column of many different numbers holds values. Any other is kept as it is written.
    bare = [
        j
        for j, cells in sample.items()
        if j not in dated
        and len(set(cells)) > len(rows) / 2
        and re.fullmatch(r"[-+\d.eE]*", "".join(cells), re.A)
    ]
    _require(
        options.decimal or "." not in text or any("." in Column.of(sample[j]).marks for j in bare)
    )
    layout = {"sep": separator, "header": 0, "names": list(titles), "skipinitialspace": True}
    kinds = dict.fromkeys(titles, "category") | dict.fromkeys(bare, float)
    exact = {"keep_default_na": False, "na_values": {j: [""] for j in bare}, **_EXACT}
    cells = pd.read_csv(io.BytesIO(text.encode()), dtype=kinds, low_memory=False, **layout, **exact)
    _require(not cells.drop(columns=bare).isna().any(axis=None))  # a row that is cut short
    numbers, worded = {j: cells[j].to_numpy() for j in bare}, []
    for j in sorted(titles.keys() - {*bare, dated[0]}):
        written = list(cells[j].cat.categories)
        column = suffixes.column_of(written, options.suffixes, notes)
        _require(
            j not in dated
            and not notes
            and not any(map(_is_date, written[:50] * bool(column.words.any())))
        )
        if column.numbers.any():
            _require(column.valid["."].all() and not column.doubtful.any())
            numbers[j] = column.values["."][cells[j].cat.codes]
        else:
            _require(column.words.any() and not any(each.count("\n") for each in written))
            worded.append(j)
    numbers = dict(sorted(numbers.items()))
    _require(
        numbers
        and not any(np.isinf(each).any() or np.isnan(each).all() for each in numbers.values())
    )

    codes, dates = pd.factorize(cells[dated[0]])
    found = axis.candidates([(titles[dated[0]], *dates)], options, [0])
    _require(found and found[0].sure)
    line = axis.choose(found, options)[1]
    _require(line.rows == list(range(1, len(dates) + 1)))
    periods, order = line.periods[codes], line.periods.asi8[codes].argsort()
    _require(
        not any(
            each[0] >= 1200 and stamp(float(each[0])) and (np.diff(each[order]) >= 0).all()
            for each in numbers.values()
        )
    )
    notes += line.notes

    def as_text(j: int) -> pd.Categorical:
        _require(j not in bare)
        return cells[j].map(clean).astype("category").array

    titles.pop(dated[0])
    if labels := long.labels_of(periods, titles, numbers, as_text, options.labels == "exact"):
        stacked = pd.DataFrame({j: numbers[j] for j in labels.values}, labels.places)
        _require(stacked.index.is_unique)
        frame = labels.spread(stacked, notes)
    else:
        _require(periods.is_unique)
        notes += [f"Left out, as text: {listing(titles[j] for j in worded)}."] * bool(worded)
        frame = pd.DataFrame(
            np.column_stack([*numbers.values()]),
            periods,
            names.distinct([titles[j] for j in numbers], notes),
        )
    frame.attrs = {"calendar": line.calendar, "aliases": labels.aliases if labels else {}}
    return frame


def _is_date(cell: str) -> bool:
    return bool((found := stamp(cell)) and found.kind != "digits")
