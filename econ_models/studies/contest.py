"""Every method of the book against the standard rivals, at the same rolling origins."""

import time
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError, ModelWarning, check_count
from econ_models.evaluation.backtest import PROBLEM_COLUMNS, backtest
from econ_models.models.anfis import ANFIS
from econ_models.models.ar import AR
from econ_models.models.arima import ARIMA
from econ_models.models.automatic import Automatic
from econ_models.models.base import Model, Result
from econ_models.models.fuzzy import FuzzyARIMA
from econ_models.models.inputs import Data, as_frame
from econ_models.models.naive import LastValue, Mean
from econ_models.models.neural import NeuralAR
from econ_models.models.prepared import Prepared
from econ_models.models.smoothing import ETS, Theta
from econ_models.models.varma.model import VARMA
from econ_models.parallel import run_tasks
from econ_models.studies.direct_iterated.comparison import direct_vs_iterated
from econ_models.studies.network_gdp.audit import search_prepared

COMBINATIONS = ["Mean of methods", "Median of methods"]
WITH_PREDICTOR = {"Direct, with predictor": "direct", "Iterated, with predictor": "iterated"}


def entrants(rows: int, season: int = 1, levels: bool = False, seed: int = 0) -> dict[str, Model]:
    """The methods for one series, sized for a first sample of `rows`.

    With `levels`, each fit first makes the series stationary if it needs that.
    """
    lags = 4 if season > 1 or rows >= 80 else 2
    network = (5, 5) if rows >= 80 else (2, 2)
    stationary: dict[str, Model] = {
        "AR": AR(lags, select="bic"),
        "Direct AR": AR(lags, select="bic", direct=True),
        "ARIMA": ARIMA((1, 0, 1)),
        "Fuzzy ARIMA": FuzzyARIMA((1, 0, 1)),
        "ANFIS": ANFIS(epochs=30),
        "Neural network": NeuralAR(*network, starts=20, seed=seed),
        "Robust ARMA": VARMA(1, 1, "rsb", paths=None),
    }
    simple: dict[str, Model] = {"Mean": Mean(), "Last value": LastValue()}
    if not levels:
        return simple | {"ETS": ETS(), "Theta": Theta()} | stationary
    if season > 1:
        simple["Same period last year"] = LastValue(season)
    smoothers = {"ETS": Automatic(ETS(), False), "Theta": Automatic(Theta(), False)}
    return simple | smoothers | {name: Automatic(model) for name, model in stationary.items()}


@dataclass(frozen=True)
class _SearchedNetwork(Model):
    """The network paper's procedure: the graph and model that best forecast the last row."""

    seed: int
    graphs: int = 100

    def fit(self, data: Data) -> Result:
        search = search_prepared(data, "scaled", graphs=self.graphs, seed=self.seed, jobs=1)
        return Prepared(search.winner).fit(data)


@dataclass(frozen=True, eq=False)
class Contest:
    """`forecasts` is (origin, step, series, method), and `actual` lacks the last axis.

    `scale` is each series' mean absolute change up to the first origin, and `seconds` each method's
    computing time. `failures` and `warnings` are as in a backtest.
    """

    origins: pd.Index
    methods: list[str]
    forecasts: np.ndarray
    actual: np.ndarray
    scale: pd.Series
    seconds: pd.Series
    failures: pd.DataFrame
    warnings: pd.DataFrame

    @property
    def errors(self) -> np.ndarray:
        return self.actual[..., None] - self.forecasts

    def table(self, values: np.ndarray) -> pd.DataFrame:
        """An array shaped like `forecasts`, on the rows that it has for every method."""
        steps = range(1, values.shape[1] + 1)
        rows = pd.MultiIndex.from_product(
            [self.origins, steps, self.scale.index], names=["origin", "step", "series"]
        )
        return pd.DataFrame(values.reshape(len(rows), -1), rows, self.methods).dropna()

    def scaled_errors(self) -> pd.DataFrame:
        """Absolute errors over `scale`. Their mean is the MASE."""
        return self.table(np.abs(self.errors) / self.scale.to_numpy()[:, None])


