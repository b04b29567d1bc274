"""ARIMA by exact maximum likelihood, on statsmodels."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError, caught_warnings, check_choice, check_count
from econ_models.models.base import Result, UnivariateModel
from econ_models.models.inputs import check_moves, describe


def check_order(order: Any) -> None:
    if not isinstance(order, tuple | list) or len(order) != 3:
        raise InputError(f"`order` must be three whole numbers (p, d, q), not {order!r}.")
    for number in order:
        check_count("order", number, least=0)


@dataclass(frozen=True)
class ARIMA(UnivariateModel):
    """w[t] - m = sum phi_i (w[t-i] - m) + e[t] + sum theta_j e[t-j], with w differenced d times.

    The mean m is estimated only when d = 0. The moving-average terms have a plus sign, as in R.

    Args:
        order: (p, d, q), or the largest p and q to try under `select`.
        select: "aic" or "bic" chooses p and q among the fits that converge.

    >>> growth = em.load("iran_growth").growth
    >>> list(em.ARIMA((1, 0, 1)).fit(growth).params.index)
    ['mean', 'ar1', 'ma1', 'sigma2']
    """

    order: tuple[int, int, int] = (1, 0, 0)
    select: str | None = None

    def __post_init__(self) -> None:
        check_order(self.order)
        check_choice("criterion", self.select, (None, "aic", "bic"))

    def _fit_series(self, series: pd.Series) -> "ARIMAResult":
        p, d, q = self.order
        changes = pd.Series(np.diff(series, d), name=series.name)
        if changes.count() < (needed := p + q + 4):
            raise InputError(
                f"{describe(series)} has {changes.count()} usable values, and ARIMA{self.order} "
                f"needs {needed}. Use a longer sample or a lower order."
            )
        check_moves(changes)
        orders = itertools.product(range(p + 1), [d], range(q + 1)) if self.select else [self.order]
        fits = [self._estimate(series, tuple(order), changes.std()) for order in orders]
        best = min(fits, key=lambda fit: (not fit.converged, getattr(fit, self.select or "aic")))
        rows = {f.order: {"aic": f.aic, "bic": f.bic, "converged": f.converged} for f in fits}
        best.candidates = pd.DataFrame.from_dict(rows, orient="index").rename_axis(["p", "d", "q"])
        return best

    def _estimate(self, series: pd.Series, order: tuple, scale: float) -> "ARIMAResult":
        p, d, q = order
        # The optimiser's tolerances suit standardised data, whatever the series' own units.
        centre = series.dropna().iloc[0] if d else series.mean()
        try:
            fit = _maximise(((series - centre) / scale).to_numpy().tobytes(), order)
        except np.linalg.LinAlgError:
            raise InputError(
                f"ARIMA{order} fits {describe(series)} exactly or not at all. Lower the order."
            ) from None
        names = ["mean"] * (not d) + [f"ar{i + 1}" for i in range(p)]
        names += [f"ma{i + 1}" for i in range(q)] + ["sigma2"]
        units = pd.Series([{"mean": scale, "sigma2": scale**2}.get(n, 1.0) for n in names], names)
        count = series.count() - d
        loglik = fit.llf - count * np.log(scale)
        result = ARIMAResult(
            self,
            series,
            fit.params * units + centre * (units.index == "mean"),
            bse=fit.bse * units,
            order=order,
            loglik=loglik,
            aic=2 * len(names) - 2 * loglik,
            bic=np.log(count) * len(names) - 2 * loglik,
            standardised=(centre, scale, fit.params),
        )
        result.converged = bool(fit.mle_retvals["converged"])
        return result


@lru_cache(maxsize=64)
def _maximise(values: bytes, order: tuple) -> Any:
    """Remembered, because a fuzzy ARIMA is usually fitted beside the ARIMA that it contains."""
    model = _state_space(np.frombuffer(values).copy(), order)
    with caught_warnings():  # about starts; `converged` tells the outcome
        return model.fit(method_kwargs={"maxiter": 200}, cov_type="opg")


@lru_cache(maxsize=64)
def _filter(values: bytes, order: tuple, params: tuple) -> Any:
    return _state_space(np.frombuffer(values).copy(), order).filter(params, cov_type="none")


def _state_space(series: Any, order: tuple) -> Any:
    from statsmodels.tsa.arima.model import ARIMA as StateSpace

    return StateSpace(np.asarray(series), order=order)


@dataclass(repr=False, eq=False)
class ARIMAResult(Result):
    """`candidates` lists the criteria of every order that was tried."""

    bse: pd.Series
    order: tuple
    loglik: float
    aic: float
    bic: float
    standardised: tuple[float, float, np.ndarray]
    candidates: pd.DataFrame | None = None

    def _filtered(self) -> Any:
        centre, scale, params = self.standardised
        values = (self.data.to_numpy() - centre) / scale
        return _filter(values.tobytes(), self.order, tuple(params))

    def _fitted(self) -> np.ndarray:
        centre, scale, _ = self.standardised
        fitted = centre + scale * self._filtered().fittedvalues
        fitted[: self.data.notna().argmax() + self.order[1]] = np.nan
        return fitted

    def _forecast(self, steps: int) -> np.ndarray:
        return self._after(self._filtered().filter_results, -1, steps)

    def _forecaster(self, data: Any) -> Callable[[int, int], np.ndarray]:
        # The filter's state after a row rests on no later one, so one pass serves every origin.
        return partial(self._after, self.apply(data)._filtered().filter_results)

    def _after(self, kalman: Any, rows: int, steps: int) -> np.ndarray:
        # By hand from that state, since statsmodels would filter the whole series again.
        centre, scale, params = self.standardised
        state, path = kalman.predicted_state[:, rows], np.empty(steps)
        for step in range(steps):
            path[step], state = kalman.design[0, :, 0] @ state, kalman.transition[:, :, 0] @ state
        return centre + scale * (path + (0 if self.order[1] else params[0]))

    def _forecast_variance(self, steps: int) -> np.ndarray:
        return self.standardised[1] ** 2 * self._filtered().get_forecast(steps).var_pred_mean
