"""What makes each of the paper's claims true in one run, and how often luck alone would do it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.evaluation.diagnostics import multivariate_normality
from econ_models.evaluation.monte_carlo import MonteCarlo
from econ_models.evaluation.power import chance_and_power, resample
from econ_models.evaluation.verdicts import Part
from econ_models.models.varma.model import VARMA
from econ_models.studies.robust_varma.experiments import aic_by_order, cross_pvalues, quietly

AVERAGES = {"mean squared error": np.mean, "median squared error": np.median}


def parts(
    paper: Mapping[str, Any], ordinary: Any, trials: int, seed: int, jobs: int | None = None
) -> dict[str, list[Part]]:
    """`ordinary` is the CMLE fit, whose length and correlation the simulations take."""
    names: Sequence[str] = ordinary.data.columns
    spread = np.sqrt(ordinary.sigma.diagonal())
    world = paper, ordinary.sigma / np.outer(spread, spread), len(ordinary.data)
    cross = chance_and_power(partial(_cross_terms, *world), max(trials // 3, 1), seed, jobs)
    luck = chance_and_power(partial(_order_and_normality, *world), trials, seed, jobs)
    least = "Least p-value"
    reductions = zip(names, paper["variance_reduction"], strict=True)
    worse = "RSB's RMSE ÷ CMLE's, for the worse price"
    rank = Part("VARMA(1,1) has the least AIC", "rank", "Its rank among 8 orders", below=1.5)
    return {
        "variance": [
            Part.size(
                f"{name}: {size:.0%} lower", f"lower {k}", "Fall in the variance (%)", 100 * size
            )
            for k, (name, size) in enumerate(reductions, 1)
        ],
        "direction": [
            Part(
                f"{names[1]} helps {names[0]}",
                "to first",
                "p-value",
                below=0.05,
                test=cross["to first"],
            ),
            Part(
                f"{names[0]} does not help {names[1]}",
                "to second",
                least,
                above=0.05,
                test=cross["to second"],
                absence=True,
            ),
        ],
        "forecasts": [
            Part("RSB is better in sample", "in", worse, below=1),
            Part("RSB is better out of sample", "out", worse, below=1),
        ],
        "order": [
            replace(rank, published=1, test=luck["rank"]),
            Part(
                "RSB's AIC is lower at every order",
                "worst gap",
                "RSB's less CMLE's, at worst",
                below=0,
            ),
        ],
        "normal": [
            Part(
                "No test rejects",
                "least p",
                least,
                0.05,
                log=True,
                test=luck["normal"],
                absence=True,
            )
        ],
    }


def _cross_terms(
    paper: Mapping, sigma: np.ndarray, periods: int, rng: np.random.Generator
) -> tuple:
    """The claim is true of the published model, and false when its cross term changes sides."""
    seed, ma, answers = int(rng.integers(2**31)), np.array(paper["ma"]), []
    for terms in (ma.T, ma):
        data = VARMA.simulate(paper["ar"], terms, sigma, periods, seed)
        fit = quietly(VARMA(1, 1, "rsb", False, paths=None), data)
        rejects = pd.DataFrame([cross_pvalues(fit, test) for test in ("t ratio", "refit")]) < 0.05
        answers.append(rejects.assign(**{"to second": ~rejects["to second"]}).mean())
    return tuple(answers)


def _order_and_normality(
    paper: Mapping, sigma: np.ndarray, periods: int, rng: np.random.Generator
) -> tuple:
    """False without the AR terms, or with Student's t(5) for shocks. CMLE stands in for speed."""
    seed, answers = int(rng.integers(2**31)), []
    shapes = rng.standard_t(5, (periods, 2)), rng.normal(size=(periods, 2))
    for ar, shocks in zip([(), paper["ar"]], shapes, strict=True):
        data = VARMA.simulate(ar, paper["ma"], sigma, periods, seed)
        chosen = aic_by_order(VARMA(constant=False), data).idxmin() == (1, 1)
        answers.append(
            pd.Series({"rank": chosen, "normal": multivariate_normality(shocks).p.min() > 0.05})
        )
    return tuple(answers)


class Replications:
    """Each cell's squared errors as (estimator, replication, parameter), for resampling."""

    def __init__(self, cells: Mapping[tuple, MonteCarlo]) -> None:
        self.squares = {
            key: np.array([cell.paired.loc[name] ** 2 for name in ("CMLE", "RSB")])
            for key, cell in cells.items()
        }

    def run(self, seed: Any, average: str, alike: bool = False) -> dict[str, float]:
        """The claims in one resample. `alike` mixes the two estimators' errors, and for the claim
        on consistency it takes the long sample's from the short one, so that no claim is true."""
        rng, errors = np.random.default_rng(seed), {}
        shortest = min(key[2] for key in self.squares)
        for key in self.squares:
            squares = self.squares[(*key[:2], shortest) if alike else key]
            drawn = squares[:, resample(squares.shape[1], rng)]
            swapped = rng.random((drawn.shape[1], 1)) < 0.5 * alike
            errors[key] = AVERAGES[average](np.where(swapped, drawn[::-1], drawn), axis=1)  # type: ignore[operator]

        def efficiency(state: str, columns: slice) -> np.ndarray:
            return np.concatenate(
                [np.divide(*e)[columns] for k, e in errors.items() if k[1] == state]
            )

        terms, sigma = slice(-3), slice(-3, None)
        falls = [e[1] < errors[(*k[:2], shortest)][1] for k, e in errors.items() if k[2] > shortest]
        return {
            "clean": float(np.median(efficiency("clean", terms))),
            "lower": 100 * np.mean(efficiency("outliers", terms) > 1),
            "sigma": float(np.median(efficiency("outliers", sigma))),
            "falls": 100 * np.concatenate(falls).mean(),
        }

    def parts(self, paper: Mapping[str, Any], trials: int, seed: int) -> dict[str, list[Part]]:
        """The paper's digits are unreadable, so power is at the sizes that we find."""
        (low, high), cells = paper["clean_efficiency"], "Parameters and cells (%)"
        label, unit = "Its efficiency is about 0.6 to 0.7", "The median parameter's efficiency"
        clean = Part(label, "clean", unit, 0.75 * low, 1.25 * high, (low + high) / 2, (0, 1))
        lower = Part("RSB has the lower error in Φ and Θ", "lower", cells, above=74.99)
        sigma = Part("By far for Σ", "sigma", "The median efficiency", above=2, log=True)
        falls = Part("RSB's error falls from T = 200 to 400", "falls", cells, above=74.99)

        def trial(rng: np.random.Generator) -> tuple:
            worlds = (self.run(rng, "mean squared error", alike) for alike in (True, False))
            return tuple(
                np.array([p.true(w[p.measure]) for p in (lower, sigma, falls)]) for w in worlds
            )

        luck = chance_and_power(trial, trials, seed)
        return {
            # Resamples share one set of replications, so their share is itself uncertain.
            "clean_efficiency": [replace(clean, margin=0.25)],
            "outlier_mse": [lower.tested(luck[0]), sigma.tested(luck[1])],
            "consistency": [falls.tested(luck[2])],
        }
