"""The target paired with each predictor that can be used, and the reason for each that cannot."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from econ_models.data.index import as_periods
from econ_models.errors import InputError, check_choice, check_count, listing, unknown
from econ_models.evaluation.multistep import kernels
from econ_models.models.inputs import as_frame, check_moves, checked

# The most terms of each series, and how they are chosen.
RULES = {
    "fixed0": (1, kernels.FIXED),
    "sic": (4, kernels.SIC),
    "aic": (4, kernels.AIC),
    "fixed3": (4, kernels.FIXED),
    "sic_refit": (4, kernels.SIC + kernels.REFIT),
    "aic_refit": (4, kernels.AIC + kernels.REFIT),
}
LEAST_ROWS = 15  # for the nine coefficients of the largest regression


@dataclass(frozen=True, eq=False)
class Pair:
    name: Any
    y: np.ndarray
    x: np.ndarray
    starts: tuple[int, int]
    lags: tuple[int, int]

    def forecasts(
        self, rule: str, origins: range, horizons: range, y: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """See `kernels.forecasts`. `y` replaces the target, with a column per version."""
        y = self.y[:, None].copy() if y is None else y
        x = np.repeat(self.x[:, None], y.shape[1], axis=1)
        spans = [(int(span.start), len(span)) for span in (origins, horizons)]
        return kernels.forecasts(y, x, self.starts, self.lags, *spans, *RULES[rule])


def aligned(target: pd.Series, predictors: Any, rule: str) -> tuple[pd.Series, pd.DataFrame]:
    check_choice("lag rule", rule, RULES)
    target, predictors = checked(target), as_frame(checked(predictors))
    if len({(d.index.dtype, getattr(d.index, "freq", None)) for d in (target, predictors)}) > 1:
        target, predictors = (d.set_axis(as_periods(d.index)) for d in (target, predictors))
    if target.ndim != 1 or target.index.dtype != predictors.index.dtype:
        raise InputError("Pass one target as a Series, and predictors on the same kind of periods.")
    if target.isna().all():
        raise InputError("The target has no values.")
    check_moves(target)
    inner = target.loc[target.first_valid_index() : target.last_valid_index()]
    if inner.hasnans:
        raise InputError(
            f"The target has no value for {listing(inner.index[inner.isna()])}. Add what is "
            "missing, or start after the gap."
        )
    return target.align(predictors, axis=0)


def lags_of(names: list, given: Mapping[Any, int] | None) -> dict[Any, int]:
    """A publication lag for each name, 1 unless given. The first name is the target's."""
    given = dict({} if given is None else given)
    for name, lag in given.items():
        check_count(f"the publication lag of {name}", lag, least=0)
        if name not in names and not given.keys() >= set(names[1:]):
            raise unknown("series", name, names)
    return {name: int(given.get(name, 1)) for name in names}


def pair_up(
    target: pd.Series,
    predictors: pd.DataFrame,
    target_lag: int,
    lags: Mapping[Any, int],
    origins: range,
    steps: int,
) -> tuple[list[Pair], pd.Series]:
    """A predictor with a gap is used from after its last one."""
    y, y_start, pairs, left_out = target.to_numpy(), int(target.notna().argmax()), [], {}
    for name, series in predictors.items():
        x, lag = series.to_numpy(), lags[name]
        needed = max(origins[-1] - lag, 0)
        gaps = np.flatnonzero(np.isnan(x[: needed + 1]))
        start = int(gaps[-1]) + 1 if len(gaps) else 0
        first = max(y_start + target_lag, start + lag) + 3
        rows = min(
            origins[0] - target_lag - steps - first,
            origins[0] - max(target_lag, lag) - 1 - (max(y_start, start) + 3),
        )
        known = slice(max(start, y_start), min(needed, origins[-1] - target_lag) + 1)
        if np.isnan(x[needed]):
            left_out[name] = f"it has no value for {series.index[needed]}"
        elif rows + 1 < LEAST_ROWS:
            left_out[name] = f"too short: {max(rows + 1, 0)} rows at first, of {LEAST_ROWS} needed"
        elif np.ptp(x[known]) <= 1e-12 * np.abs(x[known]).max():
            left_out[name] = "it is constant"
        elif 1 - np.corrcoef(x[known], y[known])[0, 1] ** 2 < 1e-12:
            left_out[name] = "it equals the target, apart from units"
        else:
            pairs.append(Pair(name, y, x, (y_start, start), (target_lag, lag)))
    if not pairs:
        reasons = listing((f"'{name}' ({why})" for name, why in left_out.items()), 3)
        raise InputError(f"No predictor can be used: {reasons}. Add data, or score fewer periods.")
    return pairs, pd.Series(left_out, dtype=str)
