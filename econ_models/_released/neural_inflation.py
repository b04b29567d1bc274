"""The neural chapter's experiments on the twelve readings of release f59db6e."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from econ_models._released.evaluation import lasts
from econ_models.errors import InputError
from econ_models.evaluation.lasting import Advantage, advantage
from econ_models.evaluation.origins import blocks
from econ_models.evaluation.power import Power, chance_and_power
from econ_models.evaluation.verdicts import Part
from econ_models.models.ar import AR
from econ_models.models.inputs import lag_matrix
from econ_models.models.neural import NeuralAR
from econ_models.parallel import run_tasks
from econ_models.studies.neural_inflation.claims import published_ratios, rules
from econ_models.studies.neural_inflation.experiments import (
    HORIZONS,
    ORDERS,
    ROWS,
    ar_errors,
    summarise,
    unstopped,
)
from econ_models.studies.neural_inflation.sample import Sample

QUARTERS_BACK = {"quarterly change": 1, "yearly change": 4}
SKIPPED = {"full sample": 0, "shifted sample": 1}
_AFTERWARDS = 600


def rates_of(
    self: Sample, inflation: str = "quarterly change", start: str = "full sample"
) -> pd.Series:
    """The series under one reading of the paper."""
    back = QUARTERS_BACK[inflation]
    summed = self.inflation.rolling(back).sum() if back > 1 else self.inflation
    return summed.iloc[back - 1 + SKIPPED[start] :]


def parts(paper: Mapping[str, Any]) -> dict[str, list[Part]]:
    """With the two halves of the claim on early stopping as one."""
    found = rules(paper)
    hardly = replace(
        found.pop("stopping_fades")[0],
        label="It hardly helps at h = 4",
        below=1.05,
        direction=(0, 1),
    )
    unit = "Percentage points moved beyond a new seed"
    little = [
        replace(part, measure=f"{part.measure} beyond seed", unit=unit)
        for part in found["settings_matter_little"]
    ]
    return found | {
        "stopping_helps": [*found["stopping_helps"], hardly],
        "settings_matter_little": little,
    }


CHANGES: dict[str, dict[str, Any]] = {
    "Validate on every second year": {"split": "years"},
    "Validate on the last third": {"split": "time"},
    "Train the winner once more": {"retrain": True},
    "Go on for six epochs before stopping": {"patience": 6},
    "Average all the networks": {"combine": "average"},
}


class Experiments:
    def __init__(self, sample: Sample, network: NeuralAR) -> None:
        self.network = network
        self._scorers: dict[tuple, Scorer] = {}
        self._fits: dict[tuple, Any] = {}
        self._ratios: dict[tuple, dict[str, np.ndarray]] = {}
        network.fit(sample.fitting).network(max(HORIZONS))  # refuses a sample that is too short
        for inflation in QUARTERS_BACK:
            for start in SKIPPED:
                rates = rates_of(sample, inflation, start)[: sample.test_end]
                scorer = Scorer(rates, len(rates[: sample.fit_end]), len(rates), network.direct)
                self._scorers[inflation, start] = scorer

    def fit(
        self,
        seed: int,
        inflation: str = "quarterly change",
        start: str = "full sample",
        **changes: Any,
    ) -> Any:
        """A network, fitted on numbered rows. Several readings share it."""
        key = (replace(self.network, seed=seed, **changes), inflation, start)
        if key not in self._fits:
            self._fits[key] = self._scorers[inflation, start].fit(key[0])
        return self._fits[key]

    def forecasts(self, seed: int, start: str) -> pd.Series:
        """Of the quarterly change in the test period, one quarter ahead."""
        scorer = self._scorers["quarterly change", start]
        return (scorer.rates - scorer.errors(self.fit(seed, start=start), 1)).iloc[scorer.fitted :]

    def _over_ars(self, fit: Any, horizon: int, rows: str, *reading: str) -> np.ndarray:
        if (key := (fit.model, horizon, *reading)) not in self._ratios:
            self._ratios[key] = self._scorers[reading].ratios(fit, horizon)
        return self._ratios[key][rows]

    def against_ars(self, seed: int, rows: str, inflation: str, start: str) -> dict[str, float]:
        """The paper's Table 1, and what the claims need of it."""
        fit = self.fit(seed, inflation, start)
        return summarise(
            np.array([self._over_ars(fit, h, rows, inflation, start) for h in HORIZONS])
        )

    def against_unstopped(self, seed: int, inflation: str, start: str) -> dict[str, float]:
        """The paper's Table 2, in the test period."""
        scorer = self._scorers[inflation, start]
        fits = [
            self.fit(seed, inflation, start),
            scorer.fit(unstopped(replace(self.network, seed=seed))),
        ]
        ratios = {}
        for h in HORIZONS:
            stopped, rival = (scorer.errors(fit, h)[scorer.test_rows(h)] for fit in fits)
            ratios[f"h{h}"] = np.nanmean(stopped**2) / np.nanmean(rival**2)
        return ratios | {"worst to h3": max(ratios["h1"], ratios["h2"], ratios["h3"])}

    def other_settings(self, seed: int, rows: str, inflation: str, start: str) -> dict[str, float]:
        """How far a change moves the mean one-quarter ratio, in percent; and beyond a new seed."""

        def move(seed_: int = seed, **changes: Any) -> float:
            try:
                fits = (
                    self.fit(seed_, inflation, start, **changes),
                    self.fit(seed, inflation, start),
                )
            except InputError:  # too many weights for this sample
                return np.nan
            new, old = (self._over_ars(fit, 1, rows, inflation, start).mean() for fit in fits)
            return 100 * abs(np.log(new / old))

        by_lags = pd.Series({p: move(lags=p) for p in ORDERS if p != self.network.lags})
        flips = (by_lags.index - self.network.lags) % 2 == 1
        moves = {
            "seed": np.mean([move(seed + 1), move(seed + 2)]),
            "activation": np.mean([move(activation=name) for name in ("logistic", "relu")]),
            "lags": by_lags.mean(),
            "lags, other seasons": by_lags[flips].mean(),
            "lags, same seasons": by_lags[~flips].mean(),
        }
        return moves | {
            f"{k} beyond seed": moves[k] - moves["seed"] for k in ("activation", "lags")
        }

    def other_choices(self, seed: int, start: str) -> dict[str, float]:
        """The mean ratio in the test period, one and two quarters ahead, under each of CHANGES."""
        found, reading = {}, ("quarterly change", start)
        for name, changes in {"Alternate quarters, as in the paper": {}, **CHANGES}.items():
            fit = self.fit(seed, *reading, **changes)
            for h in (1, 2):
                found[f"{name} h{h}"] = self._over_ars(fit, h, "test period", *reading).mean()
        return found


