"""The paper's design for one seed and one reading."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from econ_models.evaluation.backtest import backtest
from econ_models.models.ar import AR
from econ_models.models.prepared import Prepared, prepare, scale_of
from econ_models.models.var import VAR
from econ_models.studies.network_gdp import audit
from econ_models.studies.network_gdp.search import MODELS, NetworkSearch, Training

RIVALS = {"AR": AR(2, constant=False, select="bic"), "VAR": VAR(1, False, missing="zero")}
VERSIONS = [name for name in MODELS if name.endswith("GNAR(2,[1,1])")]


def about_the_models(search: NetworkSearch) -> dict[str, float]:
    """How local alphas fare, and where the paper's winning order ranks among the 16 models."""
    ratios, ranking = np.divide(*audit.local_and_global(search)), audit.model_ranking(search)
    ranks = {f"rank, {name.split()[0]}": ranking.index(name) + 1 for name in VERSIONS}
    local = {"local over global": ratios.mean(), "local wins": (ratios < 1).sum()}
    return local | ranks | {"rank": min(ranks.values())}


class Design:
    """Choose on the last year but one, and test on the last. `Grid.run` repeats `run`."""

    def __init__(
        self, panel: pd.DataFrame, named: Sequence[tuple], level: float, **settings: Any
    ) -> None:
        self.panel, self.named, self.level, self.settings = panel, named, level, settings
        self._rivals: dict[str, pd.DataFrame] = {}

    def significance(self, coefficients: str) -> float | None:
        return None if coefficients == "all kept" else self.level

    def search(
        self, seed: int, series: str, coefficients: str, test: bool = False
    ) -> NetworkSearch:
        """Every candidate's error in the selection year or, refitted, in the `test` year."""
        known = self.panel if test else self.panel.iloc[:-1]
        level = self.significance(coefficients)
        return audit.search_prepared(known, series, significance=level, seed=seed, **self.settings)

    def rivals(self, series: str) -> pd.DataFrame:
        """Their squared errors by origin and series, in the last two years."""
        if series not in self._rivals:
            models = {name: Prepared(rival, series) for name, rival in RIVALS.items()}
            made = backtest(models, self.panel, self.panel.index[-3], on_failure="record").forecasts
            losses = audit.losses_by_series(made, self.panel, series)
            self._rivals[series] = losses.reindex(columns=list(RIVALS))
        return self._rivals[series]

    def run(self, seed: int, series: str, coefficients: str) -> dict[str, float]:
        search = self.search(seed, series, coefficients)
        best = search.best().iloc[0]
        edges, model = search.graphs.edges([best.graph]), list(MODELS).index(best.model)
        chosen, tested = (self._errors(edges, model, series, coefficients, back) for back in (2, 1))
        graph = search.graph(best.graph)
        found = {f"{name} error": error for name, error in tested.items()}
        found |= {f"gain over {name}": 100 * (1 - tested.GNAR / tested[name]) for name in RIVALS}
        return (
            found
            | about_the_models(search)
            | {
                "selection gain": 100 * (1 - chosen.GNAR / chosen.AR),
                "VAR over AR": tested.VAR / tested.AR,
                "named edges": sum(graph.has_edge(*e) for e in self.named)
                if self.named
                else np.nan,
                "graph": best.graph,
                "model": model,
            }
        )

    def _errors(self, edges: Any, model: int, series: str, coefficients: str, back: int) -> Any:
        """The mean squared errors of a candidate and its rivals, `back` years from the end."""
        past = self.panel.iloc[:-back]
        prepared = prepare(self.panel, series, scale_of(past, series))
        training = Training(prepared.iloc[:-back], self.significance(coefficients))
        own = (prepared.iloc[-back] - training.forecast(edges)[0, model]) ** 2
        losses = self.rivals(series)
        losses = losses[losses.index.get_level_values("origin") == past.index[-1]].droplevel(
            "origin"
        )
        return losses.assign(GNAR=own[training.forecastable]).dropna(subset="GNAR").mean()
