"""Direct and iterated forecasts at every origin, for many versions of the target at once.

The last axis of every array holds the versions (the bootstrap's replications), so that each inner
loop runs on vector instructions. A regression is a matrix of centred cross-products of its terms
and its target, updated as the window grows. Centring as the rows arrive keeps the digits of series
in the trillions, and needs no full-sample mean.
"""

import numpy as np

from econ_models.models.compiled import kernel

FIXED, AIC, SIC = 0, 1, 2
REFIT = 2  # added to a criterion, it fits the chosen model on all the rows that it can use
# A term is dropped when the terms before it leave less than this share of its variation.
_COLLINEAR = 1e-13


@kernel
def _load(row: np.ndarray, y: np.ndarray, x: np.ndarray, at_y: int, at_x: int) -> None:
    depth = (len(row) - 1) // 2
    for j in range(depth):
        for v in range(row.shape[1]):
            row[j, v] = y[at_y - j, v]
            row[depth + j, v] = x[at_x - j, v]


@kernel
def _add(row: np.ndarray, count: int, means: np.ndarray, moments: np.ndarray) -> None:
    """Welford's update, for the `count`-th row."""
    size, versions = row.shape
    share, weight = 1 / count, (count - 1) / count
    for i in range(size):
        for v in range(versions):
            row[i, v] -= means[i, v]
            means[i, v] += share * row[i, v]
        for j in range(i + 1):
            for v in range(versions):
                moments[i, j, v] += weight * row[i, v] * row[j, v]


@kernel
def _copy(source: np.ndarray, target: np.ndarray, first: int) -> None:
    for i in range(first, len(source)):
        for j in range(first, i + 1):
            for v in range(source.shape[2]):
                target[i, j, v] = source[i, j, v]


@kernel
def _eliminate(work: np.ndarray, k: int, moments: np.ndarray, used: np.ndarray) -> None:
    """One step of the Cholesky factorisation. The pivot is left as its reciprocal, or as zero."""
    size, versions = len(work), work.shape[2]
    for v in range(versions):
        pivot = work[k, k, v]
        work[k, k, v] = used[v] / pivot if pivot > _COLLINEAR * moments[k, k, v] else 0.0
    for i in range(k + 1, size):
        for j in range(k + 1, i + 1):
            line, left, right, inverse = work[i, j], work[i, k], work[j, k], work[k, k]
            for v in range(versions):
                line[v] -= left[v] * right[v] * inverse[v]


@kernel
def _choose(
    moments: np.ndarray, count: int, rule: int, least_x: int, work: np.ndarray, terms: np.ndarray
) -> None:
    """The numbers of y and x terms with the best criterion. Nested models share one factor."""
    last, versions = len(moments) - 1, moments.shape[2]
    depth, ones, best = last // 2, np.ones(versions), np.full(versions, np.inf)
    penalty = np.exp((2 if rule == AIC else np.log(count)) / count)
    _copy(moments, work[0], 0)
    for a in range(depth + 1):
        if a:
            _eliminate(work[0], a - 1, moments, ones)
        _copy(work[0], work[1], depth)
        for b in range(depth + 1):
            if b:
                _eliminate(work[1], depth + b - 1, moments, ones)
            factor = penalty ** (a + b)
            for v in range(versions if b >= least_x else 0):
                score = factor * max(work[1, last, last, v], _COLLINEAR * moments[last, last, v])
                if score < best[v]:
                    best[v], terms[0, v], terms[1, v] = score, a, b


@kernel
def _solve(
    moments: np.ndarray, means: np.ndarray, terms: np.ndarray, work: np.ndarray, fit: np.ndarray
) -> None:
    """The chosen terms' slopes, zero for the others, and then the constant."""
    last, versions = len(moments) - 1, moments.shape[2]
    depth, used = last // 2, np.empty(versions)
    _copy(moments, work, 0)
    for k in range(last):
        side, lag = k // depth, k % depth
        for v in range(versions):
            used[v] = lag < terms[side, v]
        _eliminate(work, k, moments, used)
    for v in range(versions):
        fit[last, v] = means[last, v]
    for k in range(last - 1, -1, -1):
        for v in range(versions):
            used[v] = work[last, k, v]
        for i in range(k + 1, last):
            for v in range(versions):
                used[v] -= work[i, k, v] * fit[i, v]
        for v in range(versions):
            fit[k, v] = used[v] * work[k, k, v]
            fit[last, v] -= fit[k, v] * means[k, v]


@kernel
def _add_earlier(
    series: tuple,
    at: tuple[int, int, int],
    count: int,
    terms: np.ndarray,
    means: np.ndarray,
    moments: np.ndarray,
) -> None:
    """Add the rows before the first that each version's chosen terms allow.

    `series` are y, x and the target, and `at` their positions in the first row.
    """
    size, versions = means.shape
    depth, row, counts = size // 2, np.zeros((size, versions)), np.full(versions, 1.0 * count)
    taken = np.ones(versions)
    for back in range(1, depth):
        for i in range(size):
            side, lag = i // depth, i % depth
            where = at[side] - back - lag
            known = where >= 0 and not np.isnan(series[side][where, 0])
            for v in range(versions):
                row[i, v] = series[side][where, v] - means[i, v] if known else 0.0
                if not known and (side == 2 or lag < terms[side, v]):
                    taken[v] = 0.0
        for v in range(versions):
            counts[v] += taken[v]
        for i in range(size):
            for v in range(versions):
                means[i, v] += taken[v] * row[i, v] / counts[v]
            for j in range(i + 1):
                for v in range(versions):
                    moments[i, j, v] += taken[v] * (1 - 1 / counts[v]) * row[i, v] * row[j, v]


