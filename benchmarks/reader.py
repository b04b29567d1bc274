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
    towns = np.arange(200_000 * scale) // 400
    labelled = {
        "town": np.char.add("Town ", towns.astype(str)),
        "code": 1000 + towns,
        "month": np.resize(
            pd.period_range("1990-01", periods=400, freq="M").astype(str), len(towns)
        ),
        "flag": np.where(np.arange(len(towns)) % 400 > 397, "p", ""),
        "price": values.ravel()[: len(towns)],
    }
    tables = {"": frame.add_prefix("x"), " with labels": pd.DataFrame(labelled).set_index("month")}
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "large.csv")
        for kind, table in tables.items():
            table.to_csv(path)
            peer = measure(lambda: pd.read_csv(path, index_col=0, parse_dates=True), repeats=5)
            ours = measure(lambda: em.read(path), repeats=5)
            cells = table.size + len(table) * bool(kind)
            yield Row(f"`read`, {cells:,} cells{kind}", ours, "`read_csv`", peer.seconds)
