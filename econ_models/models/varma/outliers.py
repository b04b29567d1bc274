"""Finding and removing additive outliers, after Tsay, Pena and Pankratz (2000)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtri

from econ_models.errors import check_count
from econ_models.models.inputs import Data, as_frame, checked, stacked_lags
from econ_models.models.varma.sample import robust_scale, usable

LAGS = 4


class Outliers(NamedTuple):
    """The size of the outlier in each flagged period, and the data without them."""

    sizes: pd.DataFrame
    adjusted: pd.DataFrame


def find_outliers(data: Data, lags: int = LAGS) -> Outliers:
    """Flag the periods that a VAR of this order cannot reconcile with their neighbours.

    The test has a level of 5% over the whole sample. A shift in level shows as a run of outliers.

    >>> series = em.VARMA.simulate(ar=[[0.5]], periods=200)
    >>> series.iloc[100] += 10
    >>> list(em.find_outliers(series).sizes.index)
    [100]
    """
    check_count("lags", lags)
    frame = usable(as_frame(checked(data)), (lags + 3) * (as_frame(data).shape[1] + 1))
    centre, scale = np.median(frame, axis=0), robust_scale(frame.to_numpy())
    adjusted, flagged = adjust((frame.to_numpy() - centre) / scale, lags)
    clean = frame.mask(np.repeat(flagged[:, None], frame.shape[1], 1), centre + scale * adjusted)
    return Outliers((frame - clean)[flagged], clean)


def adjust(y: np.ndarray, lags: int = LAGS) -> tuple[np.ndarray, np.ndarray]:
    """The adjusted series, and which rows changed. `y` is in units of its robust scale."""
    (periods, size), middle = y.shape, np.median(y, axis=0)
    critical = chdtri(size, 0.05 / periods)
    # Gross values would wreck the first VAR, and so hide the others.
    flagged = (np.abs(y - middle) > 4).any(axis=1)
    adjusted = np.where(flagged[:, None], middle, y)
    for _ in range(3):
        before = adjusted.copy()
        filters, precision, errors = _fit(adjusted, lags)
        pulls = filters.transpose(0, 2, 1) @ precision
        reach = np.minimum(periods - 1 - np.arange(periods), lags)
        information = np.cumsum(pulls @ filters, axis=0)
        information, covariance = information[reach], np.linalg.inv(information)[reach]
        state = (adjusted, errors, filters, pulls, covariance)
        for t in np.tile(np.flatnonzero(flagged), 2):
            _remove(t, *state)
        while flagged.sum() < periods // 4:
            scores = sum(errors[i : i + periods] @ pulls[i].T for i in range(lags + 1))
            statistics = np.einsum("ta,tab,tb->t", scores, covariance, scores) * ~flagged
            if statistics.max() < critical:
                break
            flagged[t := statistics.argmax()] = True
            _remove(t, *state)
        flagged &= np.einsum("ta,tab,tb->t", y - adjusted, information, y - adjusted) >= critical
        adjusted = np.where(flagged[:, None], adjusted, y)
        if np.array_equal(adjusted, before):  # as on clean data: another round would be the same
            break
    return adjusted, flagged


def _fit(y: np.ndarray, lags: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The matrices that turn the series into residuals, their precision, and the residuals."""
    size, centred = y.shape[1], y - y.mean(axis=0)
    design = stacked_lags(centred, lags, 0)
    slopes = np.linalg.lstsq(design, centred)[0]
    errors = centred - design @ slopes
    precision = np.linalg.pinv(errors.T @ errors / (len(y) - len(slopes)))
    # Outliers inflate the covariance, so the median distance sets its size.
    typical = (
        np.median(((errors @ precision) * errors).sum(axis=1)) * len(y) / (len(y) - len(slopes))
    )
    precision *= chdtri(size, 0.5) / max(typical, 1e-3)
    filters = np.concatenate(
        [np.eye(size)[None], -slopes.reshape(lags, size, size).transpose(0, 2, 1)]
    )
    return filters, precision, np.vstack([errors, np.zeros((lags, size))])


def _remove(
    t: int,
    y: np.ndarray,
    errors: np.ndarray,
    filters: np.ndarray,
    pulls: np.ndarray,
    covariance: np.ndarray,
) -> None:
    """Take the least-squares estimate of an outlier at `t` from the series and its residuals."""
    reach = min(len(filters), len(y) - t)
    outlier = covariance[t] @ np.einsum("iab,ib->a", pulls[:reach], errors[t : t + reach])
    y[t] -= outlier
    errors[t : t + reach] -= filters[:reach] @ outlier
