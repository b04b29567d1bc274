"""Which columns of a user's table are forecasts, and which are the ends of their intervals."""

import re

import pandas as pd

from econ_models.data.reader.names import resolve
from econ_models.errors import InputError, listing

_WORD = r"(?i)(?<![^\W\d_])(?:{})[یي]?(?![^\W\d_])"
_SIDE = _WORD.format(
    "(lower|low|lo|lwr|lb|min|پا[یي]+ن|حداقل)|upper|high|hi|upr|ub|max|بالا|حداکثر"
)
_ERROR = _WORD.format(r"errors?(?! correction)|err|resid\w*|difference|miss|ape|(?<!تصحیح )خطا")


def sort_columns(
    table: pd.DataFrame, actual: str, chosen: str | None, level: float | None
) -> tuple[str, str | None, list[str], dict[tuple, list[str]]]:
    """Those two headings as the table has them, the forecasts, and their intervals by level."""
    actual = resolve([actual], table.columns, {})[0]
    chosen = chosen and resolve([chosen], table.columns, {})[0]
    scored = [n for n in table if n != actual and (table[n] + table[actual]).notna().any()]
    lower = {n: bool(side[1]) for n in scored if n != chosen and (side := re.search(_SIDE, n))}
    names = [n for n in scored if n == chosen or not (n in lower or re.search(_ERROR, n))]
    distance = table[names].sub(table[actual], axis=0).abs()
    for name in [n for n in names if n != chosen]:  # a column of errors, under any heading
        closer = distance.loc[:, distance.mean() < distance[name].mean()]
        if (closer.sub(table[name].abs(), axis=0).abs().mean() < 0.05 * closer.mean()).any():
            names.remove(name)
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
                f"It is not clear whose interval {listing(ends)} is. Name its forecast with -p "
                f"forecast NAME, or head it like '{names[0]} lower 80' and '{names[0]} upper 80'."
            )
    return actual, chosen, names, bands
