"""How often the paper's bootstrap rejects, on simulated panels as long as its own."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from econ_models.evaluation.power import Power, chance_and_power
from econ_models.studies.direct_iterated.bootstrap import bootstrap_ratios, mean_squares
from econ_models.studies.direct_iterated.experiments import HORIZONS, RULES
from econ_models.studies.direct_iterated.pairs import Pair

QUARTERS, PREDICTORS, SCORED = 74, 4, 33
_DRAWS = 19  # the data is below all of them one time in twenty, if the null is true


def size_and_power(trials: int, seed: int, jobs: int | None = None) -> Power:
    """By rule and horizon. The null is true of an AR(1), and false of an ARMA(1,1) that a short
    one-step model misses. The predictors are unrelated AR(1) series."""
    return chance_and_power(_trial, trials, seed, jobs)


def _trial(rng: np.random.Generator) -> tuple[pd.Series, pd.Series]:
    y, *x = rng.normal(size=(1 + PREDICTORS, 100 + QUARTERS))
    rejects = partial(_rejects, lfilter([1], [1, -0.5], x)[:, 100:], int(rng.integers(2**31)))
    return rejects(lfilter([1], [1, -0.5], y)[100:]), rejects(
        lfilter([1, -0.65], [1, -0.95], y)[100:]
    )


def _rejects(predictors: np.ndarray, seed: int, y: np.ndarray) -> pd.Series:
    pairs = [Pair(k, y, x, (0, 0), (1, 1)) for k, x in enumerate(predictors)]
    origins, found = range(QUARTERS - SCORED - 4, QUARTERS - 1), []
    for rule in RULES:
        made = [pair.forecasts(rule, origins, range(1, 5))[0] for pair in pairs]
        observed = np.median(
            [np.divide(*mean_squares(f, y[:, None], SCORED)) for f in made], axis=0
        )
        null = np.median(bootstrap_ratios(pairs, rule, origins, 4, _DRAWS, seed, 1), axis=0)
        found.append((observed < null).all(axis=1))
    return pd.Series(np.ravel(found), pd.MultiIndex.from_product([list(RULES.values()), HORIZONS]))
