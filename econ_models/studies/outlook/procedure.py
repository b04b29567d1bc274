"""`outlook`: the combination's forecast, and its backtest beside the book's other methods."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError, caught_warnings, check_count
from econ_models.evaluation.lasting import LEVEL, advantage
from econ_models.evaluation.origins import blocks
from econ_models.models.combination.model import Combination
from econ_models.models.inputs import as_frame
from econ_models.parallel import run_tasks
from econ_models.studies.outlook.inflation import implied_inflation, named_as_prices
from econ_models.studies.outlook.past_winner import LEVELS, PROCEDURE, origins_for, past_winner
from econ_models.studies.outlook.preparation import check_ceiling, prepared

if TYPE_CHECKING:
    from econ_models.studies.contest import Contest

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
        named: Whether the method is a rival that was asked for by name.
        inflation: For prices, the rise of `forecasts` on a year earlier, in percent; or else None.
    """

    forecasts: pd.DataFrame
    method: str
    picks: pd.Series
    errors: pd.DataFrame
    coverage: pd.DataFrame
    relative: bool
    contest: "Contest | None"
    series: pd.Series | None = None
    members: pd.DataFrame | None = None
    notices: tuple[str, ...] = ()
    named: bool = False
    inflation: pd.DataFrame | None = None

    @property
    def used(self) -> str:
        """The column of `errors` that belongs to the forecasts."""
        return self.method if self.named or self.method == DEFAULT else PROCEDURE

    def comparison(self) -> pd.DataFrame:
        """Each method's mean absolute `error`, and its `ratio` to that of the one used, in order.

        `better` and `worse` are p-values over all the steps, and `better_at_first` is that of the
        first step alone, which has more power. Both of those for being better allow for the number
        of tests. A p-value is NaN if the origins span less than twice the horizon.
        """
        steps, sizes, rows = len(self.forecasts), self.errors.abs(), {}
        tried = (sizes.shape[1] - 1) * min(steps, 2)
        for name in sizes:
            both = sizes[[name, self.used]].dropna()
            own, used = both.groupby("origin").sum().to_numpy().T
            own_first, first = both[both.index.get_level_values("step") == 1].to_numpy().T
            rows[name] = {
                "error": sizes[name].mean(),
                "ratio": own.sum() / used.sum() if used.sum() else np.nan,
                "better": advantage(own, used, steps, tried=tried, variance="cosine").pvalue,
                "worse": advantage(used, own, steps, variance="cosine").pvalue,
                "better_at_first": advantage(
                    own_first, first, tried=tried, variance="cosine"
                ).pvalue,
            }
        return pd.DataFrame(rows).T.sort_values(["ratio", "error"])

    def advice(self) -> str:
        """Which rival is clearly better, and how to use it; empty if none is."""
        tests = self.comparison().drop(self.used)
        ahead = tests[
            (tests.ratio < 1) & (tests[["better", "better_at_first"]] < LEVEL).any(axis=1)
        ]
        if ahead.empty:
            return ""
        name, best = str(ahead.index[0]), ahead.iloc[0]
        value = {PROCEDURE: "best", DEFAULT: "combination"}.get(name, name)
        where = "" if best.better < LEVEL else " The test is sure of that only for the first step."
        if name != tests.index[0]:
            where += (
                f" {tests.index[0]} has the least error of all, but the test is less sure of it."
            )
        return (
            f"{name} is clearly better on this series: its past errors are {1 - best.ratio:.0%} "
            f'smaller.{where} To forecast with it, run again with -p method "{value}".'
        )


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
    prices: bool | None = None,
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
        method: "best" forecasts by the rival with the least error so far, which is usually less
            accurate, and a rival's name by that one. Their intervals come from past errors, so
            they need a long series.
        clean: False keeps zeros at the ends, partial weeks and changes of units, and lets any
            series go below zero.
        prices: Whether it is a price or a price index. By default its name and its moves decide.
    """
    for name, count in {"steps": steps, "origins": origins, "refit": refit}.items():
        check_count(name, count)
    rival = method != "combination"
    notices: list[str] = []
    series = prepared(series, clean, notices)
    if prices is None and named_as_prices(series):
        prices = True
    model = Combination(floor=clean, prices=prices)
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
        if compare or rival:
            logs, named = (
                fit.traits.relative or rival,
                method if rival and method != "best" else None,
            )
            origins = origins_for(series, steps, origins)
            with caught_warnings():  # `contest` lists what went wrong
                best = past_winner(series, steps, origins, refit, seed, jobs, logs, named)
                coverage = _add_backtest(best, series, model, steps, origins, refit)
            own = {"forecasts": forecasts, "method": DEFAULT, "coverage": coverage}
            found = best if rival else best | own
    except InputError as error:
        if rival:
            raise
        notices.append(
            f"It could not be backtested, so the intervals rest on the models alone. {error}"
        )
    check_ceiling(series, found["forecasts"], notices)
    if prices or fit.of_prices:
        found["inflation"] = implied_inflation(series, found["forecasts"])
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


def _add_backtest(
    found: dict[str, Any],
    series: pd.Series,
    model: Combination,
    steps: int,
    origins: int,
    refit: int,
) -> pd.DataFrame:
    """Add the combination's errors to the past winner's fields, and give its coverage."""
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
    return pd.DataFrame({"scored": hits.count(), "covered": hits.mean()})
