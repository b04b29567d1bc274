"""The kernels of RSB in their first, plain form."""

import numpy as np

from econ_models.models.compiled import kernel
from econ_models.models.varma.kernels import fade, squared_m_scale


@kernel
def _add_multiple(total: np.ndarray, factor: float, values: np.ndarray) -> None:
    for t in range(len(total)):
        total[t] += factor * values[t]


@kernel
def sample_moments(y: np.ndarray, lags: int, burn: int) -> np.ndarray:
    """Least squares' moments. Those of later lags differ from the first only at the two ends."""
    size, periods = y.shape
    first, moments = burn + lags, np.empty(((lags + 1) * size, (lags + 1) * size))
    for gap in range(lags + 1):
        for a in range(size):
            for b in range(size):
                now, before, total = y[a, first:], y[b, first - gap :], 0.0
                for t in range(len(now)):
                    total += now[t] * before[t]
                for i in range(lags + 1 - gap):
                    if i:
                        total += y[a, first - i] * y[b, first - i - gap]
                        total -= y[a, periods - i] * y[b, periods - i - gap]
                    row, column = _slot(i, lags) * size + a, _slot(i + gap, lags) * size + b
                    moments[row, column] = moments[column, row] = total / (periods - first)
    return moments


@kernel
def _slot(lag: int, lags: int) -> int:
    return lag - 1 if lag else lags


