"""Ways to prepare data that the book no longer uses."""

import numpy as np
import pandas as pd

from econ_models.data.periods import periods_where
from econ_models.data.selection import select_span
from econ_models.errors import InputError


def fill_lone_gaps(frame: pd.DataFrame, at_least: int) -> tuple[pd.DataFrame, pd.Index]:
    """The span that has every series, with lone gaps interpolated, and the periods of those."""
    whole = frame.dropna().index
    frame = frame.loc[whole[0] : whole[-1]] if len(whole) else frame.iloc[:0]
    lacking = select_span(frame, None, None, at_least).isna().any(axis=1)
    runs = lacking & (lacking.shift(1, fill_value=False) | lacking.shift(-1, fill_value=False))
    if runs.any():
        raise InputError(
            f"There is no value for {periods_where(runs, frame)}. A lone gap is interpolated, but "
            "not a longer one. Choose a span without it, with -p start and -p end."
        )
    return frame.interpolate(), frame.index[lacking]


def by_transformation_code(levels: pd.DataFrame, codes: pd.Series) -> pd.DataFrame:
    """Each series as FRED-MD advises; the data page explains the codes."""

    def transform(series: pd.Series) -> pd.Series:
        code = int(codes[series.name])
        series = series / series.shift() if code == 7 else np.log(series) if code > 3 else series
        for _ in range(1 if code == 7 else (code - 1) % 3):
            series = series.diff()
        return series

    return levels.apply(transform)
