"""The paper's design for one seed and one reading."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

import econ_models as em
from econ_models.models.gnar_search import MODELS, NetworkSearch, Training, search_prepared
from econ_models.models.prepared import preparation_of, scale_of

RIVALS = {"AR": em.AR(2, constant=False, select="bic"), "VAR": em.VAR(1, False, missing="zero")}
VERSIONS = [name for name in MODELS if name.endswith("GNAR(2,[1,1])")]


class Experiments:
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
        return search_prepared(known, series, significance=level, seed=seed, **self.settings)

    def rivals(self, series: str) -> pd.DataFrame:
        """Their squared errors by origin and series, in the last two years."""
        if series not in self._rivals:
            made = prepared_backtest(RIVALS, self.panel, series, self.panel.index[-3]).forecasts
            losses = losses_by_series(made, self.panel, series)
            self._rivals[series] = losses.reindex(columns=list(RIVALS))
        return self._rivals[series]

    def run(self, seed: int, series: str, coefficients: str) -> dict[str, float]:
        search = self.search(seed, series, coefficients)
        chosen, tested = (self._errors(search, series, coefficients, back) for back in (2, 1))
        graph = search.graph((best := search.best().iloc[0]).graph)
        found = {f"{name} error": error for name, error in tested.items()}
        found |= {f"gain over {name}": 100 * (1 - tested.GNAR / tested[name]) for name in RIVALS}
        found |= about_the_models(search)
        return found | {
            "selection gain": 100 * (1 - chosen.GNAR / chosen.AR),
            "VAR over AR": tested.VAR / tested.AR,
            "named edges": sum(graph.has_edge(*e) for e in self.named) if self.named else np.nan,
            "graph": best.graph,
            "model": list(MODELS).index(best.model),
        }

    def _errors(self, search: NetworkSearch, series: str, coefficients: str, back: int) -> Any:
        """The mean squared errors of the winner and its rivals, `back` years from the end."""
        past, losses = self.panel.iloc[:-back], self.rivals(series)
        (forecast,) = best_forecasts(search, past, series, self.significance(coefficients))
        own = ((self.panel.iloc[-back] - forecast) / scale_of(past, series)) ** 2
        losses = losses[losses.index.isin([past.index[-1]], "origin")].droplevel("origin")
        return losses.assign(GNAR=own).dropna(subset="GNAR").mean()


def best_forecasts(
    search: NetworkSearch, past: pd.DataFrame, series: str, level: float | None, count: int = 1
) -> np.ndarray:
    """The `count` best candidates, refitted on `past`: their forecasts as (candidate, series)."""
    best, how = search.best(count), preparation_of(past, series)
    training = Training(how.apply(past), level)
    models = search.errors.columns.get_indexer(best.model)
    each = training.forecast(search.graphs.edges(best.graph))[np.arange(len(best)), models]
    return how.restore(np.where(training.forecastable, each, np.nan)[None], past)[0]


def prepared_backtest(models: dict, panel: pd.DataFrame, series: str, first_origin: Any) -> Any:
    prepared = {name: em.Prepared(model, series) for name, model in models.items()}
    return em.backtest(prepared, panel, first_origin, on_failure="list")


def losses_by_series(
    forecasts: pd.DataFrame, panel: pd.DataFrame, preparation: str
) -> pd.DataFrame:
    """Each model's squared one-step error in prepared units, by origin and series.

    Only series that every model forecast are counted. A model that has no forecast at all at some
    origin is left out, so that it does not cost the others that origin.
    """
    scored = forecasts[forecasts.step == 1].dropna(subset="actual")
    scales = pd.concat({t: scale_of(panel.loc[:t], preparation) for t in scored.origin.unique()})
    scale = scales[pd.MultiIndex.from_frame(scored[["origin", "series"]])].to_numpy()
    scored = scored.assign(loss=((scored.actual - scored.forecast) / scale) ** 2)
    wide = scored.pivot(index=["origin", "series"], columns="model", values="loss")
    wide = wide[scored.model.unique()]
    always = wide.notna().groupby(level="origin").any().all()
    return wide.loc[:, always].dropna()


def about_the_models(search: NetworkSearch) -> dict[str, float]:
    """How local alphas fare, and where the paper's winning order ranks among the 16 models."""
    ratios, ranking = np.divide(*local_and_global(search)), model_ranking(search)
    ranks = {f"rank, {name.split()[0]}": ranking.index(name) + 1 for name in VERSIONS}
    local = {"local over global": ratios.mean(), "local wins": (ratios < 1).sum()}
    return local | ranks | {"rank": min(ranks.values())}


def local_and_global(search: NetworkSearch) -> np.ndarray:
    """Each order's median error over the graphs: a row for the local models, one for the global."""
    medians = np.median(np.nan_to_num(search.errors.to_numpy(), nan=np.inf), axis=0)
    both = medians.reshape(2, -1)[::-1]
    return both[:, np.isfinite(both).all(axis=0)]


def model_ranking(search: NetworkSearch) -> list[str]:
    """The 16 models, ordered by the error of each one's best graph."""
    return list(search.errors.min().astype(np.float32).sort_values(kind="stable").index)
