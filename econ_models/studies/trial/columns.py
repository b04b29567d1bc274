"""Which columns of a user's table are forecasts, and which are the ends of their intervals."""

import re
from typing import NamedTuple

import pandas as pd

from econ_models.data.reader.names import resolve
from econ_models.errors import InputError, listing

_WORD = r"(?i)(?<![^\W\d_])(?:{})[یي]?(?![^\W\d_])"
_SIDE = _WORD.format(
    "(lower|low|lo|lwr|lb|min|پا[یي]+ن|حداقل)|upper|high|hi|upr|ub|max|بالا|حداکثر"
)
_ERROR = _WORD.format(r"errors?(?! correction)|err|resid\w*|difference|miss|ape|(?<!تصحیح )خطا")


class Columns(NamedTuple):
    """`bands` gives the lower and the upper column, for a forecast and a level."""

    actual: str
    chosen: str | None
    forecasts: list[str]
    bands: dict[tuple, list[str]]


def sort_columns(
    table: pd.DataFrame, actual: str, chosen: str | None, level: float | None
) -> Columns:
    """By their headings. A column of errors is left out."""
    actual = resolve([actual], table.columns, {})[0]
    chosen = chosen and resolve([chosen], table.columns, {})[0]
    scored = [n for n in table if n != actual and (table[n] + table[actual]).notna().any()]
    lower = {n: bool(side[1]) for n in scored if n != chosen and (side := re.search(_SIDE, n))}
    names = [n for n in scored if n == chosen or not (n in lower or re.search(_ERROR, n))]
    if not names or chosen not in [None, *names]:
        raise InputError(f"Put each forecast in the row of its outcome, which is in '{actual}'.")
    bands: dict[tuple, list[str]] = {}
    for name in sorted(lower, key=lambda name: not lower[name]):
        owners = [n for n in names if n.casefold() in name.casefold()]
        owner = max(owners, key=len, default=names[0] if len(names) == 1 else chosen or "")
        percent = re.search(r"(?<![\d.])[5-9۵-۹]\d(\.\d)?(?!\d)", name.replace(owner, ""))
        bands.setdefault((owner, float(percent[0]) / 100 if percent else level), []).append(name)
    for (owner, _), ends in bands.items():
        if not owner or [lower[name] for name in ends] != [True, False]:
            raise InputError(
                f"It is not clear which interval ends in {listing(ends)}. Head its two columns "
                f"like '{names[0]} lower 80' and '{names[0]} upper 80'."
            )
    return Columns(actual, chosen, names, bands)
