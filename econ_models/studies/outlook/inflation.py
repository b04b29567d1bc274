"""The yearly inflation that a forecast of a price index implies."""

import re

import numpy as np
import pandas as pd

from econ_models.data.index import as_periods
from econ_models.data.periods import PER_YEAR, frequency_of

# The short ones also occur inside other words, such as Philippines and بهار.
_PRICES = re.compile(
    r"(?<![^\W\d_])(?:ppi|بهای?(?![^\W\d_]))|cpi|hicp|price|deflator|شاخص|ق[یي]مت", re.IGNORECASE
)
_RATES = re.compile(r"inflation|growth|change|rate|%|تورم|رشد|درصد|تغ[یي]+ر", re.IGNORECASE)


def named_as_prices(series: pd.Series) -> bool:
    return bool(_PRICES.search(str(series.name)) and not _RATES.search(str(series.name)))


def implied_inflation(series: pd.Series, forecasts: pd.DataFrame) -> pd.DataFrame | None:
    """Each forecast's rise on a year earlier, in percent; None where that has no meaning.

    After the first year the earlier value is itself a forecast, and the bounds are left empty.
    """
    if not isinstance(periods := as_periods(series.index), pd.PeriodIndex) or series.min() <= 0:
        return None
    if not (year := PER_YEAR.get(frequency_of(periods))) or len(series) < year:
        return None
    before = np.r_[series.iloc[-year:], forecasts.forecast][: len(forecasts)]
    rises = 100 * (forecasts.div(before, axis=0) - 1)
    rises.iloc[year:, 1:] = np.nan
    return rises
