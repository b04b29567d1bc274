"""Forecasts at rolling origins, from the end of the paper's fitting sample to that of the data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError
from econ_models.evaluation.lasting import Advantage, advantage, lasts
from econ_models.evaluation.origins import blocks
from econ_models.models.ar import AR
from econ_models.models.neural import NeuralAR
from econ_models.parallel import run_tasks
from econ_models.studies.neural_inflation.experiments import HORIZONS, ORDERS, unstopped
from econ_models.studies.neural_inflation.sample import QUARTERS_BACK, SKIPPED, Sample

ARS = [f"AR({p})" for p in ORDERS]
RECENT = "quarterly change, fitted from 1990"
_LEAST_LATER = 20
_NEEDED = {"Not stopped": (1, 2, 3), "Network, validated on years": (1, 2)}


def rolling_errors(
    model: Any, rates: pd.Series, first_origin: Any, refit: int, horizons: tuple = HORIZONS
) -> pd.DataFrame:
    """Errors by period and horizon, as `backtest` gives them, but a block of origins at a time."""
    fits = [(block, model.fit(block.past)) for block in blocks(rates, first_origin, refit)]
    made = {h: pd.concat(block.forecasts(fit, h) for block, fit in fits) for h in horizons}
    return pd.DataFrame(made).loc[: rates.index[-1]].rsub(rates, axis=0).dropna(how="all")


@dataclass(frozen=True, eq=False)
class Rolling:
    """`losses` are squared errors by period, with columns (series, method, start, horizon).

    A network's are averaged over its seeds. `judged` is the period that decides what lasts: the
    quarters after the paper's test, or all of them if those are few.
    """

    losses: pd.DataFrame
    judged: pd.Index
    seed: int

    def against(
        self,
        rival: str,
        horizons: Sequence[int],
        series: str = "quarterly change",
        published: float | None = None,
        method: str = "Network",
    ) -> Advantage:
        """On the losses averaged over both starts and over `horizons`."""
        own, other = (
            self.losses[series, name].loc[:, (slice(None), list(horizons))].mean(axis=1)
            for name in (method, rival)
        )
        pair = own.reindex(self.judged), other.reindex(self.judged)
        return advantage(*pair, max(horizons), published, seed=self.seed)

    def cases(self, paper: Mapping[str, Any]) -> dict[str, dict[tuple, Advantage]]:
        """The comparisons that say whether each claim lasts, and two that check them."""
        printed, stopping = paper["over_ar"]["AR(5)"], np.mean(paper["over_not_stopped"][:3])

        def over_ar5(heading: str, series: str, method: str = "Network") -> dict[tuple, Advantage]:
            return {
                (heading, f"h = {h}"): self.against("AR(5)", [h], series, printed[h - 1], method)
                for h in (1, 2)
            }

        checks = over_ar5("validated on years", "quarterly change", "Network, validated on years")
        if RECENT in self.losses:
            checks |= over_ar5("fitted from 1990 only", RECENT)
        return {
            "beats_ar": {k: v for s in QUARTERS_BACK for k, v in over_ar5(s, s).items()},
            "checks": checks,
            "stopping_helps": {
                (s,): self.against("Not stopped", [1, 2, 3], s, stopping) for s in QUARTERS_BACK
            },
        }

    def words(self, cases: dict[str, dict[tuple, Advantage]]) -> dict[str, str]:
        """Whether each claim lasts."""
        near = beats = lasts(cases["beats_ar"].values())
        if beats == "holds":  # losing to the AR(5) settles it, but a winner must beat all eight
            beats = lasts(
                self.against(a, [h], s) for a in ARS for h in (1, 2) for s in QUARTERS_BACK
            )
        fades = near  # an advantage must last before it can fade
        if near == "holds":
            pairs = [
                [self.against("AR(5)", hs, s) for hs in ([1, 2], [3, 4])] for s in QUARTERS_BACK
            ]
            fades = "holds" if all(far.lower > close.ratio for close, far in pairs) else "partly"
        stopping = lasts(cases["stopping_helps"].values())
        return {"beats_ar": beats, "fades": fades, "stopping_helps": stopping}

    def over_ars(self, periods: pd.Index) -> pd.DataFrame:
        """Starts by horizons: the network's error over an AR's, averaged over the eight ARs."""
        mse = self.losses["quarterly change"].reindex(periods).mean().unstack("horizon")
        return mse.loc["Network"] * (1 / mse.loc[ARS]).mean()

    def table(self, periods: dict[str, pd.Index]) -> pd.DataFrame:
        """Each method's mean squared error for the quarterly change, over that of the AR(5)."""
        losses, columns = self.losses["quarterly change"], {}
        for name, index in periods.items():
            mse = losses.reindex(index).mean().unstack("horizon")
            columns[name] = mse / mse.loc["AR(5)"].iloc[0]
        table = pd.concat(columns, axis=1)
        starts = table.groupby(level="method").transform("size") > 1
        names = [f"{m}, {s}" if starts[m, s] else m for m, s in table.index]
        return (
            table.set_axis(names)
            .drop("AR(5)")
            .rename(columns="h = {}".format, level=1)
            .rename_axis(columns=[None, None])
        )


