"""Both VARMA estimators against statsmodels' exact likelihood, on the paper's design."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from statsmodels.tsa.statespace.varmax import VARMAX

import econ_models as em
from benchmarks.timing import Row, measure
from econ_models.chapter.notebooks import published

SAMPLES = 10


def run(scale: int) -> Iterator[Row]:
    design, periods = published("robust_varma")["design"], 200 * scale
    samples = [
        em.VARMA.simulate(design["ar"], design["ma"], None, periods, s) for s in range(SAMPLES)
    ]
    warnings.simplefilter("ignore")

    def fit_all(model: Any) -> list:
        # A seed for each, since fits with one seed would share the work on their draws.
        return [replace(model, seed=k).fit(sample) for k, sample in enumerate(samples)]

    peer = measure(lambda: [VARMAX(each, order=(1, 1)).fit(disp=False) for each in samples])
    for model in (em.VARMA(), em.VARMA(method="rsb", auxiliary_lags=10)):
        model.fit(samples[0])
        task = f"{model.method.upper()}, T = {periods:,}, {SAMPLES} samples"
        yield Row(task, measure(partial(fit_all, model), 3), "`VARMAX`", peer.seconds)
