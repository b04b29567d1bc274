"""The neural paper's design: fixed parameters, and an error for each horizon."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from econ_models.parallel import run_tasks


@dataclass(frozen=True, eq=False)
class HorizonErrors:
    """`errors` has a row for each period and a column for each (model, horizon)."""

    errors: pd.DataFrame
    fits: dict[Any, Any]

    def mse(self, periods: Any) -> pd.DataFrame:
        """Models by horizons, on those of `periods` that every model predicts.

        `periods` is an index, or a function that gives one for a horizon.
        """
        columns = {}
        for horizon in self.errors.columns.unique("horizon"):
            rows = periods(horizon) if callable(periods) else periods
            errors = self.errors.xs(horizon, axis=1, level="horizon").loc[rows].dropna()
            columns[horizon] = (errors**2).mean()
        return pd.DataFrame(columns).rename_axis(index=None, columns="horizon")

    def held_out(self, test: pd.Index) -> pd.DataFrame:
        """The same for the test periods whose origin is not before the end of the fit."""
        return self.mse(lambda horizon: test[horizon - 1 :])


def horizon_errors(
    models: Mapping[Any, Any], series: pd.Series, fit_end: Any, steps: int, jobs: int | None = None
) -> HorizonErrors:
    """Fit each AR or NeuralAR up to `fit_end`, and predict all of `series` at each horizon."""
    work = partial(_fit_and_predict, series=series, fit_end=fit_end, steps=steps)
    done = dict(
        zip(models, run_tasks(work, list(models.values()), "Networks", jobs, True), strict=True)
    )
    errors = pd.concat({name: each[1] for name, each in done.items()}, axis=1)
    fits = {name: each[0] for name, each in done.items()}
    return HorizonErrors(errors.rename_axis(columns=["model", "horizon"]), fits)


def _fit_and_predict(model: Any, series: pd.Series, fit_end: Any, steps: int) -> tuple:
    fit = model.fit(series.loc[:fit_end]).apply(series)
    return fit, pd.DataFrame({h: series - fit.fitted_ahead(h) for h in range(1, steps + 1)})
