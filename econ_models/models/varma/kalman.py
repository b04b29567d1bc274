"""The best linear predictions of a stationary VARMA from a finite past, by statsmodels' filter."""

import numpy as np


def predictions(
    y: np.ndarray, ar: np.ndarray, ma: np.ndarray, sigma: np.ndarray, steps: int
) -> np.ndarray:
    """Of each row of the centred `y` from the rows before it, and then of `steps` more rows."""
    from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

    size, blocks = len(sigma), max(len(ar), len(ma) + 1)
    scale, states = np.sqrt(sigma.diagonal()), size * blocks
    ar, ma = (terms * scale / scale[:, None] for terms in (ar, ma))  # to shocks of variance one
    transition, selection = np.eye(states, k=size), np.eye(states, size)
    transition[: size * len(ar), :size] = ar.reshape(-1, size)
    selection[size : size * (len(ma) + 1)] = -ma.reshape(-1, size)
    kalman = KalmanFilter(size, states, size, tolerance=0)
    kalman.bind(np.ascontiguousarray(np.vstack([y / scale, np.full((steps, size), np.nan)])))
    kalman["design"], kalman["transition"] = np.eye(size, states), transition
    kalman["selection"], kalman["state_cov"] = selection, sigma / np.outer(scale, scale)
    kalman.initialize_stationary()
    return kalman.filter().predicted_state[:size, :-1].T * scale