@kernel
def _times_transpose(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    product = np.zeros((len(left), len(right)))
    for i in range(len(left)):
        for j in range(len(right)):
            for k in range(left.shape[1]):
                product[i, j] += left[i, k] * right[j, k]
    return product


@kernel
def exact_moments(ar: np.ndarray, ma: np.ndarray, root: np.ndarray, lags: int) -> np.ndarray:
    """The population moments, from the model's state-space form."""
    size = len(root)
    states = max(len(ar), len(ma) + 1) * size
    move, load = np.zeros((states, states)), np.zeros((states, size))
    for row in range(states):
        lag, a = row // size, row % size
        if row + size < states:
            move[row, row + size] = 1
        for b in range(size):
            move[row, b] = ar[lag, a, b] if lag < len(ar) else 0.0
            for k in range(size):
                weight = (
                    1.0 * (a == k) if lag == 0 else -ma[lag - 1, a, k] if lag <= len(ma) else 0.0
                )
                load[row, b] += weight * root[k, b]
    # Each round doubles the number of past shocks in the state's covariance.
    covariance, power = _times_transpose(load, load), move
    for _ in range(20):
        older, flipped = (
            _times_transpose(_times_transpose(power, covariance), power),
            power.T.copy(),
        )
        power, largest = _times_transpose(power, flipped), 0.0
        for i in range(states):
            _add_multiple(covariance[i], 1.0, older[i])
            for j in range(states):
                largest = max(largest, abs(power[i, j]))
        if largest < 1e-9:
            break
    moments = np.empty(((lags + 1) * size, (lags + 1) * size))
    for gap in range(lags + 1):
        for i in range(lags + 1 - gap):
            for a in range(size):
                for b in range(size):
                    row, column = _slot(i, lags) * size + a, _slot(i + gap, lags) * size + b
                    moments[row, column] = moments[column, row] = covariance[b, a]
        covariance = _times_transpose(covariance, move)
    return moments


@kernel
def bounded_pass(
    y: np.ndarray,
    head: np.ndarray,
    fit: np.ndarray,
    precision: np.ndarray,
    tuning: float,
    low: float,
    high: float,
) -> tuple[float, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """A VAR's bisquare loss on bounded-propagation residuals, and its gradient by `fit`.

    `fit` is (equation, term), with the oldest lag first and the constant last. `head` replaces the
    first rows. Also returns the residuals, their least-squares weights and the cleaned series.
    """
    (periods, size), lags = y.shape, len(head)
    width, rows, loss = lags * size, periods - lags, 0.0
    cleaned = np.empty(periods * size)
    for k in range(width):
        cleaned[k] = head[k // size, k % size]
    errors, pulled, weights = np.empty((rows, size)), np.zeros((rows, size)), np.empty(rows)
    distances = np.empty(rows)
    for t in range(rows):
        past, square = cleaned[t * size :], 0.0
        for a in range(size):
            prediction = fit[a, width]
            for k in range(width):
                prediction += fit[a, k] * past[k]
            errors[t, a] = y[lags + t, a] - prediction
        for a in range(size):
            for b in range(size):
                pulled[t, a] += precision[a, b] * errors[t, b]
            square += errors[t, a] * pulled[t, a]
        distances[t], inside = np.sqrt(square), max(1 - square / tuning**2, 0.0)
        loss += 1 - inside**3
        weights[t] = 6 * inside**2 / tuning**2
        for a in range(size):
            past[width + a] = y[lags + t, a] - (1 - fade(distances[t], low, high)[0]) * errors[t, a]

    # Backwards, since a residual also changes the loss through the cleaned lags after it.
    gradient, by_cleaned = np.zeros(fit.shape), np.zeros(periods * size)
    for t in range(rows - 1, -1, -1):
        past, by_past, along = cleaned[t * size :], by_cleaned[t * size :], 0.0
        weight, slope = fade(distances[t], low, high)
        for a in range(size if slope != 0 else 0):
            along += errors[t, a] * by_past[width + a] * slope / distances[t]
        for a in range(size):
            pull = (1 - weight) * by_past[width + a] - (weights[t] + along) * pulled[t, a]
            gradient[a, width] += pull
            for k in range(width):
                gradient[a, k] += pull * past[k]
                by_past[k] += pull * fit[a, k]
    return loss, gradient, errors, weights, cleaned


def scatter_step(errors: np.ndarray, sigma: np.ndarray, c: float) -> np.ndarray:
    """One reweighting of an S-estimate's shape, rescaled so that the mean loss is one half.

    `errors` is (row, series), or a stack of such samples.
    """

    def squares_and_scale(shape: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        squares = np.einsum("...ij,...ij->...i", errors @ np.linalg.inv(shape), errors)
        scales = [squared_m_scale(s, c) for s in squares.reshape(-1, squares.shape[-1])]
        return squares[..., None], np.reshape(scales, (*squares.shape[:-1], 1, 1))

    squares, scale = squares_and_scale(sigma)
    weights = np.maximum(1 - squares / (c**2 * scale), 0) ** 2
    shape = (errors * weights).swapaxes(-1, -2) @ errors / weights.sum(axis=-2, keepdims=True)
    return shape * squares_and_scale(shape)[1]


@kernel
def simulate(ar: np.ndarray, ma: np.ndarray, root: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """A path (series, period) from standard normal `draws`, with Sigma = root root'."""
    size, periods = draws.shape
    shocks, y = np.zeros((size, periods)), np.zeros((size, periods))
    for a in range(size):
        for b in range(a + 1):
            _add_multiple(shocks[a], root[a, b], draws[b])
    for a in range(size):
        _add_multiple(y[a], 1.0, shocks[a])
        for b in range(size):
            for j in range(len(ma)):
                _add_multiple(y[a, j + 1 :], -ma[j, a, b], shocks[b])
    if size == 2 and len(ar) == 1:  # the usual case, kept in registers
        first = second = 0.0
        aa, ab, ba, bb = ar[0, 0, 0], ar[0, 0, 1], ar[0, 1, 0], ar[0, 1, 1]
        for t in range(periods):
            first, second = y[0, t] + aa * first + ab * second, y[1, t] + ba * first + bb * second
            y[0, t], y[1, t] = first, second
        return y
    for t in range(periods if len(ar) else 0):
        for a in range(size):
            for i in range(min(len(ar), t)):
                for b in range(size):
                    y[a, t] += ar[i, a, b] * y[b, t - 1 - i]
    return y


@kernel
def regress(moments: np.ndarray, size: int) -> np.ndarray:
    """Each equation's slopes in turn, then the lower triangle of the residual covariance."""
    full, width = len(moments), len(moments) - size
    for k in range(width):
        for i in range(k + 1, full):
            _add_multiple(moments[i, k + 1 :], -moments[k, i] / moments[k, k], moments[k, k + 1 :])
    out = np.empty(size * width + size * (size + 1) // 2)
    for a in range(size):
        for k in range(width - 1, -1, -1):
            total = moments[k, width + a]
            for j in range(k + 1, width):
                total -= moments[k, j] * out[a * width + j]
            out[a * width + k] = total / moments[k, k]
        for b in range(a + 1):
            out[size * width + a * (a + 1) // 2 + b] = moments[width + a, width + b]
    return out


@kernel
def error_derivatives(
    y: np.ndarray, errors: np.ndarray, ar: np.ndarray, ma: np.ndarray
) -> np.ndarray:
    """(period, series, parameter), for the AR terms, the MA terms and the mean."""
    (periods, size), p, q = y.shape, len(ar), len(ma)
    terms = (p + q) * size * size
    slopes = np.zeros((periods, size, terms + size))
    for t in range(periods):
        for a in range(size):
            slopes[t, a, terms + a] = -1
            for b in range(size):
                for i in range(min(p, t)):
                    slopes[t, a, (i * size + a) * size + b] -= y[t - 1 - i, b]
                    slopes[t, a, terms + b] += ar[i, a, b]
                for j in range(min(q, t)):
                    slopes[t, a, ((p + j) * size + a) * size + b] += errors[t - 1 - j, b]
                    for k in range(terms + size):
                        slopes[t, a, k] += ma[j, a, b] * slopes[t - 1 - j, b, k]
    return slopes
