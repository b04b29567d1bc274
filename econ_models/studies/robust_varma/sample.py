"""Two prices by week, with the weeks that must never be scored."""

from dataclasses import dataclass

import pandas as pd

from econ_models.data.aggregate import aggregate
from econ_models.data.periods import UNIT, frequency_of
from econ_models.data.selection import bridge_closures, choose_sample, select_span, two_series
from econ_models.data.transformation import Transformation
from econ_models.errors import InputError

LONGEST_CLOSURE = 4
FRIDAY, SUNDAY = "weeks to Friday", "weeks to Sunday"
_LEAST_LATER = 26


@dataclass(frozen=True, eq=False)
class Span:
    """`filled` periods have no quote, and `partial` ones too few. `whole` is the span on offer, of
    which `prices` is the longest part without a long closure."""

    prices: pd.DataFrame
    filled: pd.Index
    partial: pd.Index
    whole: pd.DataFrame

    def scorable(self, periods: pd.Index) -> pd.Index:
        """Not a filled or partial period, nor one that would be forecast from a filled one."""
        return periods.difference(self.filled.union(self.partial).union(self.filled + 1))


@dataclass(frozen=True, eq=False)
class Sample:
    """`longer` goes on past the study, if the data does."""

    study: Span
    longer: Span | None
    held_out: int
    papers_dates: bool

    @property
    def period(self) -> str:
        return UNIT[frequency_of(self.study.prices.index)]

    @property
    def test(self) -> pd.Index:
        return self.study.scorable(self.study.prices.index[-self.held_out :])


def _weekly(quotes: pd.DataFrame) -> Span:
    whole, partial = quotes, quotes.index[:0]
    if frequency_of(quotes.index) == "D":
        whole = aggregate(quotes, "W")
        days = quotes.groupby(quotes.index.asfreq("W-FRI")).count().reindex(whole.index)
        usual = days[days > 0].median()
        few, at_an_end = (days <= usual / 2).any(axis=1), days.index.isin(days.index[[0, -1]])
        partial = days.index[few | (at_an_end & (days < usual).any(axis=1))]
    prices, filled = bridge_closures(whole, LONGEST_CLOSURE)
    Transformation(log=True).level(prices)  # refuses a price that is not positive
    return Span(prices, filled, partial.intersection(prices.index).difference(filled), whole)


def select(
    table: pd.DataFrame,
    own: bool,
    start: str | None,
    end: str | None,
    test_periods: int | None,
    week: str = FRIDAY,
) -> Sample:
    """For a `week` that ends on Sunday the days are moved back, so its label is two days early."""
    quotes = two_series(table, usual=["gold", "dollar"])
    papers = None if own else ("2013-07-28", "2018-04-08")
    within, papers_dates = choose_sample(quotes, (start, end), papers)
    if week != FRIDAY:
        quotes, within = (each.set_axis(each.index - 2) for each in (quotes, within))
    study = _weekly(within)
    periods = len(select_span(study.prices, None, None, at_least=100))
    held_out = test_periods or round(periods * 46 / 246)
    if not 8 <= held_out <= periods - 70:
        raise InputError(f"test_periods must be from 8 to {periods - 70}, not {held_out}.")
    longer = _weekly(quotes.loc[study.prices.index[0].asfreq(quotes.index.freq, "start") :])
    goes_on = longer.prices.index[0] <= study.prices.index[0]
    goes_on &= len(longer.prices.loc[study.prices.index[-1] + 1 :]) >= _LEAST_LATER
    return Sample(study, longer if goes_on else None, held_out, papers_dates)
