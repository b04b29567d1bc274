"""A network's error over each autoregression's, on each set of rows that the paper might mean."""

from typing import Any

import numpy as np
import pandas as pd

from econ_models.models.inputs import iterate, lag_matrix

HORIZONS = (1, 2, 3, 4)
ORDERS = tuple(range(1, 9))
ROWS = ("test period", "validation rows", "all fitting rows")


def ar_errors(y: np.ndarray, fitted_on: np.ndarray, horizon: int, direct: bool) -> np.ndarray:
    """The errors of AR(1) to AR(8) by row, each estimated on the rows flagged in `fitted_on`."""
    errors = np.empty((len(y), len(ORDERS)))
    for column, order in enumerate(ORDERS):
        design = np.column_stack([np.ones(len(y)), lag_matrix(y, order, (horizon - 1) * direct)])
        rows = fitted_on & ~np.isnan(y + design.sum(axis=1))
        fit = np.linalg.lstsq(design[rows], y[rows])[0]
        errors[:, column] = y - iterate(
            lambda x, fit=fit: fit[0] + x @ fit[1:],
            lag_matrix(y, order, horizon - 1),
            1 if direct else horizon,
        )
    return errors


class Scorer:
    """Scores networks that are fitted on the first `fitted` rows of a series, up to row `tested`.

    The autoregressions are estimated on all the fitting rows. When the validation rows are scored
    they are estimated on the training rows alone, so that neither side was fitted to its score.
    """

    def __init__(self, rates: pd.Series, fitted: int, tested: int, direct: bool) -> None:
        self.rates, self.fitted, self.tested, self.direct = rates, fitted, tested, direct
        # Numbered rows are quicker than periods, and thousands of networks are fitted.
        self._y = rates.to_numpy()
        self._fitting = pd.Series(self._y[:fitted], name=rates.name)
        self._ars: dict[tuple, np.ndarray] = {}

    def fit(self, network: Any) -> Any:
        return network.fit(self._fitting)

    def errors(self, fit: Any, horizon: int) -> np.ndarray:
        return self._y - fit.predict(lag_matrix(self._y, fit.model.lags, horizon - 1), horizon)

    def test_rows(self, horizon: int) -> np.ndarray:
        """Those whose origin is not before the end of the fit."""
        row = np.arange(len(self.rates))
        return (row >= self.fitted + horizon - 1) & (row < self.tested)

    def ratios(self, fit: Any, horizon: int) -> dict[str, np.ndarray]:
        """For each set of rows, the network's mean squared error over that of each AR."""
        own, row = self.errors(fit, horizon), np.arange(len(self.rates))
        fitting = row < self.fitted
        validation = np.zeros(len(row), bool)
        validation[fit.network(horizon).validation.to_numpy()] = True
        scored_and_fitted = {
            "test period": (self.test_rows(horizon), fitting),
            "validation rows": (validation, fitting & ~validation & ~np.isnan(own)),
            "all fitting rows": (fitting, fitting),
            "afterwards": (row >= self.tested, fitting),
        }
        ratios = {}
        for name, (scored, fitted_on) in scored_and_fitted.items():
            rivals = self._ar_errors(fitted_on, horizon)
            if (scored := scored & ~np.isnan(own + rivals.sum(axis=1))).any():
                ratios[name] = (own[scored] ** 2).mean() / (rivals[scored] ** 2).mean(axis=0)
        return ratios

    def _ar_errors(self, fitted_on: np.ndarray, horizon: int) -> np.ndarray:
        if (key := (fitted_on.tobytes(), horizon)) not in self._ars:
            self._ars[key] = ar_errors(self._y, fitted_on, horizon, self.direct)
        return self._ars[key]
