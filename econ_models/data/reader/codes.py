"""Numbers such as -999 that stand for a missing value."""

import numpy as np
import pandas as pd

from econ_models.errors import listing

_NINES = [float("9" * n + tail) for n in range(2, 10) for tail in ("", ".9", ".99", ".999")]
# 99 and 99.9 are ordinary values of an index or a percentage.
_CODES = [-each for each in _NINES] + [each for each in _NINES if each >= 999]


def without_codes(frame: pd.DataFrame, missing: str | None, notes: list[str]) -> pd.DataFrame:
    """Empty the cells that hold a code. `missing` lists the codes, or is "none"; by default a row
    of nines is a code where it lies far from every other value of its series."""
    if missing == "none":
        return frame
    values = frame.to_numpy()
    codes = _CODES if missing is None else [*map(float, missing.split(","))]
    suspect = pd.Series(values.ravel()).isin(codes).to_numpy().reshape(values.shape)
    if not suspect.any():
        return frame
    coded = suspect.copy()
    for j in np.flatnonzero(suspect.any(axis=0)) if missing is None else []:
        others = values[~suspect[:, j] & ~np.isnan(values[:, j]), j]
        for code in set(values[suspect[:, j], j]):
            coded[values[:, j] == code, j] = _is_far(code, others)
    if missing is None:  # a series may hold nothing but the code that the others use
        empty = (suspect | np.isnan(values)).all(axis=0)
        coded |= np.isin(values, values[coded]) & empty

    def named(cells: np.ndarray) -> str:
        codes = listing(f"{code:.12g}" for code in np.unique(values[cells]))
        return f"{codes} in {listing(frame.columns[cells.any(axis=0)], 4)}"

    if coded.any():
        notes.append(
            f"Read as a code for missing: {named(coded)}. To keep it, pass --missing none."
        )
    if (kept := suspect & ~coded & (values < -99)).any():
        notes.append(
            f"Kept as a value: {named(kept)}. If it means missing, name it with --missing."
        )
    return frame.mask(coded)


def _is_far(code: float, others: np.ndarray) -> bool:
    if len(others) < 2:
        return False
    if code > 0:
        return bool(code > 5 * np.abs(others).max())
    gap = others.min() - code
    never_negative = others.min() >= 0 and (code != -99 or len(others) >= 10)
    return bool(never_negative or (gap > -code / 2 and (code != -99 or gap > np.ptp(others))))
