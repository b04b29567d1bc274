"""The fuzzy study's forecasts before it ran on the shared engine."""

from typing import Any

import pandas as pd

from econ_models.errors import caught_warnings


def one_step(fits: dict[Any, Any], series: pd.Series) -> dict[Any, pd.Series]:
    """Each fit's forecast of every year from the years before it, with its parameters fixed."""
    with caught_warnings():  # ANFIS extrapolates
        return {name: fit.apply(series).fitted for name, fit in fits.items()}
