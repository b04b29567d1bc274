"""A ranking that neither one exploding forecast nor one series can decide."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from econ_models.data.selection import long_series
from econ_models.errors import InputError
from econ_models.evaluation import real_time
from econ_models.evaluation.comparison import model_confidence_set
from econ_models.evaluation.power import resample
from econ_models.parallel import task_rng
from econ_models.studies.contest.run import Contest

DEFAULT, RIVAL, PICKING = "Default forecast", "AR", "Past winner"
LEAST_ROWS = 26


def entered(panel: pd.DataFrame, origins: int, most: int | None, keep: str | None) -> pd.DataFrame:
    """The series that are long enough, or `most` of them at even steps, with `keep` among them."""
    panel = long_series(panel, LEAST_ROWS + origins)
    picked = panel.columns[
        np.linspace(0, panel.shape[1] - 1, most or panel.shape[1]).round().astype(int)
    ]
    return panel.loc[:, panel.columns.isin([*picked, keep])]


def to_common_end(panel: pd.DataFrame) -> pd.DataFrame:
    """Up to three last periods are given up, so that series that were published later can enter."""
    return panel.loc[: panel.iloc[-4:].count(axis=1)[::-1].idxmax()]


@dataclass(frozen=True, eq=False)
class Ranking:
    """Errors are in logs for a series that is `positive`, so that its large years do not decide."""

    run: Contest
    positive: np.ndarray
    seed: int

    @cached_property
    def errors(self) -> np.ndarray:
        """Absolute errors as (origin, step, series, method), with the past winner's last."""
        with np.errstate(invalid="ignore", divide="ignore"):
            logs = np.log(self.run.actual[..., None] / self.run.forecasts)
        errors = np.abs(np.where(self.positive[:, None], logs, self.run.errors))
        made = np.isfinite(errors)
        # A method that makes no usable forecast is charged the worst error of those that do.
        errors = np.where(
            made, errors, np.fmax.reduce(np.where(made, errors, np.nan), -1, keepdims=True)
        )
        picked = np.empty(errors.shape[:3])
        for k in range(errors.shape[2]):
            picks = real_time.past_winners(errors[:, :, k], made[:, 0, k], default=-1)
            picked[:, :, k] = errors[np.arange(len(errors)), :, k, picks]
        return np.concatenate([errors, picked[..., None]], axis=-1)

    @property
    def methods(self) -> list[str]:
        return [*self.run.methods, PICKING]

    def ratios(self, origins: np.ndarray | slice = slice(None), power: int = 1) -> pd.DataFrame:
        """Each series' mean error by each method, over its error by the AR."""
        if RIVAL not in self.methods:
            raise InputError("The AR could not be fitted to any series. Check that they move.")
        totals = pd.DataFrame(
            np.nansum(self.errors[origins] ** power, (0, 1)), self.run.scale.index, self.methods
        )
        return totals.div(totals[RIVAL].where(totals[RIVAL] > 0), axis=0)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The median of those ratios, best first. Its 80% interval redraws origins and series."""
        rng, (origins, steps, series, _) = task_rng(self.seed, 2), self.errors.shape
        draws = pd.DataFrame(
            self.ratios(resample(origins, rng, steps + 1)).iloc[resample(series, rng)].median()
            for _ in range(300)
        )
        table = {
            "ratio": self.ratios().median(),
            "lower": draws.quantile(0.1),
            "upper": draws.quantile(0.9),
        }
        return pd.DataFrame(table).sort_values("ratio")

    def results(self) -> pd.DataFrame:
        """All that is known of each method, best first."""
        ratios, run = self.ratios(), self.run
        columns = {
            "Median series": self.table.ratio,
            "Ahead of the AR (% of series)": 100 * (ratios < 1).mean(),
            "Worst series": ratios.max(),
            "In the 90% set": self.confidence_set().included,
            "80% interval covers (%)": 100 * run.table(real_time.covered(run.errors, 0.8)).mean(),
            "No forecast (%)": pd.Series(
                100 * np.isnan(run.forecasts[:, 0]).mean((0, 1)), run.methods
            ),
        }
        return pd.DataFrame(columns).loc[self.table.index]

    def confidence_set(self, series: str | None = None) -> pd.DataFrame:
        """For one-step errors, capped at five times the AR's mean and averaged over the series."""
        usual = self.errors[:, 0, :, self.methods.index(RIVAL)].mean(axis=0)
        losses = np.minimum(self.errors[:, 0] / np.where(usual > 0, usual, np.inf)[:, None], 5)
        losses = losses[:, self.run.scale.index == series] if series else losses
        return model_confidence_set(
            pd.DataFrame(losses.mean(axis=1), columns=self.methods), seed=self.seed
        )
