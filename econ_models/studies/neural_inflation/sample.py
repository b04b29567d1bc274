"""Which quarters are fitted, tested and left for later, and what counts as inflation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from econ_models.data import selection
from econ_models.data.periods import calendar_of, periods_where, year_and_part
from econ_models.errors import InputError

QUARTERS_BACK = {"quarterly change": 1, "yearly change": 4}
SKIPPED = {"full sample": 0, "shifted sample": 1}


@dataclass(frozen=True, eq=False)
class Sample:
    """`inflation` is the quarterly change in the log of prices, in percent."""

    inflation: pd.Series
    fit_end: pd.Period
    test_end: pd.Period
    papers_dates: bool

    @property
    def fitting(self) -> pd.Series:
        return self.inflation[: self.fit_end]

    @property
    def test(self) -> pd.Series:
        return self.inflation[self.fit_end + 1 : self.test_end]

    @property
    def later(self) -> pd.Series:
        return self.inflation[self.test_end + 1 :]

    @property
    def gaps(self) -> str:
        return periods_where(self.fitting.isna(), self.fitting)

    @cached_property
    def quarter(self) -> pd.Series:
        """Each period's quarter of the year, in the data's own calendar."""
        calendar, periods = calendar_of(self.inflation), self.inflation.index
        return pd.Series([f"Q{year_and_part(p, calendar)[1]}" for p in periods], periods)

    def rates(self, inflation: str = "quarterly change", start: str = "full sample") -> pd.Series:
        """The series under one reading of the paper."""
        back = QUARTERS_BACK[inflation]
        rates = self.inflation.rolling(back).sum() if back > 1 else self.inflation
        return rates.iloc[back - 1 + SKIPPED[start] :]


def select(
    table: pd.DataFrame, own: bool, start: str | None, fit_end: str | None, end: str | None
) -> Sample:
    """The paper's dates where the data has them; otherwise the last quarter of it is the test."""
    selection.check_frequency(table, "Q")
    prices = selection.one_series(
        table, usual="cpi" if own or "CPIAUCSL" not in table else "cpiaucsl"
    )
    papers = None if own else ("1969Q1", None)
    prices, papers_dates = selection.choose_sample(
        prices, (start, None), papers, 20, ("1975Q1", "2006Q1")
    )
    rates = 100 * selection.log_change(prices)

    last = pd.Period("2006Q1") if papers_dates else rates.index[-1]
    last = selection.find_period(rates, end) if end else last
    split = pd.Period("1997Q1") if papers_dates else rates.index[int(0.75 * len(rates[:last])) - 1]
    split = selection.find_period(rates, fit_end) if fit_end else split
    if (tested := len(rates.loc[split + 1 : last])) < 10:
        raise InputError(f"The test has {tested} quarters, and needs 10. Move fit_end or end.")
    selection.check_unbroken(prices[split:last], "the test period")

    after_a_later_gap = np.cumsum(rates.isna() & (rates.index > last)) > 0
    return Sample(rates[~after_a_later_gap], split, last, papers_dates)
