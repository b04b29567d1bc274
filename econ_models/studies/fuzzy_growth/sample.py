"""Which series is forecast, and which of its years are held out."""

from dataclasses import dataclass

import pandas as pd

from econ_models.data import selection
from econ_models.data.periods import calendar_of
from econ_models.errors import InputError


@dataclass(frozen=True, eq=False)
class Sample:
    """`growth` is the study's span, and `longest` every year that the source has without a gap."""

    growth: pd.Series
    held_out: int
    papers_years: bool
    longest: pd.Series

    @property
    def fitting(self) -> pd.Series:
        return self.growth.iloc[: -self.held_out]

    @property
    def test(self) -> pd.Series:
        return self.growth.iloc[-self.held_out :]


def select(
    table: pd.DataFrame,
    country: str | None,
    levels: bool,
    span: tuple[str | None, str | None],
    test_years: int | None,
    own: bool,
) -> Sample:
    selection.check_frequency(table, "Y")
    rates = selection.one_series(table, country)
    rates = selection.growth_rates(rates) if levels else rates
    irans = not (country or own) and calendar_of(rates) == "jalali"
    growth, papers = selection.choose_sample(
        rates, span, ("1960", "2009") if irans else None, at_least=20
    )
    selection.check_unbroken(growth)
    held_out = test_years or max(round(0.16 * len(growth)), 4)
    if len(growth) - held_out < 14:
        raise InputError(
            f"Testing on {held_out} of {len(growth)} years leaves fewer than 14 to fit on."
        )
    return Sample(
        growth, held_out, papers, selection.after_last_gap(rates[: rates.last_valid_index()])
    )
