"""From a grid of cells to series: periods down or across, wide or long."""

import re
from itertools import zip_longest

import numpy as np
import pandas as pd

from econ_models.data.periods import label
from econ_models.data.reader import axis, long, names, suffixes
from econ_models.data.reader import options as limits
from econ_models.data.reader.grid import CellGrid
from econ_models.data.reader.headings import ROW_NUMBER
from econ_models.data.reader.numbers import POINT_NOTE, both_values
from econ_models.data.reader.options import NoTable, Options, check_size
from econ_models.data.reader.stamps import stamp
from econ_models.data.reader.text import clean
from econ_models.errors import InputError, listing

_SUMMARY = re.compile(r"total|sum\b|average|mean|annual|جمع|میانگین|متوسط|سالانه|کل\b|^سال$", re.I)
_EDGE = 40  # dates are looked for this near a table's edges


def table(grid: CellGrid, options: Options) -> pd.DataFrame:
    """The series in the order of the file, with `calendar` and `aliases` in `attrs`."""
    width = max(map(len, grid.rows), default=0)
    check_size(width * len(grid.rows), limits.MOST_CELLS, "cells")
    columns = list(zip_longest(*grid.rows, fillvalue=""))
    near_edge = [j for j in range(width) if j < _EDGE or j >= width - _EDGE]
    down = axis.candidates(columns, options, near_edge)
    top = [(*row, *[""] * (width - len(row))) for row in grid.rows[:_EDGE]]
    across = axis.candidates(top, options, list(range(len(top))), across=True)

    def strength(found: list[axis.Candidate]) -> tuple:
        counts = [(len(set(c.stamps.values())), c.weight) for c in found]
        return max(((n > 1, weight, n) for n, weight in counts), default=())

    across = [each for each in across if len(each.stamps) > 1]
    if not down and not across:
        raise NoTable(
            "No dates were found. Give each row a period, such as 1390, 1390Q1, 1390/01 or "
            "2011-03-21, under the heading 'date'."
        )
    if strength(across) > strength(down):
        rows = [(*row, *[""] * (width - len(row))) for row in grid.rows]
        return _Table(grid, rows, across, options, transposed=True).read()
    return _Table(grid, columns, down, options, transposed=False).read()


