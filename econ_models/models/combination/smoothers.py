"""Exponential smoothing as a recursion, and its estimation by statsmodels."""

import math
from dataclasses import dataclass

import numpy as np

from econ_models.errors import caught_warnings
from econ_models.models.combination.traits import Traits


@dataclass(frozen=True)
class Smoother:
    """A level, a damped trend and seasons, each corrected by a share of the latest error."""

    name: str
    traits: Traits
    seasons: np.ndarray
    level: float
    alpha: float
    trend: float = 0
    beta: float = 0
    damping: float = 1
    gamma: float = 0
    estimated: int = 2
    log: bool = False
    converged: bool = True

    adjusted = False  # it keeps its own seasons

    def path(self, y: np.ndarray, steps: int) -> np.ndarray:
        """The one-step predictions of `y`, and then the forecasts. A gap corrects nothing."""
        y = np.log(y) if self.log else y
        level, trend, seasons, path = self.level, self.trend, self.seasons.tolist(), []
        for t, value in enumerate([*y.tolist(), *[math.nan] * steps]):
            trend *= self.damping
            base, k = level + trend, t % len(seasons)
            path.append(base * seasons[k] if self.traits.relative else base + seasons[k])
            error = 0 if math.isnan(value) else value - path[-1]
            own, seasonal = error, error
            if self.traits.relative and error:
                own, seasonal = error / seasons[k], error / base
            level, trend = base + self.alpha * own, trend + self.beta * own
            seasons[k] += self.gamma * seasonal
        return np.exp(path) if self.log else np.array(path)

    def growth_of_variance(self, steps: int) -> np.ndarray:
        """Each step's error variance over the first's."""
        later = np.arange(1, steps)
        carried = self.alpha + self.beta * np.cumsum(self.damping**later)
        carried = carried + self.gamma * (later % len(self.seasons) == 0)
        return np.cumsum(np.r_[1, carried**2])


def ets(y: np.ndarray, traits: Traits, straight: bool = True) -> Smoother:
    """No trend, a damped one or a `straight` one, whichever has the least AICc."""
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    form, m = "mul" if traits.relative else "add", traits.season
    factors = traits.factors(y)
    start = traits.remove(y, factors)[: max(10, m)]
    slope, level = np.polyfit(np.arange(1, len(start) + 1), start, 1)
    if traits.relative and level <= 0:
        slope, level = start[1] - start[0], start[0]
    found = []
    for label, more in [("no", 0), ("damped", 3), ("straight", 2)][: 2 + straight]:
        count = 3 + more + (m > 1)
        if more and len(y) < count + 4:
            continue
        # Starting states are many in a seasonal model, so there they come from the decomposition.
        known: dict = {"initialization_method": "known", "initial_seasonal": factors}
        known |= {
            "initial_level": level if more else start[:m].mean(),
            "initial_trend": slope if more else None,
        }
        seasonal = {"seasonal": form, "seasonal_periods": m, **known} if m > 1 else {}
        model = ETSModel(y, form, "add" if more else None, more == 3, **seasonal)
        with caught_warnings() as said:  # a fit that stops early loses on AICc
            params = model.fit(disp=False, return_params=True)
        named = dict(zip(model.param_names, params, strict=True))
        aicc = -2 * model.loglike(params) + 2 * count * len(y) / max(len(y) - count - 1, 1)
        smoother = Smoother(
            f"ETS with {label} trend",
            traits,
            factors,
            named.get("initial_level", known["initial_level"]),
            named["smoothing_level"],
            named.get("initial_trend", slope) if more else 0,
            named.get("smoothing_trend", 0),
            named.get("damping_trend", 1),
            named.get("smoothing_seasonal", 0),
            count + m - 2,
            converged=not any("converge" in text for text in said),
        )
        found.append((np.nan_to_num(aicc, nan=np.inf), smoother))
    return min(found, key=lambda pair: pair[0])[1]
