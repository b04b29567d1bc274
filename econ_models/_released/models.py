"""The steps of `Prepared` and `Automatic` by themselves, which `Transformation` now takes."""

import numpy as np
import pandas as pd

from econ_models.models.automatic import chosen_for
from econ_models.models.inputs import Data, as_frame

choose = staticmethod(chosen_for)


def prepare(data: Data, preparation: str, scale: pd.Series) -> Data:
    moved = data.diff() if preparation == "differenced" else data
    return moved / (scale.iloc[0] if data.ndim == 1 else scale)


def restore(forecasts: np.ndarray, past: Data, preparation: str, scale: pd.Series) -> np.ndarray:
    """Forecasts (step, series) of prepared data, back in the units of `past`."""
    values = forecasts * scale.to_numpy()
    if preparation == "differenced":
        return as_frame(past).to_numpy()[-1] + values.cumsum(axis=0)
    return values
