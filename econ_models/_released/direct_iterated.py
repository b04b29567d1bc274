"""The rules by which f59db6e judged the paper on direct and iterated forecasts."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from econ_models.evaluation.lasting import LEVEL, Advantage
from econ_models.evaluation.power import Power, chance_and_power
from econ_models.evaluation.verdicts import Part
from econ_models.parallel import task_rng
from econ_models.studies.direct_iterated.claims import MEASURES, READ_ON, SIC_BETTER, published
from econ_models.studies.direct_iterated.claims import in_favour as _in_favour
from econ_models.studies.direct_iterated.experiments import (
    Experiments,
    ratios_of,
    redrawn,
    sic_over_aic,
)

_READ_ONLY_ON = {"iterated long": "median and mean", "zigzag": "all four statistics"}
_ASSUMED = np.where(SIC_BETTER, 0.9, 1 / 0.9)


def _resampled(losses: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return redrawn(losses, rng, 1)[..., 0]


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
