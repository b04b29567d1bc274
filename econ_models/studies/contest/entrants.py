"""The methods that enter a contest."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from econ_models.models.anfis import ANFIS
from econ_models.models.ar import AR
from econ_models.models.arima import ARIMA
from econ_models.models.automatic import Automatic
from econ_models.models.base import Model, Result, UnivariateModel
from econ_models.models.fuzzy import FuzzyARIMA
from econ_models.models.gnar_search import search_prepared
from econ_models.models.inputs import Data, stacked_lags
from econ_models.models.naive import LastValue, Mean
from econ_models.models.neural import NeuralAR
from econ_models.models.prepared import Prepared, PreparedResult
from econ_models.models.smoothing import ETS, Theta
from econ_models.models.varma.model import VARMA

WITH_PREDICTOR = {"Direct, with predictor": "direct", "Iterated, with predictor": "iterated"}
ROBUST = "Robust VARMA"
_WEAK = 0.05


def robust(seed: int) -> VARMA:
    return VARMA(1, 1, "rsb", seed=seed, clean=False, shocks="kalman")


def entrants(rows: int, season: int = 1, levels: bool = False, seed: int = 0) -> dict[str, Model]:
    """The methods for one series, sized for a first sample of `rows`. Each paper's method has the
    settings of its chapter's closest reading.

    With `levels`, each fit first makes the series stationary if it needs that.
    """
    lags = 4 if season > 1 or rows >= 80 else 2
    stationary: dict[str, Model] = {
        "AR": AR(lags, select="bic"),
        "Direct AR": AR(lags, select="bic", direct=True),
        "ARIMA": ARIMA((1, 0, 2)),
        "Fuzzy ARIMA": FuzzyARIMA((1, 0, 2), programme="paper"),
        "ANFIS": ANFIS(),
        "Neural network": SizedNetwork(seed),
        "Robust ARMA": robust(seed),
    }
    simple: dict[str, Model] = {"Mean": Mean(), "Last value": LastValue()}
    if not levels:
        return simple | {"ETS": ETS(), "Theta": Theta()} | stationary
    if season > 1:
        simple["Same period last year"] = LastValue(season)
    smoothers = {"ETS": Automatic(ETS(), False), "Theta": Automatic(Theta(), False)}
    return simple | smoothers | {name: Automatic(model) for name, model in stationary.items()}


@dataclass(frozen=True)
class SizedNetwork(UnivariateModel):
    """The neural paper's network, or a smaller one for a series too short for its weights."""

    seed: int

    def _fit_series(self, series: pd.Series) -> Result:
        size = 5 if series.count() >= 50 else 2
        return NeuralAR(size, size, seed=self.seed).fit(series)


@dataclass(frozen=True)
class SearchedNetwork(Model):
    """The network paper's procedure: the graph and model that best forecast the last row.

    GNAR has no intercept, so series that drift must be `centred` on their means.
    """

    seed: int
    graphs: int = 100
    centred: bool = False
    jobs: int | None = 1

    def fit(self, data: Data) -> Result:
        mean = data.mean() * self.centred
        settings = {"graphs": self.graphs, "seed": self.seed, "jobs": self.jobs}
        search = search_prepared(data - mean, "scaled", significance=_WEAK, **settings)
        fit = Prepared(search.winner).fit(data - mean)
        return _Searched(fit.model, data, fit.params, fit.inner, fit.scale, mean)


@dataclass(repr=False, eq=False)
class _Searched(PreparedResult):
    mean: pd.Series

    def _transformed(self, data: Data) -> Data:
        return super()._transformed(data - self.mean)

    def _fitted(self) -> np.ndarray:
        return super()._fitted() + self.mean.to_numpy()

    def _forecast(self, steps: int, **options: Any) -> np.ndarray:
        return super()._forecast(steps, **{"significance": _WEAK} | options) + self.mean.to_numpy()


def with_predictor(
    data: np.ndarray, ends: range, steps: int, most_lags: int
) -> dict[str, np.ndarray]:
    """Direct and iterated forecasts (origin, step) of the first column, from lags of both columns.

    They are fitted on the rows before the first of `ends`, with as many lags as SIC chooses.
    """
    lags = stacked_lags(np.vstack([data, data[:1]]), most_lags)
    lags = np.column_stack([np.ones(len(lags)), lags])

    def regress(step: int, column: int) -> np.ndarray:
        x, y = lags[: ends[0] - step + 1], data[step - 1 : ends[0], column]
        known = np.isfinite(x).all(axis=1) & np.isfinite(y)
        x, y, fits = x[known], y[known], []
        for size in range(3, x.shape[1] + 1, 2):
            terms = np.linalg.lstsq(x[:, :size], y)[0]
            misfit = np.log(np.mean((y - x[:, :size] @ terms) ** 2) + 1e-300)
            fits.append(
                (misfit + size * np.log(len(y)) / len(y), np.pad(terms, (0, x.shape[1] - size)))
            )
        return min(fits, key=lambda fit: fit[0])[1]

    latest, iterated = lags[ends], []
    direct = np.column_stack([latest @ regress(step + 1, 0) for step in range(steps)])
    system = np.column_stack([regress(1, 0), regress(1, 1)])
    for _ in range(steps):
        latest = np.column_stack([latest[:, 0], latest @ system, latest[:, 1:-2]])
        iterated.append(latest[:, 1])
    return dict(zip(WITH_PREDICTOR, [direct, np.column_stack(iterated)], strict=True))
