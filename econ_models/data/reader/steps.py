"""Periods that are all several apart are longer periods, and not a series full of gaps."""

import numpy as np
import pandas as pd

from econ_models.data.periods import (
    PER_YEAR,
    UNIT,
    containing,
    frequency_of,
)
from econ_models.errors import InputError


def with_even_step(periods: pd.PeriodIndex, calendar: str, notes: list[str]) -> pd.PeriodIndex:
    """Every third month as a quarter, every second week as a period of two weeks, and so on."""
    kind = frequency_of(periods)
    steps = np.diff(np.unique(periods.asi8)) // periods.freq.n
    step = int(np.gcd.reduce(steps)) if len(steps) >= (4 if kind == "D" else 2) else 1
    if step == 1 or np.mean(steps == step) < 0.5:
        return periods
    months = 12 * step // PER_YEAR[kind] if kind in "HQM" else 1
    longer = "Y" if months % 12 == 0 else {3: "Q", 6: "H"}.get(months)
    if longer:
        found = with_even_step(containing(periods, longer, calendar), calendar, [])
    else:
        found = pd.PeriodIndex.from_ordinals(periods.asi8, freq=periods.freq * step)
    notes.append(
        f"The dates are {step} {UNIT[kind]}s apart, so each stands for a "
        f"{UNIT[frequency_of(found)]}. To keep the gaps, pass --frequency {kind}."
    )
    return found


def as_asked(periods: pd.PeriodIndex, frequency: str, calendar: str) -> pd.PeriodIndex:
    """The periods at the user's frequency, if there is no more than one date in each."""
    if (kind := frequency_of(periods)) == frequency:
        return periods
    if kind in "HQM" and PER_YEAR[frequency] < PER_YEAR[kind]:
        longer = containing(periods, frequency, calendar)
        if longer.nunique() == periods.nunique():
            return longer
    raise InputError(f"The dates are {UNIT[kind]}s. Leave out --frequency; chapters aggregate.")
