"""Running the entrants on every series of a panel, and combining their forecasts."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from econ_models.data.transformation import Transformation
from econ_models.errors import InputError, check_count
from econ_models.evaluation.backtest import backtest, warn_of
from econ_models.evaluation.origins import blocks
from econ_models.models.automatic import chosen_for, season_of
from econ_models.models.base import Model
from econ_models.models.function import Forecaster
from econ_models.models.inputs import Data, as_frame, checked
from econ_models.parallel import run_tasks
from econ_models.studies.contest.entrants import (
    ROBUST,
    WITH_PREDICTOR,
    SearchedNetwork,
    robust,
    with_predictor,
)

COMBINATIONS = ["Mean of methods", "Median of methods"]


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
    models: Mapping[str, Forecaster],
    origins: int,
    steps: int,
    refit: int = 1,
    across: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    levels: bool = False,
    graphs: int = 100,
) -> Contest:
    """Run `models` on each series at the last `origins`, and add their mean and median.

    A model may be a function, as in `backtest`; its failures bring a warning.
    A method that fails everywhere is dropped. The mean leaves out a forecast that has exploded:
    one that is ten recent moves a step from the median. With `across`, the methods that use other
    series enter too. GNAR searches so many `graphs`. The direct and iterated forecasts, and the
    robust VARMA, pair each series with the median of the others, standardised. With `levels`, those
    work on series made stationary as the rows before the first origin suggest. Every method is
    refitted at every `refit`-th origin.
    """
    check_count("origins", origins)
    frame = as_frame(checked(panel))
    if origins > len(frame) - 3:
        raise InputError(f"{len(frame)} periods are too few for {origins} origins. Use fewer.")
    training = frame.iloc[:-origins]
    tasks = [(series.loc[series.first_valid_index() :], models) for _, series in frame.items()]
    done = run_tasks(partial(_enter, origins, steps, refit), tasks, "Contest", jobs)
    if across:
        done += _enter_across(
            frame, (origins, steps, refit), SearchedNetwork(seed, graphs, levels, jobs), jobs
        )
    rows, failures, cautions = (pd.concat(part) for part in list(zip(*done, strict=True))[:3])
    functions = [name for name, model in models.items() if not isinstance(model, Model)]
    warn_of(failures[failures.model.isin(functions)], "calls are listed in `failures`")

    at = frame.index[-1 - origins : -1]
    grid = pd.MultiIndex.from_product([at, range(1, steps + 1), frame.columns])
    wide = rows.pivot(index=["origin", "step", "series"], columns="model", values="forecast")
    wide = wide.reindex(grid).replace([np.inf, -np.inf], np.nan).dropna(axis=1, how="all")
    wide = wide[[name for name in [*models, *WITH_PREDICTOR, ROBUST, "GNAR"] if name in wide]]
    median = wide.median(axis=1)
    moves = frame.diff().abs().rolling(12, min_periods=1).mean().loc[at]
    reach = 10 * moves.to_numpy()[:, None] * np.arange(1, steps + 1)[:, None]
    tame = wide.where(wide.sub(median, axis=0).abs().le(reach.ravel(), axis=0))
    wide[COMBINATIONS] = np.column_stack([tame.mean(axis=1).fillna(median), median])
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
    (data, models), runs, seconds = task, [], {}
    first = data.index[-1 - origins]
    for name, model in models.items():
        started = time.perf_counter()
        runs.append(
            backtest({name: model}, data, first, steps, refit=refit, on_failure="list", jobs=1)
        )
        seconds[name] = time.perf_counter() - started
    tables = (
        [getattr(run, name) for run in runs] for name in ("forecasts", "failures", "warnings")
    )
    return *map(pd.concat, tables), seconds


def _enter_across(
    frame: pd.DataFrame, plan: tuple[int, int, int], network: SearchedNetwork, jobs: int | None
) -> list[tuple]:
    """`plan` is the origins, steps and refit. The network is centred if the series are levels."""
    first = len(frame) - plan[0]
    hows = {
        n: chosen_for(frame[n].iloc[:first]) if network.centred else Transformation() for n in frame
    }
    # A later value that has no logarithm is a gap, and costs these methods their forecasts.
    kept = frame.mask((frame <= 0) & np.array([how.log for how in hows.values()]))
    steady = pd.DataFrame({name: how.apply(kept[name]) for name, how in hows.items()})
    searched, *problems = _enter(*plan, (steady, {"GNAR": network}))
    scores = (steady - steady.iloc[:first].mean()) / steady.iloc[:first].std()
    others = {name: scores.drop(columns=name).median(axis=1) for name in frame}
    tasks = [
        (
            kept[name],
            how,
            pd.DataFrame({"own": steady[name], "others": others[name]}),
            searched[searched.series == name],
        )
        for name, how in hows.items()
    ]
    done = run_tasks(partial(_enter_pair, plan, network.seed), tasks, "Pairs", jobs)
    return [*done, (searched.iloc[:0], *problems)]


def _enter_pair(plan: tuple[int, int, int], seed: int, task: tuple) -> tuple:
    """One series' forecasts by the methods that use others, turned back into its own units."""
    (origins, steps, refit), (series, how, pair, searched) = plan, task
    first, at = len(series) - origins, series.index[-1 - origins : -1]
    rows = pd.MultiIndex.from_product([at, range(1, steps + 1)], names=["origin", "step"])
    jointly, *problems, seconds = _enter(*plan, (pair, {ROBUST: robust(seed)}))
    found = {
        name: made.set_index(rows.names).forecast.reindex(rows).to_numpy().reshape(origins, steps)
        for name, made in {"GNAR": searched, ROBUST: jointly[jointly.series == "own"]}.items()
    }
    started, most_lags = time.perf_counter(), 4 if season_of(series.index) > 1 else 2
    if len(pair.iloc[:first].dropna()) > 3 * most_lags + steps + 2:
        fits = blocks(pair, at[0], refit)
        made = [with_predictor(b.data.to_numpy(), b.seen, steps, most_lags) for b in fits]
        found |= {m: np.vstack([each[m] for each in made]) for m in WITH_PREDICTOR}
    seconds |= dict.fromkeys(WITH_PREDICTOR, (time.perf_counter() - started) / 2)
    restore, tables = how.restorer(series), []
    for method, paths in found.items():
        ahead = np.ravel([restore(path, seen) for seen, path in enumerate(paths, first)])
        tables.append(pd.DataFrame({"model": method, "forecast": ahead}, rows).reset_index())
    return *(each.assign(series=series.name) for each in (pd.concat(tables), *problems)), seconds
