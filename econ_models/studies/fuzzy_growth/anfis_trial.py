"""The fuzzy paper's choice of an ANFIS by trial, kept within the training data."""

import itertools
from collections.abc import Sequence

import pandas as pd

from econ_models.errors import InputError
from econ_models.evaluation.backtest import backtest
from econ_models.models.anfis import ANFIS
from econ_models.models.memberships import SHAPES


def anfis_trial(
    training: pd.Series,
    lags: Sequence[int] = (1, 2, 3),
    memberships: Sequence[int] = (2, 3, 4),
    jobs: int | None = None,
) -> pd.DataFrame:
    """Every shape, count and lag, best first, by RMSE on the last quarter of `training`.

    Each is fitted on the rows before those. One with too many rules for them has an RMSE of NaN.
    """
    grid = itertools.product(lags, memberships, SHAPES)
    models = {str(settings): ANFIS(*settings) for settings in grid}
    origin = training.index[-1 - max(len(training) // 4, 1)]
    runs = backtest(models, training, origin, refit=False, on_failure="record", jobs=jobs).forecasts
    rmse = ((runs.actual - runs.forecast) ** 2).groupby(runs.model).mean() ** 0.5
    if rmse.isna().all():
        raise InputError(f"No ANFIS can be fitted on {len(training)} rows. Use a longer sample.")
    rows = [(m.shape, m.memberships, m.lags, rmse[name], m) for name, m in models.items()]
    table = pd.DataFrame(rows, columns=["shape", "memberships", "lags", "RMSE", "model"])
    return table.sort_values("RMSE", kind="stable", ignore_index=True)