def contest(
    panel: Data,
    models: Mapping[str, Model],
    origins: int,
    steps: int,
    refit: int = 1,
    across: bool = False,
    seed: int = 0,
    jobs: int | None = None,
) -> Contest:
    """Run `models` on each series at the last `origins`, and add their mean and median.

    A method that fails everywhere is dropped; a combination takes the methods that forecast. With
    `across`, the methods that use other series enter too: GNAR, and the direct and iterated
    forecasts whose predictor is the median of the other series, standardised.
    """
    check_count("origins", origins)
    frame = as_frame(panel)
    if origins > len(frame) - 3:
        raise InputError(f"{len(frame)} periods are too few for {origins} origins. Use fewer.")
    training = frame.iloc[:-origins]
    tasks: list[tuple[Data, Mapping[str, Model], Any]] = []
    if across:
        tasks.append((frame, {"GNAR": _SearchedNetwork(seed)}, None))
    standardised = (frame - training.mean()) / training.std()
    for name, series in frame.items():
        others = standardised.drop(columns=name).median(axis=1) if across else None
        tasks.append((series.loc[series.first_valid_index() :], models, others))
    done = run_tasks(partial(_enter, origins, steps, refit), tasks, "Contest", jobs)
    rows, failures, cautions = (pd.concat(part) for part in list(zip(*done, strict=True))[:3])

    at = frame.index[-1 - origins : -1]
    grid = pd.MultiIndex.from_product([at, range(1, steps + 1), frame.columns])
    wide = rows.pivot(index=["origin", "step", "series"], columns="model", values="forecast")
    wide = wide.reindex(grid).replace([np.inf, -np.inf], np.nan).dropna(axis=1, how="all")
    wide = wide[[name for name in [*models, *WITH_PREDICTOR, "GNAR"] if name in wide]]
    wide[COMBINATIONS] = np.column_stack([wide.mean(axis=1), wide.median(axis=1)])
    actual = np.stack([frame.shift(-h).loc[at] for h in range(1, steps + 1)], axis=1)
    return Contest(
        at,
        list(wide),
        wide.to_numpy().reshape(*actual.shape, -1),
        actual,
        training.diff().abs().mean(),
        pd.DataFrame([part[3] for part in done]).sum(),
        failures,
        cautions,
    )


def _enter(origins: int, steps: int, refit: int, task: tuple) -> tuple:
    (data, models, predictor), runs, seconds = task, [], {}
    first = data.index[-1 - origins]
    for name, model in models.items():
        started = time.perf_counter()
        runs.append(
            backtest({name: model}, data, first, steps, refit=refit, on_failure="record", jobs=1)
        )
        seconds[name] = time.perf_counter() - started
    rows, failures = [run.forecasts for run in runs], [run.failures for run in runs]
    if predictor is not None:
        started = time.perf_counter()
        try:
            with warnings.catch_warnings(action="ignore", category=ModelWarning):
                run = direct_vs_iterated(
                    data.rename("y"),
                    predictor.rename("x"),
                    {"y": 0, "x": 0},
                    "sic",
                    origins,
                    steps=steps,
                )
            both = run.forecasts.rename(columns={"horizon": "step"}).assign(series=data.name)
            rows += [both.assign(model=n, forecast=both[m]) for n, m in WITH_PREDICTOR.items()]
        except InputError as error:
            causes = [(name, first, data.name, str(error)) for name in WITH_PREDICTOR]
            failures.append(pd.DataFrame(causes, columns=PROBLEM_COLUMNS))
        seconds |= dict.fromkeys(WITH_PREDICTOR, (time.perf_counter() - started) / 2)
    return pd.concat(rows), pd.concat(failures), pd.concat(run.warnings for run in runs), seconds
