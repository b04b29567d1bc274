"""Forecasts at rolling origins, each made from the rows up to its origin alone."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError, ModelWarning, check_choice, check_count, warn
from econ_models.evaluation.accuracy import accuracy
from econ_models.models.base import Model, Result
from econ_models.models.inputs import Data, as_frame, checked, position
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

    def without(self, periods: Any) -> "Backtest":
        """The same, less every forecast that is made in one of `periods` or aimed at one."""
        rows, keep = self.forecasts, np.ones(len(self.forecasts), bool)
        for period in periods:
            keep &= (rows.origin != period) & (rows.origin + rows.step != period)
        return replace(self, forecasts=rows[keep])

    def _common(self, step: int) -> tuple[pd.Series, pd.DataFrame]:
        check_choice("step", step, self.forecasts.step.unique())
        rows = self.forecasts[self.forecasts.step == step].dropna(subset="actual")
        wide = rows.pivot(index=["origin", "series"], columns="model", values="forecast")
        wide = wide.reindex(columns=self.forecasts.model.unique()).dropna()
        return rows.groupby(["origin", "series"]).actual.first().reindex(wide.index), wide


def backtest(
    models: Mapping[str, Model],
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
        models: The rivals, by name.
        data: A Series or DataFrame with one row per period.
        first_origin: The last period that the first forecast may see, as a label of the index.
        steps: The longest horizon. Forecasts past the end of the data are left out.
        window: The number of rows of a rolling window; the default window expands.
        refit: True estimates at every origin, False at the first alone, and n at every n-th.
        on_failure: "warn" or "record" list failed fits in `failures`; "raise" stops at the first.
        jobs: The number of worker processes; -1 uses every core.
        level: Add the `lower` and `upper` ends of each model's own interval at this level.
    """
    frame = as_frame(checked(data))
    check_count("steps", steps)
    check_choice("`on_failure`", on_failure, ("warn", "record", "raise"))
    if not isinstance(models, Mapping) or not models:
        raise InputError('Pass the models by name, such as {"AR(2)": AR(2)}.')
    first = position(frame.index, first_origin, "first_origin")
    origins = range(first, len(frame) - 1)
    if not origins:
        raise InputError(f"Nothing follows {first_origin} to forecast. Choose an earlier origin.")
    if window is not None:
        check_count("window", window)
        if window > first + 1:
            raise InputError(
                f"A window of {window} rows does not fit in the {first + 1} up to {first_origin}. "
                "Shorten it or start later."
            )
    every = int(refit) if refit else len(origins)
    check_count("refit", every)
    tasks = [
        (name, model, part, origins[start : start + every])
        for name, model in models.items()
        for part in ([frame[column] for column in frame] if model.univariate else [frame])
        for start in range(0, len(origins), every)
    ]
    run = partial(_run_block, steps=steps, window=window, level=level, strict=on_failure == "raise")
    blocks = run_tasks(run, tasks, "Backtest", jobs)
    forecasts, failures, cautions = (
        pd.DataFrame([row for block in blocks for row in block[i]], columns=columns)
        for i, columns in enumerate(
            [COLUMNS + ["lower", "upper"] * bool(level), PROBLEM_COLUMNS, PROBLEM_COLUMNS]
        )
    )
    if on_failure == "warn":
        for name, rows in failures.groupby("model"):
            warn(f"{name}: {len(rows)} fits are listed in `failures`. First: {rows.cause.iloc[0]}")
        for name, rows in cautions.groupby("model"):
            warn(f"{name}: {len(rows)} notes are listed in `warnings`. First: {rows.cause.iloc[0]}")
    return Backtest(forecasts, failures, cautions, frame.iloc[: first + 1])


def _run_block(
    task: tuple[str, Model, Data, range],
    steps: int,
    window: int | None,
    level: float | None,
    strict: bool,
) -> tuple[list, list, list]:
    """One fit, and its forecasts from each origin that shares it."""
    name, model, data, origins = task
    frame, series = as_frame(data), data.name if data.ndim == 1 else None
    rows, failures, cautions, result, cause = [], [], [], None, ""
    values = frame.to_numpy()
    for origin in origins:
        actual, period = values[origin + 1 : origin + 1 + steps], data.index[origin]
        seen = slice(origin + 1 - window if window else 0, origin + 1)
        forecast = np.full(actual.shape, np.nan)
        bounds = [forecast] * 2 * bool(level)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ModelWarning)
            try:
                if origin == origins[0]:
                    result = model.fit(data.iloc[seen])
                    # A result with a `forecast` of its own is always asked through that.
                    usual = type(result).forecast is Result.forecast and not (window or level)
                    quick = result._forecaster(data) if usual else None
                if result is not None:
                    if quick:
                        forecast = quick(origin + 1, len(actual)).reshape(actual.shape)
                    else:
                        current = result if origin == origins[0] else result.apply(data.iloc[seen])
                        forecast = as_frame(current.forecast(len(actual))).to_numpy()
                    if level:
                        bounds = [
                            as_frame(b).to_numpy() for b in current.interval(len(actual), level)
                        ]
                    cause = "" if result.converged else "The fit did not converge."
            except (InputError, np.linalg.LinAlgError) as error:
                cause = str(error)
        if cause and strict:
            raise InputError(f"{name} failed at origin {period}. {cause}")
        if cause:
            failures.append((name, period, series, cause))
        cautions += [(name, period, series, str(warning.message)) for warning in caught]
        rows += [
            (
                name,
                period,
                step + 1,
                column,
                forecast[step, i],
                actual[step, i],
                *(b[step, i] for b in bounds),
            )
            for step in range(len(actual))
            for i, column in enumerate(frame.columns)
        ]
    return rows, failures, cautions
