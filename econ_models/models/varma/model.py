"""The VARMA's settings, and the steps of a fit."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from econ_models.data.transformation import Transformation
from econ_models.errors import InputError, check_choice, check_count, listing, warn
from econ_models.models.base import Model
from econ_models.models.inputs import Data, as_frame, checked
from econ_models.models.varma import outliers
from econ_models.models.varma.bmm import RobustVAR, bmm, choose_lags
from econ_models.models.varma.cmle import cmle, plain_errors
from econ_models.models.varma.result import VARMAResult
from econ_models.models.varma.rsb import Match, exact_match, refined
from econ_models.models.varma.sample import check_stationary, robust_scale, usable
from econ_models.models.varma.search import Estimate, Layout, radius
from econ_models.parallel import one_blas_thread, task_rng


@dataclass(frozen=True)
class VARMA(Model):
    """Y[t] - sum Phi_i Y[t-i] = e[t] - sum Theta_j e[t-j], with e ~ N(0, Sigma), about a mean.

    Note the minus sign on Theta. Estimates are kept stationary and invertible.

    Args:
        p: The AR order, or the largest to try under `select`.
        q: The MA order, likewise.
        method: "cmle", conditional maximum likelihood; or "rsb", the robust simulation-based
            estimator, whose forecasts start from the cleaned series.
        constant: Whether to estimate the mean.
        seed: The seed of RSB's simulation.
        differences: How many times to difference the data. Forecasts are turned back into levels.
        log: Whether to take logs first. A forecast is then the median of the price.
        zeros: Coefficients to hold at zero, named as in `params`, such as "ar1[gold,dollar]".
        select: "aic" chooses p and q.
        auxiliary_lags: The order r of RSB's VAR; None chooses it by AIC, up to 10.
        paths: RSB simulates this many times the sample's length; None uses the exact map.
        weights: RSB's weight matrix: "optimal", the inverse of V, or "identity", on series that
            are divided by their robust scales.
        clean: Whether RSB forecasts from the cleaned series. With `differences`, it is the
            one-period changes that are cleaned, so a jump keeps its level and starts no trend.
        shocks: How forecasts and `fitted` recover the past shocks. "zero" takes those before the
            sample as zero, as the estimators and R do. "kalman" estimates them, which forecasts
            better when a moving-average root is near one.

    >>> series = em.VARMA.simulate(ar=[[0.6, 0], [0, -0.5]], periods=2000)
    >>> series.iloc[::20] += 50
    >>> em.VARMA(1, 0, method="rsb").fit(series).ar[0].diagonal().round(1)
    array([ 0.6, -0.5])
    """

    p: int = 1
    q: int = 1
    method: str = "cmle"
    constant: bool = True
    seed: int = 0
    differences: int = 0
    log: bool = False
    zeros: Sequence[str] = ()
    select: str | None = None
    auxiliary_lags: int | None = None
    paths: int | None = 50
    weights: str = "optimal"
    clean: bool = True
    shocks: str = "zero"

    def __post_init__(self) -> None:
        for name in ("p", "q", "differences", "seed"):
            check_count(name, getattr(self, name), least=0)
        check_count("p + q", self.p + self.q)
        check_choice("method", self.method, ("cmle", "rsb"))
        check_choice("way to recover the shocks", self.shocks, ("kalman", "zero"))
        check_choice("criterion", self.select, (None, "aic"))
        check_choice("weight matrix", self.weights, ("optimal", "identity"))
        if self.auxiliary_lags is not None:
            check_count("auxiliary_lags", self.auxiliary_lags, least=self.p + self.q)
        if self.paths is not None:
            check_count("paths", self.paths)
        if self.select and self.zeros:
            raise InputError("Choose the order first, and then hold coefficients at zero.")

    def fit(self, data: Data) -> VARMAResult:
        data = checked(data)
        if self.select:
            return self._select(data)
        size = as_frame(data).shape[1]
        frame = usable(self.transform(as_frame(data)), (self.p + self.q + 2) * (size + 1))
        check_stationary(frame)
        names = [
            f"{kind}{lag + 1}[{row},{column}]"
            for kind, order in (("ar", self.p), ("ma", self.q))
            for lag, row, column in itertools.product(range(order), frame, frame)
        ]
        for name in self.zeros:
            check_choice("coefficient", name, names)
        layout = Layout(self.p, self.q, size, np.array([name not in self.zeros for name in names]))

        values, robust = frame.to_numpy(), self.method == "rsb"
        centre = np.median(values, axis=0) * self.constant
        scale = robust_scale(values) if robust else values.std(axis=0)
        try:
            with one_blas_thread():
                y = np.ascontiguousarray((values - centre) / scale)
                estimate, auxiliary = self._estimate(y, layout)
        except np.linalg.LinAlgError:
            raise InputError(
                f"The past of {listing(frame.columns)} explains one of them exactly. Look for a "
                "series that is a lag of another, or use fewer lags."
            ) from None
        result = VARMAResult.of(self, data, estimate, names, centre, scale, auxiliary)
        if not result.converged:
            warn(f"The {self.method.upper()} fit of VARMA({self.p},{self.q}) did not converge.")
        elif robust and result.resonates:
            warn(
                "The MA terms amplify large shocks, so that the one-step errors are far larger "
                "than the series' own moves. Do not use these forecasts: lower the order, or use "
                'method="cmle".'
            )
        elif result.on_boundary:
            warn(
                "The estimates are at the edge of stationarity or invertibility, where standard "
                "errors are unreliable. The order, or the number of differences, may be wrong."
            )
        return result

    def transform(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The series that the model describes: logged and differenced as set."""
        return Transformation(self.log, self.differences).apply(frame)

    def _estimate(self, y: np.ndarray, layout: Layout) -> tuple[Estimate, RobustVAR | None]:
        if self.method == "cmle":
            return cmle(y, layout, self.constant), None
        exact = replace(self, seed=0, paths=None, clean=True, shocks="zero", zeros=())
        match = _exact_match(exact, y.tobytes(), layout.size, layout.free.tobytes())
        return refined(match, self.paths, self.seed), match.var

    def _auxiliary(self, y: np.ndarray, adjusted: np.ndarray) -> RobustVAR:
        (periods, size), least = y.shape, self.auxiliary_lags or self.p + self.q
        # An S-estimate can ignore half of the rows, so it needs many for each coefficient.
        if periods < (needed := 5 * (least * size + 1) + least):
            raise InputError(
                f"RSB's VAR({least}) needs {needed} rows, and there are {periods}. Use a longer "
                "sample, or fewer lags or series."
            )
        most = max(min(10, periods // (8 * size + 1)), least)
        lags = self.auxiliary_lags or choose_lags(
            adjusted, min(least + 2, most), most, self.constant
        )
        return bmm(y, adjusted, lags, self.constant)

    def _select(self, data: Data) -> VARMAResult:
        orders = list(itertools.product(range(self.p + 1), range(self.q + 1)))[1:]
        fits = [replace(self, p=p, q=q, select=None).fit(data) for p, q in orders]
        best = min(fits, key=lambda fit: (not fit.converged, fit.aic))
        best.candidates = pd.DataFrame(
            [(fit.aic, fit.converged) for fit in fits],
            pd.MultiIndex.from_tuples(orders, names=["p", "q"]),
            ["aic", "converged"],
        )
        return best

    @staticmethod
    def simulate(
        ar: Any = (), ma: Any = (), sigma: Any = None, periods: int = 200, seed: int = 0
    ) -> pd.DataFrame:
        """A sample with mean zero. `ar` and `ma` are a matrix each, or a list of them by lag."""
        check_count("periods", periods)
        try:
            size = next(np.shape(each)[-1] for each in (sigma, ar, ma) if np.ndim(each) > 1)
            ar, ma = (np.array(each, float, order="C").reshape(-1, size, size) for each in (ar, ma))
            root = np.linalg.cholesky(np.eye(size) if sigma is None else np.array(sigma, float))
        except (StopIteration, ValueError):
            raise InputError(
                "Pass square matrices of one size, with Sigma positive definite."
            ) from None
        if (largest := radius(ar)) >= 1:
            raise InputError(f"The AR terms are nonstationary: they have a root of {largest:.3f}.")
        burn = int(min(10 / (1 - largest), 100_000)) + len(ma)
        shocks = task_rng(seed).standard_normal((size, burn + periods)).T @ root.T
        path = plain_errors(shocks, ma, ar)  # the filter with its two sides swapped is its inverse
        return pd.DataFrame(path[burn:], columns=[f"y{k + 1}" for k in range(size)])


# The costly steps of RSB use no random numbers, so fits of one sample that differ in their seed or
# their weights share them. A sample is passed as bytes, which can be a key.
@lru_cache(maxsize=2)
def _start(
    model: VARMA, sample: bytes, size: int, free: bytes
) -> tuple[RobustVAR, Estimate, Layout]:
    y = np.frombuffer(sample).reshape(-1, size).copy()
    layout = Layout(model.p, model.q, size, np.frombuffer(free, bool).copy())
    var = model._auxiliary(y, adjusted := outliers.adjust(y)[0])
    return var, cmle(adjusted, layout, model.constant), layout


@lru_cache(maxsize=16)
def _exact_match(model: VARMA, *sample: Any) -> Match:
    start = _start(replace(model, weights="optimal"), *sample)
    return exact_match(*start, model.weights == "optimal", model.constant)
