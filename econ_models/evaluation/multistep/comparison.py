"""Direct against iterated forecasts in real time, one predictor at a time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError, check_count, listing, warn
from econ_models.evaluation.multistep.bootstrap import bootstrap_ratios, mean_squares
from econ_models.evaluation.multistep.pairs import aligned, lags_of, pair_up
from econ_models.models.inputs import future_index

METHODS = ["direct", "iterated"]
STATISTICS = ["Q1", "median", "mean", "Q3"]


@dataclass(frozen=True, eq=False)
class DirectVsIterated:
    """The outcome of `direct_vs_iterated`.

    Attributes:
        ratios: The mean squared error of direct over iterated forecasts, predictors by horizons.
        msfe: Those errors, by method and predictor.
        statistics: The ratios' quartiles and mean over the predictors.
        pvalues: The share of bootstrap replications below each statistic; None without any.
        forecasts: A row for each predictor, origin and horizon that is scored.
        lags: How many terms of y and of x each equation has at each origin; p + 1 and q + 1.
        left_out: The reason for each predictor that was not used.
        null: The bootstrap's statistics themselves, as (statistic, horizon, replication).
        draws: The ratios behind them, as (predictor, horizon, replication).
    """

    ratios: pd.DataFrame
    msfe: pd.DataFrame
    statistics: pd.DataFrame
    pvalues: pd.DataFrame | None
    forecasts: pd.DataFrame
    lags: pd.DataFrame
    left_out: pd.Series
    null: np.ndarray | None = None
    draws: np.ndarray | None = None


def direct_vs_iterated(
    target: pd.Series,
    predictors: pd.DataFrame,
    publication_lags: Mapping[Any, int] | None = None,
    rule: str = "sic",
    evaluate_last: int = 33,
    bootstrap: int = 0,
    seed: int = 0,
    steps: int = 4,
    jobs: int | None = -1,
) -> DirectVsIterated:
    """Score both methods on an expanding window, using at each origin only what was published.

    Args:
        target: The series to forecast, already stationary.
        predictors: A stationary series in each column. One may start late.
        publication_lags: Periods until each series is published, by name; 1 unless given. The
            target's own may be among them.
        rule: "fixed0" or "fixed3" lags beyond the latest, or 0 to 3 by "aic" or "sic". Those
            two use the rows of the largest model; "aic_refit" and "sic_refit" then fit the chosen
            one again, with the up to three earlier rows that it allows.
        evaluate_last: How many of the last outcomes to score.
        bootstrap: The number of replications.
        seed: The seed of the bootstrap.
        steps: The longest horizon, counted from the origin.
        jobs: The number of threads; -1 uses every core.

    >>> changes = em.load("us_macro").loc[:"2019Q4", ["CPIAUCSL", "M2SL"]].pct_change()
    >>> em.direct_vs_iterated(changes.CPIAUCSL, changes[["M2SL"]], {"M2SL": 2}).ratios.shape
    (1, 4)
    """
    check_count("evaluate_last", evaluate_last)
    check_count("bootstrap", bootstrap, least=0)
    check_count("steps", steps)
    target, predictors = aligned(target, predictors, rule)
    target = target.loc[: target.last_valid_index()]
    lags, periods = lags_of([target.name, *predictors], publication_lags), target.index
    origins = range(len(target) - evaluate_last - steps, len(target) - 1)
    if origins.start < 0:
        raise InputError(f"{len(target)} periods are too few to score the last {evaluate_last}.")
    pairs, left_out = pair_up(
        target, predictors.loc[periods], lags[target.name], lags, origins, steps
    )
    _report(left_out)
    horizons = pd.RangeIndex(1, steps + 1, name="horizon")
    runs = [pair.forecasts(rule, origins, range(1, steps + 1)) for pair in pairs]
    names = pd.Index([pair.name for pair in pairs], name="predictor")
    squares = np.array(
        [mean_squares(r[0], pairs[0].y[:, None], evaluate_last)[..., 0] for r in runs]
    )
    msfe = pd.concat(
        {m: pd.DataFrame(squares[:, i], names, horizons) for i, m in enumerate(METHODS)}
    )
    ratios = msfe.loc["direct"] / msfe.loc["iterated"]
    observed, pvalues, null, draws = summaries(ratios.to_numpy()), None, None, None
    if bootstrap:
        draws = bootstrap_ratios(pairs, rule, origins, steps, bootstrap, seed, jobs)
        null = summaries(draws)
        pvalues = pd.DataFrame((null < observed[..., None]).mean(axis=2), STATISTICS, horizons)

    at = periods[origins.start : origins.stop].rename("origin")
    table = pd.MultiIndex.from_product([names, at, horizons]).to_frame(index=False)
    aimed = np.tile(np.add.outer(origins, horizons.to_numpy()).ravel(), len(pairs))
    table[METHODS] = np.hstack([run[0].reshape(2, -1) for run in runs]).T
    scored = (aimed >= len(target) - evaluate_last) & (aimed < len(target))
    table = table[scored].assign(period=periods[aimed[scored]], actual=pairs[0].y[aimed[scored]])
    equations = pd.Index([*(f"direct {h}" for h in horizons), "y", "x"], name="equation")
    terms = pd.DataFrame(
        np.vstack([run[1].reshape(-1, 2) for run in runs]).astype(int),
        pd.MultiIndex.from_product([names, equations, at]),
        ["y terms", "x terms"],
    )
    statistics = pd.DataFrame(observed, STATISTICS, horizons)
    table = table.reset_index(drop=True)
    return DirectVsIterated(ratios, msfe, statistics, pvalues, table, terms, left_out, null, draws)


def forecast_ragged(
    target: pd.Series, predictors: pd.DataFrame, rule: str = "sic", steps: int = 4
) -> pd.DataFrame:
    """Today's direct and iterated forecasts, from a panel whose series end at different periods.

    The origin is the panel's last row, and each series' lag is its run of empty last rows. There is
    a row for each predictor and period, from the first that the target lacks to `steps` past the
    origin.

    >>> changes = em.load("us_macro").loc[:"2019Q4", ["CPIAUCSL", "M2SL"]].pct_change()
    >>> today = em.forecast_ragged(changes.CPIAUCSL.iloc[:-1], changes[["M2SL"]], steps=1)
    >>> today.loc["M2SL"].index.astype(str).tolist()
    ['2019Q4', '2020Q1']
    """
    check_count("steps", steps)
    target, predictors = aligned(target, predictors, rule)
    own = int(target.notna()[::-1].argmax())
    lags = {name: int(series.notna()[::-1].argmax()) for name, series in predictors.items()}
    origin, horizons = range(len(target) - 1, len(target)), range(1 - own, steps + 1)
    pairs, left_out = pair_up(target, predictors, own, lags, origin, steps)
    _report(left_out)
    periods = future_index(target.index[: len(target) - own], len(horizons))
    tables = {
        pair.name: pd.DataFrame(
            pair.forecasts(rule, origin, horizons)[0][:, 0, :, 0].T, periods, METHODS
        )
        for pair in pairs
    }
    return pd.concat(tables, names=["predictor", "period"])


def summaries(ratios: np.ndarray) -> np.ndarray:
    """The STATISTICS, over the first axis."""
    first, median, third = np.quantile(ratios, [0.25, 0.5, 0.75], axis=0)
    return np.array([first, median, ratios.mean(axis=0), third])


def _report(left_out: pd.Series) -> None:
    if len(left_out):
        warn(f"Left out: {listing(f'{name} ({why})' for name, why in left_out.items())}.")
