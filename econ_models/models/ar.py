"""The autoregression that every other method has to beat."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from econ_models.errors import InputError, check_choice, check_count
from econ_models.models.base import Result, UnivariateModel
from econ_models.models.inputs import check_moves, describe, iterate, lag_matrix
from econ_models.models.linear import Regression, forecast_covariances, least_squares


@dataclass(frozen=True)
class AR(UnivariateModel):
    """y[t] = c + phi_1 y[t-1] + ... + phi_p y[t-p] + e[t], by least squares.

    Rows that touch a gap leave the regression.

    Args:
        lags: The order p, or the largest order to try under `select`.
        constant: Whether to estimate c.
        select: "aic" or "bic" chooses the order from 0 to `lags`, comparing all on the same rows.
            Orders that the sample is too short for are not tried.
        direct: Forecast h steps ahead from a regression of y[t] on y[t-h], y[t-h-1], ...
            instead of iterating the one-step equation.
    """

    lags: int = 1
    constant: bool = True
    select: str | None = None
    direct: bool = False

    def __post_init__(self) -> None:
        check_count("lags", self.lags, least=0)
        check_choice("criterion", self.select, (None, "aic", "bic"))

    def _fit_series(self, series: pd.Series) -> "ARResult":
        check_moves(series)
        order = self._choose_order(series) if self.select else self.lags
        fit, names = self._regress(series, order), self._names(order)
        return ARResult(
            self,
            series,
            pd.Series(fit.coefficients, names),
            bse=pd.Series(fit.standard_errors, names),
            order=order,
            sigma2=float(fit.residuals @ fit.residuals / fit.degrees_of_freedom),
            training=series,
        )

    def _names(self, order: int) -> list[str]:
        return ["const"] * self.constant + [f"ar{lag}" for lag in range(1, order + 1)]

    def _design(self, values: np.ndarray, order: int, horizon: int = 1) -> np.ndarray:
        ones = np.ones((len(values), int(self.constant)))
        return np.hstack([ones, lag_matrix(values, order, horizon - 1)])

    def _complete_rows(self, values: np.ndarray, order: int, horizon: int = 1) -> np.ndarray:
        return ~np.isnan(self._design(values, order, horizon).sum(axis=1) + values)

    def _regress(
        self, series: pd.Series, order: int, horizon: int = 1, rows: np.ndarray | None = None
    ) -> Regression:
        values = series.to_numpy()
        rows = self._complete_rows(values, order, horizon) if rows is None else rows
        design = self._design(values, order, horizon)
        try:
            return least_squares(design[rows], values[rows], self._names(order))
        except InputError as error:
            raise InputError(f"{describe(series)} cannot take an AR({order}). {error}") from None

    def _choose_order(self, series: pd.Series) -> int:
        for largest in range(self.lags, -1, -1):
            rows = self._complete_rows(series.to_numpy(), largest)
            if rows.sum() > largest + self.constant + 1:
                break
        count, scores = rows.sum(), []
        for order in range(largest + 1):
            residuals = self._regress(series, order, rows=rows).residuals
            penalty = 2 if self.select == "aic" else np.log(count)
            with np.errstate(divide="ignore"):
                scores.append(count * np.log(residuals @ residuals / count) + penalty * order)
        return int(np.argmin(scores))


@dataclass(repr=False, eq=False)
class ARResult(Result):
    bse: pd.Series
    order: int
    sigma2: float
    training: pd.Series
    _by_horizon: dict[int, Regression] = field(default_factory=dict)

    def _fit_at(self, horizon: int) -> Regression:
        if horizon not in self._by_horizon:
            self._by_horizon[horizon] = self.model._regress(self.training, self.order, horizon)
        return self._by_horizon[horizon]

    def _fitted(self) -> np.ndarray:
        return self.model._design(self.data.to_numpy(), self.order) @ self.params.to_numpy()

    def fitted_ahead(self, horizon: int) -> pd.Series:
        """Each period's prediction from the data up to `horizon` periods before it."""
        check_count("horizon", horizon)
        direct, constant = self.model.direct, int(self.model.constant)
        fit = self._fit_at(horizon if direct else 1).coefficients
        lagged = lag_matrix(self.data.to_numpy(), self.order, horizon - 1)
        values = iterate(
            lambda x: fit[:constant].sum() + x @ fit[constant:], lagged, 1 if direct else horizon
        )
        return self._like_data(values, self.data.index)

    def _past_last_complete(self) -> tuple[np.ndarray, int]:
        """The last `order` consecutive values, newest first, and how many rows follow them."""
        windows = lag_matrix(np.append(self.data.to_numpy(), np.nan), self.order)
        complete = np.flatnonzero(~np.isnan(windows).any(axis=1))
        if not len(complete):
            raise InputError(
                f"{describe(self.data)} has no {self.order} consecutive values to forecast from."
            )
        return windows[complete[-1]], len(self.data) - complete[-1]

    def _direct_fits(self, steps: int) -> list[Regression]:
        late = self._past_last_complete()[1]
        horizons = range(late + 1, late + steps + 1)
        return [self._fit_at(horizon) for horizon in horizons]

    def _forecast(self, steps: int) -> np.ndarray:
        recent, late = self._past_last_complete()
        ones = np.ones(int(self.model.constant))
        if self.model.direct:
            return np.array(
                [f.coefficients @ np.r_[ones, recent] for f in self._direct_fits(steps)]
            )
        path = np.append(self.data.to_numpy()[len(self.data) - late :], np.full(steps, np.nan))
        coefficients = self.params.to_numpy()
        for t in range(len(path)):
            if np.isnan(path[t]):
                path[t] = coefficients @ np.append(ones, recent)
            recent = np.append(path[t], recent)[: self.order]
        return path[late:]

    def _forecast_variance(self, steps: int) -> np.ndarray:
        if self.model.direct:
            fits = self._direct_fits(steps)
            return np.array([f.residuals @ f.residuals / f.degrees_of_freedom for f in fits])
        late = self._past_last_complete()[1]
        ar = self.params.to_numpy()[int(self.model.constant) :].reshape(-1, 1, 1)
        return forecast_covariances(ar, np.array([[self.sigma2]]), late + steps)[late:, 0, 0]
