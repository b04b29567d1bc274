"""The estimators, refitted as they step through the years after the study."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import econ_models as em
from econ_models.evaluation.lasting import LEVEL, Advantage
from econ_models.evaluation.origins import Block, blocks
from econ_models.evaluation.power import Power, resamples
from econ_models.parallel import run_tasks, task_rng
from econ_models.studies.robust_varma.experiments import (
    AS_IT_IS,
    CLEANED,
    SHOCKS,
    forecasting,
    quietly,
)
from econ_models.studies.robust_varma.sample import Sample

WAYS = list(itertools.product(SHOCKS, (AS_IT_IS, CLEANED)))


@dataclass(frozen=True, eq=False)
class Later:
    """One-step `errors` in percent of the last price, and whether the 95% interval `covered` the
    outcome. Each is (seed, period, series), under the key (model's name, shocks, past).

    `fits` describes every fit, and `refit` numbers the one that each period's forecast came from.
    A fit serves for `every` periods, so the tests let errors move together for that long.
    """

    errors: dict[tuple, np.ndarray]
    covered: dict[tuple, np.ndarray]
    walk: pd.DataFrame
    fits: pd.DataFrame
    refit: np.ndarray
    every: int

    def advantage(
        self,
        own: tuple,
        rival: tuple | None,
        measure: str,
        series: int,
        published: float | None = None,
        seed: int = 0,
    ) -> Advantage:
        """Over the random walk if there is no `rival`. `published` is a ratio of variances."""
        power = 2 if measure == "squared errors" else 1
        both = self.errors[own], self.errors[rival] if rival else self.walk.to_numpy()[None]
        losses = [pd.DataFrame(np.abs(e[..., series]) ** power).mean().to_numpy() for e in both]
        size = published and published ** (power / 2)
        compare: Any = median_advantage if "median" in measure else em.advantage
        return compare(*losses, self.every, published=size, seed=seed)

    def resonance(self, name: Any) -> dict[str, Any]:
        """What the fits of which the library warned did to a model's forecasts."""
        fits = self.fits.loc[[name]]
        warned = fits[fits.resonates]
        squares = self.errors[(name, *WAYS[0])] ** 2
        spoilt = fits.resonates.unstack("refit").to_numpy(bool)[:, self.refit]
        walk = np.broadcast_to(self.walk.to_numpy() ** 2, squares.shape)
        return {
            "fits": len(warned),
            "of": len(fits),
            "periods": self.walk[spoilt.any(axis=0)],
            "root": warned.root.median(),
            "share": np.nansum(squares[spoilt]) / np.nansum(squares),
            "with": np.sqrt(np.nansum(squares) / walk.sum()),
            "without": np.sqrt(np.nansum(squares[~spoilt]) / walk[~spoilt].sum()),
        }


def median_advantage(
    losses: np.ndarray,
    rival_losses: np.ndarray,
    horizon: int = 1,
    published: float | None = None,
    seed: int = 0,
) -> Advantage:
    """Like `advantage`, for the ratio of two medians. The interval is from redrawn blocks."""
    both = np.column_stack([losses, rival_losses])
    both, rng = both[~np.isnan(both).any(axis=1)], task_rng(seed, 2)
    if len(both) < 4 or not np.median(both, axis=0).all():
        return Advantage(np.nan, np.nan, np.nan, np.nan, len(both), published)
    rows = resamples(500, len(both), rng, horizon)
    ratio, draws = (
        float(np.divide(*np.median(both, axis=0))),
        np.divide(*np.median(both[rows], axis=1).T),
    )
    lower, upper = np.quantile(draws, [LEVEL, 1 - LEVEL]).tolist()
    chance, power = (
        float(np.mean(size * draws * upper < ratio**2)) for size in (1, published or 1)
    )
    return Advantage(
        ratio,
        lower,
        upper,
        float(np.mean(draws >= 1)),
        len(both),
        published,
        Power(chance, power, len(draws)),
    )


def step_through(
    sample: Sample,
    models: Mapping[Any, em.VARMA],
    seeds: Sequence[int],
    refits: int,
    jobs: int | None = None,
) -> Later:
    """After the study if the data goes on, or else over its last periods. Each fit has a window as
    long as the sample before the first forecast."""
    prices, first, every, scored, tasks = plan_of_refits(sample, refits)
    done = run_tasks(partial(_forecast, models, seeds), tasks, "Refits", jobs)

    rows = prices.index.get_indexer(scored) - first
    outcomes, before = (each.loc[scored] for each in (prices, prices.shift()))
    actual, errors, covered = outcomes.to_numpy(), {}, {}
    for key in done[0][0]:
        made, lower, upper = np.concatenate([each[0][key] for each in done], axis=2)[:, :, rows]
        errors[key] = 100 * (actual - made) / before.to_numpy()
        covered[key] = np.where(np.isnan(made), np.nan, (lower < actual) & (actual < upper))
    fits = pd.concat([each[1] for each in done], keys=range(len(done)), names=["refit"])
    fits = fits.reorder_levels(["model", "seed", "refit"]).sort_index()
    return Later(errors, covered, 100 * (outcomes - before) / before, fits, rows // every, every)


def plan_of_refits(sample: Sample, refits: int) -> tuple:
    """The prices, the first row forecast, the rows to a fit, the periods scored, and the blocks."""
    span = sample.longer or sample.study
    prices, first = span.prices, len(sample.study.prices) - (not sample.longer) * sample.held_out
    first += prices.index.get_loc(sample.study.prices.index[0])
    every, scored = -(-(len(prices) - first) // refits), span.scorable(prices.index[first:])
    return prices, first, every, scored, blocks(prices, prices.index[first - 1], every, first)


def _forecast(models: Mapping[Any, em.VARMA], seeds: Sequence[int], block: Block) -> tuple:
    """Forecasts and both ends of their intervals, as (3, seed, period, series); and the fits."""
    found, fits = {}, {}
    for name, model in models.items():
        robust = model.method == "rsb"
        own = [
            int(task_rng(seed, block.origin).integers(2**31))
            for seed in seeds[: None if robust else 1]
        ]
        ways = WAYS[:1] if model.log else WAYS[:: 1 if robust else 2]
        for way in ways:
            found[name, *way] = np.full((3, len(own), len(block.seen), 2), np.nan)
        for k, seed in enumerate(own):
            try:
                fit = quietly(replace(model, seed=seed), block.past)
            except em.InputError:  # a price that was pegged or exploded in this window
                fits[name, k] = (False, False, np.nan, np.nan)
                continue
            moves = np.multiply.outer([0, -1.96, 1.96], np.sqrt(fit.sigma.diagonal()))[:, None]
            for way in ways:
                made = block.forecasts(forecasting(fit, *way)).to_numpy()
                found[name, *way][:, k] = made * np.exp(moves) if model.log else made + moves
            root = max(np.linalg.eigvals(fit.ma[0]), key=abs).real
            fits[name, k] = (
                fit.converged,
                forecasting(fit, "zero start", AS_IT_IS).resonates,
                root,
                fit.sigma.trace(),
            )
    table = pd.DataFrame(
        list(fits.values()), columns=["converged", "resonates", "root", "variance"]
    )
    return found, table.set_axis(pd.MultiIndex.from_tuples(fits, names=["model", "seed"]))
