"""Which countries and years make the panel, and where to draw them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from econ_models.data.countries import aggregates_among, country_name
from econ_models.data.selection import (
    check_frequency,
    covers,
    log_change,
    select_columns,
    select_span,
)

# Longitude and latitude, roughly. Small neighbours are moved apart so that their names fit.
PLACES = {
    "MAR": (-6, 32), "DZA": (3, 27), "TUN": (8, 35.5), "MLT": (17, 38), "LBY": (17, 26),
    "EGY": (28, 25), "PSE": (28.5, 32.5), "LBN": (33, 38), "JOR": (37, 30), "IRQ": (43, 35),
    "IRN": (56, 35), "KWT": (47.5, 30), "SAU": (39, 22), "BHR": (51, 26), "QAT": (49.5, 20.5),
    "ARE": (60, 25), "OMN": (59, 17.5), "YEM": (46, 14),
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Sample:
    """`left_out` names the series that have too few values to fit on."""

    panel: pd.DataFrame
    papers_years: bool
    left_out: pd.Index

    @property
    def names(self) -> dict[str, str]:
        short = {"ARE": "UAE", "PSE": "Palestine"}
        return {code: short.get(code) or country_name(code) for code in self.panel}

    @property
    def places(self) -> dict[str, Any]:
        """A map for the paper's countries, and a circle for any others."""
        mapped = set(self.panel) <= set(PLACES)
        return PLACES if mapped else nx.circular_layout(list(self.panel))


def select(
    table: pd.DataFrame,
    paper: Mapping[str, Any],
    levels: bool,
    countries: list[str] | None,
    start: str | None,
    end: str | None,
) -> Sample:
    check_frequency(table, "Y")
    table = 100 * np.expm1(log_change(table)) if levels else table
    papers_countries = set(paper["countries"]) <= set(table)
    countries = countries or (paper["countries"] if papers_countries else ["all"])
    everyone = table.columns.drop(aggregates_among(table.columns))
    chosen = select_columns(table, everyone if countries == ["all"] else countries)
    papers_years = papers_countries and covers(chosen, "1980", "2019")
    first, last = ("1980", "2019") if papers_years else (None, None)
    chosen = select_span(chosen, start or first, end or last, at_least=15)
    # A series needs some history before the selection year for its spread and its AR.
    long_enough = chosen.iloc[:-2].count() >= 8
    return Sample(chosen.loc[:, long_enough], papers_years, chosen.columns[~long_enough])
