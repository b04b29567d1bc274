"""Parts of a backtest and of a test of power that the book no longer uses."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from econ_models.data.index import rows_of
from econ_models.evaluation.backtest import Backtest
from econ_models.evaluation.lasting import Advantage
from econ_models.evaluation.power import resample
from econ_models.evaluation.verdicts import weakest
from econ_models.models.inputs import future_index


def without(self: Backtest, periods: Any) -> Backtest:
    """The same, less every forecast that is made in one of `periods` or aimed at one."""
    rows, known = self.forecasts, self.training.index
    index = known.append(future_index(known, rows.origin.nunique() + int(rows.step.max())))
    gone = [row for period in periods for row in rows_of(index, period)]
    origins = index.get_indexer(rows.origin)
    return replace(
        self, forecasts=rows[~(np.isin(origins, gone) | np.isin(origins + rows.step, gone))]
    )


def block_resample(count: int, horizon: int, rng: np.random.Generator) -> np.ndarray:
    return resample(count, rng, horizon)


def worst_share(self: Any, estimator: str = "RSB") -> float:
    """How much of the squared error in Phi and Theta comes from the one worst replication."""
    totals = (self.paired.loc[estimator].filter(regex="^(ar|ma)") ** 2).sum(axis=1)
    return totals.max() / totals.sum()


def lasts_in_most(readings: Iterable[Advantage]) -> str:
    """One word for many readings of one comparison, of which a few would hold by luck."""
    words = [reading.word for reading in readings]
    holding = words.count("holds") / len(words)
    if holding > 0.25:
        return "holds" if holding >= 0.75 else "partly"
    return "fails" if words.count("fails") >= len(words) / 2 else "untestable"


def lasts(cases: Iterable[Advantage]) -> str:
    """One word for several horizons, periods or countries: `partly` if only some of them hold."""
    words = {case.word for case in cases}
    return "partly" if "holds" in words and len(words) > 1 else weakest(words or ["untestable"])
