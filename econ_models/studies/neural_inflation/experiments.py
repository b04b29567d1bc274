"""The paper's design for one seed and one reading. `Grid.run` repeats each of these methods."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError
from econ_models.models.neural import NeuralAR
from econ_models.studies.neural_inflation.sample import QUARTERS_BACK, SKIPPED, Sample
from econ_models.studies.neural_inflation.scoring import HORIZONS, ORDERS, Scorer

CHANGES: dict[str, dict[str, Any]] = {
    "Validate on every second year": {"split": "years"},
    "Validate on the last third": {"split": "time"},
    "Train the winner once more": {"retrain": True},
    "Go on for six epochs before stopping": {"patience": 6},
    "Average all the networks": {"combine": "average"},
}


def unstopped(network: NeuralAR) -> NeuralAR:
    """The rival that is trained to convergence. That is slow, so it gets fewer starts."""
    return replace(network, early_stopping=False, starts=max(network.starts // 20, 1))


class Experiments:
    def __init__(self, sample: Sample, network: NeuralAR) -> None:
        self.network = network
        self._scorers: dict[tuple, Scorer] = {}
        self._fits: dict[tuple, Any] = {}
        self._ratios: dict[tuple, dict[str, np.ndarray]] = {}
        network.fit(sample.fitting).network(max(HORIZONS))  # refuses a sample that is too short
        for inflation in QUARTERS_BACK:
            for start in SKIPPED:
                rates = sample.rates(inflation, start)[: sample.test_end]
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


def summarise(ratios: np.ndarray) -> dict[str, float]:
    """From horizons by orders: each cell, each horizon's mean and worst, and the fading."""
    found: dict[str, float] = {}
    for h, row in zip(HORIZONS, ratios, strict=True):
        found |= {f"AR({p}) h{h}": ratio for p, ratio in zip(ORDERS, row, strict=True)}
        found |= {f"h{h}": row.mean(), f"worst h{h}": row.max()}
    return found | {
        "near": ratios[:2].mean(),
        "far over near": ratios[2:].mean() / ratios[:2].mean(),
    }
