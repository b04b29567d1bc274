"""Which series and quarters are studied, and the panel under each reading of the paper."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from econ_models.data.preparation import prepare_panel, recipes_for
from econ_models.data.selection import check_frequency, choose_sample, one_series
from econ_models.errors import InputError, check_choice

AS_TESTED, DIFFERENCED = "as the test says", "prices differenced"
LAST, ONE_EARLIER = "to the last quarter", "a quarter less"
ADJUSTED, WITH_SEASONS = "adjusted inflation", "inflation with its seasons"
GROWING, AS_LONG = "all earlier years", "the paper's length"
SAME_ROWS, OWN_ROWS = "the largest model's rows", "all the rows it can use"
_LEAST_LATER = 16


@dataclass(eq=False)
class Sample:
    """`levels` run to `end`, and on through the `later` quarters. The last `scored` up to `end`
    are the paper's test."""

    levels: pd.DataFrame
    target: str
    recipes: pd.DataFrame
    end: pd.Period
    scored: int
    adjust: bool
    papers_dates: bool
    _prepared: dict = field(default_factory=dict)
    seasons_kept: bool = False
    refits: bool = False

    def forecasting(self, target: str, rows: str) -> Self:
        return replace(self, seasons_kept=target == WITH_SEASONS, refits=rows == OWN_ROWS)

    def moved_on(self, window: str) -> Self:
        """The study as if it ended with the later quarters, and scored those."""
        moved = replace(self, end=self.end + self.later, scored=self.later)
        if window == GROWING:
            return moved
        # As many quarters come before the first that is scored as in the study.
        return replace(moved, levels=self.levels.iloc[self.scored :], _prepared={})

    @property
    def later(self) -> int:
        return len(self.levels.loc[self.end + 1 :])

    @property
    def lags(self) -> dict[Any, int]:
        return self.recipes.publication_lag.to_dict()

    def prepared(self, end: pd.Period) -> tuple[pd.Series, pd.DataFrame, pd.DataFrame]:
        """Inflation, the predictors and what was done to each, from the data up to `end`."""
        if end not in self._prepared:
            known = self.levels.loc[:end]
            self._prepared[end] = prepare_panel(known, self.target, self.recipes, self.adjust)
        return self._prepared[end]

    def in_levels(self, end: pd.Period) -> list[str]:
        """The price indices that the unit-root test leaves as logarithms of their levels."""
        done, groups = self.prepared(end)[2], self.recipes.group
        alike = groups[done.index] == groups[self.target]
        return list(done.index[alike & done.logged & (done.differences == 0)])

    def panel(self, end: pd.Period, trends: str = AS_TESTED) -> tuple[pd.Series, pd.DataFrame]:
        inflation, predictors, _ = self.prepared(end)
        if self.seasons_kept:
            inflation = 400 * np.log(self.levels.loc[:end, self.target]).diff()
        if trends == DIFFERENCED:
            predictors = predictors.copy()
            predictors[self.in_levels(end)] = predictors[self.in_levels(end)].diff()
        return inflation, predictors


def select(
    levels: pd.DataFrame,
    companion: Path | None,
    own: bool,
    target: str | None,
    groups: list[str] | None,
    publication_lags: Mapping[str, int],
    span: tuple[str | None, str | None],
    evaluate_last: int | None,
    adjust: bool,
    most: int | None = None,
) -> Sample:
    check_frequency(levels, "Q")
    prices = one_series(levels, target, "cpiaucsl" if "CPIAUCSL" in levels else "cpi", "-p target")
    recipes = recipes_for(levels, companion, publication_lags)
    study, papers_dates = choose_sample(prices, span, None if own else ("1990Q2", "2008Q4"), 36)
    quarters = study.index

    for group in groups or []:
        check_choice("group", group, recipes.group.unique())
    wanted = recipes.group.isin(groups or recipes.group) | (recipes.index == prices.name)
    if wanted.sum() < 2:
        raise InputError("There is no predictor beside the price index. Add a column or a group.")
    others = wanted.index[wanted].drop(prices.name)
    if most and most < len(others):
        kept = others[np.linspace(0, len(others) - 1, most).astype(int)]
        wanted[others.difference(kept)] = False
    scored = evaluate_last or max(min(33, int(0.45 * len(quarters)), len(quarters) - 28), 8)
    later = int(prices.loc[quarters[-1] + 1 :].notna().cummin().iloc[:33].sum())
    last = quarters[-1] + later * (later >= _LEAST_LATER)
    chosen = levels.loc[quarters[0] : last, wanted]
    return Sample(chosen, prices.name, recipes, quarters[-1], scored, adjust, papers_dates)
