"""Two checks of the first release on the direct study: real-time preparation, and the bootstrap."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from econ_models.data.preparation import prepare_panel
from econ_models.errors import caught_warnings
from econ_models.evaluation.multistep.comparison import direct_vs_iterated, forecast_ragged
from econ_models.parallel import run_tasks, task_rng


def real_time_forecasts(
    levels: pd.DataFrame,
    target: str,
    recipes: pd.DataFrame,
    origins: Sequence[Any],
    rules: Sequence[str],
    adjust: bool = True,
    jobs: int | None = None,
) -> pd.DataFrame:
    """Forecasts from series that are adjusted and differenced again at each origin."""
    work = partial(_vintage, levels, target, recipes, rules, adjust)
    tables = run_tasks(work, list(origins), "Real-time preparation", jobs)
    return pd.concat(tables, keys=origins, names=["origin"]).reset_index()


def _vintage(
    levels: pd.DataFrame,
    target: str,
    recipes: pd.DataFrame,
    rules: Sequence[str],
    adjust: bool,
    origin: Any,
) -> pd.DataFrame:
    known = levels.loc[:origin]
    known = known.apply(lambda s: s.where(s.index <= origin - recipes.publication_lag[s.name]))
    inflation, predictors, _ = prepare_panel(known, target, recipes, adjust)
    with caught_warnings():
        tables = {rule: forecast_ragged(inflation, predictors, rule) for rule in rules}
    return pd.concat(tables, names=["rule"])


def bootstrap_rejections(
    ar: Sequence[float],
    ma: Sequence[float],
    rule: str,
    trials: int,
    replications: int = 128,
    seed: int = 0,
    jobs: int | None = None,
) -> pd.Series:
    """How often the median ratio has p < 0.05, by horizon, when the target is this ARMA.

    Each simulated panel has 74 periods and 8 predictors, which are unrelated AR(1) series.
    """
    work = partial(_trial, list(ar), list(ma), rule, replications, seed)
    return pd.DataFrame(run_tasks(work, range(trials), f"Simulated panels, {rule}", jobs)).mean()


def _trial(ar: list, ma: list, rule: str, replications: int, seed: int, number: int) -> pd.Series:
    rng = task_rng(seed, number)
    target = pd.Series(lfilter([1, *ma], np.r_[1, -np.array(ar)], rng.normal(size=174))[100:])
    predictors = pd.DataFrame(lfilter([1], [1, -0.5], rng.normal(size=(174, 8)), axis=0)[100:])
    run = direct_vs_iterated(
        target,
        predictors,
        None,
        rule,
        bootstrap=replications,
        seed=int(rng.integers(2**31)),
        jobs=1,
    )
    assert run.pvalues is not None
    return run.pvalues.loc["median"] < 0.05