def roll(
    sample: Sample, network: NeuralAR, seeds: list[int], refit: int, jobs: int | None = None
) -> Rolling:
    later = len(sample.later) >= _LEAST_LATER
    judged_from = sample.test_end if later else sample.fit_end
    tasks: list[tuple] = []
    for start, skipped in SKIPPED.items():
        rivals = {} if skipped else {"Not stopped": unstopped(network)}  # it has no split to swap
        cured = {"Network, validated on years": replace(network, split="years")}
        studies = [
            ("quarterly change", sample.rates(start=start), sample.fit_end, rivals | cured),
            ("yearly change", sample.rates("yearly change", start), judged_from, rivals),
        ]
        if later and sample.papers_dates:
            studies.append((RECENT, sample.inflation["1990Q1":].iloc[skipped:], judged_from, {}))
        for series, rates, origin, others in studies:
            models = {
                (name, seed): replace(model, seed=seed)
                for name, model in {"Network": network, **others}.items()
                for seed in seeds
            }
            for name, order in [] if skipped else zip(ARS, ORDERS, strict=True):
                models[name, 0] = AR(order, direct=network.direct)  # type: ignore[assignment]
            for (name, seed), model in models.items():
                horizons = (1, 2) if series == RECENT else _NEEDED.get(name, HORIZONS)
                tasks.append(((series, name, start, seed), model, rates, origin, horizons))
    done = run_tasks(partial(_squared, refit), tasks, "Rolling origins", jobs, threads=True)
    losses = pd.concat(done, axis=1, keys=[task[0] for task in tasks])

    rates, simple = sample.inflation, {}
    for h in HORIZONS:
        simple["Same quarter last year", h] = rates.shift(4)
        simple["Mean of four quarters", h] = rates.rolling(4).mean().shift(h)
    for (name, h), forecast in simple.items():
        errors = (rates - forecast)[sample.fit_end + h :]
        losses["quarterly change", name, "full sample", 0, h] = errors**2
    losses.columns.names = ["series", "method", "start", "seed", "horizon"]
    losses = losses.T.groupby(level=["series", "method", "start", "horizon"]).mean().T
    return Rolling(losses.sort_index(), rates[judged_from + 1 :].index, network.seed)


def _squared(refit: int, task: tuple) -> pd.DataFrame:
    _, model, rates, origin, horizons = task
    try:
        return rolling_errors(model, rates, origin, refit, horizons) ** 2
    except InputError:  # this reading leaves too few rows
        return pd.DataFrame(index=rates[origin + 1 :].index, columns=horizons, dtype=float)
