"""The factor bootstrap of Marcellino, Stock and Watson (2006), whose null is the one-step model."""

from functools import partial

import numpy as np

from econ_models.evaluation.multistep import kernels
from econ_models.evaluation.multistep.pairs import RULES, Pair
from econ_models.parallel import run_tasks, task_rng

FACTORS = 4
_BLOCK = 64  # replications that fit the processor's cache together


def mean_squares(forecasts: np.ndarray, y: np.ndarray, scored: int) -> np.ndarray:
    """(method, horizon, version), over the last `scored` rows of y."""
    steps = forecasts.shape[2]
    aimed = [forecasts[:, steps - 1 - k :, k][:, :scored] for k in range(steps)]
    return np.stack([((each - y[-scored:]) ** 2).mean(axis=1) for each in aimed], axis=1)


def bootstrap_ratios(
    pairs: list[Pair],
    rule: str,
    origins: range,
    steps: int,
    replications: int,
    seed: int,
    jobs: int | None,
) -> np.ndarray:
    """Ratios (predictor, horizon, replication) when each predictor's one-step equation is true."""
    fits = [_whole_sample_fit(pair, rule) for pair in pairs]
    loadings, spreads = _factor_model(np.column_stack([residuals for _, residuals in fits]))
    tasks = [(i, pair, fits[i][0], loadings[i], spreads[i]) for i, pair in enumerate(pairs)]
    work = partial(_replicate, rule, origins, steps, replications, seed)
    return np.array(run_tasks(work, tasks, f"Bootstrap, {rule}", jobs, threads=True))


def _whole_sample_fit(pair: Pair, rule: str) -> tuple[np.ndarray, np.ndarray]:
    (depth, choice), y, x = RULES[rule], pair.y[:, None].copy(), pair.x[:, None].copy()
    first = max(pair.starts) + depth - 1
    last = first - 1 + int(np.cumprod(~np.isnan(pair.x[first:-1])).sum())
    fit = kernels.expanding_fits(y, y, x, 1, (0, 0), (first, last, 1), depth, choice, 1)[0][0]
    rows, residuals = np.arange(first, last + 1), np.full(len(y), np.nan)
    terms = np.hstack([series[rows - j] for series in (y, x) for j in range(depth)])
    residuals[rows + 1] = pair.y[rows + 1] - terms @ fit[:-1, 0] - fit[-1, 0]
    return fit, residuals


def _factor_model(residuals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Loadings on unit-variance principal factors, and idiosyncratic standard deviations."""
    residuals = residuals[~np.isnan(residuals).all(axis=1)]
    known = ~np.isnan(residuals)
    # Every equation explains the same target, so the others stand in before a late start.
    filled = np.where(known, residuals, np.nanmean(residuals, axis=1, keepdims=True))
    factors = np.linalg.svd(filled, full_matrices=False)[0][:, :FACTORS] * np.sqrt(len(filled))
    factors *= np.sign(factors[np.abs(factors).argmax(axis=0), range(factors.shape[1])])
    loadings = filled.T @ factors / len(filled)
    spreads = np.sqrt(np.nanmean((residuals - factors @ loadings.T) ** 2, axis=0))
    # Each series keeps the variance of its own residuals.
    own = np.sqrt(np.nanmean(residuals**2, axis=0) / ((loadings**2).sum(axis=1) + spreads**2))
    return loadings * own[:, None], spreads * own


def _replicate(
    rule: str, origins: range, steps: int, replications: int, seed: int, task: tuple
) -> np.ndarray:
    number, pair, fit, loadings, spread = task
    common, own, ratios = task_rng(seed, 0), task_rng(seed, 1, number), []
    x = np.where(np.isnan(pair.x), np.nanmean(pair.x), pair.x)  # for the unpublished last rows
    for start in range(0, replications, _BLOCK):
        shape = len(x), min(_BLOCK, replications - start)
        shocks = common.standard_normal((*shape, len(loadings))) @ loadings
        shocks += spread * own.standard_normal(shape)
        y, xs, fits = (np.repeat(each.reshape(-1, 1), shape[1], 1) for each in (pair.y, x, fit))
        kernels.regenerate(y, xs, fits, shocks, max(pair.starts) + RULES[rule][0] - 1)
        forecasts = pair.forecasts(rule, origins, range(1, steps + 1), y)[0]
        direct, iterated = mean_squares(forecasts, y, len(origins) - steps + 1)
        ratios.append(direct / iterated)
    return np.hstack(ratios)
