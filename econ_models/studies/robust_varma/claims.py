"""What makes each claim about the two prices true, and how often luck alone would do it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.evaluation.diagnostics import multivariate_normality
from econ_models.evaluation.power import chance_and_power
from econ_models.evaluation.verdicts import Part
from econ_models.models.varma.model import VARMA
from econ_models.studies.robust_varma.application import aic_by_order, cross_pvalues, quietly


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
