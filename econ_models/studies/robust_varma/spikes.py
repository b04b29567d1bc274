"""When does robustness help? The same spikes, as recording errors and as real devaluations."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from econ_models.models.varma.model import VARMA
from econ_models.parallel import run_tasks, task_rng
from econ_models.studies.robust_varma.application import quietly

PERSISTENCE, SIZE, SHARE, PERIODS = 0.9, 8, 0.03, 250
KINDS = ("A recording error", "A real devaluation")
METHODS = {
    "CMLE": VARMA(1, 0),
    "RSB": VARMA(1, 0, "rsb", paths=None, clean=False),
    "RSB, cleaning the data too": VARMA(1, 0, "rsb", paths=None),
}


def price(kind: str, shocks: np.ndarray, spikes: np.ndarray) -> tuple[pd.Series, pd.Series]:
    """The true price and the recorded one."""
    real = kind == KINDS[1]
    true = pd.Series(lfilter([1], [1, -PERSISTENCE], shocks + real * spikes))
    return true, true + (not real) * spikes


def errors(trials: int, seed: int, jobs: int | None = None) -> pd.DataFrame:
    """Each method's RMSE for the true price, by kind of spike and week. It is fitted on a sample
    with such spikes, and then meets one more in week 0."""
    done = run_tasks(partial(_trial, seed), range(trials), "Spikes", jobs)
    return np.sqrt(sum(each**2 for each in done) / trials)


def _trial(seed: int, number: int) -> pd.DataFrame:
    rng, found = task_rng(seed, 4, number), {}
    shocks = rng.normal(size=PERIODS + 50)
    spikes = np.r_[SIZE * (rng.random(PERIODS) < SHARE), np.zeros(50)]
    spikes[-10] = SIZE
    for kind in KINDS:
        true, recorded = price(kind, shocks, spikes)
        for name, model in METHODS.items():
            forecasts = quietly(model, recorded.iloc[:PERIODS]).apply(recorded).fitted
            found[kind, name] = (true - forecasts).to_numpy()[-13:]
    return pd.DataFrame(found, range(-3, 10))
