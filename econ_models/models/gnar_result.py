"""A fitted network autoregression: inference, forecasts, filled gaps and simulation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr

from econ_models.errors import check_count, check_share, warn
from econ_models.models.base import Interval, Result
from econ_models.models.inputs import Data, as_frame
from econ_models.models.linear import forecast_covariances
from econ_models.models.neighbours import neighbour_means


@dataclass(repr=False, eq=False)
class GNARResult(Result):
    """`params` is ordered by lag, alphas before betas; `sigma2` is each node's shock variance."""

    bse: pd.Series
    df_resid: int
    sigma2: pd.Series

    @property
    def pvalues(self) -> pd.Series:
        return 2 * stdtr(self.df_resid, -(self.params / self.bse).abs())

    @property
    def bic(self) -> float:
        """ln|U'U/T| + M ln(T)/T, with the residuals of dropped rows set to 0, as in R."""
        residuals = np.nan_to_num(as_frame(self.resid).to_numpy())
        periods, nodes = residuals.shape
        if np.linalg.matrix_rank(residuals) < nodes:
            warn("BIC is undefined: the residuals' covariance is singular (too few periods).")
            return np.nan
        log_determinant = np.linalg.slogdet(residuals.T @ residuals / periods)[1]
        return float(log_determinant + len(self.params) * np.log(periods) / periods)

    def forecast(self, steps: int = 1, significance: float | None = None) -> Data:
        """Iterated forecasts.

        With `significance=0.05`, coefficients whose p-value is 0.05 or more are set to zero
        without refitting, as R's GNAR package does. At a gap in the last rows, the neighbours'
        weights are rescaled. A series' own lag is then its value under `fill`, as are its
        neighbours' if all of them are missing.
        """
        check_count("steps", steps)
        return self._ahead(self._continue(steps, significance)[-steps:])

    def interval(
        self, steps: int = 1, level: float = 0.95, significance: float | None = None
    ) -> Interval:
        """Normal intervals for uncorrelated shocks; NaN for a series whose last rows have a gap."""
        centre = self.forecast(steps, significance)
        return self._around(centre, self._forecast_variance(steps, significance), level)

    def fill(self) -> Data:
        """The data with each gap replaced by its prediction from earlier rows.

        A gap in the first rows, which have no past, stays NaN. Where a series has no past of its
        own, its lags count as 0, the model's mean.
        """
        return self._like_data(self._continue(0, None), self.data.index)

    def simulate(self, periods: int, seed: int = 0) -> pd.DataFrame:
        """A simulated panel from the estimates, on the graph in force at the end of the data."""
        check_count("periods", periods)
        frame = as_frame(self.data)
        last = frame.index[[-1] * periods]
        sigma = np.sqrt(self.sigma2.to_numpy())
        panel = self.model._simulate(self.params.to_numpy(), last, frame.columns, sigma, seed)
        return panel.reset_index(drop=True)

    def _coefficients(self, significance: float | None) -> np.ndarray:
        if significance is None:
            return self.params.to_numpy()
        check_share("significance", significance)
        return self.params.mask(self.pvalues >= significance, 0.0).to_numpy()

    def _fitted(self) -> np.ndarray:
        frame = as_frame(self.data)
        alpha, beta = self.model._split(self.params.to_numpy(), frame.shape[1])
        own, network = self.model._regressors(frame)
        return (own * alpha).sum(axis=2) + (network * beta).sum(axis=(2, 3))

    def _forecast(self, steps: int) -> np.ndarray:
        return self._continue(steps, None)[-steps:]

    def _continue(self, steps: int, significance: float | None) -> np.ndarray:
        """The data with its gaps predicted, followed by `steps` rows of forecasts."""
        frame = as_frame(self.data)
        (periods, nodes), order = frame.shape, len(self.model.stages)
        alpha, beta = self.model._split(self._coefficients(significance), nodes)
        weights, in_force = self.model._weights(frame.index, frame.columns)
        seen = np.vstack([frame.to_numpy(), np.full((steps, nodes), np.nan)])
        filled = seen.copy()
        for t in order + np.flatnonzero(np.isnan(seen[order:]).any(axis=1)):
            prediction = (alpha.T * np.nan_to_num(filled[t - order : t][::-1])).sum(axis=0)
            for stage, matrix in enumerate(weights[in_force[min(t, periods - 1)]]):
                recent = seen[t - order : t][::-1]
                means = neighbour_means(matrix, recent)
                if t >= periods:
                    any_seen = ~np.isnan(recent) @ (matrix.T > 0)
                    means = np.where(
                        any_seen, means, neighbour_means(matrix, filled[t - order : t][::-1])
                    )
                prediction += beta[:, stage] @ means
            filled[t] = np.where(np.isnan(seen[t]), prediction, seen[t])
            if t >= periods:
                seen[t] = prediction
        return filled

    def _forecast_variance(self, steps: int, significance: float | None = None) -> np.ndarray:
        frame = as_frame(self.data)
        weights, in_force = self.model._weights(frame.index, frame.columns)
        ar = self.model._as_var(self._coefficients(significance), weights[in_force[-1]])
        sigma = np.diag(self.sigma2.fillna(0))
        covariances = forecast_covariances(np.nan_to_num(ar), sigma, steps)
        unknown = self.sigma2.isna() | frame.iloc[-len(ar) :].isna().any()
        return np.where(unknown, np.nan, covariances.diagonal(axis1=1, axis2=2))

    def table(self) -> pd.DataFrame:
        return super().table().assign(p=self.pvalues)
