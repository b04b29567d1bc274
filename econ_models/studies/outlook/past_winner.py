"""A forecast of one series by the method that has done best on it so far."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from econ_models.data.index import cycle_of
from econ_models.errors import InputError, caught_warnings, check_choice
from econ_models.evaluation import real_time
from econ_models.models.combination.model import filled
from econ_models.models.inputs import future_index

LEVELS = (0.8, 0.95)
PROCEDURE = "Best so far"
_LEAST_ROWS, _LEAST_ERRORS = 12, 4


def origins_for(series: pd.Series, steps: int, origins: int) -> int:
    """How many origins the series has room for."""
    origins = min(max(origins, steps + 19), len(series) - max(len(series) // 2, _LEAST_ROWS))
    if origins < steps + _LEAST_ERRORS - 1:
        needed = max(2 * (steps + _LEAST_ERRORS - 1), steps + _LEAST_ERRORS - 1 + _LEAST_ROWS)
        raise InputError(
            f"Judging forecasts {steps} steps ahead needs {needed} periods, and there are "
            f"{len(series)}. For that, use fewer steps or a longer series."
        )
    return origins


def past_winner(
    series: pd.Series,
    steps: int,
    origins: int,
    refit: int,
    seed: int,
    jobs: int | None,
    logs: bool = True,
    named: str | None = None,
) -> dict[str, Any]:
    """The fields of an `Outlook` by the method with the least mean absolute error, or one `named`.

    The intervals come from the errors of that whole procedure, choice included, at earlier origins.
    They are differences of logs if the series calls for that and `logs` allows it.
    """
    # The rivals take seconds to import, and the default's numbers do not wait for them.
    from econ_models.models.automatic import chosen_for, season_of
    from econ_models.studies.contest import COMBINATIONS, contest, entrants

    observed, series = series.notna().to_numpy(), _filled_in_real_time(series, origins)
    training = series.iloc[:-origins]
    models = entrants(len(training), season_of(series.index), levels=True, seed=seed)
    if named:
        check_choice("method", named, ["combination", "best", *models, *COMBINATIONS])
    run = contest(series, models, origins, steps, refit, jobs=jobs)

    today = pd.DataFrame(np.nan, range(steps), run.methods[:-2])
    with caught_warnings():
        for name in today:
            try:
                fit = models[name].fit(series)
                today[name] = fit.forecast(steps).to_numpy() if fit.converged else np.nan
            except InputError:
                continue  # NaN, so it cannot be chosen
    today[COMBINATIONS] = np.column_stack([today.mean(axis=1), today.median(axis=1)])
    forecasts = np.concatenate([run.forecasts[:, :, 0], today.to_numpy()[None]])
    actual = np.vstack([run.actual[:, :, 0], np.full(steps, np.nan)])

    relative = bool(
        logs and (series > 0).all() and training.nunique() > 1 and chosen_for(training).log
    )
    if relative:
        forecasts, actual = np.log(forecasts), np.log(actual)
    errors = actual[..., None] - forecasts
    errors[np.isinf(errors)] = np.nan  # a forecast of zero has no logarithm
    # An interpolated value has seen the next one, so it is neither an origin nor an outcome.
    seen = sliding_window_view(np.r_[observed[-1 - origins :], np.zeros(steps, bool)], steps + 1)
    errors[~(seen[:, :1] & seen[:, 1:])] = np.nan
    # A forecast ten typical moves a step from the others' median has exploded, and is passed over.
    move = (np.log(training) if relative else training).diff().abs().mean() or np.inf
    wild = np.abs(forecasts - forecasts[..., -1:]) > 10 * move * np.arange(1, steps + 1)[:, None]
    available = np.isfinite(forecasts[:, 0]) & ~wild.any(axis=1)
    picks = real_time.past_winners(errors, available, len(run.methods) - 1)
    own = followed = errors[np.arange(len(picks)), :, picks]
    used = picks[-1]
    if named:
        if named not in run.methods or not available[-1, used := run.methods.index(named)]:
            raise InputError(f"{named} gives no sound forecast of this series. Use another method.")
        own = errors[..., used]

    ahead = {"forecast": forecasts[-1, :, used]}
    for level in LEVELS:
        # A longer horizon is never surer, though a few errors can make it look so.
        width = np.maximum.accumulate(real_time.half_widths(own, level)[-1])
        ahead[f"lower {level:.0%}"], ahead[f"upper {level:.0%}"] = ahead["forecast"] + [
            -width,
            width,
        ]
    table = pd.DataFrame(ahead, future_index(series.index, steps))
    table.attrs = dict(series.attrs)
    hits = pd.DataFrame({f"{level:.0%}": real_time.covered(own, level).ravel() for level in LEVELS})
    rows = pd.MultiIndex.from_product([run.origins, range(1, steps + 1)], names=["origin", "step"])
    scored = np.dstack([errors, followed])[:-1].reshape(len(rows), -1)
    return {
        "forecasts": np.exp(table) if relative else table,
        "method": run.methods[used],
        "named": bool(named),
        "picks": pd.Series(np.array(run.methods)[picks[:-1]], run.origins),
        "errors": pd.DataFrame(scored, rows, [*run.methods, PROCEDURE]).dropna(subset=PROCEDURE),
        "coverage": pd.DataFrame({"scored": hits.count(), "covered": hits.mean()}),
        "relative": relative,
        "contest": run,
    }


def _filled_in_real_time(series: pd.Series, origins: int) -> pd.Series:
    """Each gap is filled from what was known when it closed, or else at the first origin."""
    values, whole = series.to_numpy(), series.copy()
    for row in np.flatnonzero(np.isnan(values)):
        end = max(int(row), len(values) - origins - 1)
        end += int(np.isfinite(values[end:]).argmax())
        whole.iloc[row] = filled(values[: end + 1], cycle_of(series.index))[row]
    return whole
