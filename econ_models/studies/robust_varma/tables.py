"""The Monte Carlo's tables. All of them score the same replications in the same way."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from econ_models.evaluation.monte_carlo import MonteCarlo
from econ_models.evaluation.power import Power
from econ_models.studies.robust_varma.rolling import Later

LEVELS = ["Model", "Data", "T"]


def greek(name: str) -> str:
    """A parameter as the paper writes it."""
    letters = {"ar1": "Φ", "ma1": "Θ", "sigma": "Σ"}
    kind, bracket, rest = name.partition("[")
    return letters.get(kind, kind) + bracket + rest


def coverage(cell: MonteCarlo) -> float:
    return 100 * cell.coverage()["RSB"].filter(regex="^(ar|ma)").mean()


def summary(cells: Mapping[tuple, MonteCarlo]) -> pd.DataFrame:
    def row(cell: MonteCarlo) -> dict[str, Any]:
        medians = cell.squared("median").filter(regex="^(ar|ma)", axis=0).sum()
        return {
            "Efficiency": cell.efficiency()[0],
            "Its standard error": cell.efficiency()[1],
            "Adjusted CMLE's": cell.efficiency("Adjusted CMLE")[0]
            if "Adjusted CMLE" in medians
            else np.nan,
            "By medians": medians["CMLE"] / medians["RSB"],
            "Samples left out": (len(cell.errors) - len(cell.paired)) // len(medians),
            "Coverage (%)": coverage(cell),
        }

    rows = {key: row(cell) for key, cell in cells.items()}
    return pd.DataFrame.from_dict(rows, "index").rename_axis(LEVELS)


def by_parameter(cells: Mapping[tuple, MonteCarlo]) -> pd.DataFrame:
    """The paper's Tables 1 and 2."""
    mse, medians = (
        pd.concat({key: c.squared(how) for key, c in cells.items()}, names=[*LEVELS, "Parameter"])
        for how in ("mean", "median")
    )
    return (
        mse[["CMLE", "RSB"]]
        .add_suffix("'s MSE")
        .assign(Efficiency=mse.CMLE / mse.RSB, **{"By medians": medians.CMLE / medians.RSB})
        .rename(lambda name: greek(name).replace("y", ""), level="Parameter")
    )


def wins(runs: pd.DataFrame, luck: Power) -> pd.DataFrame:
    """By what RSB forecasts from and by the measure, on the prices and in the simulation."""
    ways = ["past", "measure"]
    found = {"The prices": runs[["in", "out"]].dropna() < 1}
    found["Simulated, with outliers"] = luck.power.rename_axis(runs.index.names[:-1])
    table = pd.concat(
        {k: v.groupby(level=ways, sort=False).mean() for k, v in found.items()}, axis=1
    )
    table = table.rename(columns={"in": "In sample", "out": "Out of sample"})
    return 100 * table.rename_axis(["RSB forecasts from", "Judged by"])


def against_the_walk(later: Later, methods: Mapping[str, tuple]) -> pd.DataFrame:
    rows = {}
    for name, key in methods.items():
        for k, series in enumerate(later.walk):
            squared, absolute = (
                later.advantage(key, None, m, k).ratio
                for m in ("squared errors", "absolute errors")
            )
            rows[name, series] = (
                squared**0.5,
                absolute,
                100 * pd.Series(later.covered[key][..., k].ravel()).mean(),
            )
    columns = ["Root mean squared error", "Mean absolute error", "95% interval holds (%)"]
    return pd.DataFrame(rows, columns).T
