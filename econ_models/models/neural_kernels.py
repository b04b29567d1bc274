"""Levenberg-Marquardt for a network with one hidden layer.

The weights are, for each hidden unit, its bias and input weights; then the output's bias and
weights. Training amplifies rounding, so nothing here reorders a sum or calls the system's
mathematics library, and every machine gets the same network.
"""

import numpy as np

from econ_models.models.compiled import exact_kernel

ACTIVATIONS = ("tanh", "logistic", "relu")


@exact_kernel
def _activate(z: float, activation: int) -> tuple[float, float]:
    """The unit's output and its slope."""
    if activation == 2:
        return (z, 1.0) if z > 0 else (0.0, 0.0)
    u = -min(max(2 * z if activation == 0 else z, -40.0), 40.0) / 1024
    exp = 1 + u * (1 + u * (1 / 2 + u * (1 / 6 + u * (1 / 24 + u * (1 / 120 + u / 720)))))
    for _ in range(10):
        exp *= exp
    s = 1 / (1 + exp)
    return (2 * s - 1, 4 * s * (1 - s)) if activation == 0 else (s, s * (1 - s))


@exact_kernel
def _weighted_sum(weights: np.ndarray, x: np.ndarray, z: np.ndarray) -> None:
    z[:] = weights[0]
    for i in range(x.shape[0]):
        weight = weights[1 + i]
        for t in range(len(z)):
            z[t] += weight * x[i, t]


@exact_kernel
def outputs(weights: np.ndarray, x: np.ndarray, activation: int) -> np.ndarray:
    """The network's output for each column of `x`, which is (input, row)."""
    inputs, rows = x.shape
    hidden = (len(weights) - 1) // (inputs + 2)
    top = hidden * (inputs + 1)
    out, z = np.full(rows, weights[top]), np.empty(rows)
    for unit in range(hidden):
        _weighted_sum(weights[unit * (inputs + 1) :], x, z)
        weight = weights[top + 1 + unit]
        for t in range(rows):
            out[t] += weight * _activate(z[t], activation)[0]
    return out


@exact_kernel
def jacobian(weights: np.ndarray, x: np.ndarray, activation: int) -> np.ndarray:
    """The derivative of each row's output by each weight."""
    inputs, rows = x.shape
    hidden = (len(weights) - 1) // (inputs + 2)
    top = hidden * (inputs + 1)
    slopes = np.empty((rows, len(weights)))
    slopes[:, top] = 1
    z, bent = np.empty(rows), np.empty(rows)
    for unit in range(hidden):
        first = unit * (inputs + 1)
        _weighted_sum(weights[first:], x, z)
        weight = weights[top + 1 + unit]
        for t in range(rows):  # a loop of its own, which compiles to vector instructions
            bent[t], slope = _activate(z[t], activation)
            z[t] = slope * weight
        for t in range(rows):
            slopes[t, top + 1 + unit], slopes[t, first] = bent[t], z[t]
            for i in range(inputs):
                slopes[t, first + 1 + i] = z[t] * x[i, t]
    return slopes


@exact_kernel
def _mean_square(errors: np.ndarray) -> float:
    total = 0.0
    for error in errors:
        total += error * error
    return total / len(errors)


@exact_kernel
def _normal_equations(slopes: np.ndarray, errors: np.ndarray, system: np.ndarray) -> None:
    """J'J in the lower triangle of `system`, and J'e in its last row; four rows at a time."""
    rows, size = slopes.shape
    system[:] = 0
    whole = rows - rows % 4
    for t in range(0, whole, 4):
        a, b, c, d = slopes[t], slopes[t + 1], slopes[t + 2], slopes[t + 3]
        for i in range(size):
            line, ai, bi, ci, di = system[i], a[i], b[i], c[i], d[i]
            for j in range(min((i | 3) + 1, size)):  # whole vectors, past the diagonal
                line[j] += (ai * a[j] + bi * b[j]) + (ci * c[j] + di * d[j])
    for t in range(whole, rows):
        for i in range(size):
            for j in range(i + 1):
                system[i, j] += slopes[t, i] * slopes[t, j]
    for t in range(rows):
        for j in range(size):
            system[size, j] += errors[t] * slopes[t, j]


