"""The map from a VARMA to the VAR that approximates it: by simulation, or exactly.

In state-space form the model is x[t] = move x[t-1] + load e[t], and the series is the top of x. The
second moments of a path follow from those of its draws e, so the path itself is never made. The
exact map is the case of draws whose moments are those of white noise.

The last axis of every array holds versions of the parameters, which are the nudges of a numerical
derivative, so that each inner loop runs on vector instructions.
"""

import numpy as np

from econ_models.models.compiled import kernel


@kernel
def state_space(vectors: np.ndarray, p: int, q: int, size: int) -> tuple[np.ndarray, np.ndarray]:
    """`move` and `load`, from columns of AR terms, MA terms and Sigma's Cholesky factor."""
    states, area, versions = max(p, q + 1) * size, size * size, vectors.shape[1]
    move, load = np.zeros((states, states, versions)), np.zeros((states, size, versions))
    for row in range(states):  # the first rows of `load` are the factor, which the others need
        lag, a = row // size, row % size
        for v in range(versions):
            if row + size < states:
                move[row, row + size, v] = 1
            for b in range(size):
                if lag < p:
                    move[row, b, v] = vectors[row * size + b, v]
                if lag == 0 and b <= a:
                    load[a, b, v] = vectors[(p + q) * area + a * (a + 1) // 2 + b, v]
                for k in range(size if 0 < lag <= q else 0):
                    load[row, b, v] -= vectors[(p - 1) * area + row * size + k, v] * load[k, b, v]
    return move, load


@kernel
def _product(left: np.ndarray, right: np.ndarray, total: np.ndarray, flip: bool) -> np.ndarray:
    """Add to `total` as much as fits it of `left` times `right`, or with `flip` its transpose."""
    for i in range(total.shape[0]):
        for j in range(total.shape[1]):
            for k in range(left.shape[1]):
                row, column = (j, k) if flip else (k, j)
                for v in range(total.shape[2]):
                    total[i, j, v] += left[i, k, v] * right[row, column, v]
    return total


@kernel
def moments_of(move: np.ndarray, load: np.ndarray, lags: int, drawn: np.ndarray) -> np.ndarray:
    """Least squares' moments of (Y[t-lags], ..., Y[t]), in the upper triangle.

    `drawn[k]` holds the mean of e[t-k] e[t]' over the path. Two more columns hold e at k periods
    before the path's end and before its start, over the root of its length; at k = 0 they are zero.
    """
    (states, size, versions), powers = load.shape, [move]
    plain, flipped = size < 0, size > 0  # a literal would be compiled apart
    while len(powers) <= 20 and np.sum(powers[-1] ** 2) > 1e-20:
        powers.append(_product(powers[-1], powers[-1], np.zeros(move.shape), plain))
    # sums[k] is drawn[k] with x for its first e. Draws that are too old to matter are left out.
    sums = [np.zeros((states, size + 2, versions))] * (lags + 2)
    for k in range(min(2 ** (len(powers) - 1) + lags, len(drawn) - 1), -1, -1):
        now = _product(move, sums[min(k + 1, lags + 1)], np.zeros(sums[0].shape), plain)
        for i in range(states):
            for a in range(size):
                for j in range(size + 2):
                    entry = drawn[k, a, j]
                    for v in range(versions):
                        now[i, j, v] += load[i, a, v] * entry
        sums[min(k, lags + 1)] = now

    # The mean of x[t] x[t-k]' is `move` times the one before it, plus what the period adds.
    adds = sums[0].copy()
    for i in range(states):
        for v in range(versions):
            adds[i, size, v] *= -1
            for j in range(size):
                adds[i, j, v] = load[i, j, v]
    mean = _product(adds, sums[0], np.zeros(move.shape), flipped)
    _product(_product(move, sums[1], np.zeros(load.shape), plain), load, mean, flipped)
    for power in powers[:-1]:  # each round doubles the number of past periods in it
        _product(_product(power, mean, np.zeros(move.shape), plain), power, mean, flipped)

    moments = np.empty(((lags + 1) * size, (lags + 1) * size, versions))
    for gap in range(lags + 1):
        for i in range(lags + 1 - gap):  # later lags differ only at the path's two ends
            newer, older = sums[i], sums[i + gap]
            for a in range(size):
                for b in range(size):
                    row, column = (lags - i - gap) * size + b, (lags - i) * size + a
                    for v in range(versions):
                        ends = newer[a, size + 1, v] * older[b, size + 1, v]
                        ends -= newer[a, size, v] * older[b, size, v]
                        moments[row, column, v] = (
                            moments[row + size, column + size, v] + ends if i else mean[a, b, v]
                        )
        mean = _product(
            adds, sums[gap + 1], _product(move, mean, np.zeros(load.shape), plain), flipped
        )
    return moments


@kernel
def implied_var(moments: np.ndarray, size: int) -> np.ndarray:
    """Each equation's slopes in turn, newest lag first; then the residual covariance's triangle."""
    (full, _, versions), width = moments.shape, len(moments) - size
    factor = np.empty(versions)
    for k in range(width):
        for i in range(k + 1, full):
            for v in range(versions):
                factor[v] = moments[k, i, v] / moments[k, k, v]
            for j in range(i, full):
                for v in range(versions):
                    moments[i, j, v] -= factor[v] * moments[k, j, v]
    out = np.empty((size * width + size * (size + 1) // 2, versions))
    for a in range(size):
        for k in range(width - 1, -1, -1):
            place = (a + 1) * width - (k // size + 1) * size + k % size
            for v in range(versions):
                out[place, v] = moments[k, width + a, v] / moments[k, k, v]
            for i in range(k):
                for v in range(versions):
                    moments[i, width + a, v] -= moments[i, k, v] * out[place, v]
        for b in range(a + 1):
            for v in range(versions):
                out[size * width + a * (a + 1) // 2 + b, v] = moments[width + b, width + a, v]
    return out
