"""The robust paper's Monte Carlo: three estimators of a known VARMA, with and without outliers."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError, caught_warnings, check_count
from econ_models.models.varma.model import VARMA
from econ_models.models.varma.outliers import find_outliers
from econ_models.models.varma.search import runs_away
from econ_models.parallel import run_tasks, task_rng

ESTIMATORS = ("CMLE", "RSB", "Adjusted CMLE")


@dataclass(frozen=True)
class Design:
    """A VARMA with Sigma = I. `outlier` is added to every series in 5% of the periods."""

    ar: Any = ()
    ma: Any = ()
    periods: int = 200
    outlier: float = 0
    random_places: bool = False

    def sample(self, rng: np.random.Generator) -> pd.DataFrame:
        data = VARMA.simulate(self.ar, self.ma, None, self.periods, int(rng.integers(2**32)))
        places = np.arange(9, self.periods, 20)
        if self.random_places:
            places = rng.choice(self.periods, len(places), replace=False)
        return data + self.outlier * np.bincount(places, minlength=self.periods)[:, None]


@dataclass(frozen=True, eq=False)
class MonteCarlo:
    """Each table has a row for each estimator and replication, and a column for each parameter.

    `errors` are the estimates less the truth. They and `bse` are NaN for a fit that failed, did not
    converge, or ran away in the data's own units. `on_boundary` marks the kept fits that ended at
    the edge of the allowed region.
    """

    errors: pd.DataFrame
    bse: pd.DataFrame
    on_boundary: pd.Series

    @property
    def failed(self) -> pd.Series:
        return self.errors.isna().all(axis=1).groupby("estimator", sort=False).sum()

    @property
    def paired(self) -> pd.DataFrame:
        """`errors` in the replications where no estimator failed. Every score rests on these."""
        whole = self.errors.notna().all(axis=1).groupby("replication").transform("all")
        return self.errors[whole]

    def squared(self, statistic: str = "mean") -> pd.DataFrame:
        """The "mean" or "median" squared error, or the mean's standard error, "sem"."""
        return (self.paired**2).groupby("estimator", sort=False).agg(statistic).T

    def efficiency(self, estimator: str = "RSB") -> tuple[float, float]:
        """CMLE's MSE over the estimator's, summed over Phi and Theta, and its standard error."""
        totals = (self.paired.filter(regex="^(ar|ma)") ** 2).sum(axis=1)
        both = totals.unstack("estimator")[["CMLE", estimator]].to_numpy()
        ratio = both[:, 0].mean() / both[:, 1].mean()
        spread = (both[:, 0] - ratio * both[:, 1]).std(ddof=1) / both[:, 1].mean()
        return ratio, spread / np.sqrt(len(both))

    def coverage(self) -> pd.DataFrame:
        """The share of 95% intervals that hold the truth."""
        inside = (self.errors.abs() < 1.96 * self.bse).astype(float).where(self.errors.notna())
        return inside.groupby("estimator", sort=False).mean().T


def varma_monte_carlo(
    designs: Mapping[Any, Design],
    replications: int = 200,
    seed: int = 0,
    jobs: int | None = None,
    **rsb_settings: Any,
) -> dict[Any, MonteCarlo]:
    """Fit each estimator to the same samples. RSB has a VAR(10) unless `rsb_settings` differ."""
    check_count("replications", replications, least=2)
    tasks = [(design, number) for design in designs.values() for number in range(replications)]
    work = partial(_replicate, seed, rsb_settings, ESTIMATORS)
    done = iter(run_tasks(work, tasks, "Monte Carlo", jobs))
    return {name: _collected([next(done) for _ in range(replications)]) for name in designs}


def one_cell(design: Design, replications: int, seed: int) -> MonteCarlo:
    """A quicker experiment, for one run of a grid. Its RSB fits share their simulated draws, and
    clean data gets no adjusted CMLE."""
    estimators, settings = ESTIMATORS[: 2 + bool(design.outlier)], {"seed": seed + 1}
    return _collected(
        [_replicate(seed, settings, estimators, (design, k)) for k in range(replications)]
    )


def pooled(cells: Sequence[MonteCarlo]) -> MonteCarlo:
    """Independent experiments on one design, of one size, as a single one."""
    size = len(cells[0].errors.index.unique("replication"))
    tables = (
        pd.concat(
            [
                getattr(cell, name).rename(lambda k, n=n: k + n * size, level="replication")
                for n, cell in enumerate(cells)
            ]
        )
        for name in ("errors", "bse", "on_boundary")
    )
    return MonteCarlo(*tables)


def _collected(replications: Sequence[dict[tuple, tuple]]) -> MonteCarlo:
    fits = {key: fit for each in replications for key, fit in each.items()}
    index = pd.MultiIndex.from_tuples(fits, names=["estimator", "replication"])
    errors, bse, edge = (pd.DataFrame(list(x), index) for x in zip(*fits.values(), strict=True))
    return MonteCarlo(errors, bse, edge[0].rename())


def _replicate(
    seed: int, settings: dict, estimators: Sequence[str], task: tuple[Design, int]
) -> dict[tuple, tuple]:
    design, number = task
    data = design.sample(rng := task_rng(seed, number))
    size, ar, ma = data.shape[1], np.ravel(design.ar), np.ravel(design.ma)
    truth = np.r_[ar, ma, np.eye(size)[np.tril_indices(size)]]
    plain = VARMA(len(ar) // size**2, len(ma) // size**2, constant=False)
    usual: dict[str, Any] = {"auxiliary_lags": 10, "seed": int(rng.integers(2**32))}
    robust = replace(plain, method="rsb", **usual | settings)
    fits: dict[tuple, tuple] = {(name, number): ({}, {}, False) for name in estimators}
    for name, model in zip(estimators, (plain, robust, plain), strict=False):
        with caught_warnings(), suppress(InputError):
            fit = model.fit(find_outliers(data).adjusted if "Adjusted" in name else data)
            if fit.converged and not runs_away(fit.ar, fit.ma):
                numbers = fit.params.to_numpy() - truth, fit.bse.to_numpy()
                named = (dict(zip(fit.params.index.tolist(), x, strict=True)) for x in numbers)
                fits[name, number] = *named, fit.on_boundary
    return fits
