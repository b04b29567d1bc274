"""Exponential smoothing and the Theta method by themselves, on the combination's smoother."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econ_models.errors import InputError, caught_warnings
from econ_models.models.base import Result, UnivariateModel
from econ_models.models.combination.smoothers import Smoother, ets
from econ_models.models.combination.traits import Traits
from econ_models.models.inputs import check_moves, describe, gaps_in

_PLAIN = Traits(season=1, relative=False)


def _standardised(series: pd.Series) -> tuple[np.ndarray, float, float]:
    check_moves(series)
    values = series.loc[series.first_valid_index() :]
    if values.hasnans or len(values) < 10:
        raise InputError(
            f"{describe(series)} needs ten values or more, with no gap, to be smoothed."
            + gaps_in(values)
        )
    return ((values - values.mean()) / values.std()).to_numpy(), values.mean(), values.std()


@dataclass(frozen=True)
class ETS(UnivariateModel):
    """Exponential smoothing with additive errors, and a damped trend if AICc prefers one.

    It has no seasonal; wrap it in `Automatic` for that.
    """

    def _fit_series(self, series: pd.Series) -> "ETSResult":
        values, centre, scale = _standardised(series)
        fit = ets(values, _PLAIN, straight=False)
        params = {
            "alpha": fit.alpha,
            "beta": fit.beta,
            "damping": fit.damping * (fit.damping < 1),
            "level": centre + scale * fit.level,
            "trend": scale * fit.trend,
        }
        result = ETSResult(self, series, pd.Series(params))
        result.converged = fit.converged
        return result


class ETSResult(Result):
    def _states(self, first: float) -> dict[str, float]:
        """The settings of the `Smoother`, on a series that starts with this value."""
        return self.params.to_dict()

    def _path(self, steps: int) -> np.ndarray:
        start = self.data.notna().argmax()
        values = self.data.to_numpy()[start:]
        smoother = Smoother("", _PLAIN, np.zeros(1), **self._states(values[0]))  # type: ignore[arg-type]
        return np.r_[np.full(start, np.nan), smoother.path(values, steps)]

    def _fitted(self) -> np.ndarray:
        return self._path(0)

    def _forecast(self, steps: int) -> np.ndarray:
        return self._path(steps)[-steps:]


@dataclass(frozen=True)
class Theta(UnivariateModel):
    """Simple exponential smoothing, plus half of the series' linear trend as a drift."""

    def _fit_series(self, series: pd.Series) -> "ThetaResult":
        from statsmodels.tsa.forecasting.theta import ThetaModel

        values, _, scale = _standardised(series)
        with caught_warnings():
            slope, alpha = ThetaModel(values, deseasonalize=False).fit().params
        return ThetaResult(self, series, pd.Series({"slope": scale * slope, "alpha": alpha}))


class ThetaResult(ETSResult):
    def _states(self, first: float) -> dict[str, float]:
        slope, alpha = self.params
        return {"level": first - slope / 2, "alpha": alpha, "trend": slope / 2}

    def _fitted(self) -> np.ndarray:
        # The first value starts the level, so it has no forecast.
        return np.where(self.data.ffill().shift().isna(), np.nan, self._path(0))
