"""Which countries and years make the panel."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from econ_models.data.countries import aggregates_among
from econ_models.data.selection import check_frequency, choose_sample, growth_rates, select_columns


@dataclass(frozen=True, eq=False)
class Sample:
    """`left_out` names the series that have too few values to fit on."""

    panel: pd.DataFrame
    papers_years: bool
    left_out: pd.Index


def select(
    table: pd.DataFrame,
    paper: Mapping[str, Any],
    levels: bool,
    countries: list[str] | None,
    start: str | None,
    end: str | None,
) -> Sample:
    check_frequency(table, "Y")
    table = growth_rates(table) if levels else table
    papers_countries = set(paper["countries"]) <= set(table)
    countries = countries or (paper["countries"] if papers_countries else ["all"])
    everyone = table.columns.drop(aggregates_among(table.columns))
    chosen = select_columns(table, everyone if countries == ["all"] else countries)
    papers = ("1980", "2019") if papers_countries else None
    chosen, papers_years = choose_sample(chosen, (start, end), papers, at_least=15)
    # A series needs some history before the selection year for its spread and its AR.
    long_enough = chosen.iloc[:-2].count() >= 8
    return Sample(chosen.loc[:, long_enough], papers_years, chosen.columns[~long_enough])
