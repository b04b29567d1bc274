"""The unrestricted vector autoregression."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econ_models.errors import InputError, check_choice, check_count
from econ_models.models.base import Model, Result
from econ_models.models.inputs import Data, as_frame, checked, gaps_in, stacked_lags
from econ_models.models.linear import forecast_covariances, least_squares


@dataclass(frozen=True)
class VAR(Model):
    """Y[t] = c + A_1 Y[t-1] + ... + A_p Y[t-p] + e[t], by least squares.

    Args:
        lags: The order p.
        constant: Whether to estimate c.
        missing: "drop" leaves out each row that touches a gap. "zero" reads a gap as 0, which is
            crude, and is what the network paper does.
        prune: In each equation, drop the term with the least |t| and fit again, until every |t|
            is at least this. R's `vars::restrict` does so with 2.
    """

    lags: int = 1
    constant: bool = True
    missing: str = "drop"
    prune: float = 0

    def __post_init__(self) -> None:
        check_count("lags", self.lags)
        check_choice("treatment of gaps", self.missing, ("drop", "zero"))
        if not self.prune >= 0:
            raise InputError(f"`prune` is a t statistic of zero or more, not {self.prune!r}.")

    def fit(self, data: Data) -> "VARResult":
        data = checked(data)
        columns, values = as_frame(data).columns, self._values(data)
        names = ["const"] * self.constant
        names += [f"{name}.lag{lag}" for lag in range(1, self.lags + 1) for name in columns]
        design = self._design(values)
        rows = ~np.isnan(design.sum(axis=1) + values.sum(axis=1))
        # A series that has not begun is all zeros under "zero": it has nothing to contribute.
        begun = as_frame(data).iloc[:-1].notna().any().to_numpy() | (self.missing == "drop")
        used = np.r_[np.ones(int(self.constant), bool), np.tile(begun, self.lags)]
        fit = least_squares(design[rows][:, used], values[rows], list(np.array(names)[used]))
        params = pd.DataFrame(0.0, names, columns)
        params.loc[used] = fit.coefficients
        residuals = fit.residuals
        if self.prune:
            pruned = [_pruned(design[rows][:, used], y, self.prune) for y in values[rows].T]
            params.loc[used] = np.transpose(pruned)
            residuals = values[rows] - design[rows] @ params.to_numpy()
        freedom = (
            rows.sum() - (params != 0).sum().to_numpy() if self.prune else [fit.degrees_of_freedom]
        )
        sigma = residuals.T @ residuals / np.sqrt(np.outer(freedom, freedom))
        return VARResult(self, data, params, pd.DataFrame(sigma, columns, columns))

    def _values(self, data: Data) -> np.ndarray:
        values = as_frame(data).to_numpy()
        return np.nan_to_num(values) if self.missing == "zero" else values

    def _design(self, values: np.ndarray) -> np.ndarray:
        lagged = stacked_lags(values, self.lags)
        return np.hstack([np.ones((len(values), int(self.constant))), lagged])


def _pruned(design: np.ndarray, target: np.ndarray, least: float) -> np.ndarray:
    """Each term is taken out by a downdate of the inverse, which is quicker than a new fit."""
    norms = np.linalg.norm(design, axis=0)
    root = np.linalg.pinv(design / norms)
    inverse, coefficients, kept = root @ root.T, root @ target, np.ones(len(norms), bool)
    while kept.any():
        variance = np.sum((target - design / norms @ coefficients) ** 2) / (
            len(target) - kept.sum()
        )
        costs = np.where(kept, coefficients**2 / np.where(kept, inverse.diagonal(), 1), np.inf)
        if costs[k := costs.argmin()] >= least**2 * variance:
            break
        kept[k], column = False, inverse[k] / inverse[k, k]
        coefficients = np.where(kept, coefficients - column * coefficients[k], 0)
        inverse = inverse - np.outer(column, inverse[k])
    return coefficients / norms


@dataclass(repr=False, eq=False)
class VARResult(Result):
    """`params` has a column for each equation."""

    sigma: pd.DataFrame

    def _fitted(self) -> np.ndarray:
        return self.model._design(self.model._values(self.data)) @ self.params.to_numpy()

    def _forecast(self, steps: int) -> np.ndarray:
        lags, coefficients = self.model.lags, self.params.to_numpy()
        path = list(self.model._values(self.data)[-lags:])
        if len(path) < lags or np.isnan(path).any():
            raise InputError(
                f"A VAR forecasts from the last {lags} rows, and they have a gap. End the data at "
                f"the last complete row.{gaps_in(self.data.iloc[-lags:])}"
            )
        for _ in range(steps):
            regressors = np.concatenate([[1.0] * self.model.constant, *path[: -lags - 1 : -1]])
            path.append(regressors @ coefficients)
        return np.array(path[lags:])

    def _forecast_variance(self, steps: int) -> np.ndarray:
        size = len(self.sigma)
        slopes = self.params.to_numpy()[int(self.model.constant) :]
        ar = slopes.reshape(-1, size, size).transpose(0, 2, 1)
        return forecast_covariances(ar, self.sigma.to_numpy(), steps).diagonal(axis1=1, axis2=2)
