"""The robust VARMA study as f59db6e ran it, under one reading and one seed in its later years."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import econ_models as em
from econ_models.evaluation.origins import Block, blocks
from econ_models.models.varma.rsb import exact_match, refined
from econ_models.parallel import run_tasks, task_rng
from econ_models.studies.robust_varma.experiments import quietly
from econ_models.studies.robust_varma.rolling import plan_of_refits
from econ_models.studies.robust_varma.sample import Sample


@dataclass(frozen=True, eq=False)
class Rolling:
    """One-step `errors` in percent of the last price, and whether the 95% interval `covered` the
    outcome. Columns are (method, series). The lists have the method of each such fit, and
    `refit` numbers the fit that each forecast came from."""

    errors: pd.DataFrame
    covered: pd.DataFrame
    unsettled: list[str]
    resonant: list[str]
    refit: pd.Series

    def without_worst_refit(self) -> pd.DataFrame:
        """The squared errors, less those of the refit in which RSB fell furthest behind CMLE."""
        losses = self.errors**2
        behind = (losses["RSB"] - losses["CMLE"]).sum(axis=1).groupby(self.refit).sum()
        return losses[self.refit != behind.idxmax()] if len(behind) > 2 else losses


def roll(
    sample: Sample, differences: int, seed: int, jobs: int | None = None, refits: int = 24
) -> Rolling:
    """After the study if the data goes on, or else over its last periods. Each refit has a new
    seed, and a window as long as the sample before the first forecast."""
    prices, first, every, scored, tasks = plan_of_refits(sample, refits)
    done = run_tasks(partial(_forecast, differences, seed), tasks, "Refits", jobs)
    unsettled, resonant = ([name for each in done for name in each[k]] for k in (1, 2))

    outcomes, before = (each.loc[scored] for each in (prices, prices.shift()))
    errors, covered = {"Random walk": 100 * (outcomes - before) / before}, {}
    for name in done[0][0]:
        ends = zip(*(each[0][name] for each in done), strict=True)
        made, lower, upper = (pd.concat(each).reindex(scored) for each in ends)
        errors[name] = 100 * (outcomes - made) / before
        covered[name] = (1.0 * (lower < outcomes) * (outcomes < upper)).where(made.notna())
    refit = pd.Series((prices.index.get_indexer(scored) - first) // every, scored)
    return Rolling(
        pd.concat(errors, axis=1), pd.concat(covered, axis=1), unsettled, resonant, refit
    )


def _forecast(differences: int, seed: int, block: Block) -> tuple:
    """Forecasts and both ends of their intervals; and the fits that are unsettled or resonate."""
    seed = int(task_rng(seed, block.origin + 1).integers(2**31))
    usual = em.VARMA(seed=seed, clean=False, shocks="kalman")
    papers = replace(usual, constant=False, differences=differences)
    in_logs = replace(usual, differences=1, log=True)
    models = {
        "CMLE": papers,
        "RSB": replace(papers, method="rsb"),
        "RSB, cleaning the data too": replace(papers, method="rsb", clean=True),
        "CMLE on log changes": in_logs,
        "RSB on log changes": replace(in_logs, method="rsb"),
    }
    found, unsettled, resonant = dict.fromkeys(models, [block.past.iloc[:0]] * 3), [], []
    for name, model in models.items():
        try:
            made = block.forecasts(fit := quietly(model, block.past))
        except em.InputError:  # a price that was pegged or exploded in this window
            unsettled.append(name)
            continue
        unsettled += [name] * (not fit.converged)
        resonant += [name] * fit.apply(block.data).resonates
        moves = np.outer([0, -1.96, 1.96], np.sqrt(fit.sigma.diagonal()))
        found[name] = [made * np.exp(move) if model.log else made + move for move in moves]
    return found, unsettled, resonant


def forecasts(self: Any, seed: int, shocks: str, lags: str, weights: str) -> dict[str, float]:
    """RSB's RMSE over CMLE's in the last periods, fitted with them and without; and the
    `variances`, which share the fit."""
    found = self.variances(seed, lags, weights)
    models = self.robust(seed, lags, weights), self.ordinary
    for name, held_out in {"in": 0, "out": self.sample.held_out}.items():
        own, rival = (self.errors(m, shocks, held_out).loc[self.sample.test] for m in models)
        ratios = np.sqrt((own**2).mean() / (rival**2).mean()).to_numpy()
        found |= {f"{name} 1": ratios[0], f"{name} 2": ratios[1], name: ratios.max()}
    return found


def rsb(
    var: Any, start: Any, layout: Any, paths: int | None, optimal: bool, seed: int, constant: bool
) -> Any:
    return refined(exact_match(var, start, layout, optimal, constant), paths, seed)


def simulate_designs(designs: Any, samples: int, seed: int, jobs: int | None) -> dict:
    """Cells with outliers get half the samples, since the gain there is large. Each cell has its
    own random numbers, as resampling them apart assumes."""
    cells: dict = {}
    for k, (key, design) in enumerate(designs.items()):
        number = samples if key[1] == "clean" else max(samples // 2, 4)
        cells |= em.varma_monte_carlo({key: design}, number, len(designs) * seed + k, jobs)
    return cells
