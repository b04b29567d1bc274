"""Numbers under any usual decimal and thousands mark."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from econ_models.data.reader.text import FLAG, clean

_MISSING = re.compile(
    r"[-._*?x×]*|n\.?/?a\.?|n\.?d\.?|nan|null|none|<na>|missing|no data|not available"
    r"|\(na\)|:|#[a-z/0]+[!?]?|ندارد|نامشخص",
    re.I,
)
_PLAIN = re.compile(r"[-+]?(?:\d+(\.\d*)?|(\.\d+))(?:[eE][-+]?\d+)?", re.A)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_DECORATION = re.compile(rf"^(?:[$€£]|[*▲△□■●○]+) ?|(?<=\d) ?(?:[%$€£]|ریال|{FLAG}| [epfr])+$")
_STYLES = {
    mark: re.compile(
        rf"[-+]?(?:\d+|[1-9]\d{{0,2}}(?P<g>[{group} '٬،])\d{{3}}(?:(?P=g)\d{{3}})*|(?=[{mark}٫]\d))"
        rf"(?:[{mark}٫/]\d+)?(?:[eE][-+]?\d+)?",
        re.A,
    )
    for mark, group in ((".", ","), (",", "."))
}
_TO_PLAIN = {
    mark: str.maketrans(f"{mark}٫/", "...", f"{group} '٬،")
    for mark, group in ((".", ","), (",", "."))
}
POINT_NOTE = "In {} the decimal mark is taken as a point; see --decimal."
BothValues = tuple[float | None, float | None]


def both_values(cell: Any) -> BothValues:
    """The value if the decimal mark is a point, and if it is a comma. NaN is missing; None, bad."""
    if isinstance(cell, int | float):
        return (None, None) if math.isinf(cell) else (float(cell), float(cell))
    text = cell if isinstance(cell, str) and _PLAIN.fullmatch(cell) else clean(cell)
    if (plain := _PLAIN.fullmatch(text)) and not _AMBIGUOUS.fullmatch(text):
        value = float(text)
        return (None, None) if math.isinf(value) else (value, None if plain.lastindex else value)
    if _MISSING.fullmatch(text):
        return math.nan, math.nan
    text = _DECORATION.sub("", text)
    # Accountants bracket a negative number, and right-to-left text puts its sign last.
    if negative := re.fullmatch(r"\((.+)\)|(.+)-|- (.+)", text):
        text = "-" + negative[negative.lastindex or 0]
    point, comma = (
        float(text.translate(_TO_PLAIN[mark])) if _STYLES[mark].fullmatch(text) else None
        for mark in ".,"
    )
    return (None, None) if math.isinf(point or comma or 0) else (point, comma)


def is_number(cell: Any) -> bool:
    return any(value is not None and not math.isnan(value) for value in both_values(cell))


@dataclass
class Column:
    """A column read both ways. `valid[mark]` says which cells can be read with that mark."""

    values: dict[str, np.ndarray]
    valid: dict[str, np.ndarray]

    @classmethod
    def of(cls, cells: Sequence[Any]) -> "Column":
        with suppress(TypeError, ValueError):  # most columns are plain, and need no second reading
            text = "\n".join(cells)
            if re.fullmatch(r"[-\d.\n]*", text, re.A) and re.search(
                r"\.\d(\d?$|\d{3})", text, re.M
            ):
                values = np.array([float(cell or "nan") for cell in cells])
                whole = np.array(["." not in cell for cell in cells])
                return cls(
                    {".": values, ",": np.where(whole, values, np.nan)},
                    {".": ~np.isinf(values), ",": whole},
                )
        both = dict(zip(".,", zip(*map(both_values, cells), strict=True), strict=True))
        return cls(
            {mark: np.array(values, dtype=float) for mark, values in both.items()},
            {mark: np.array([v is not None for v in values]) for mark, values in both.items()},
        )

    @property
    def numbers(self) -> np.ndarray:
        return ~(np.isnan(self.values["."]) & np.isnan(self.values[","]))

    @property
    def words(self) -> np.ndarray:
        return ~(self.valid["."] | self.valid[","])

    @property
    def marks(self) -> set[str]:
        """The decimal marks that some cell insists on."""
        return {a for a, b in (".,", ",.") if (self.valid[a] & ~self.valid[b]).any()}

    @property
    def doubtful(self) -> np.ndarray:
        """The cells, such as 1,234, whose value depends on the mark."""
        return np.abs(self.values["."] - self.values[","]) > 0