class Scorer:
    """Scores networks that are fitted on the first `fitted` rows of a series, up to row `tested`.

    The autoregressions are estimated on all the fitting rows. When the validation rows are scored
    they are estimated on the training rows alone, so that neither side was fitted to its score.
    """

    def __init__(self, rates: pd.Series, fitted: int, tested: int, direct: bool) -> None:
        self.rates, self.fitted, self.tested, self.direct = rates, fitted, tested, direct
        # Numbered rows are quicker than periods, and thousands of networks are fitted.
        self._y = rates.to_numpy()
        self._fitting = pd.Series(self._y[:fitted], name=rates.name)
        self._ars: dict[tuple, np.ndarray] = {}

    def fit(self, network: Any) -> Any:
        return network.fit(self._fitting)

    def errors(self, fit: Any, horizon: int) -> np.ndarray:
        return self._y - fit.predict(lag_matrix(self._y, fit.model.lags, horizon - 1), horizon)

    def test_rows(self, horizon: int) -> np.ndarray:
        """Those whose origin is not before the end of the fit."""
        row = np.arange(len(self.rates))
        return (row >= self.fitted + horizon - 1) & (row < self.tested)

    def ratios(self, fit: Any, horizon: int) -> dict[str, np.ndarray]:
        """For each set of rows, the network's mean squared error over that of each AR."""
        own, row = self.errors(fit, horizon), np.arange(len(self.rates))
        fitting = row < self.fitted
        validation = np.zeros(len(row), bool)
        validation[fit.network(horizon).validation.to_numpy()] = True
        scored_and_fitted = {
            "test period": (self.test_rows(horizon), fitting),
            "validation rows": (validation, fitting & ~validation & ~np.isnan(own)),
            "all fitting rows": (fitting, fitting),
            "afterwards": (row >= self.tested, fitting),
        }
        ratios = {}
        for name, (scored, fitted_on) in scored_and_fitted.items():
            rivals = self._ar_errors(fitted_on, horizon)
            if (scored := scored & ~np.isnan(own + rivals.sum(axis=1))).any():
                ratios[name] = (own[scored] ** 2).mean() / (rivals[scored] ** 2).mean(axis=0)
        return ratios

    def _ar_errors(self, fitted_on: np.ndarray, horizon: int) -> np.ndarray:
        if (key := (fitted_on.tobytes(), horizon)) not in self._ars:
            self._ars[key] = ar_errors(self._y, fitted_on, horizon, self.direct)
        return self._ars[key]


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
            ("quarterly change", rates_of(sample, start=start), sample.fit_end, rivals | cured),
            ("yearly change", rates_of(sample, "yearly change", start), judged_from, rivals),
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


def by_choice(ours: pd.DataFrame) -> pd.DataFrame:
    """From a row for each start to a row for each way of training."""
    names = pd.MultiIndex.from_tuples([name.rsplit(" h", 1) for name in ours.columns])
    table = ours.set_axis(names, axis=1).T.unstack(sort=False).swaplevel(axis=1).sort_index(axis=1)
    return table.rename(columns="h = {}".format, level=0).rename_axis(columns=[None, None])


def seasons(sample: Sample, experiments: Experiments, seeds: list[int]) -> dict[str, pd.DataFrame]:
    """By start, for each quarter of the year: whether the one-quarter network `trains` on it, and
    in the test period its mean `forecast` over the seeds, with the mean `outcome`."""
    test, found = sample.test, {}
    for start in SKIPPED:
        forecast = sum(experiments.forecasts(seed, start) for seed in seeds) / len(seeds)
        table = pd.DataFrame({"forecast": forecast, "outcome": test}).groupby(sample.quarter).mean()
        rows = experiments.fit(seeds[0], start=start).network().validation
        held_out = sample.quarter[rates_of(sample, start=start).index[rows]]
        found[start] = table.assign(trains=~table.index.isin(held_out))
    return found
