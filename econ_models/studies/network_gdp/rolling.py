"""The whole search again at each of the last years, under every reading and with a new seed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from econ_models.evaluation.backtest import backtest
from econ_models.evaluation.grid import Grid
from econ_models.evaluation.lasting import Advantage, advantage
from econ_models.models.ar import AR
from econ_models.models.gnar import GNAR
from econ_models.models.naive import Mean
from econ_models.models.prepared import Prepared
from econ_models.parallel import run_tasks
from econ_models.studies.network_gdp import audit
from econ_models.studies.network_gdp.experiments import RIVALS, Design, about_the_models
from econ_models.studies.network_gdp.search import NetworkSearch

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
        return advantage(own, other, published=published, seed=self.seed)

    def by_reading(self, rival: str, published: float) -> dict[str, Advantage]:
        readings = dict.fromkeys(", ".join(key[:2]) for key in self.runs.index)
        return {reading: self.against(rival, published, reading) for reading in readings}

    @property
    def of_lead(self) -> pd.DataFrame:
        return self.runs.xs(tuple(self.lead.split(", ")))

    def local_against_global(self) -> Advantage:
        """On selection errors. Each year weighs the same, since a few are vastly larger."""
        ratio = self.of_lead["local over global"]
        return advantage(ratio / (1 + ratio), 1 / (1 + ratio))


def roll(design: Design, grid: Grid, origins: int, jobs: int | None = None) -> Rolling:
    panel, readings = design.panel, [tuple(reading.values()) for reading in grid.readings]
    ends = range(len(panel) - min(origins, len(panel) - 10) + 1, len(panel) + 1)
    tasks = [(*reading, end, grid.seed_of(1000 + end)) for reading in readings for end in ends]
    done = run_tasks(partial(_search_at, design, readings[0]), tasks, "Origins", jobs, threads=True)
    index = pd.MultiIndex.from_tuples(
        [task[:3] for task in tasks], names=[*grid.readings[0], "seed"]
    )
    runs = pd.DataFrame([each[0] for each in done], index).sort_index()

    simple = RIVALS | {
        "AR with an intercept": AR(2, select="bic"),
        "Pooled AR": GNAR(nx.empty_graph(panel.columns), stages=(0, 0)),
        "The country's mean": Mean(),
    }
    units = readings[0][0]
    models = {name: Prepared(model, units) for name, model in simple.items()}
    rivals = backtest(models, panel, panel.index[ends[0] - 2], on_failure="record")
    forecasts = pd.concat([*(each[1] for each in done), rivals.forecasts])
    losses = audit.losses_by_series(forecasts, panel, units)
    return Rolling(losses, runs, ", ".join(readings[0]), len(rivals.failures), grid.seed)


def _search_at(design: Design, lead: Sequence[str], task: tuple) -> tuple[dict, pd.DataFrame]:
    series, coefficients, end, seed = task
    known, level = design.panel.iloc[:end], design.significance(coefficients)
    settings = design.settings | {"significance": level, "seed": seed}
    search = audit.search_prepared(known.iloc[:-1], series, **settings)
    made = audit.winner_forecasts(search, known, series, level)
    found: dict[str, Any] = about_the_models(search)
    if (series, coefficients) != lead:
        return found, made[made.model == "winner"].assign(model=f"{series}, {coefficients}")
    few = min(len(search.errors), _SAMPLED_GRAPHS)
    before = NetworkSearch(search.errors.iloc[:few], search.scored, search.graphs)
    after = audit.search_prepared(known, series, **settings | {"graphs": few})
    own = audit.losses_by_series(made, known, series).winner.droplevel("origin")
    others = after.errors.to_numpy()
    found |= {
        "network": search.winner.graph,
        "correlation": audit.error_correlation(before, after),
        "percentile": 100 * np.mean(others[~np.isnan(others)] < own.reindex(after.scored).sum()),
    }
    return found, made.replace({"model": {"winner": ", ".join(lead), "average": AVERAGE}})
