"""The recursions of a VARMA. Series are (period, series); coefficients are (lag, row, column)."""

import numpy as np

from econ_models.models.compiled import kernel

ITERATIONS = 300


@kernel
def fade(distance: float, low: float, high: float) -> tuple[float, float]:
    """A weight that falls smoothly from 1 at `low` to 0 at `high`, and its slope."""
    if distance <= low:
        return 1.0, 0.0
    z = min((distance - low) / (high - low), 1.0)
    return 1 - z * z * (3 - 2 * z), 6 * z * (z - 1) / (high - low)


@kernel
def innovations(
    y: np.ndarray, ar: np.ndarray, ma: np.ndarray, precision: np.ndarray, low: float, high: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """One-step errors, the cleaned series and the cleaned shocks, with zeros before the start.

    A shock whose Mahalanobis distance exceeds `low` is faded, so that it does not propagate.
    """
    periods, size = y.shape
    errors, cleaned, shocks = y.copy(), y.copy(), np.empty_like(y)
    for t in range(periods):
        square = 0.0
        for a in range(size):
            for b in range(size):
                for i in range(min(len(ar), t)):
                    errors[t, a] -= ar[i, a, b] * cleaned[t - 1 - i, b]
                for j in range(min(len(ma), t)):
                    errors[t, a] += ma[j, a, b] * shocks[t - 1 - j, b]
        for a in range(size):
            for b in range(size):
                square += errors[t, a] * precision[a, b] * errors[t, b]
        weight = fade(np.sqrt(square), low, high)[0]
        for a in range(size):
            shocks[t, a] = weight * errors[t, a]
            cleaned[t, a] -= (1 - weight) * errors[t, a]
    return errors, cleaned, shocks


@kernel
def whitened_errors(y: np.ndarray, ar: np.ndarray, ma: np.ndarray, mean: np.ndarray) -> tuple:
    """CMLE's loss; and the orthonormal errors with their derivatives, zero in the first rows.

    That table has a row for each series and period. Its columns are the error, and then its
    derivative by each AR term, MA term and mean.
    """
    (periods, size), p, q = y.shape, len(ar), len(ma)
    terms, skip = 1 + (p + q) * size * size, max(p, q)
    table = np.zeros((size, periods, terms + size))
    for t in range(periods):
        for a in range(size):
            table[a, t, 0], table[a, t, terms + a] = y[t, a] - mean[a], -1
            for b in range(size):
                for i in range(min(p, t)):
                    table[a, t, 0] -= ar[i, a, b] * (y[t - 1 - i, b] - mean[b])
                    table[a, t, 1 + (i * size + a) * size + b] -= y[t - 1 - i, b] - mean[b]
                    table[a, t, terms + b] += ar[i, a, b]
                for j in range(min(q, t)):
                    table[a, t, 1 + ((p + j) * size + a) * size + b] += table[b, t - 1 - j, 0]
                    for k in range(terms + size):
                        table[a, t, k] += ma[j, a, b] * table[b, t - 1 - j, k]
    flat, loss = table.reshape(size, -1), 0.0
    for a in range(size):  # Gram and Schmidt's method
        for b in range(a + 1):
            moment = 0.0
            for t in range(skip, periods):
                moment += table[a, t, 0] * table[b, t, 0] / (periods - skip)
            if b < a:
                _add_multiple(flat[a], -moment, flat[b])
        factor = 1 / np.sqrt(moment)
        for k in range(flat.shape[1]):
            flat[a, k] *= factor if k >= skip * (terms + size) else 0.0
        loss += (periods - skip) * np.log(moment) if moment > 0 else np.inf
    return loss, table.reshape(size * periods, -1)


@kernel
def _add_multiple(total: np.ndarray, factor: float, values: np.ndarray) -> None:
    for t in range(len(total)):
        total[t] += factor * values[t]


@kernel
def _times_transpose(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    product = np.empty((len(left), len(right)))
    for i in range(len(left)):
        for j in range(len(right)):
            total = 0.0
            for t in range(left.shape[1]):
                total += left[i, t] * right[j, t]
            product[i, j] = total
    return product


@kernel
def _solve(matrix: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, float]:
    """A symmetric matrix's inverse times `columns`; and its determinant, or NaN if not definite."""
    work, solved, volume = matrix.copy(), columns.copy(), 1.0
    for k in range(len(work)):  # Gauss and Jordan's method
        volume *= work[k, k] if work[k, k] > 0 else np.nan
        for i in range(len(work)):
            if i != k:
                _add_multiple(solved[i], -work[i, k] / work[k, k], solved[k])
                _add_multiple(work[i, k:], -work[i, k] / work[k, k], work[k, k:])
    for k in range(len(work)):
        for t in range(solved.shape[1]):
            solved[k, t] /= work[k, k]
    return solved, volume


@kernel
def _pulled(errors: np.ndarray, sigma: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sigma's inverse times `errors`, which are (series, row); and each row's squared distance."""
    pulled, squares = _solve(sigma, errors)[0], np.zeros(errors.shape[1])
    for a in range(len(errors)):
        for t in range(len(squares)):
            squares[t] += errors[a, t] * pulled[a, t]
    return pulled, squares


@kernel
def bounded_errors(y: np.ndarray, fit: np.ndarray, sigma: np.ndarray, limits: tuple) -> tuple:
    """A VAR's bisquare loss on bounded-propagation residuals; those; and the cleaned series.

    Series are in rows here. `fit` is (equation, term), with the oldest lag first and the constant
    last. `limits` are the bisquare's constant, and the distances between which a shock fades.
    """
    (size, periods), lags = y.shape, (fit.shape[1] - 1) // len(y)
    (tuning, low, high), cleaned, errors = limits, y.copy(), np.empty((size, periods - lags))
    precision = _solve(sigma, np.eye(size))[0]
    for a in range(size):
        for t in range(periods - lags):
            errors[a, t] = y[a, lags + t] - fit[a, -1]
        for k in range(lags * size):
            _add_multiple(errors[a], -fit[a, k], y[k % size, k // size :])
    loss = 0.0
    for t in range(periods - lags):
        square = 0.0
        for a in range(size):
            for b in range(size):
                square += errors[a, t] * precision[a, b] * errors[b, t]
        loss += 1 - max(1 - square / tuning**2, 0.0) ** 3
        for b in range(size if square > low**2 else 0):  # what is cut from a value enters no lag
            cut = (1 - fade(np.sqrt(square), low, high)[0]) * errors[b, t]
            cleaned[b, lags + t] -= cut
            for later in range(1, min(lags + 1, periods - lags - t)):
                for a in range(size):
                    errors[a, t + later] += fit[a, (lags - later) * size + b] * cut
    return loss, errors, cleaned


@kernel
def bounded_slopes(
    errors: np.ndarray, cleaned: np.ndarray, fit: np.ndarray, sigma: np.ndarray, limits: tuple
) -> tuple[np.ndarray, np.ndarray]:
    """That loss's gradient as (term, equation), and the terms' moments, weighted as it weighs."""
    (size, rows), (tuning, low, high) = errors.shape, limits
    lags, (pulled, squares) = cleaned.shape[1] - rows, _pulled(errors, sigma)
    weights, pulls, by_cleaned = np.empty(rows), np.empty(errors.shape), np.empty(size)
    # Backwards, since a residual also changes the loss through the cleaned lags after it.
    for t in range(rows - 1, -1, -1):
        weights[t] = 6 * max(1 - squares[t] / tuning**2, 0.0) ** 2 / tuning**2
        (kept, slope), along = fade(np.sqrt(squares[t]), low, high), 0.0
        for b in range(size):
            by_cleaned[b] = 0.0
            for later in range(1, min(lags + 1, rows - t) if kept < 1 else 0):
                for a in range(size):
                    by_cleaned[b] += pulls[a, t + later] * fit[a, (lags - later) * size + b]
            if slope:
                along += errors[b, t] * by_cleaned[b] * slope / np.sqrt(squares[t])
        for a in range(size):
            pulls[a, t] = (1 - kept) * by_cleaned[a] - (weights[t] + along) * pulled[a, t]

    terms, weighted = np.empty((fit.shape[1], rows)), np.empty((fit.shape[1], rows))
    for k in range(len(terms)):
        for t in range(rows):
            terms[k, t] = cleaned[k % size, k // size + t] if k < lags * size else 1.0
            weighted[k, t] = terms[k, t] * weights[t]
    return _times_transpose(terms, pulls), _times_transpose(weighted, terms)


@kernel
def reweighted_scatter(errors: np.ndarray, sigma: np.ndarray, tuning: float) -> np.ndarray:
    """One reweighting of an S-estimate's shape, rescaled so that the mean loss is one half."""
    squares, weighted = _pulled(errors, sigma)[1], errors.copy()
    limit = tuning**2 * squared_m_scale(squares, tuning)
    for a in range(len(errors)):
        for t in range(len(squares)):
            weighted[a, t] *= max(1 - squares[t] / limit, 0.0) ** 2 / len(squares)
    shape = _times_transpose(weighted, errors)
    return shape * squared_m_scale(_pulled(errors, shape)[1], tuning)


@kernel
def descend(
    y: np.ndarray, fit: np.ndarray, sigma: np.ndarray, limits: tuple, constant: bool, both: bool
) -> tuple:
    """Lower the loss in `fit` or, with `both`, the robust det(Sigma) by turns in `fit` and Sigma.

    Returns the fit, Sigma, the loss, and whether it stopped falling.
    """
    (loss, errors, cleaned), volume = bounded_errors(y, fit, sigma, limits), np.inf
    for _ in range(ITERATIONS):
        gradient, moments = bounded_slopes(errors, cleaned, fit, sigma, limits)
        moments[-1, -1] += 0.0 if constant else 1e300  # which holds it at zero
        # The gradient is scaled as in reweighted least squares.
        (step, definite), before = _solve(moments, _times_transpose(gradient, sigma)), loss
        # Reweighting understates the best step, so the first try goes past it.
        for length in (1.6, 0.8, 0.3, 0.1, 0.02):
            moved = fit.copy()
            for a in range(len(y)):
                for k in range(len(step) - (not constant)):
                    moved[a, k] -= length * step[k, a]
            trial = bounded_errors(y, moved, sigma, limits)
            if definite >= 0 and trial[0] < loss:
                fit, (loss, errors, cleaned) = moved, trial
                break
        settled = before - loss < 1e-4
        if both:
            sigma, earlier = reweighted_scatter(errors, sigma, limits[0]), volume
            loss, errors, cleaned = bounded_errors(y, fit, sigma, limits)
            volume = _solve(sigma, sigma)[1]
            settled = not 1e-20 ** len(y) < volume <= earlier * (1 - 1e-4)
        if settled:
            break
    return fit, sigma, loss, settled


@kernel
def squared_m_scale(squares: np.ndarray, tuning: float) -> float:
    """The s^2 at which the mean bisquare loss of sqrt(squares) / s is one half."""
    scale = 1.0
    for _ in range(500):
        loss = slope = 0.0
        for square in squares:
            z = min(square / (scale * tuning**2), 1.0)
            loss += 1 - (1 - z) ** 3
            slope += 3 * z * (1 - z) ** 2
        step = (loss - len(squares) / 2) / (slope + 1e-300)
        scale *= np.exp(min(max(step, -0.5), 0.5))
        if abs(step) < 1e-10:
            break
    return scale
