"""The reader against pandas, which is told the layout."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import econ_models as em
from benchmarks.timing import Row, measure


def run(scale: int) -> Iterator[Row]:
    values = np.random.default_rng(0).normal(500, 100, (9_900, 100 * scale)).round(2)
    frame = pd.DataFrame(values, pd.period_range("1990-01-01", periods=len(values), name="date"))
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "large.csv")
        frame.add_prefix("x").to_csv(path)
        peer = measure(lambda: pd.read_csv(path, index_col=0, parse_dates=True), repeats=5)
        ours = measure(lambda: em.read(path), repeats=5)
    yield Row(f"`read`, {values.size:,} cells", ours, "`read_csv`", peer.seconds)
