"""`read`: choose the sheet, read its table, and say what was understood."""

from dataclasses import fields
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from econ_models.data.countries import aggregates_among
from econ_models.data.periods import UNIT, frequency_of, label
from econ_models.data.reader import layout
from econ_models.data.reader import options as limits
from econ_models.data.reader.calendar_grid import unfolded
from econ_models.data.reader.codes import without_codes
from econ_models.data.reader.files import CellGrid, Sheets, open_file
from econ_models.data.reader.names import resolve
from econ_models.data.reader.options import NoTable, Options, check_size
from econ_models.data.reader.stamps import stamp
from econ_models.data.reader.text import clean, key
from econ_models.data.selection import inner_gaps
from econ_models.errors import InputError, check_choice, listing, unknown


def read(path: str | Path, **options: Any) -> pd.DataFrame:
    """The series in a CSV, Excel, Stata, ZIP or JSON file, on a PeriodIndex.

    A skipped period gets a row of NaN, except in daily data, which keeps the days that it has.
    `attrs["calendar"]` is "gregorian" or "jalali", and `attrs["notes"]` says what was understood.
    An ambiguous file is refused with the name of the option that settles it.

    Args:
        path: The file.
        options: `sheet`, `columns`, `date_column`, `calendar`, `frequency` (Y, H, Q, M, W or D),
            `date_order` (dmy, mdy or ymd), `first_year` (for two-digit years), `decimal`,
            `separator`, `encoding`, `missing`, `time_zone`, `fiscal_year`, `suffixes` and `labels`.
            The page "Use your own data" explains each.
    """
    for name in options:
        check_choice("option", name, [field.name for field in fields(Options)])
    if isinstance(options.get("columns"), str):
        options["columns"] = [options["columns"]]
    settings, path = Options(**options), Path(path).expanduser()
    try:
        return _only_table(open_file(path, settings, short_cut=True), settings)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _only_table(sheets: Sheets, options: Options) -> pd.DataFrame:
    if options.sheet is not None:
        named = [name for name in sheets if key(name) == key(options.sheet)]
        if not named and list(sheets) == [""]:
            raise InputError("It is plain text and has no sheets. Leave out --sheet.")
        if not named:
            raise unknown("sheet", options.sheet, sheets)
        sheets = {named[0]: sheets[named[0]]}
    found: dict[str, Any] = {}
    for name, open_sheet in sheets.items():
        try:
            grid = open_sheet()
            grid.notes[:0] = [f"Sheet: {name}."] * bool(name)
            found[name] = read_grid(grid, options)
        except InputError as error:
            if len(sheets) == 1 or not isinstance(error, NoTable):
                found[name] = error
    if len(found) > 1:
        raise InputError(f"Several sheets hold series: {listing(found, 24)}. Choose with --sheet.")
    if not found:
        raise InputError("No sheet in it holds dated numbers.")
    (outcome,) = found.values()
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def read_grid(grid: CellGrid, options: Options) -> pd.DataFrame:
    if (frame := grid.table) is None:
        _check_filled(grid)
        frame = layout.table(grid := unfolded(grid), options)
    frame = frame.sort_index()
    calendar, aliases = frame.attrs["calendar"], frame.attrs["aliases"]
    frame.attrs = {}
    aggregates = aggregates_among(frame.columns)
    if options.columns:
        frame = frame[resolve(options.columns, frame.columns, aliases)]
    frame = without_codes(frame, options.missing, grid.notes)
    if frame.isna().all(axis=None):
        raise InputError("Every value in it is missing. Check --columns and --missing.")
    if (last := frame.last_valid_index()) != frame.index[-1]:
        grid.notes.append(f"The periods after {label(last, calendar)} have no values.")
    frame = frame.loc[frame.first_valid_index() : last]
    if frequency_of(frame.index) != "D":
        periods = pd.period_range(frame.index[0], frame.index[-1], freq=frame.index.freq)
        check_size(len(periods) * frame.shape[1], limits.MOST_CELLS, "cells, gaps included")
        frame = frame.reindex(periods)
    frame = frame.rename_axis(index="period", columns=None)
    notes = [*_describe(frame, calendar), *grid.notes]
    if aggregates := [name for name in aggregates if name in frame]:
        notes.append(f"Of the series, these are aggregates, not countries: {listing(aggregates)}.")
    frame.attrs = {"calendar": calendar, "notes": tuple(notes)}
    return frame


def _check_filled(grid: CellGrid) -> None:
    filled = list(islice((row for row in grid.rows if any(map(clean, row))), 2))
    if not filled:
        raise NoTable("It is empty. Save or download it again.")
    if len(filled) == 1 and not (stamp(filled[0][0]) and len(filled[0]) > 1):
        raise NoTable("It has a header alone, and no rows of data. Save or download it again.")


def _describe(frame: pd.DataFrame, calendar: str) -> list[str]:
    unit, index = UNIT[frequency_of(frame.index)], frame.index
    notes = [
        f"{len(frame):,} {calendar.title()} {unit}s, {label(index[0], calendar)} to "
        f"{label(index[-1], calendar)}.",
        f"{frame.shape[1]:,} series: {listing(frame.columns)}.",
    ]
    known = frame.notna()
    holes = ~known if known.all(axis=None) else inner_gaps(frame)
    if holes.any(axis=None):
        where = listing(label(period, calendar) for period in index[holes.any(axis=1)])
        notes.append(f"Gaps, left empty, in {where} ({listing(frame.columns[holes.any()], 4)}).")
    if (short := ~known.iloc[0] | ~known.iloc[-1]).any():
        notes.append(f"Starting late or ending early: {listing(frame.columns[short], 4)}.")
    if unit == "day" and len(index) > 1 and (steps := index.asi8[1:] - index.asi8[:-1]).max() > 1:
        notes.append(
            f"{(steps - 1).sum():,} days have no row; the longest run, {steps.max() - 1}, follows "
            f"{label(index[steps.argmax()], calendar)}."
        )
    return notes
