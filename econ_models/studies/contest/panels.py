"""The series that enter the book's contest."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from econ_models.data.countries import country_code, country_name
from econ_models.data.preparation import recipes_for
from econ_models.data.selection import select_span
from econ_models.errors import InputError, check_choice
from econ_models.models.automatic import season_of
from econ_models.studies.contest.ranking import LEAST_ROWS, entered, to_common_end

WORLD = "World growth"


@dataclass(frozen=True, eq=False)
class Panels:
    """The panel of levels is named `economy`. The series in `focus` is one of the first panel's."""

    offered: dict[str, pd.DataFrame]
    entered: dict[str, pd.DataFrame]
    economy: str
    origins: int
    focus: str

    @property
    def subject(self) -> str:
        return country_name(self.focus)

    def season(self, name: str) -> int:
        return season_of(self.entered[name].index)


def choose(
    levels: pd.DataFrame,
    world: pd.DataFrame | None,
    stand_in: bool,
    origins: int | None,
    steps: int,
    most: int | None,
    focus: str | None,
) -> Panels:
    """A reader's own `levels` come without the `world`'s growth."""
    levels = select_span(levels, None, None)
    if world is None:
        offered = {"Your series": levels}
    elif stand_in:
        offered = {WORLD: world, "US economy": levels.loc["1999":"2025Q3"]}
    else:
        offered = {WORLD: world, "Iran's economy": to_common_end(levels)}
    home, economy = next(iter(offered)), list(offered)[-1]
    origins = origins or int(np.clip(offered[economy].count().median() - LEAST_ROWS, 14, 30))
    if origins < steps + 5:
        raise InputError(f"{steps} steps need at least {steps + 5} origins. Raise `origins`.")
    focus = focus and (country_code(focus, offered[home]) or focus)
    kept = {name: entered(panel, origins, most, focus or "IRN") for name, panel in offered.items()}
    single = focus or ("IRN" if "IRN" in kept[home] else kept[home].columns[0])
    check_choice("series with enough data", single, kept[home].columns)
    return Panels(offered, kept, economy, origins, single)


def groups_of(panels: Panels, companion: Path | None) -> pd.Series:
    """Each series' group. Those with three series or fewer are put together."""
    groups = recipes_for(panels.offered[panels.economy], companion).group
    groups = groups[panels.entered[panels.economy].columns]
    large = groups.map(groups.value_counts()) > 3
    return groups.where(large, "other").str.replace("_", " ").str.capitalize()
