"""The tests that the papers run before they forecast, as tables. The libraries do the work."""

from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError, caught_warnings, check_count
from econ_models.models.inputs import check_moves, describe
from econ_models.parallel import task_rng


def unit_root_tests(series: pd.Series, trend: str = "ct", lags: int | None = None) -> pd.DataFrame:
    """The augmented Dickey-Fuller and Phillips-Perron tests, whose null is a unit root.

    `trend` is "n", "c" or "ct". Without `lags`, ADF's are chosen by BIC and PP's by Schwert's
    short rule, as in R. The critical value and the p-value both allow for the sample's length.
    """
    from arch.unitroot import ADF, PhillipsPerron
    from arch.utility.exceptions import InfeasibleTestException

    values = _standardised(series)
    short = int(4 * (len(values) / 100) ** 0.25)
    tests = {
        "ADF": ADF(values, lags, trend, max_lags=None if lags is not None else short, method="bic"),  # type: ignore[arg-type]
        "Phillips-Perron": PhillipsPerron(values, short if lags is None else lags, trend),  # type: ignore[arg-type]
    }
    try:
        rows = {
            name: [test.stat, test.critical_values["5%"], _unit_root_pvalue(test, trend), test.lags]
            for name, test in tests.items()
        }
    except InfeasibleTestException:
        raise InputError(f"{describe(series)} is too short or too regular to test.") from None
    return pd.DataFrame.from_dict(rows, "index", columns=["statistic", "5% value", "p", "lags"])


def _unit_root_pvalue(test: Any, trend: str) -> float:
    """MacKinnon's p-values are asymptotic, and his critical values are not. So first move the
    statistic by the gap between the two kinds of critical value, and they agree."""
    from arch.unitroot.unitroot import mackinnoncrit, mackinnonp

    finite = np.array([test.critical_values[level] for level in ("1%", "5%", "10%")])
    gap = np.interp(test.stat, finite, mackinnoncrit(regression=trend) - finite)  # type: ignore[arg-type]
    return mackinnonp(test.stat + gap, regression=trend)  # type: ignore[arg-type]


def bds_test(
    series: pd.Series, dimensions: int = 6, bootstrap: int = 0, seed: int = 0
) -> pd.DataFrame:
    """The BDS test of independence, with points close when within 1.5 standard deviations.

    Its `p` is asymptotic, and far too small with fewer than some 200 values. `bootstrap` adds the
    column `bootstrap p`, from that many random orderings of the same values.
    """
    from statsmodels.tsa.stattools import bds

    check_count("dimensions", dimensions, least=2)
    check_count("bootstrap", bootstrap, least=0)
    values = _standardised(series)
    with caught_warnings():
        z, p = bds(values, dimensions)
    table = pd.DataFrame({"z": z, "p": p}, pd.RangeIndex(2, dimensions + 1, name="dimension"))
    if bootstrap:
        orderings = task_rng(seed).permuted(np.tile(values, (bootstrap, 1)), axis=1)
        table["bootstrap p"] = bds_pvalues(values, orderings, dimensions)
    return table


def bds_pvalues(values: np.ndarray, samples: np.ndarray, dimensions: int = 6) -> np.ndarray:
    """By dimension, the share of `samples` whose BDS statistic is as large as that of `values`."""
    rows, batch = np.vstack([values, samples]), max(10**6 // len(values) ** 2, 1)
    parts = np.split(rows, range(batch, len(rows), batch))
    sizes = np.abs(np.vstack([_bds_statistics(part, dimensions) for part in parts]))
    return (~(sizes < sizes[0] * (1 - 1e-9))).mean(axis=0)


def _bds_statistics(samples: np.ndarray, dimensions: int) -> np.ndarray:
    """statsmodels' statistic, for many samples at once."""

    def share(flags: np.ndarray) -> np.ndarray:
        size = flags.shape[1]
        return (np.count_nonzero(flags, axis=(1, 2)) - size) / (size * (size - 1))

    n, scaled = samples.shape[1], samples / samples.std(axis=1, ddof=1, keepdims=True)
    close = joint = np.abs(scaled[:, :, None] - scaled[:, None, :]) < 1.5
    near, c = close.sum(axis=2), share(close)
    k = ((near**2).sum(axis=1) - 3 * near.sum(axis=1) + 2 * n) / (n * (n - 1) * (n - 2))
    statistics = []
    for m in range(2, dimensions + 1):
        joint = joint[:, 1:, 1:] & joint[:, :-1, :-1]
        cross = sum(k ** (m - j) * c ** (2 * j) for j in range(1, m))
        variance = k**m + 2 * cross + (m - 1) ** 2 * c ** (2 * m) - m**2 * k * c ** (2 * m - 2)
        excess = share(joint) - share(close[:, m - 1 :, m - 1 :]) ** m
        with np.errstate(divide="ignore", invalid="ignore"):
            statistics.append(excess * np.sqrt((n - m + 1) / variance) / 2)
    return np.column_stack(statistics)


def multivariate_normality(data: Any) -> pd.DataFrame:
    """Mardia's skewness and kurtosis tests, and the Henze-Zirkler test."""
    from scipy import stats

    x = np.asarray(data, dtype=float)
    (n, m), x = x.shape, (x - x.mean(axis=0)) / x.std(axis=0)
    products = x @ np.linalg.solve(x.T @ x / n, x.T)
    squares = np.diag(products)
    skewness = n * (products**3).mean() / 6
    kurtosis = ((squares**2).mean() - m * (m + 2)) / np.sqrt(8 * m * (m + 2) / n)

    b = ((n * (2 * m + 1) / 4) ** (1 / (m + 4))) ** 2 / 2
    a, w = 1 + 2 * b, (1 + b) * (1 + 3 * b)
    hz = n * (
        np.exp(-b / 2 * (squares[:, None] + squares - 2 * products)).mean()
        - 2 * (1 + b) ** (-m / 2) * np.exp(-b * squares / (2 + 2 * b)).mean()
        + a ** (-m / 2)
    )
    mean = 1 - a ** (-m / 2) * (1 + m * b / a + m * (m + 2) * b**2 / (2 * a**2))
    variance = (
        2 * (1 + 4 * b) ** (-m / 2)
        + 2 * a**-m * (1 + 2 * m * b**2 / a**2 + 3 * m * (m + 2) * b**4 / (4 * a**4))
        - 4 * w ** (-m / 2) * (1 + 3 * m * b**2 / (2 * w) + m * (m + 2) * b**4 / (2 * w**2))
    )
    spread = np.log1p(variance / mean**2)
    rows = {
        "Mardia's skewness": [skewness, stats.chi2.sf(skewness, m * (m + 1) * (m + 2) / 6)],
        "Mardia's kurtosis": [kurtosis, 2 * stats.norm.sf(abs(kurtosis))],
        "Henze-Zirkler": [hz, stats.norm.sf((np.log(hz / mean) + spread / 2) / np.sqrt(spread))],
    }
    return pd.DataFrame.from_dict(rows, "index", columns=["statistic", "p"])


def _standardised(series: pd.Series) -> np.ndarray:
    check_moves(series)
    inner = series.loc[series.first_valid_index() : series.last_valid_index()]
    if inner.hasnans or len(inner) < 10:
        raise InputError(f"{describe(series)} needs ten values or more, with no gap, to be tested.")
    return (inner / inner.std()).to_numpy()
