"""The Monte Carlo's tables and claims. All of them score the same replications in the same way."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from econ_models.evaluation.power import chance_and_power
from econ_models.evaluation.verdicts import Part
from econ_models.studies.robust_varma.monte_carlo import Design, MonteCarlo, varma_monte_carlo

AVERAGES = {"mean squared error": np.mean, "median squared error": np.median}
LEVELS = ["Model", "Data", "T"]


def designs(paper: Mapping[str, Any]) -> dict[tuple, Design]:
    printed = paper["design"]
    return {
        (model, state, periods): Design(ar, printed["ma"], periods, outlier)
        for state, outlier in [("clean", 0), ("outliers", printed["outlier"])]
        for model, ar in [("VARMA", printed["ar"]), ("VMA", ())]
        for periods in printed["periods"]
    }


def experiment(designs: Mapping[tuple, Design], samples: int, seed: int, jobs: int | None) -> dict:
    """Cells with outliers get half the samples, since the gain there is large. Each cell has its
    own random numbers, as resampling them apart assumes."""
    cells: dict[tuple, MonteCarlo] = {}
    for k, (key, design) in enumerate(designs.items()):
        number = samples if key[1] == "clean" else max(samples // 2, 4)
        cells |= varma_monte_carlo({key: design}, number, len(designs) * seed + k, jobs)
    return cells


def coverage(cell: MonteCarlo) -> float:
    return 100 * cell.coverage()["RSB"].filter(regex="^(ar|ma)").mean()


def summary(cells: Mapping[tuple, MonteCarlo]) -> pd.DataFrame:
    def row(cell: MonteCarlo) -> dict[str, Any]:
        medians = cell.squared("median").filter(regex="^(ar|ma)", axis=0).sum()
        return {
            "Efficiency": cell.efficiency()[0],
            "Its standard error": cell.efficiency()[1],
            "Adjusted CMLE's": cell.efficiency("Adjusted CMLE")[0],
            "By medians": medians["CMLE"] / medians["RSB"],
            "Samples left out": (len(cell.errors) - len(cell.paired)) // 3,
            "Coverage (%)": coverage(cell),
        }

    rows = {key: row(cell) for key, cell in cells.items()}
    return pd.DataFrame.from_dict(rows, "index").rename_axis(LEVELS)


def by_parameter(cells: Mapping[tuple, MonteCarlo]) -> pd.DataFrame:
    """The paper's Tables 1 and 2."""
    mse, medians = (
        pd.concat({key: c.squared(how) for key, c in cells.items()}, names=[*LEVELS, "Parameter"])
        for how in ("mean", "median")
    )
    return (
        mse[["CMLE", "RSB"]]
        .add_suffix("'s MSE")
        .assign(Efficiency=mse.CMLE / mse.RSB, **{"By medians": medians.CMLE / medians.RSB})
    )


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
            drawn = squares[:, rng.integers(squares.shape[1], size=squares.shape[1])]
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
