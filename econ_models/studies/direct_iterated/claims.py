"""The paper's six claims, as patterns in its tables. Their cells share the same few quarters, so
chance, power and intervals all come from resampling blocks of quarters, for every cell at once."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from econ_models.evaluation.lasting import LEVEL, Advantage
from econ_models.evaluation.multistep.bootstrap import bootstrap_ratios, mean_squares
from econ_models.evaluation.multistep.comparison import STATISTICS
from econ_models.evaluation.multistep.pairs import Pair
from econ_models.evaluation.power import Power, chance_and_power, resample
from econ_models.evaluation.verdicts import Part
from econ_models.parallel import task_rng
from econ_models.studies.direct_iterated.experiments import (
    HORIZONS,
    RULES,
    Experiments,
    ratios_of,
    sic_over_aic,
)

READ_ON = {"median and mean": [1, 2], "all four statistics": [0, 1, 2, 3]}
# Under the other reading the paper's own tables would fail these claims, so it cannot mean that.
_READ_ONLY_ON = {"iterated long": "median and mean", "zigzag": "all four statistics"}
MEASURES = {
    "horizon": {"gains": "The ratio is higher at h = 4 than at h = 1"},
    "short_lags": {
        "direct near": "Direct wins significantly at h = 1 and 2",
        "iterated far": "Iterated wins at h = 3 and 4",
    },
    "long_lags": {"iterated long": "With long lags, iterated wins"},
    "order": {"order": "Each longer lag rule has a higher ratio"},
    "criteria": {"criteria": "The better criterion is the one claimed"},
    "zigzag": {"zigzag": "The ratio falls from h = 1 to 2, and from 3 to 4"},
}
# Where the paper has SIC the better, by method and horizon. It prints no size; we assume 10%.
_SIC_BETTER = np.array([[True, True, False, False], [False, False, True, True]])
_ASSUMED = np.where(_SIC_BETTER, 0.9, 1 / 0.9)
_LONG_CELLS = np.array([[True, False, True, True], [True] * 4])
_BLOCK = 5  # forecasts reach five quarters past the last published inflation
QUARTERS, PREDICTORS, SCORED = 74, 4, 33
_DRAWS = 19  # the data is below all of them one time in twenty, if the null is true


def published(paper: Mapping[str, Any], kind: str = "ratios") -> np.ndarray:
    return np.array([[paper[kind][rule][s] for s in STATISTICS] for rule in RULES.values()])


def _in_favour(ratios: np.ndarray, criteria: np.ndarray) -> dict[str, np.ndarray]:
    """For each measure its cells, turned so that a number below one favours the claim."""
    return {
        "gains": ratios[..., 0] / ratios[..., 3],
        "direct near": ratios[:2, :, :2],
        "iterated far": 1 / ratios[:2, :, 2:],
        "iterated long": 1 / ratios[2:].transpose(1, 0, 2)[:, _LONG_CELLS],
        "order": ratios[:-1, :, :2] / ratios[1:, :, :2],
        "criteria": np.where(_SIC_BETTER, criteria, 1 / criteria),
        "zigzag": ratios[:3, :, 1::2] / ratios[:3, :, ::2],
    }


def shares(ratios: np.ndarray, significant: np.ndarray, criteria: np.ndarray, read_on: str) -> dict:
    """The percent of each measure's cells that agree with the paper."""
    rows = READ_ON[read_on]
    agree = {name: cells < 1 for name, cells in _in_favour(ratios[:, rows], criteria).items()}
    for name, only in _READ_ONLY_ON.items():
        agree[name] = _in_favour(ratios[:, READ_ON[only]], criteria)[name] < 1
    agree["direct near"] &= significant[:2, rows, :2]
    return {name: 100 * cells.mean() for name, cells in agree.items()}


