"""The whole search again at each of the last years, under every reading and with a new seed."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.evaluation.lasting import Advantage
from econ_models.evaluation.origins import blocks, outcomes_of
from econ_models.models.gnar_search import MODELS, NetworkSearch, search_prepared
from econ_models.models.prepared import scale_of
from econ_models.parallel import run_tasks
from econ_models.studies.network_gdp import experiments
from econ_models.studies.network_gdp.experiments import RIVALS, Experiments

AVERAGE = "Average of the best 100 graphs"
_SAMPLED_GRAPHS = 1000  # enough to tell whether a good graph stays good


@dataclass(frozen=True, eq=False)
class Rolling:
    """`losses` are squared errors by origin and series, with a column for each rival and for the
    winner under each reading. `runs` describes each search. `lead` is the first reading."""

    losses: pd.DataFrame
    runs: pd.DataFrame
    lead: str
    failed_fits: int
    seed: int

    @property
    def by_country(self) -> pd.DataFrame:
        return self.losses.groupby(level="series").mean()

    def by_year(self, equally: bool) -> pd.DataFrame:
        """Mean losses. `equally` first divides each country's by its mean under the two methods
        that the paper's headline compares, so that no country can decide the result."""
        size = self.by_country.filter(["AR", self.lead]).mean(axis=1)
        losses = self.losses.div(size, axis=0, level="series") if equally else self.losses
        return losses.groupby(level="origin").mean()

    def against(
        self, rival: str, published: Any = None, method: str | None = None, equally: bool = True
    ) -> Advantage:
        own, other = (
            self.by_year(equally).reindex(columns=[method or self.lead, rival]).T.to_numpy()
        )
        return em.advantage(own, other, published=published, seed=self.seed)

    def by_reading(self, rival: str, published: float) -> dict[str, Advantage]:
        readings = dict.fromkeys(", ".join(key[:2]) for key in self.runs.index)
        return {reading: self.against(rival, published, reading) for reading in readings}

    @property
    def of_lead(self) -> pd.DataFrame:
        return self.runs.xs(tuple(self.lead.split(", ")))

    def local_against_global(self) -> Advantage:
        """On selection errors. Each year weighs the same, since a few are vastly larger."""
        ratio = self.of_lead["local over global"]
        return em.advantage(ratio / (1 + ratio), 1 / (1 + ratio))


def roll(design: Experiments, grid: em.Grid, origins: int, jobs: int | None = None) -> Rolling:
    panel, readings = design.panel, [tuple(reading.values()) for reading in grid.readings]
    first, units = panel.index[-1 - min(origins, len(panel) - 10)], readings[0][0]
    tasks = list(product(readings, blocks(panel, first)))
    done = run_tasks(partial(_search_at, design, grid), tasks, "Origins", jobs, threads=True)
    keys = [(*reading, block.origin + 2) for reading, block in tasks]
    index = pd.MultiIndex.from_tuples(keys, names=[*grid.readings[0], "seed"])
    runs = pd.DataFrame([each[0] for each in done], index).sort_index()

    simple = RIVALS | {
        "AR with an intercept": em.AR(2, select="bic"),
        "Pooled AR": em.GNAR(nx.empty_graph(panel.columns), stages=(0, 0)),
        "The country's mean": em.Mean(),
    }
    rivals, own = (
        experiments.prepared_backtest(simple, panel, units, first),
        pd.concat(d[1] for d in done),
    )
    forecasts = pd.concat([own.assign(actual=outcomes_of(own, panel)), rivals.forecasts])
    losses = experiments.losses_by_series(forecasts, panel, units)
    return Rolling(losses, runs, ", ".join(readings[0]), len(rivals.failures), grid.seed)


def _search_at(design: Experiments, grid: em.Grid, task: tuple) -> tuple[dict, pd.DataFrame]:
    (series, coefficients), block = task
    past, level = block.past, design.significance(coefficients)
    settings = design.settings | {"significance": level, "seed": grid.seed_of(1001 + len(past))}
    search = search_prepared(past, series, **settings)
    best = experiments.best_forecasts(search, past, series, level, 100)
    made = pd.DataFrame({"series": past.columns, f"{series}, {coefficients}": best[0]})
    found: dict[str, Any] = experiments.about_the_models(search)
    if task[0] == tuple(grid.readings[0].values()):
        made[AVERAGE] = best.mean(axis=0)
        # With hindsight: how the same candidates fare in the year that was just forecast.
        known, few = design.panel.iloc[: len(past) + 1], min(len(search.errors), _SAMPLED_GRAPHS)
        after = search_prepared(known, series, **settings | {"graphs": few})
        own = (((known.iloc[-1] - best[0]) / scale_of(past, series))[after.scored] ** 2).sum()
        before = replace(search, errors=search.errors.iloc[:few])
        found["network"], found["correlation"] = (
            search.winner.graph,
            error_correlation(before, after),
        )
        found["percentile"] = 100 * (after.errors.stack().dropna() < own).mean()
    made = made.melt("series", var_name="model", value_name="forecast")
    return found, made.assign(origin=past.index[-1], step=1)


def error_correlation(first: NetworkSearch, second: NetworkSearch) -> float:
    """Rank correlation of two searches' errors across graphs, averaged over the network models.

    It is taken within each model, so it tells whether a good *graph* stays good.
    """
    networked = [name for name, (stages, _) in MODELS.items() if any(stages)]
    a, b = (search.errors[networked].astype(np.float32).rank() for search in (first, second))
    varied = (a.std() > 0) & (b.std() > 0)
    return float(a.loc[:, varied].corrwith(b.loc[:, varied]).mean())
