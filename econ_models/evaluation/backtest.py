"""Forecasts at rolling origins, each made from the rows up to its origin alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import (
    InputError,
    caught_warnings,
    check_choice,
    check_count,
    warn,
)
from econ_models.evaluation.accuracy import accuracy
from econ_models.evaluation.origins import blocks, outcomes_of
from econ_models.models.base import Result
from econ_models.models.function import Forecaster, as_model
from econ_models.models.inputs import Data, as_frame, checked
from econ_models.parallel import run_tasks

COLUMNS = ["model", "origin", "step", "series", "forecast", "actual"]
PROBLEM_COLUMNS = ["model", "origin", "series", "cause"]


@dataclass(frozen=True, eq=False)
class Backtest:
    """The outcome of `backtest`.

    Attributes:
        forecasts: One row per model, origin, step and series, with `forecast` and `actual`.
        failures: The fits that failed, whose forecasts are NaN, and those that did not converge,
            whose forecasts are kept. No other model ever stands in.
        warnings: What the models warned of, in the same layout.
        training: The data up to the first origin, which scales MASE.
    """

    forecasts: pd.DataFrame
    failures: pd.DataFrame
    warnings: pd.DataFrame
    training: pd.DataFrame

    def errors(self, step: int = 1) -> pd.DataFrame:
        """Actual less forecast, a column per model, on the rows that every model forecast.

        The index is the origin, and the series too when there are several.
        """
        actual, forecasts = self._common(step)
        errors = forecasts.rsub(actual, axis=0)
        return errors.droplevel("series") if self.training.shape[1] == 1 else errors

    def accuracy(self) -> pd.DataFrame:
        """The accuracy measures by series, step and model, on the rows that all models forecast."""
        tables = {}
        for step in self.forecasts.step.unique():
            actual, forecasts = self._common(step)
            for name, rows in forecasts.groupby(level="series", sort=False):
                table = accuracy(actual.loc[rows.index], rows, self.training[name])
                tables[name, step] = table.assign(forecasts=len(rows))
        if not tables:
            raise InputError("No period has an outcome and every model's forecast; see `failures`.")
        return pd.concat(tables, names=["series", "step", "model"])

    def _common(self, step: int) -> tuple[pd.Series, pd.DataFrame]:
        check_choice("step", step, self.forecasts.step.unique())
        rows = self.forecasts[self.forecasts.step == step].dropna(subset="actual")
        wide = rows.pivot(index=["origin", "series"], columns="model", values="forecast")
        wide = wide.reindex(columns=self.forecasts.model.unique()).dropna()
        return rows.groupby(["origin", "series"]).actual.first().reindex(wide.index), wide


def backtest(
    models: Mapping[str, Forecaster],
    data: Data,
    first_origin: Any,
    steps: int = 1,
    window: int | None = None,
    refit: bool | int = True,
    on_failure: str = "warn",
    jobs: int | None = None,
    level: float | None = None,
) -> Backtest:
    """Forecast from every origin, as someone who had seen nothing later.

    Args:
        models: The rivals, by name. Each is a model, or a function `f(past, steps)` that gets one
            Series up to the origin, at every origin, and returns `steps` forecasts.
        data: A Series or DataFrame with one row per period.
        first_origin: The last period that the first forecast may see: a period, date, year or text.
        steps: The longest horizon. Forecasts past the end of the data are left out.
        window: The number of rows of a rolling window; the default window expands.
        refit: True estimates at every origin, False at the first alone, and n at every n-th.
        on_failure: "list" puts failed fits in `failures`, and "warn" also warns of them; "raise"
            stops at the first. "record" is an older word for "list".
        jobs: The number of worker processes; -1 uses every core.
        level: Add the `lower` and `upper` ends of each model's own interval at this level.
    """
    frame = as_frame(checked(data))
    check_count("steps", steps)
    check_choice("`on_failure`", on_failure, ("warn", "list", "raise", "record"))
    if not isinstance(models, Mapping) or not models:
        raise InputError('Pass the models by name, such as {"AR(2)": AR(2)}.')
    rivals = {name: as_model(name, given, steps) for name, given in models.items()}
    plan = partial(blocks, first_origin=first_origin, refit=refit, window=window)
    together, apart = plan(frame), cache(lambda: [b for name in frame for b in plan(frame[name])])
    tasks = [
        (name, model, block)
        for name, model in rivals.items()
        for block in (apart() if model.univariate else together)
    ]
    work = partial(_run_block, len(frame), steps, window, level, on_failure == "raise")
    done = run_tasks(work, tasks, "Backtest", jobs)
    forecasts, failures, cautions = (
        pd.DataFrame([row for each in done for row in each[i]], columns=columns)
        for i, columns in enumerate(
            [COLUMNS[:-1] + ["lower", "upper"] * bool(level), PROBLEM_COLUMNS, PROBLEM_COLUMNS]
        )
    )
    forecasts.insert(COLUMNS.index("actual"), "actual", outcomes_of(forecasts, frame))
    if on_failure == "warn":
        warn_of(failures, "fits are listed in `failures`")
        warn_of(cautions, "notes are listed in `warnings`")
    return Backtest(forecasts, failures, cautions, frame.iloc[: together[0].origin + 1])


def warn_of(problems: pd.DataFrame, what: str) -> None:
    for name, rows in problems.groupby("model"):
        first = rows.iloc[0]
        warn(f"{name}: {len(rows)} {what}. First, at origin {first.origin}: {first.cause}")


def _run_block(
    length: int, steps: int, window: int | None, level: float | None, strict: bool, task: tuple
) -> tuple[list, list, list]:
    """One fit, and its forecasts from each origin that shares it. The whole series has `length`."""
    name, model, block = task
    data, columns = block.data, as_frame(block.data).columns
    series = data.name if data.ndim == 1 else None
    rows, failures, cautions, result, cause = [], [], [], None, ""
    for later, seen in enumerate(block.seen):
        period, ahead = data.index[seen - 1], min(steps, length - 1 - block.origin - later)
        made = np.full((3 if level else 1, ahead, len(columns)), np.nan)
        with caught_warnings() as caught:
            try:
                if not later:
                    result = current = model.fit(block.past)
                    # A result with a `forecast` of its own is always asked through that.
                    usual = type(result).forecast is Result.forecast and not (window or level)
                    quick = result._forecaster(data) if usual else None
                if result is not None:
                    if later and not quick:
                        current = result.apply(data.iloc[later if window else 0 : seen])
                    path = quick(seen, ahead) if quick else current.forecast(ahead)
                    made[0] = np.reshape(np.asarray(path), made[0].shape)
                    if level:
                        made[1:] = [as_frame(end) for end in current.interval(ahead, level)]
                    cause = "" if result.converged else "The fit did not converge."
            except (InputError, np.linalg.LinAlgError) as error:
                cause = str(error)
        if cause and strict:
            raise InputError(f"{name} failed at origin {period}. {cause}")
        if cause:
            failures.append((name, period, series, cause))
        cautions += [(name, period, series, text) for text in caught]
        rows += [
            (name, period, step + 1, column, *made[:, step, i])
            for step in range(ahead)
            for i, column in enumerate(columns)
        ]
    return rows, failures, cautions
