"""The paper's design for one seed and one reading. `Grid.run` repeats each of these methods."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError
from econ_models.models.inputs import iterate, lag_matrix
from econ_models.models.neural import NeuralAR
from econ_models.studies.neural_inflation.sample import QUARTERS_BACK, SKIPPED, Sample

CHANGES: dict[str, dict[str, Any]] = {
    "Validate on every second year": {"split": "years"},
    "Validate on the last third": {"split": "time"},
    "Train the winner once more": {"retrain": True},
    "Go on for six epochs before stopping": {"patience": 6},
    "Average all the networks": {"combine": "average"},
}
HORIZONS = (1, 2, 3, 4)
ORDERS = tuple(range(1, 9))
ROWS = ("test period", "validation rows", "all fitting rows")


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


def ar_errors(y: np.ndarray, fitted_on: np.ndarray, horizon: int, direct: bool) -> np.ndarray:
    """The errors of AR(1) to AR(8) by row, each estimated on the rows flagged in `fitted_on`."""
    errors = np.empty((len(y), len(ORDERS)))
    for column, order in enumerate(ORDERS):
        design = np.column_stack([np.ones(len(y)), lag_matrix(y, order, (horizon - 1) * direct)])
        rows = fitted_on & ~np.isnan(y + design.sum(axis=1))
        fit = np.linalg.lstsq(design[rows], y[rows])[0]
        errors[:, column] = y - iterate(
            lambda x, fit=fit: fit[0] + x @ fit[1:],
            lag_matrix(y, order, horizon - 1),
            1 if direct else horizon,
        )
    return errors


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
