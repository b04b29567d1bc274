"""The map from a VARMA to the VAR that approximates it: by simulation, or exactly.

In state-space form the model is x[t] = move x[t-1] + load e[t], and the series is the top of x. The
second moments of a path follow from those of its draws e, so that the path is never made. The exact
map is the case of draws whose moments are those of white noise.
"""

import numpy as np

from econ_models.models.compiled import kernel


@kernel
def simulate(ar: np.ndarray, ma: np.ndarray, root: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """A path (series, period) from standard normal `draws`, with Sigma = root root'."""
    (move, load), shocks = _state_space(ar, ma, root), draws.T.copy().reshape(-1, len(root), 1)
    states = np.zeros((len(shocks) + 1, len(move), 1))
    for t, shock in enumerate(shocks):
        _product(load, shock, _product(move, states[t], states[t + 1]))
    return states[1:, : len(root), 0].T


@kernel
def implied_vars(vectors: np.ndarray, p: int, q: int, lags: int, drawn: np.ndarray) -> np.ndarray:
    """For each row of AR terms, MA terms and Sigma's Cholesky factor, the VAR as `regress` has it.

    `drawn[k]` holds the mean of e[t-k] e[t]' over the path. Two more columns hold e at k periods
    before the path's end and before its start, over the root of its length; at k = 0 they are zero.
    """
    size = drawn.shape[1]
    found = np.empty((len(vectors), size * size * lags + size * (size + 1) // 2))
    root = np.zeros((size, size))
    for k in range(len(vectors)):
        terms = vectors[k][: (p + q) * size * size].reshape(p + q, size, size)
        for a in range(size):
            for b in range(a + 1):
                root[a, b] = vectors[k, terms.size + a * (a + 1) // 2 + b]
        move, load = _state_space(terms[:p], terms[p:], root)
        for j, value in enumerate(regress(_moments(move, load, lags, drawn), size)):
            found[k, j] = value
    return found


@kernel
def _product(left: np.ndarray, right: np.ndarray, total: np.ndarray) -> np.ndarray:
    """Add to `total` as much of the product as fits it. BLAS would not repay the call."""
    for i in range(total.shape[0]):
        for k in range(left.shape[1]):
            factor = left[i, k]
            if factor != 0:
                for j in range(total.shape[1]):
                    total[i, j] += factor * right[k, j]
    return total


@kernel
def _state_space(ar: np.ndarray, ma: np.ndarray, root: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    size = len(root)
    states = max(len(ar), len(ma) + 1) * size
    move, load = np.zeros((states, states)), np.zeros((states, size))
    for row in range(states):
        lag, a = row // size, row % size
        if row + size < states:
            move[row, row + size] = 1
        for b in range(size):
            move[row, b] = ar[lag, a, b] if lag < len(ar) else 0.0
            load[row, b] = root[a, b] * (lag == 0)
            for k in range(size if 0 < lag <= len(ma) else 0):
                load[row, b] -= ma[lag - 1, a, k] * root[k, b]
    return move, load


@kernel
def _moments(move: np.ndarray, load: np.ndarray, lags: int, drawn: np.ndarray) -> np.ndarray:
    """Least squares' moments of (Y[t-1], ..., Y[t-lags], Y[t])."""
    (states, size), powers = load.shape, [move]
    while len(powers) <= 20 and np.abs(powers[-1]).max() > 1e-13:
        powers.append(_product(powers[-1], powers[-1], np.zeros(move.shape)))
    # sums[k] is drawn[k] with x for its first e. Draws that are too old to matter are left out.
    reach = min(2 ** (len(powers) - 1) + lags, len(drawn))
    sums = np.zeros((max(reach, lags) + 2, states, size + 2))
    for k in range(reach - 1, -1, -1):
        _product(load, drawn[k], _product(move, sums[k + 1], sums[k]))

    # The mean of x[t] x[t-k]' is `move` times the one before it, plus what the period adds.
    adds = np.empty(sums[0].shape)
    for i in range(states):
        for j in range(size + 2):
            adds[i, j] = load[i, j] if j < size else sums[0, i, j] * (2 * (j - size) - 1)
    mean = _product(adds, sums[0].T, np.zeros(move.shape))
    _product(_product(move, sums[1], np.zeros(load.shape)), load.T, mean)
    for power in powers[:-1]:  # each round doubles the number of past periods in it
        _product(_product(power, mean, np.zeros(move.shape)), power.T, mean)

    moments = np.empty(((lags + 1) * size, (lags + 1) * size))
    for gap in range(lags + 1):
        for a in range(size):
            for b in range(size):
                total = mean[a, b]
                for i in range(lags + 1 - gap):  # later lags differ only at the path's two ends
                    if i:
                        total += sums[i, a, size + 1] * sums[i + gap, b, size + 1]
                        total -= sums[i, a, size] * sums[i + gap, b, size]
                    row, column = _slot(i, lags) * size + a, _slot(i + gap, lags) * size + b
                    moments[row, column] = moments[column, row] = total
        mean = _product(adds, sums[gap + 1].T, _product(move, mean, np.zeros((states, size))))
    return moments


@kernel
def _slot(lag: int, lags: int) -> int:
    return lag - 1 if lag else lags


@kernel
def regress(moments: np.ndarray, size: int) -> np.ndarray:
    """Each equation's slopes in turn, then the lower triangle of the residual covariance."""
    full, width = len(moments), len(moments) - size
    for k in range(width):
        pivot, inverse = moments[k], 1 / moments[k, k]
        for i in range(k + 1, full):
            line, factor = moments[i], pivot[i] * inverse
            for j in range(np.uint64(i), np.uint64(full)):  # unsigned, so no sign is checked
                line[j] -= factor * pivot[j]
    out = np.empty(size * width + size * (size + 1) // 2)
    for a in range(size):
        for k in range(width - 1, -1, -1):
            total = moments[k, width + a]
            for j in range(k + 1, width):
                total -= moments[k, j] * out[a * width + j]
            out[a * width + k] = total / moments[k, k]
        for b in range(a + 1):
            out[size * width + a * (a + 1) // 2 + b] = moments[width + b, width + a]
    return out