def one_run(
    found: Mapping[tuple, Experiments], draws: int, seed: int, read_on: str, **reading: str
) -> dict[str, float]:
    """Each seed takes its bootstrap's `draws` from the larger pool that the reading has."""
    comparison = found[tuple(reading.values())]
    ratios, null = ratios_of(comparison.msfe), comparison.null(2)
    null = null[..., np.random.default_rng(seed).integers(null.shape[-1], size=draws)]
    significant = (null < ratios[:2, ..., None]).mean(axis=-1) < 0.05
    return shares(ratios, significant, sic_over_aic(comparison.msfe), read_on)


def _resampled(losses: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    quarters = losses.shape[-1]
    return losses @ np.bincount(resample(quarters, rng, _BLOCK), minlength=quarters) / quarters


def parts(paper: Mapping[str, Any], found: Experiments, trials: int, seed: int) -> dict[str, list]:
    """A pattern is true if three quarters of its cells agree. For chance, the resampled tables are
    centred on no difference at all, and for power on the published ones."""
    printed, ratios, criteria = published(paper), ratios_of(found.msfe), sic_over_aic(found.msfe)
    critical = np.quantile(found.null(2), 0.05, axis=-1)
    own = shares(printed, published(paper, "pvalues") < 0.05, _ASSUMED, "median and mean")

    def trial(rng: np.random.Generator) -> tuple:
        msfe, read_on = _resampled(found.losses, rng), str(rng.choice(list(READ_ON)))
        noise = ratios_of(msfe) / ratios, sic_over_aic(msfe) / criteria
        worlds = [noise, (noise[0] * printed, noise[1] * _ASSUMED)]
        return tuple(pd.Series(shares(r, r[:2] < critical, c, read_on)) >= 75 for r, c in worlds)

    luck, unit = chance_and_power(trial, trials, seed), "Cells of the tables that agree (%)"
    own["criteria"] = 100
    return {
        claim: [
            Part(label, name, unit, above=74.99, published=own[name], test=luck[name])
            for name, label in measures.items()
        ]
        for claim, measures in MEASURES.items()
    }


def _sizes(ratios: np.ndarray, criteria: np.ndarray) -> np.ndarray:
    """The logarithm of each measure's typical cell, on the median predictor."""
    return np.array([np.log(c).mean() for c in _in_favour(ratios[:, [1]], criteria).values()])


def effects(paper: Mapping[str, Any], found: Experiments) -> dict[str, Advantage]:
    """Each measure as one ratio that is below one if the claim is true, with its interval.

    The resamples only stand in for a formula, so they are the same whatever the chapter's seed.
    """
    rng, printed = task_rng(0), _sizes(published(paper), _ASSUMED)
    samples = [found.msfe, *(_resampled(found.losses, rng) for _ in range(2000))]
    ours, *draws = (_sizes(ratios_of(msfe), sic_over_aic(msfe)) for msfe in samples)
    noise = np.array(draws) - np.median(draws, axis=0)
    low, high = np.quantile(noise, [LEVEL, 1 - LEVEL], axis=0)
    return {
        name: Advantage(
            math.exp(ours[k]),
            math.exp(ours[k] - high[k]),
            math.exp(ours[k] - low[k]),
            float(np.mean(noise[:, k] <= ours[k])),
            len(found.scored),
            None if name == "criteria" else float(np.exp(printed[k])),
            Power(LEVEL, float(np.mean(noise[:, k] + printed[k] < low[k])), len(noise)),
        )
        for k, name in enumerate(name for each in MEASURES.values() for name in each)
    }


def size_and_power(trials: int, seed: int, jobs: int | None = None) -> Power:
    """By rule and horizon. The null is true of an AR(1), and false of an ARMA(1,1) that a short
    one-step model misses. The predictors are unrelated AR(1) series."""
    return chance_and_power(_trial, trials, seed, jobs)


def _trial(rng: np.random.Generator) -> tuple[pd.Series, pd.Series]:
    y, *x = rng.normal(size=(1 + PREDICTORS, 100 + QUARTERS))
    rejects = partial(_rejects, lfilter([1], [1, -0.5], x)[:, 100:], int(rng.integers(2**31)))
    false, true = lfilter([1], [1, -0.5], y), lfilter([1, -0.65], [1, -0.95], y)
    return rejects(false[100:]), rejects(true[100:])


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