class _Table:
    """A grid turned so that periods run down `columns`."""

    def __init__(
        self, grid: CellGrid, columns: list[tuple], found: list, options: Options, transposed: bool
    ) -> None:
        self.grid, self.columns, self.options, self.transposed = grid, columns, options, transposed
        self.dates, self.line, taken = axis.choose(found, options)
        self.notes, self.rows = grid.notes, self.line.rows
        self.notes += self.line.notes
        first = max(self.dates.columns) + 1 if transposed else 0
        self.parsed = {
            j: suffixes.column_of(
                [columns[j][row] for row in self.rows], options.suffixes, self.notes
            )
            for j in range(first, len(columns))
            if j not in taken
        }
        self.numeric = [j for j, c in self.parsed.items() if c.numbers.sum() > c.words.sum()]
        self.top = min(self.dates.stamps)

    def read(self) -> pd.DataFrame:
        if not self.numeric:
            raise NoTable(
                "There are dates, but no numbers beside them. Check the cells, and the --separator."
            )
        self._check_one_table()
        self._check_undated_rows()
        aliases: dict[str, list[str]] = {}
        frame = self._across(aliases) if self.transposed else self._down(aliases)
        frame.attrs = {"calendar": self.line.calendar, "aliases": aliases}
        return frame

    def _place(self, row: int, column: int) -> str:
        row, column = (column, row) if self.transposed else (row, column)
        return f"row {row + 1}, column {column + 1}"

    def _check_one_table(self) -> None:
        """A second header, unless it repeats the first, starts another table."""
        cure = "Save each table alone, or join them under one header."
        if self.transposed:
            for j in self.numeric:
                cells = [
                    self.columns[j][row] for row in self.rows[:12] if self.columns[j][row] != ""
                ]
                years = [int(s.fields[0]) for s in map(stamp, cells) if s and s.kind == "Y"]
                if len(years) == len(cells) > 1 and set(np.diff(years)) <= {-1, 1}:
                    raise InputError(
                        f"Row {j + 1} has other years, as a second table would. {cure}"
                    )
            return

        def words(row: int) -> list[str]:
            return [clean(self.columns[j][row]) for j in self.numeric]

        headers = [words(row) for row in range(max(self.top - 30, 0), self.top)]
        for row in range(self.top, max(self.dates.stamps)):
            new = row not in self.dates.stamps and words(row) not in headers
            if new and any(
                both_values(w) == (None, None) and not suffixes.is_value(w) for w in words(row)
            ):
                raise InputError(f"Row {row + 1} looks like a second table's header. {cure}")

    def _check_undated_rows(self) -> None:
        """A row of numbers without a period is a heading, a total or a mistake."""
        dated, skipped = set(self.dates.stamps), []
        bottom = max(dated)
        for row in range(max(self.top - 1, 0), len(self.columns[0])):
            if row in dated or not any(
                suffixes.is_value(self.columns[j][row]) for j in self.numeric
            ):
                continue
            text = " ".join(clean(self.columns[j][row]) for j in self.dates.columns).strip()
            other = " ".join(clean(column[row]) for column in self.columns[:3])
            inside, date_like = self.top < row < bottom, re.search(r"^\S*\d\S*\d\S*$|\d{4}", text)
            if row < self.top and (self.transposed or not date_like or ":" in text):
                continue
            if (inside or date_like) and not (_SUMMARY.search(other) or _SUMMARY.search(text)):
                raise InputError(
                    f"'{text}' in {self._place(row, self.dates.columns[0])} is not a date, yet it "
                    "has numbers beside it. Correct it or delete it."
                )
            skipped.append(f"{row + 1} ('{text[:20]}')")
        if skipped:
            kind = "column" if self.transposed else "row"
            self.notes.append(f"Left out, with numbers but no date: {kind} {listing(skipped, 4)}.")

    def _across(self, aliases: dict[str, list[str]]) -> pd.DataFrame:
        labels = [
            (
                " ".join(clean(self.columns[j][row]) for j in self.dates.columns).strip(),
                [clean(self.columns[j][row]) for j in self.numeric],
            )
            for row in range(self.top)
        ]
        if mixed := [
            j + 1 for j, c in self.parsed.items() if j not in self.numeric and c.numbers.any()
        ]:
            self.notes.append(f"Left out, as mostly text: row {listing(mixed)}.")
        labels = [column for column in labels if any(column[1])] or [("", [""] * len(self.numeric))]
        titles = names.distinct(names.from_labels(labels), self.notes)
        # Eurostat joins a row's labels in one cell, under a heading such as unit,geo\time.
        split = [[c.split(",") if "\\" in h else [c] for c in cells] for h, cells in labels]
        aliases |= {
            title: [a for cells in split for a in cells[i]] for i, title in enumerate(titles)
        }
        return self._wide(dict(zip(self.numeric, titles, strict=True)), aliases)

    def _down(self, aliases: dict[str, list[str]]) -> pd.DataFrame:
        rows = range(max(self.top - 30, 0), self.top)
        above = [[clean(column[row]) for column in self.columns] for row in rows]
        widest = max((len(self.grid.rows[row]) for row in rows), default=len(self.columns))
        if (beyond := max(self.numeric)) >= widest > 1:
            row = self.rows[self.parsed[beyond].numbers.argmax()]
            raise InputError(
                f"Row {row + 1} has more cells than the header. If its numbers hold the separator, "
                "as in 1,234, save the file again so that they are in quotes."
            )
        # A label may look like a missing value, as Namibia's NA does.
        worded = [j for j, c in self.parsed.items() if j not in self.numeric and c.words.any()]
        headings = names.from_header(above, self.dates.columns, sorted(self.numeric + worded))
        counters = [
            j
            for j in self.numeric
            if ROW_NUMBER.fullmatch(headings[j])
            and (np.diff(self.parsed[j].values["."]) == 1).all()
        ]
        if counters and len(counters) < len(self.numeric):
            self.numeric = [j for j in self.numeric if j not in counters]
            self.notes.append("Left out: the column of row numbers.")
        numbers = {j: np.fmax(*self.parsed[j].values.values()) for j in self.numeric}
        named = {j: headings[j] for j in sorted(self.numeric + worded)}
        if labels := long.labels_of(
            self.line.periods, named, numbers, self._text, self.options.labels == "exact"
        ):
            aliases |= labels.aliases
            stacked = {j: self._numbers(j, headings[j]) for j in labels.values}
            return labels.spread(self._once_each(pd.DataFrame(stacked, labels.places)), self.notes)
        if worded:
            self.notes.append(
                f"Left out, as text: {listing(headings[j] or j + 1 for j in worded)}."
            )
        if empty := [j for j in self.parsed if j not in headings]:
            named = names.from_header(above, self.dates.columns, list(self.parsed))
            if titles := [named[j] for j in empty if any(row[j] for row in above)]:
                self.notes.append(f"Left out, with no values: {listing(titles)}.")
        unique = names.distinct([headings[j] for j in self.numeric], self.notes)
        titled = dict(zip(self.numeric, unique, strict=True))
        aliases |= {title: [row[j] for row in above if row[j]] for j, title in titled.items()}
        return self._wide(titled, aliases)

    def _wide(self, titles: dict[int, str], aliases: dict[str, list[str]]) -> pd.DataFrame:
        needed = set(titles.values())
        if self.options.columns:
            needed = set(names.resolve(self.options.columns, pd.Index(titles.values()), aliases))
        values = [self._numbers(j, title, strict=title in needed) for j, title in titles.items()]
        frame = pd.DataFrame(np.column_stack(values), self.line.periods, list(titles.values()))
        return self._once_each(frame)

    def _text(self, j: int) -> pd.Categorical:
        return pd.Categorical([clean(self.columns[j][row]) for row in self.rows])

    def _once_each(self, frame: pd.DataFrame) -> pd.DataFrame:
        if not frame.index.has_duplicates:
            return frame
        repeats = frame.index.duplicated()
        clashes = repeats & ~frame.reset_index(allow_duplicates=True).duplicated().to_numpy()
        if clashes.any():
            at = clashes.argmax()
            raise InputError(
                f"{label(self.line.periods[at], self.line.calendar)} appears again, with other "
                f"values, in {self._place(self.rows[at], self.dates.columns[0])}. Keep one."
            )
        self.notes.append(f"Dropped {repeats.sum()} exact repeats of earlier rows.")
        return frame[~repeats]

    def _numbers(self, j: int, title: str, strict: bool = True) -> np.ndarray:
        column, mark = self.parsed[j], self.options.decimal
        if not mark and len(column.marks) == 1:
            (mark,) = column.marks
        elif not mark and column.marks:
            mark = max(".,", key=lambda each: column.valid[each].sum())
        elif not mark and column.doubtful.any():
            mark = self._shared_mark(j, strict)
        mark = mark or "."
        if strict and not column.valid[mark].all():
            row = self.rows[column.valid[mark].argmin()]
            lettered = re.search(r"\d ?[a-zA-Z]+$", cell := clean(self.columns[j][row]))
            raise InputError(
                f"'{cell[:40]}' in {self._place(row, j)} ('{title}') is not "
                f"a number with the decimal mark '{mark}'. Correct it, empty it, or choose other "
                "series with --columns." + " For its letters, see --suffixes." * bool(lettered)
            )
        return column.values[mark]

    def _shared_mark(self, j: int, strict: bool) -> str | None:
        """The decimal mark of the other columns, or else the one that the format implies."""
        if not hasattr(self, "_marks"):
            self._marks = set().union(*(self.parsed[i].marks for i in self.numeric))
        if len(self._marks) == 1:
            return next(iter(self._marks))
        example = clean(self.columns[j][self.rows[self.parsed[j].doubtful.argmax()]])
        if self.grid.decimal and not self._marks:
            self._marks = {self.grid.decimal}
            self.notes.append(POINT_NOTE.format(example))
            return self.grid.decimal
        if strict:
            raise InputError(
                f"The mark in {example} may be a decimal or a thousands mark, and no other number "
                "settles it. Name the decimal mark with --decimal . or --decimal ,"
            )
        return None
