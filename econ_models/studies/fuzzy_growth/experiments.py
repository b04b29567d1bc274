"""The three methods under each reading of the paper: on its test years, and on other samples."""

import itertools
import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import InputError, ModelWarning
from econ_models.evaluation.accuracy import accuracy
from econ_models.models.anfis import ANFIS
from econ_models.models.arima import ARIMA
from econ_models.models.fuzzy import FuzzyARIMA, Programme
from econ_models.parallel import run_tasks
from econ_models.studies.fuzzy_growth.sample import Sample

# The first of each pair is the reading that comes closest to the paper's equation 29.
OPTIONS = {
    "left": ("growth less the residual", "growth itself"),
    "regressors": ("absolute", "signed"),
    "centres": ("not negative", "free"),
    "objective": ("weighted", "total"),
}
READINGS = list(itertools.product(*OPTIONS.values()))
CLOSEST, TEXTBOOK = READINGS[0], ("growth itself", "signed", "free", "weighted")
EPOCHS = {"10 epochs": 10, "100 epochs": 100, "500 epochs": 500}
USUAL = "100 epochs"


@dataclass(frozen=True)
class Methods:
    order: tuple[int, int, int]
    level: float

    def __post_init__(self) -> None:
        self.fuzzy(*CLOSEST)  # refuses a wrong order or level

    def fuzzy(self, left: str, regressors: str, centres: str, objective: str) -> FuzzyARIMA:
        switches = Programme(left != "growth itself", regressors == "absolute", centres != "free")
        return FuzzyARIMA(self.order, self.level, objective, switches)

    def fit(self, past: pd.Series, epochs: Any = EPOCHS) -> dict[Any, Any]:
        """The ARIMA, a fuzzy ARIMA for each reading, and an ANFIS for each length of training."""
        arima = ARIMA(self.order).fit(past)
        fits: dict[Any, Any] = {reading: self.fuzzy(*reading).fit_to(arima) for reading in READINGS}
        return (
            {"ARIMA": arima}
            | fits
            | {name: ANFIS(epochs=EPOCHS[name]).fit(past) for name in epochs}
        )


def _numbered(growth: pd.Series) -> pd.Series:
    """Without its periods, which would slow each of many hundreds of fits."""
    return pd.Series(growth.to_numpy(), name=growth.name)


def one_step(fits: dict[Any, Any], series: pd.Series) -> dict[Any, pd.Series]:
    """Each fit's forecast of every year from the years before it, with its parameters fixed."""
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # ANFIS extrapolates
        return {name: fit.apply(series).fitted for name, fit in fits.items()}


class Design:
    """The paper's own experiment. `Grid.run` repeats its methods."""

    def __init__(self, sample: Sample, methods: Methods) -> None:
        self.fits = methods.fit(sample.fitting)
        forecasts = one_step(self.fits, sample.growth)
        self.forecasts = {name: each[sample.test.index] for name, each in forecasts.items()}
        with warnings.catch_warnings(action="ignore", category=ModelWarning):  # MAPE at a zero
            self.scores = {
                name: accuracy(sample.test, each.to_frame()).iloc[0]
                for name, each in self.forecasts.items()
            }

    def fuzzy_against_rivals(self, **reading: str) -> dict[str, float]:
        """Its error over each rival's, on the measure that suits it least."""
        own = self.scores[tuple(reading.values())]
        anfis = pd.DataFrame([self.scores[name] for name in EPOCHS]).median()
        worst = {
            "over ARIMA": (own / self.scores["ARIMA"]).max(),
            "over ANFIS": (own / anfis).max(),
        }
        return worst | {"RMSE": own.RMSE}

    def anfis_against_arima(self, epochs: str) -> dict[str, float]:
        return {"over ARIMA": self.scores[epochs].RMSE / self.scores["ARIMA"].RMSE}

    def three(self, found: dict[Any, Any]) -> pd.DataFrame:
        """A column for each of the paper's methods, at our closest reading."""
        names = {"ARIMA": "ARIMA", "Fuzzy ARIMA": CLOSEST, "ANFIS": USUAL}
        return pd.DataFrame({name: found[key] for name, key in names.items()})


