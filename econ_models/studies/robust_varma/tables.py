"""The Monte Carlo's tables. All of them score the same replications in the same way."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from econ_models.evaluation.monte_carlo import MonteCarlo

LEVELS = ["Model", "Data", "T"]


def coverage(cell: MonteCarlo) -> float:
    return 100 * cell.coverage()["RSB"].filter(regex="^(ar|ma)").mean()


def summary(cells: Mapping[tuple, MonteCarlo]) -> pd.DataFrame:
    def row(cell: MonteCarlo) -> dict[str, Any]:
        medians = cell.squared("median").filter(regex="^(ar|ma)", axis=0).sum()
        return {
            "Efficiency": cell.efficiency()[0],
            "Its standard error": cell.efficiency()[1],
            "Adjusted CMLE's": cell.efficiency("Adjusted CMLE")[0],
            "By medians": medians["CMLE"] / medians["RSB"],
            "Samples left out": (len(cell.errors) - len(cell.paired)) // 3,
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
    )
