"""What makes each of the paper's claims true in one run, and how often luck alone would do it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.evaluation.diagnostics import multivariate_normality
from econ_models.evaluation.grid import Grid
from econ_models.evaluation.monte_carlo import Design, MonteCarlo
from econ_models.evaluation.power import Power, chance_and_power, resample
from econ_models.evaluation.verdicts import Part
from econ_models.models.varma.model import VARMA
from econ_models.studies.robust_varma.experiments import (
    Experiments,
    aic_by_order,
    cross_pvalues,
    quietly,
)
from econ_models.studies.robust_varma.sample import Sample, Span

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
    worse = "RSB's error ÷ CMLE's, for the worse price"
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


def on_the_papers_model(
    run: Callable,
    grid: Grid,
    paper: Mapping[str, Any],
    sample: Sample,
    trials: int,
    jobs: int | None,
) -> Power:
    """How often RSB forecasts both series better in the paper's simulated VARMA, first clean and
    then with outliers. `run(seed, **reading, on=experiments)` is one run of the `grid`."""
    periods, printed = len(sample.study.prices), paper["design"]

    def trial(rng: np.random.Generator) -> tuple:
        answers, seed = [], int(rng.integers(2**31))
        for outlier in (0, printed["outlier"]):
            data = Design(printed["ar"], printed["ma"], periods, outlier).sample(rng)
            span = Span(data, data.index[:0], data.index[:0], data)
            on = Experiments(replace(sample, study=span, longer=None), 0)
            runs = {tuple(each.values()): run(seed, **each, on=on) for each in grid.readings}
            answers.append(pd.DataFrame(runs).T[["in", "out"]] < 1)
        return tuple(answers)

    return chance_and_power(trial, trials, grid.seed, jobs)


def tested(parts: Sequence[Part], luck: Power) -> list[Part]:
    """With the chance and power of `on_the_papers_model`, averaged over its readings."""
    overall = Power(luck.chance.mean(), luck.power.mean(), luck.trials)
    return [part.tested(overall[part.measure]) for part in parts]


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


def clean_efficiency(paper: Mapping[str, Any]) -> list[Part]:
    """A few wild fits decide each run, so a share of 20 runs is loose, and the margin is wide."""
    (low, high), unit = paper["clean_efficiency"], "The median parameter's efficiency"
    bounds = 0.75 * low, 1.25 * high, (low + high) / 2
    return [Part("Its efficiency is about 0.6 to 0.7", "clean", unit, *bounds, (0, 1), margin=0.2)]


class Replications:
    """Each cell's squared errors as (estimator, replication, parameter), for resampling."""

    def __init__(
        self, cells: Mapping[tuple, MonteCarlo], sizes: Mapping[tuple, int] | None = None
    ) -> None:
        """`sizes` are the samples in one run, if the cells pool several runs."""
        self.sizes = sizes or {}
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
            drawn = squares[:, resample(squares.shape[1], rng, size=self.sizes.get(key))]
            swapped = rng.random((drawn.shape[1], 1)) < 0.5 * alike
            errors[key] = AVERAGES[average](np.where(swapped, drawn[::-1], drawn), axis=1)  # type: ignore[operator]
        return self._measures(errors)

    def measures(self) -> dict[str, float]:
        """The numbers that decide the three claims, in the samples as they are."""
        return self._measures({key: each.mean(axis=1) for key, each in self.squares.items()})

    def _measures(self, errors: Mapping[tuple, np.ndarray]) -> dict[str, float]:
        shortest = min(key[2] for key in errors)

        def efficiency(state: str, columns: slice) -> np.ndarray:
            own = [np.divide(*e)[columns] for k, e in errors.items() if k[1] == state]
            return np.concatenate(own or [[np.nan]])

        terms, sigma = slice(-3), slice(-3, None)
        falls = [e[1] < errors[(*k[:2], shortest)][1] for k, e in errors.items() if k[2] > shortest]
        return {
            "clean": float(np.median(efficiency("clean", terms))),
            "lower": 100 * np.mean(efficiency("outliers", terms) > 1),
            "sigma": float(np.median(efficiency("outliers", sigma))),
            "falls": 100 * np.concatenate(falls).mean(),
        }

    def parts(self, paper: Mapping[str, Any], trials: int, seed: int) -> dict[str, list[Part]]:
        """Our copy garbles the paper's digits, so power is at the sizes that we find."""
        cells = "Parameters and cells (%)"
        most = "it is so for at least three quarters of the parameters, over both models"
        lower = Part("RSB has the lower error in Φ and Θ", "lower", cells, above=74.99, rule=most)
        sigma = Part("By far for Σ", "sigma", "The median efficiency", above=2, log=True)
        falls = Part(
            "RSB's error falls from T = 200 to 400", "falls", cells, above=74.99, rule=most
        )

        def trial(rng: np.random.Generator) -> tuple:
            worlds = (self.run(rng, "mean squared error", alike) for alike in (True, False))
            return tuple(
                np.array([p.true(w[p.measure]) for p in (lower, sigma, falls)]) for w in worlds
            )

        luck = chance_and_power(trial, trials, seed)
        return {
            "clean_efficiency": clean_efficiency(paper),
            "outlier_mse": [lower.tested(luck[0]), sigma.tested(luck[1])],
            "consistency": [falls.tested(luck[2])],
        }
