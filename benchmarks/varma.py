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

    def fit_all(models: list[Any]) -> list:
        return [model.fit(sample) for model, sample in zip(models, samples, strict=True)]

    peer = measure(lambda: [VARMAX(each, order=(1, 1)).fit(disp=False) for each in samples], 3)
    robust = em.VARMA(method="rsb", auxiliary_lags=10)
    for models, note in [
        ([em.VARMA()] * SAMPLES, ""),
        ([robust] * SAMPLES, "one seed, so the fits share their draws"),
        ([replace(robust, seed=k) for k in range(SAMPLES)], "a seed for each fit"),
    ]:
        fit_all(models)
        task = f"{models[0].method.upper()}, T = {periods:,}, {SAMPLES} samples"
        yield Row(task, measure(partial(fit_all, models), 3), "`VARMAX`", peer.seconds, note)
