"""A long table, in which labels say which series each row belongs to.

A column's behaviour gives its part. A name or a code tells apart the rows of one period, a
descriptor never changes within a series, and a flag or a source changes as the series runs on.
"""

import re
from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pandas as pd

from econ_models.data.reader import names
from econ_models.data.reader import options as limits
from econ_models.data.reader.text import key
from econ_models.errors import listing

_CODE = re.compile(r"(^|[\W_])(code|id|کد)($|[\W_])", re.I)


class Labels:
    """`text(j)` gives a column's cells. Of the columns in `headings`, some have `numbers`."""

    def __init__(
        self,
        periods: pd.PeriodIndex,
        headings: Mapping[int, str],
        numbers: Mapping[int, np.ndarray],
        text: Callable[[int], pd.Categorical],
        exact: bool,
    ) -> None:
        self.when, self.periods = pd.factorize(periods, sort=True)
        self.headings, self.notes, self.values = headings, [], list(numbers)  # type: ignore[var-annotated]
        self.keys = {
            j: text(j)
            for j in headings
            if j not in numbers and not re.search("note|flag|status|توضیح", headings[j], re.I)
        }
        blank = {j for j, cells in self.keys.items() if "" in cells.categories}
        for j in blank:
            if (self.keys[j] == "").mean() > 1 / 3 and not _CODE.search(headings[j]):
                self.keys[j] = (
                    pd.Series(self.keys[j]).where(self.keys[j] != "").ffill().fillna("").array
                )
        for j, column in numbers.items():
            if len(self.values) > 1 and (_CODE.search(headings[j]) or self._is_code(column)):
                self.keys[j] = text(j)
                self.values.remove(j)
        for j in sorted(self.keys, key=lambda j: -len(self.keys[j].categories)):
            self._drop_if_it_only_splits(j, j in blank, None if exact else numbers[self.values[-1]])
        self._name(exact)
        fixed = [j for j in self.values if len(self.values) > 1 and self._is_fixed(numbers[j])]
        if 0 < len(fixed) < len(self.values):
            self.values = [j for j in self.values if j not in fixed]
            self.notes.append(
                "Left out, as the same throughout each series: "
                f"{listing(headings[j] for j in fixed)}."
            )

    def _groups(self, keys: Iterable[int], *more: np.ndarray) -> np.ndarray:
        """Numbers the rows, in order of appearance, so that those alike in these columns agree."""
        group = np.zeros(len(self.when), np.int64)
        for codes in [*(self.keys[j].codes for j in keys), *more]:
            codes = pd.factorize(codes)[0] + 1 if codes.dtype == float else codes
            group = group * (int(codes.max()) + 1) + codes
            group = pd.factorize(group)[0] if group.max() > 2**31 else group
        return pd.factorize(group)[0]

    def _is_fixed(self, column: np.ndarray) -> bool:
        each = pd.Series(column).groupby(self.series)
        return each.count().mean() >= 2 and each.nunique().max() == 1

    def _is_code(self, column: np.ndarray) -> bool:
        """Whole numbers that recur, and without which most periods would come twice."""
        count = len(column)
        return not (column % 1 > 0).any() and (
            self._groups(self.keys, column).max() < count / 2
            and self._groups(self.keys, self.when).max() < 0.7 * count
            and self._groups(self.keys, self.when, column).max() == count - 1
        )

    def _drop_if_it_only_splits(self, j: int, has_blanks: bool, values: np.ndarray | None) -> None:
        rest, cells = self._groups(self.keys.keys() - {j}), self.keys[j]
        split = self._groups([], rest, pd.factorize(cells.categories.map(_folded))[0][cells.codes])
        if (
            split.max() == rest.max()
            or len({self._groups([], each, self.when).max() for each in (rest, split)}) > 1
        ):
            return
        if not has_blanks:
            if values is None or not rest.any():
                return
            rows = (
                pd.DataFrame({"split": split, "value": values}).iloc[self.when.argsort()].dropna()
            )
            moves = rows.groupby(rest[rows.index]).diff().abs()
            usual = moves.value.where(moves.split == 0).groupby(rest[rows.index]).transform("max")
            if not (moves.value <= 3 * usual)[moves.split > 0].all():
                return  # the values break where it changes, as they would at a new base year
            self.notes.append(
                f"'{self.headings[j]}' changes within a series, whose values run on. To split it "
                "there, pass --labels exact."
            )
        del self.keys[j]

    def _name(self, exact: bool) -> None:
        """IRAN, Iran and Iran. are one series, unless their periods overlap."""
        group = self._groups(self.keys)
        first, sizes = np.flatnonzero(~pd.Index(group).duplicated()), np.bincount(group)
        labels = [(self.headings[j], list(cells[first])) for j, cells in self.keys.items()] or [
            ("", [""])
        ]
        own = pd.Series(names.from_labels(labels))
        alike = pd.Series(names.from_labels([(h, _commonest(c, sizes)) for h, c in labels]))
        if not exact and alike.nunique() < own.nunique():
            rows = pd.DataFrame(
                {"own": own.array[group], "alike": alike.array[group], "when": self.when}
            ).drop_duplicates()
            apart = alike.isin(rows.alike[rows.duplicated(["alike", "when"])])
            spellings = own[~apart].groupby(alike, sort=False).unique()
            if merged := [" = ".join(each) for each in spellings if len(each) > 1]:
                own = own.where(apart, alike)
                self.notes.append(
                    f"Read as one series: {listing(merged, 4)}. To keep them apart, pass --labels "
                    "exact."
                )
        codes, self.names = pd.factorize(own)
        self.series, self.aliases = codes[group], dict[str, list[str]]()
        for name, *spelled in zip(own, *(cells for _, cells in labels), strict=True):
            self.aliases.setdefault(name, []).extend(spelled)
        self.places = self.when * len(self.names) + self.series

    def spread(self, stacked: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
        """From a column for each of `values`, on distinct `places`, to a column for each series."""
        size = len(self.periods) * len(self.names)
        limits.check_size(size * len(self.values), limits.MOST_CELLS, "cells")
        table = np.full((size, len(self.values)), np.nan)
        table[stacked.index] = stacked
        ends = [f" | {self.headings[j]}" * (len(self.values) > 1) for j in self.values]
        notes += [*self.notes, "The table is long: each label names a series."]
        titles = names.distinct([name + end for name in self.names for end in ends], notes)
        return pd.DataFrame(table.reshape(len(self.periods), -1), self.periods, titles)


def labels_of(
    periods: pd.PeriodIndex,
    headings: Mapping[int, str],
    numbers: Mapping[int, np.ndarray],
    *rest: object,
) -> Labels | None:
    """None if the table is not long."""
    unnamed = [key(headings[j]) for j in numbers] == ["value"]
    if not (unnamed or periods.has_duplicates):
        return None
    found = Labels(periods, headings, numbers, *rest)  # type: ignore[arg-type]
    return found if found.keys and len(found.names) > (not unnamed) else None


def _folded(cell: str) -> str:
    return key(cell).strip(".,;:،*")


def _commonest(cells: list[str], sizes: np.ndarray) -> list[str]:
    counts = pd.Series(sizes).groupby(np.array(cells, object), sort=False).sum()
    usual = {
        _folded(cell): cell
        for cell in counts.sort_values(ascending=False, kind="stable").index[::-1]
    }
    return [usual[_folded(cell)] for cell in cells]
