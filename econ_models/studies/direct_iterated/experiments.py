"""Both methods under all four lag rules, kept as squared errors so that they can be resampled."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from econ_models.errors import caught_warnings
from econ_models.evaluation.backtest import backtest
from econ_models.evaluation.multistep.comparison import (
    METHODS,
    STATISTICS,
    DirectVsIterated,
    direct_vs_iterated,
    summaries,
)
from econ_models.evaluation.power import resample
from econ_models.models.ar import AR
from econ_models.models.naive import Mean
from econ_models.studies.direct_iterated.sample import Sample

RULES = {"fixed0": "Fixed 0", "sic": "SIC", "aic": "AIC", "fixed3": "Fixed 3"}
HORIZONS = [1, 2, 3, 4]
MEAN = "Mean of four quarters"
BLOCK = 5  # forecasts reach five quarters past the last published inflation


def ratios_of(msfe: np.ndarray) -> np.ndarray:
    """From (predictor, rule, method, horizon) to the paper's tables: (rule, statistic, horizon)."""
    return summaries(msfe[:, :, 0] / msfe[:, :, 1]).swapaxes(0, 1)


def sic_over_aic(msfe: np.ndarray) -> np.ndarray:
    """The paper's Figure 5: (method, horizon)."""
    medians = np.median(msfe, axis=0)
    return medians[1] / medians[2]


def redrawn(losses: np.ndarray, rng: np.random.Generator, draws: int) -> np.ndarray:
    """The mean over the last axis, with its quarters drawn again in blocks, once for each draw."""
    count = losses.shape[-1]
    weights = [np.bincount(resample(count, rng, BLOCK), minlength=count) for _ in range(draws)]
    return (losses.reshape(-1, count) @ np.transpose(weights) / count).reshape(
        *losses.shape[:-1], -1
    )


def as_table(cells: np.ndarray) -> pd.DataFrame:
    index = pd.MultiIndex.from_product([list(RULES.values()), STATISTICS])
    return pd.DataFrame(cells.reshape(-1, 4), index, HORIZONS)


@dataclass(frozen=True, eq=False)
class Experiments:
    """`losses` are squared errors as (predictor, rule, method, horizon, quarter)."""

    inflation: pd.Series
    runs: dict[str, DirectVsIterated]
    losses: np.ndarray

    @property
    def scored(self) -> pd.Series:
        return self.inflation.iloc[-self.losses.shape[-1] :]

    @property
    def msfe(self) -> np.ndarray:
        return self.losses.mean(axis=-1)

    @property
    def table(self) -> pd.DataFrame:
        return as_table(ratios_of(self.msfe))

    @property
    def medians(self) -> pd.DataFrame:
        return self.table.xs("median", level=1)

    @cached_property
    def cells(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The tables, Figure 5, and whether each draw for the short rules is below our cell."""
        ratios = ratios_of(self.msfe)
        return ratios, sic_over_aic(self.msfe), self.null(2) < ratios[:2, ..., None]

    def mixed(self, groups: pd.Series, sizes: dict[str, int]) -> Self:
        """With each group's predictors repeated to about three times its size in `sizes`."""
        own = groups[self.runs["sic"].ratios.index]
        copies = 3 * own.map(sizes).fillna(0) / own.map(own.value_counts())
        return self.only(np.maximum(copies.round(), copies > 0))

    def only(self, copies: pd.Series) -> Self:
        """With so many copies of each predictor, which may be none."""
        own = copies[self.runs["sic"].ratios.index].to_numpy(int)
        rows = np.repeat(np.arange(len(own)), own)
        runs = {
            rule: run if run.draws is None else replace(run, null=summaries(run.draws[rows]))
            for rule, run in self.runs.items()
        }
        return replace(self, runs=runs, losses=self.losses[rows])

    def null(self, rules: int = 4) -> np.ndarray:
        """The bootstrap's statistics for the first rules: (rule, statistic, horizon, draw)."""
        return np.array([run.null for run in list(self.runs.values())[:rules]])

    def own_lags_dropped(self) -> pd.DataFrame:
        """The share of direct regressions that keep no lag of inflation, by rule and horizon."""
        shares = {}
        for rule in ("sic", "aic"):
            none = self.runs[rule].lags["y terms"].eq(0).groupby(level="equation").mean()
            shares[RULES[rule]] = none[[f"direct {h}" for h in HORIZONS]].to_numpy()
        return pd.DataFrame(shares, HORIZONS).T

    def rivals(self, delay: int) -> dict[str, np.ndarray]:
        """Squared errors (horizon, quarter) of two simple rivals, and of both methods under SIC."""
        scored, models = len(self.scored), {"AR": AR(4, select="bic"), MEAN: Mean(window=4)}
        origin = self.inflation.index[-scored - 4 - delay]
        made = backtest(models, self.inflation, origin, 4 + delay).forecasts
        squares = ((made.actual - made.forecast) ** 2).groupby([made.model, made.step])
        found = {
            name: np.array([squares.get_group((name, h + delay)).iloc[-scored:] for h in HORIZONS])
            for name in models
        }
        columns = [*METHODS, "actual"]
        average = self.runs["sic"].forecasts.groupby(["horizon", "period"])[columns].mean()
        for k, method in enumerate(METHODS):
            each = self.losses[:, 1, k]
            middle = np.argsort(each.mean(axis=-1), axis=0)[len(each) // 2]
            found[f"{method.title()}, the median predictor"] = each[middle, range(4)]
            errors = (average.actual - average[method]).to_numpy().reshape(4, -1)
            found[f"{method.title()}, the average forecast"] = errors**2
        return found


def compare(
    sample: Sample,
    end: pd.Period,
    trends: str,
    scored: int,
    bootstrap: dict[str, int] | None = None,
    **settings: Any,
) -> Experiments:
    """`bootstrap` gives the number of replications for the rules that need any."""
    (inflation, predictors), draws = sample.panel(end, trends), bootstrap or {}
    with caught_warnings():  # a table says it
        runs = {
            rule: direct_vs_iterated(
                inflation,
                predictors,
                sample.lags,
                rule + "_refit" * (sample.refits and "ic" in rule),
                scored,
                draws.get(rule, 0),
                **settings,
            )
            for rule in RULES
        }
    return Experiments(inflation, runs, np.stack([_squares(r.forecasts) for r in runs.values()], 1))


def _squares(forecasts: pd.DataFrame) -> np.ndarray:
    """(predictor, method, horizon, quarter), from rows that are ordered by predictor and origin."""
    count = forecasts.predictor.nunique()
    squares = forecasts[METHODS].sub(forecasts.actual, axis=0).to_numpy() ** 2
    by_horizon = [squares[forecasts.horizon == h].reshape(count, -1, 2) for h in HORIZONS]
    return np.array(by_horizon).transpose(1, 3, 0, 2)
