"""The paper's six claims, as patterns in its tables. Their cells share the same few quarters, so
chance and power come from redrawing blocks of quarters, for every cell at once."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from econ_models.evaluation.multistep.bootstrap import bootstrap_ratios, mean_squares
from econ_models.evaluation.multistep.comparison import STATISTICS
from econ_models.evaluation.multistep.pairs import Pair
from econ_models.evaluation.power import Power, chance_and_power
from econ_models.evaluation.verdicts import Part
from econ_models.studies.direct_iterated.experiments import (
    HORIZONS,
    RULES,
    Experiments,
    ratios_of,
    redrawn,
    sic_over_aic,
)

READ_ON = {"median and mean": [1, 2], "all four statistics": [0, 1, 2, 3]}
MEASURES = {
    "horizon": {"gains": "The ratio is higher at h = 4 than at h = 1"},
    "short_lags": {
        "direct near": "Direct wins at h = 1 and 2",
        "iterated far": "Iterated wins at h = 3 and 4",
    },
    "long_lags": {"iterated long": "With long lags, iterated wins"},
    "order": {"order": "Each longer lag rule has a higher ratio"},
    "criteria": {"criteria": "The better criterion is the one claimed"},
    "zigzag": {"zigzag": "The ratio falls from h = 1 to 2, and from 3 to 4"},
}
SIC_BETTER = np.array([[True, True, False, False], [False, False, True, True]])  # method, horizon
_LONG_CELLS = np.array([[True, False, True, True], [True] * 4])
QUARTERS, PREDICTORS, SCORED = 74, 4, 33
_DRAWS = 19  # the data is below all of them one time in twenty, if the null is true


def published(paper: Mapping[str, Any], kind: str = "ratios") -> np.ndarray:
    return np.array([[paper[kind][rule][s] for s in STATISTICS] for rule in RULES.values()])


def implied_criteria(paper: Mapping[str, Any]) -> np.ndarray:
    """The paper prints no numbers for its Figure 5. Its medians under SIC, over those under AIC,
    are about the quotient of that figure's two lines, and we give each line half of it."""
    sic, aic = published(paper)[1:3, 1]
    return (sic / aic) ** np.array([[0.5], [-0.5]])


def in_favour(ratios: np.ndarray, criteria: np.ndarray) -> dict[str, np.ndarray]:
    """Each measure's cells, as ratios that are below one where they agree with the paper.

    Any axes after the horizon are kept.
    """
    return {
        "gains": ratios[:, :, 0] / ratios[:, :, 3],
        "direct near": ratios[:2, :, :2],
        "iterated far": 1 / ratios[:2, :, 2:],
        "iterated long": 1 / ratios[2:].swapaxes(0, 1)[:, _LONG_CELLS],
        "order": ratios[:-1, :, :2] / ratios[1:, :, :2],
        "criteria": np.concatenate([criteria[SIC_BETTER], 1 / criteria[~SIC_BETTER]]),
        "zigzag": ratios[:3, :, 1::2] / ratios[:3, :, ::2],
    }


def _percent(
    ratios: np.ndarray, significant: np.ndarray, criteria: np.ndarray, statistics: str
) -> pd.Series:
    rows = READ_ON[statistics]
    agree = {name: cells < 1 for name, cells in in_favour(ratios[:, rows], criteria).items()}
    agree["direct near"] &= significant[:2, rows, :2]
    return pd.Series({name: 100 * cells.sum() / cells.size for name, cells in agree.items()})


def in_the_paper(paper: Mapping[str, Any], statistics: str) -> pd.Series:
    """The percent of each measure's cells that agree in the paper's own tables."""
    significant = published(paper, "pvalues") < 0.05
    return _percent(published(paper), significant, implied_criteria(paper), statistics)


def cells_that_agree(
    found: Experiments, statistics: str, draws: int, seed: int, tested: bool = True
) -> pd.Series:
    """The same for our tables. The seed takes its bootstrap's `draws` from a larger pool.

    Unless it is `tested`, a win for the direct method need not be significant.
    """
    ratios, criteria, below = found.cells
    significant = below[..., np.random.default_rng(seed).integers(below.shape[-1], size=draws)]
    return _percent(ratios, (significant.mean(axis=-1) < 0.05) | (not tested), criteria, statistics)


def rules(paper: Mapping[str, Any], found: Experiments, trials: int, seed: int) -> dict[str, list]:
    """For chance, the redrawn tables are scaled to no difference between the methods, and for power
    to the published ones."""
    ratios, criteria, _ = found.cells
    critical = np.quantile(found.null(2), 0.05, axis=-1)
    printed = published(paper), implied_criteria(paper)

    def trial(rng: np.random.Generator) -> tuple:
        msfe, statistics = redrawn(found.losses, rng, 1)[..., 0], str(rng.choice(list(READ_ON)))
        noise = ratios_of(msfe) / ratios, sic_over_aic(msfe) / criteria
        worlds = [noise, (noise[0] * printed[0], noise[1] * printed[1])]
        bar = critical if rng.random() < 0.5 else 1
        return tuple(_percent(r, r[:2] < bar, c, statistics) >= 75 for r, c in worlds)

    luck, unit = chance_and_power(trial, trials, seed), "Cells of the tables that agree (%)"
    rule = "at least three quarters of its cells agree"
    return {
        claim: [
            Part(label, name, unit, above=74.99, test=luck[name], rule=rule)
            for name, label in measures.items()
        ]
        for claim, measures in MEASURES.items()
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
