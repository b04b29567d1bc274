"""`outlook`: the combination's forecast, and its backtest beside the book's other methods."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError, caught_warnings, check_choice, check_count
from econ_models.evaluation.comparison import diebold_mariano
from econ_models.evaluation.origins import blocks
from econ_models.models.combination.model import Combination
from econ_models.models.inputs import as_frame
from econ_models.parallel import run_tasks
from econ_models.studies.contest import Contest
from econ_models.studies.outlook.past_winner import LEVELS, PROCEDURE, origins_for, past_winner
from econ_models.studies.outlook.preparation import check_ceiling, prepared

DEFAULT = "Combination"


@dataclass(frozen=True, eq=False)
class Outlook:
    """The outcome of `outlook`. Without a backtest, `picks`, `errors` and `coverage` are empty.

    Attributes:
        forecasts: The forecast, and the ends of its 80% and 95% intervals.
        method: The method that made it.
        picks: The rival that had done best by each earlier origin.
        errors: The backtest's errors by origin and step, with those picks as "Best so far".
        coverage: How many of the method's earlier intervals were scored, and the share that held.
        relative: Whether errors are differences of logs, as for a positive, trending series.
        contest: The rivals' backtest, or None.
        series: The data that was used.
        members: The forecasts of the combination's members.
        notices: What was done to the data, and what to be careful of.
    """

    forecasts: pd.DataFrame
    method: str
    picks: pd.Series
    errors: pd.DataFrame
    coverage: pd.DataFrame
    relative: bool
    contest: Contest | None
    series: pd.Series | None = None
    members: pd.DataFrame | None = None
    notices: tuple[str, ...] = ()

    def comparison(self) -> pd.DataFrame:
        """Each method's mean absolute `error`, its `ratio` to that of the one used, and the
        p-values that it is `better` or `worse`. `better` allows for the number of rivals."""
        used, rows = DEFAULT if self.method == DEFAULT else PROCEDURE, {}
        for name in self.errors:
            both = self.errors[name].abs().to_frame("own").assign(used=self.errors[used].abs())
            by_origin = both.dropna().groupby("origin").mean()
            horizon = max(min(len(self.forecasts), len(by_origin) // 3), 1)
            p = np.nan
            if len(by_origin) > 3:
                p = diebold_mariano(by_origin.own, by_origin.used, horizon, 1, "less").pvalue
            own, other = by_origin.mean()
            ratio = own / other if other else np.nan
            rows[name] = own, ratio, np.minimum(p * (self.errors.shape[1] - 1), 1), 1 - p
        return pd.DataFrame(rows, ["error", "ratio", "better", "worse"]).T.sort_values("error")


def outlook(
    series: pd.Series,
    steps: int,
    origins: int = 40,
    refit: int = 4,
    seed: int = 0,
    jobs: int | None = None,
    compare: bool = True,
    method: str = "combination",
    clean: bool = True,
) -> Outlook:
    """Forecast by `Combination`, and backtest it beside the book's methods if the series allows.

    Args:
        series: One value for each period. Days with gaps are averaged to weeks.
        steps: How many periods ahead.
        origins: The most origins to test at; half of the series is always kept to fit on.
        refit: Refit every so many origins.
        seed: Of the neural network's starts. The combination has nothing random.
        jobs: The number of worker processes.
        compare: False skips the backtest, and gives the same forecasts and intervals.
        method: "best" forecasts by the rival with the least error so far, with intervals from past
            errors. That needs a long series, and is usually less accurate.
        clean: False keeps zeros at the ends, partial weeks and changes of units, and lets any
            series go below zero.
    """
    for name, count in {"steps": steps, "origins": origins, "refit": refit}.items():
        check_count(name, count)
    check_choice("method", method, ("combination", "best"))
    notices: list[str] = []
    series, model = prepared(series, clean, notices), Combination(floor=clean)
    fit = model.fit(series)
    forecasts = _table(fit, steps)
    if clean and series.min() >= 0 and (forecasts == 0).any(axis=None) and series.any():
        notices.append("It has never been negative, so the forecasts and bounds stop at zero.")
    found: dict[str, Any] = {
        "forecasts": forecasts,
        "method": DEFAULT,
        "picks": pd.Series(dtype=str),
        "errors": pd.DataFrame(),
        "coverage": pd.DataFrame(columns=["scored", "covered"]),
        "relative": fit.traits.relative,
        "contest": None,
    }
    try:
        if compare or method == "best":
            logs = fit.traits.relative or method == "best"
            origins = origins_for(series, steps, origins)
            with caught_warnings():  # `contest` lists what went wrong
                best, coverage = _backtest(series, model, steps, origins, refit, seed, jobs, logs)
            own = {"forecasts": forecasts, "method": DEFAULT, "coverage": coverage}
            found = best if method == "best" else best | own
    except InputError as error:
        if method == "best":
            raise
        notices.append(
            f"It could not be backtested, so the intervals rest on the models alone. {error}"
        )
    check_ceiling(series, found["forecasts"], notices)
    return Outlook(**found, series=series, members=fit.members(steps), notices=tuple(notices))


def outlooks(
    frame: pd.DataFrame, steps: int, jobs: int | None = None, **settings: Any
) -> dict[Any, Outlook | InputError]:
    """`outlook` of each column, in parallel. A series that fails gives its error instead."""
    frame = as_frame(frame)
    done = run_tasks(partial(_or_error, steps, settings), [frame[n] for n in frame], "Series", jobs)
    return dict(zip(frame, done, strict=True))


def _or_error(steps: int, settings: dict, series: pd.Series) -> Outlook | InputError:
    try:
        return outlook(series, steps, jobs=1, **settings)
    except InputError as error:
        return error


def _table(fit: Any, steps: int) -> pd.DataFrame:
    columns = {"forecast": fit.forecast(steps)}
    for level in LEVELS:
        columns[f"lower {level:.0%}"], columns[f"upper {level:.0%}"] = fit.interval(steps, level)
    table = pd.DataFrame(columns)
    table.attrs = dict(fit.data.attrs)
    return table


def _backtest(
    series: pd.Series,
    model: Combination,
    steps: int,
    origins: int,
    refit: int,
    seed: int,
    jobs: int | None,
    logs: bool,
) -> tuple[dict[str, Any], pd.DataFrame]:
    """The fields of the past winner's outlook with the combination's errors, and its coverage."""
    found = past_winner(series, steps, origins, refit, seed, jobs, logs)
    tables = {}
    for block in blocks(series, series.index[-1 - origins], refit):
        fit = model.fit(block.past)
        for past in (block.data.iloc[:rows] for rows in block.seen):
            try:
                table = _table(fit.apply(past), steps)
            except InputError:  # it has stopped being positive
                table = _table(fit := model.fit(past), steps)
            # An interpolated value has seen the next one, so it is no outcome and no origin.
            actual = series.reindex(table.index) + 0 * past.iloc[-1]
            tables[past.index[-1]] = table.assign(actual=actual).set_axis(range(1, steps + 1))
    own = pd.concat(tables, names=["origin", "step"]).dropna()
    error = np.log(own.actual / own.forecast) if found["relative"] else own.actual - own.forecast
    found["errors"] = (
        found["errors"].assign(**{DEFAULT: error[np.isfinite(error)]}).dropna(subset=DEFAULT)
    )
    slack = 1e-9 * series.abs().max()  # an exact pattern has intervals of no width
    hits = pd.DataFrame(
        {
            f"{p:.0%}": own.actual.between(
                own[f"lower {p:.0%}"] - slack, own[f"upper {p:.0%}"] + slack
            )
            for p in LEVELS
        }
    )
    return found, pd.DataFrame({"scored": hits.count(), "covered": hits.mean()})