@kernel
def expanding_fits(
    target: np.ndarray,
    y: np.ndarray,
    x: np.ndarray,
    lead: int,
    lags: tuple[int, int],
    rows: tuple[int, int, int],
    depth: int,
    rule: int,
    least_x: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Regress target[s + lead] on `depth` terms from y[s - lags[0]] and x[s - lags[1]] back.

    `rows` is the first s, the last s of the first window, and the number of windows. Returns each
    window's coefficients and its numbers of y and x terms.
    """
    (first, last, windows), size, versions = rows, 2 * depth + 1, y.shape[1]
    fits, terms = np.empty((windows, size, versions)), np.full((windows, 2, versions), 1.0 * depth)
    row, means = np.empty((size, versions)), np.zeros((size, versions))
    moments, work = np.zeros((size, size, versions)), np.empty((2, size, size, versions))
    criterion = rule - REFIT if rule > SIC else rule
    for s in range(first, last + windows):
        _load(row, y, x, s - lags[0], s - lags[1])
        for v in range(versions):
            row[size - 1, v] = target[s + lead, v]
        _add(row, s - first + 1, means, moments)
        if s >= last:
            if rule != FIXED:
                _choose(moments, s - first + 1, criterion, least_x, work, terms[s - last])
            own_moments, own_means = moments, means
            if rule > SIC:
                own_moments, own_means = moments.copy(), means.copy()
                at = (first - lags[0], first - lags[1], first + lead)
                _add_earlier(
                    (y, x, target), at, s - first + 1, terms[s - last], own_means, own_moments
                )
            _solve(own_moments, own_means, terms[s - last], work[0], fits[s - last])
    return fits, terms


@kernel
def _predict(
    fit: np.ndarray, y: np.ndarray, x: np.ndarray, at_y: int, at_x: int, out: np.ndarray
) -> None:
    depth = (len(fit) - 1) // 2
    for v in range(len(out)):
        out[v] = fit[2 * depth, v]
    for j in range(depth):
        for v in range(len(out)):
            out[v] += fit[j, v] * y[at_y - j, v] + fit[depth + j, v] * x[at_x - j, v]


@kernel
def _store(source: np.ndarray, target: np.ndarray) -> None:
    for k in range(source.size):
        target.flat[k] = source.flat[k]


@kernel
def forecasts(
    y: np.ndarray,
    x: np.ndarray,
    starts: tuple[int, int],
    lags: tuple[int, int],
    origins: tuple[int, int],
    horizons: tuple[int, int],
    depth: int,
    rule: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Forecasts (method, origin, horizon, version), and terms (equation, origin, side, version).

    `starts` and `lags` are y's and x's first rows and publication lags. `origins` and `horizons`
    are each a first value and a count. The equations are the direct ones, then y's and x's own.
    """
    (ly, lx), (t0, count), (h0, steps), versions = lags, origins, horizons, y.shape[1]
    out = np.empty((2, count, steps, versions))
    terms = np.empty((steps + 2, count, 2, versions))
    zero, one = ly - ly, ly - ly + 1  # a literal would be compiled apart
    first = max(starts[0] + ly, starts[1] + lx) + depth - 1
    for k in range(steps):
        rows = (first, t0 - ly - h0 - k, count)
        fits, chosen = expanding_fits(y, y, x, h0 + k, lags, rows, depth, rule, one)
        _store(chosen, terms[k])
        for o in range(count):
            _predict(fits[o], y, x, t0 + o - ly, t0 + o - lx, out[0, o, k])

    first = max(starts) + depth - 1
    rows = (first, min(t0 - ly - 1, t0 - lx), count)
    for_y, of_y = expanding_fits(y, y, x, one, (zero, zero), rows, depth, rule, one)
    rows = (first, min(t0 - lx - 1, t0 - ly), count)
    for_x, of_x = expanding_fits(x, y, x, one, (zero, zero), rows, depth, rule, zero)
    _store(of_y, terms[steps])
    _store(of_x, terms[steps + 1])
    now = max(lags) + depth - 1
    path_y, path_x = np.empty((now + h0 + steps, versions)), np.empty((now + h0 + steps, versions))
    for o in range(count):
        for s in range(len(path_y)):
            for path, known, lag, fit in ((path_y, y, ly, for_y), (path_x, x, lx, for_x)):
                if s <= now - lag:
                    for v in range(versions):
                        path[s, v] = known[t0 + o - now + s, v]
                else:
                    _predict(fit[o], path_y, path_x, s - 1, s - 1, path[s])
        for k in range(steps):
            for v in range(versions):
                out[1, o, k, v] = path_y[now + h0 + k, v]
    return out, terms


@kernel
def regenerate(
    y: np.ndarray, x: np.ndarray, fit: np.ndarray, shocks: np.ndarray, first: int
) -> None:
    """Overwrite y after row `first` with its one-step equation plus the shocks."""
    for s in range(first, len(y) - 1):
        _predict(fit, y, x, s, s, y[s + 1])
        for v in range(y.shape[1]):
            y[s + 1, v] += shocks[s + 1, v]