@dataclass(frozen=True, eq=False)
class Rolling:
    """`losses` are each method's squared errors by year, and `bands` how two intervals fared."""

    losses: dict[Any, pd.Series]
    bands: pd.DataFrame
    unsettled: int


def roll(growth: pd.Series, methods: Methods, origins: int, jobs: int | None = None) -> Rolling:
    """Refit everything before each of the last years, and forecast that year."""
    count = max(min(origins, len(growth) - 16), 4)
    ends = range(len(growth) - count, len(growth))
    done = run_tasks(partial(_forecast_year, _numbered(growth), methods), ends, "Origins", jobs)
    outcomes = growth.iloc[-count:]
    losses = {name: (outcomes - [each[0][name] for each in done]) ** 2 for name in done[0][0]}
    bands = pd.concat(each[1] for each in done).groupby(level=0, sort=False).mean()
    return Rolling(losses, bands, sum(not each[2] for each in done))


def _forecast_year(
    growth: pd.Series, methods: Methods, end: int
) -> tuple[dict, pd.DataFrame, bool]:
    past, outcome = growth.iloc[:end], growth.iloc[end]
    fits = methods.fit(past)
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        forecasts = {name: fit._forecast(1)[0] for name, fit in fits.items()}
    edges = {
        "Fuzzy band, our closest reading": fits[CLOSEST].band(1),
        "Fuzzy band, the textbook's programme": fits[TEXTBOOK].band(1),
        "ARIMA, 95% interval": fits["ARIMA"].interval(1),
    }
    bands = pd.DataFrame(
        [
            (100 * (low.item() <= outcome <= high.item()), (high - low).item())
            for low, high in edges.values()
        ],
        list(edges),
        ["Outcomes covered (%)", "Mean width"],
    )
    simple = {"Mean": past.mean(), "Last year": past.iloc[-1]}
    return forecasts | simple, bands, fits["ARIMA"].converged


class Windows:
    """The same last years, forecast from samples of several lengths, refitted every fourth year."""

    def __init__(
        self, growth: pd.Series, methods: Methods, scored: int, count: int, jobs: int | None = None
    ) -> None:
        first = len(growth) - scored
        self.lengths = np.unique(np.linspace(12, first, count).round().astype(int))
        self.losses: dict[tuple, list[float]] = {}
        tasks = list(itertools.product(self.lengths, range(first, len(growth), 4)))
        done = run_tasks(
            partial(self._squared_errors, _numbered(growth), methods), tasks, "Windows", jobs
        )
        for (length, _), found in zip(tasks, done, strict=True):
            for name, losses in found.items():
                self.losses.setdefault((name, length), []).extend(losses)

    @staticmethod
    def _squared_errors(growth: pd.Series, methods: Methods, task: tuple) -> dict[Any, np.ndarray]:
        length, origin = task
        known = growth.iloc[origin - length : origin + 4]
        try:
            fits = methods.fit(known.iloc[:length], [USUAL])
            with warnings.catch_warnings(action="ignore", category=ModelWarning):
                forecasts = {name: fit.apply(known)._fitted() for name, fit in fits.items()}
        except InputError:  # too short for this order
            forecasts = dict.fromkeys(["ARIMA", *READINGS, USUAL], known.to_numpy() * np.nan)
        return {name: (known.to_numpy() - f)[length:] ** 2 for name, f in forecasts.items()}

    def rmse(self, name: Any) -> pd.Series:
        return pd.Series({n: pd.Series(self.losses[name, n]).mean() ** 0.5 for n in self.lengths})

    def short_and_long(self, name: Any) -> np.ndarray:
        """Losses by year, averaged over the shorter half of the lengths and over the longer."""
        half = max(len(self.lengths) // 2, 1)
        table = pd.DataFrame({n: self.losses[name, n] for n in self.lengths})
        return np.column_stack(
            [table.iloc[:, :half].mean(axis=1), table.iloc[:, -half:].mean(axis=1)]
        )

    def lead(self, **reading: str) -> dict[str, float]:
        """The fuzzy ARIMA's RMSE over ANFIS's on short samples, and that over the same on long."""
        own, rival = (self.short_and_long(name) for name in (tuple(reading.values()), USUAL))
        short, long = np.sqrt(own.mean(axis=0) / rival.mean(axis=0))
        return {"short": short, "short over long": short / long}
