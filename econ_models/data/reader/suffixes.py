"""Letters after a number: a size, as in 1.2M, or a statistical office's flag, as in 2.5 b."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from econ_models.data.reader.numbers import Column, both_values, is_number
from econ_models.data.reader.text import clean

_SUFFIXED = re.compile(r"(.*\d%?|:)( ?)(@?[^\W\d_]+)\.?")
_SIZES = {
    word: power
    for power, words in {
        3: "k thousand هزار",
        6: "m mn mln million میلیون",
        9: "b bn bln billion میلیارد",
        12: "t tn trillion",
    }.items()
    for word in words.split()
}
_FLAG = re.compile(r"(?!cr$|bn$)[bcdefnprsuz]{1,4}|[EPFR]|@[A-Z]")  # cr is a crore
SIZES_NOTE = "K, M and B after a number are read as thousand, million and billion; see --suffixes."
FLAGS_NOTE = "Letters after a number, as in 2.5 b, are flags and are dropped; see --suffixes."


def is_value(cell: Any) -> bool:
    """Whether it is a number, with or without a suffix."""
    found = _SUFFIXED.fullmatch(clean(cell))
    known = found and (found[3].casefold() in _SIZES or _FLAG.fullmatch(found[3]))
    return is_number(found[1] if found and known else cell)


def column_of(cells: Sequence[Any], meaning: str | None, notes: list[str]) -> Column:
    """The column with its suffixes understood. `meaning` is the option `suffixes`."""
    column = Column.of(cells)
    if meaning == "none" or not column.words.any():
        return column
    matches = (
        (i, _SUFFIXED.fullmatch(clean(cells[i]))) for i in np.flatnonzero(column.words).tolist()
    )
    found = {i: each for i, each in matches if each and both_values(each[1]) != (None, None)}
    texts = [each[0] for each in found.values()]
    # A few whole numbers that repeat, such as the maturities 3M and 6M, are labels.
    labels = len(set(texts)) <= len(texts) / 2 and all(m[1].isdecimal() for m in found.values())
    if not found or (labels and not column.numbers.any() and not meaning):
        return column
    plain = np.abs(np.fmax(*column.values.values()))
    usual = np.median(plain[plain > 0]) if (plain > 0).any() else None
    sized = any(m[1] != ":" and _SIZES.get(m[3].casefold(), 9) != 9 for m in found.values())
    bare, powers = list(cells), {}
    for i, each in found.items():
        if (power := _power(each, meaning, sized, usual)) is not None:
            bare[i], powers[i] = each[1], power
    column = Column.of(bare)
    for values in column.values.values():
        for i, power in powers.items():
            values[i] = float(Decimal(repr(float(values[i]))).scaleb(power))
    if column.numbers.sum() > column.words.sum():
        said = {SIZES_NOTE if power else FLAGS_NOTE for power in powers.values()}
        notes += sorted(said - set(notes))
    return column


def _power(found: re.Match, meaning: str | None, sized: bool, usual: float | None) -> int | None:
    """The power of ten that a suffix stands for: 0 for a flag, and None if it is in doubt."""
    number, space, letters = found.groups()
    if number == ":" or meaning == "flags":
        return 0
    if letters.casefold() != "b" or meaning == "sizes" or sized:
        return _SIZES.get(letters.casefold(), 0 if _FLAG.fullmatch(letters) else None)
    # A lone b is a break in the series, or billions.
    if letters == "b" and space:
        return 0
    if usual is None:
        return 9 if letters == "B" else None
    size = abs(next(each for each in both_values(number) if each is not None))
    return next((p for p in (0, 9) if usual / 20 <= size * 10**p <= usual * 20), None)