@exact_kernel
def _damped_step(system: np.ndarray, damping: float, factor: np.ndarray) -> np.ndarray:
    """Solve (J'J + damping I) step = J'e by Cholesky's method; NaN if that fails."""
    size = system.shape[1]
    for j in range(size):  # by columns, whose entries do not wait for one another
        for i in range(j, size + 1):
            row, other = factor[i], factor[j]
            even, odd = system[i, j] + (damping if i == j else 0.0), 0.0
            for k in range(np.uint64(j // 2)):  # unsigned, so that no index is checked for a sign
                even -= row[k + k] * other[k + k]
                odd -= row[k + k + np.uint64(1)] * other[k + k + np.uint64(1)]
            if j % 2:
                even -= row[j - 1] * other[j - 1]
            # The diagonal holds reciprocals.
            row[j] = 1 / np.sqrt(even + odd) if i == j else (even + odd) * other[j]
    step = factor[size].copy()
    for i in range(size - 1, -1, -1):
        step[i] *= factor[i, i]
        for j in range(i):
            step[j] -= factor[i, j] * step[i]
    return step


@exact_kernel
def train(
    start: np.ndarray,
    x: np.ndarray,
    y: np.ndarray,
    x_held: np.ndarray,
    y_held: np.ndarray,
    activation: int,
    patience: int,
    epochs: int,
    tolerance: float,
) -> tuple[np.ndarray, np.ndarray, int, bool]:
    """The kept weights, both errors at each epoch, the kept epoch, and whether training finished.

    With held-out rows, it stops after `patience` epochs that do not lower their error.
    """
    size, early = len(start), len(y_held) > 0
    system, factor = np.empty((size + 1, size)), np.empty((size + 1, size))
    history = np.full((epochs + 1, 2), np.nan)
    weights, kept, kept_epoch, damping = start, start, 0, float(len(y))
    errors = y - outputs(weights, x, activation)
    for epoch in range(epochs + 1):
        loss = history[epoch, 0] = _mean_square(errors)
        if early:
            history[epoch, 1] = _mean_square(y_held - outputs(weights, x_held, activation))
        if not early or history[epoch, 1] < history[kept_epoch, 1]:
            kept, kept_epoch = weights, epoch
        flat = epoch >= 5 and history[epoch - 5, 0] - loss <= tolerance * loss + 1e-20
        if flat or (early and epoch - kept_epoch >= patience):
            return kept, history[: epoch + 1], kept_epoch, True
        _normal_equations(jacobian(weights, x, activation), errors, system)
        while True:
            trial = weights + _damped_step(system, damping, factor)
            errors = y - outputs(trial, x, activation)
            if _mean_square(errors) < loss:
                weights, damping = trial, max(damping / 3, 1e-12)
                break
            damping *= 4
            if damping > 1e12:
                return kept, history[: epoch + 1], kept_epoch, True
    return kept, history, kept_epoch, False


@exact_kernel
def from_each(
    starts: np.ndarray,
    x: np.ndarray,
    y: np.ndarray,
    x_held: np.ndarray,
    y_held: np.ndarray,
    activation: int,
    patience: int,
    epochs: int,
    tolerance: float,
) -> list:
    """`train` from each row of `starts`, with each run's sum of squared errors on all rows."""
    runs = []
    for k in range(len(starts)):
        run = train(starts[k], x, y, x_held, y_held, activation, patience, epochs, tolerance)
        seen, held = run[1][run[2], 0], run[1][run[2], 1]
        runs.append((seen * len(y) + (held * len(y_held) if len(y_held) else 0), run))
    return runs
