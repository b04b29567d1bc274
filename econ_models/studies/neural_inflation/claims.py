"""What makes each of the paper's claims true in one run, and how often luck alone would do it."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from econ_models.evaluation.power import Power, chance_and_power, resample
from econ_models.evaluation.verdicts import Part
from econ_models.models.ar import AR
from econ_models.models.neural import NeuralAR
from econ_models.studies.neural_inflation.experiments import HORIZONS, ROWS, Scorer, summarise
from econ_models.studies.neural_inflation.sample import Sample

LITTLE = 10  # points of error beyond what a new seed gives
_AFTERWARDS = 600


def published_ratios(paper: Mapping[str, Any]) -> np.ndarray:
    """The paper's Table 1, as horizons by orders."""
    return np.array(list(paper["over_ar"].values())).T


def parts(paper: Mapping[str, Any]) -> dict[str, list[Part]]:
    printed, stopping = summarise(published_ratios(paper)), paper["over_not_stopped"]

    def ratio(label: str, measure: str, unit: str, **bounds: Any) -> Part:
        bounds.setdefault("published", printed.get(measure))
        return Part(label, measure, unit, log=True, **bounds)

    best, rival = "Network's MSE ÷ the best AR's", "MSE with stopping ÷ MSE without"
    beyond = "Percentage points moved beyond a new seed"
    return {
        "beats_ar": [
            ratio("It beats all eight at h = 1", "worst h1", best, below=1),
            ratio("It beats all eight at h = 2", "worst h2", best, below=1),
        ],
        "fades": [
            ratio(
                "There is an advantage to begin with", "near", "Mean ratio at h = 1 and 2", below=1
            ),
            ratio(
                "It is smaller further ahead",
                "far over near",
                "Ratio at h = 3 and 4 ÷ ratio at h = 1 and 2",
                above=1,
            ),
        ],
        "stopping_helps": [
            ratio(
                "It helps at h = 1, 2 and 3",
                "worst to h3",
                f"{rival}, at the worst of the three",
                below=1,
                published=max(stopping[:3]),
            ),
            # A quarter of the published 1% is too fine a target, so "hardly" is within 5%.
            ratio(
                "It hardly helps at h = 4",
                "h4",
                rival,
                above=0.95,
                below=1.05,
                direction=(0, 1),
                published=stopping[3],
            ),
        ],
        "settings_matter_little": [
            Part("The activation matters little", "activation beyond seed", beyond, below=LITTLE),
            Part("The number of lags matters little", "lags beyond seed", beyond, below=LITTLE),
        ],
    }


def on_linear_series(
    sample: Sample,
    network: NeuralAR,
    paper: Mapping[str, Any],
    trials: int,
    seed: int,
    jobs: int | None = None,
) -> Power:
    """Chance and power of the rules on Table 1, indexed by the rows scored and the measure.

    For chance, an AR(5) that is fitted to the sample makes the series, so no network is truly
    better. For power, the network's errors on those series are shrunk until its error over a long
    stretch of later data stands to the ARs' as it does in the paper. Chance for the fading has
    the paper's mean advantage at every horizon.
    """
    fit, printed = AR(5).fit(sample.fitting), published_ratios(paper)
    lags = fit.params.to_numpy()[1:]
    largest_root = np.abs(np.roots([1, *-lags])).max()
    lags = lags * min(1, 0.98 / largest_root) ** np.arange(1, 6)
    rules = [part for claim in ("beats_ar", "fades") for part in parts(paper)[claim]]
    shocks = fit.resid.dropna().to_numpy()
    sizes = sample.fitting.count(), len(sample.test)
    trial = partial(_linear_trial, network, lags, shocks, sizes, printed, rules)
    return chance_and_power(trial, trials, seed, jobs, threads=True)


def _linear_trial(
    network: NeuralAR,
    lags: np.ndarray,
    shocks: np.ndarray,
    sizes: tuple[int, int],
    printed: np.ndarray,
    rules: list[Part],
    rng: np.random.Generator,
) -> tuple[pd.Series, pd.Series]:
    path = lfilter([1], [1, *-lags], rng.choice(shocks, 100 + sum(sizes) + _AFTERWARDS))[100:]
    scorer = Scorer(pd.Series(path), sizes[0], sum(sizes), network.direct)
    fit = scorer.fit(network)
    found = [scorer.ratios(fit, h) for h in HORIZONS]
    truly = np.array([each["afterwards"] for each in found])
    shrink = (printed.mean(axis=1) / truly.mean(axis=1))[:, None]

    def answers(scale: Any) -> pd.Series:
        runs = {rows: summarise(scale * np.array([f[rows] for f in found])) for rows in ROWS}
        return pd.Series(
            {(rows, r.measure): r.true(run[r.measure]) for rows, run in runs.items() for r in rules}
        )

    false, level = answers(1), answers(shrink * printed.mean() / printed.mean(axis=1)[:, None])
    fading = false.index.get_level_values(1) == "far over near"
    return false.mask(fading, level), answers(shrink)


def over_all_rows(found: Power, claim: list[Part]) -> list[Part]:
    """A claim's parts, each with its chance and power averaged over the ways of scoring."""
    chance, power = (each.groupby(level=1).mean() for each in (found.chance, found.power))
    return [part.tested(Power(chance, power, found.trials)[part.measure]) for part in claim]


def of_settings(runs: pd.DataFrame, claim: list[Part], trials: int, seed: int) -> list[Part]:
    """The same for the rule on settings, from the spread over seeds in the `runs` of Table 1.

    A setting that is immaterial acts as a new seed does. One that matters moves the error by a
    quarter besides, which is the size of the paper's own headline.
    """
    readings = [name for name in runs.index.names if name != "seed"]
    logs = [100 * np.log(each.to_numpy()) for _, each in runs.h1.dropna().groupby(level=readings)]

    def trial(variants: int, rng: np.random.Generator) -> tuple[bool, bool]:
        seeds = logs[rng.integers(len(logs))]
        base, *others = seeds[resample(len(seeds), rng, size=3 + variants)]
        moves = np.array(others) - base
        reseeded = np.abs(moves[:2]).mean()
        false, true = (np.abs(moves[2:] + shift).mean() - reseeded < LITTLE for shift in (25, 0))
        return false, true

    tests = [chance_and_power(partial(trial, variants), trials, seed) for variants in (2, 7)]
    return [part.tested(test) for part, test in zip(claim, tests, strict=True)]
