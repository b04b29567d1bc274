"""The combination against statsforecast, on 300 series of the M3 competition.

ECON_MODELS_OUTSIDE names the folder with m3.json, which holds the peer's forecasts. To time the
peer too, ECON_MODELS_PEER names a Python that has statsforecast, which needs an older pandas.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import econ_models as em
from benchmarks.timing import Row, Timing, measure

_PEER = """
import json, sys, time, warnings
import numpy as np
from statsforecast.models import AutoARIMA, AutoCES, AutoETS, DynamicOptimizedTheta
warnings.simplefilter("ignore")
series = json.load(sys.stdin)
for timed in (series[-1:], series):
    started = time.process_time()
    for each in timed:
        for model in (AutoETS, AutoARIMA, AutoCES, DynamicOptimizedTheta):
            past, steps = np.array(each["past"]), len(each["future"])
            model(season_length=each["season"]).forecast(past, steps)
print(time.process_time() - started)
"""


def score(each: dict) -> dict[str, float]:
    past, future, season = np.array(each["past"]), np.array(each["future"]), each["season"]
    started = time.process_time()
    fit = em.Combination(season).fit(pd.Series(past))
    forecast, bands = fit.forecast(len(future)), [fit.interval(len(future), p) for p in (0.8, 0.95)]
    scale = np.abs(past[season:] - past[:-season]).mean()
    return {
        "seconds": time.process_time() - started,
        "ours": np.abs(future - forecast).mean() / scale,
        "peer": np.abs(future - each.get("peer", np.nan)).mean() / scale,
        "80": np.mean((bands[0].lower <= future) & (future <= bands[0].upper)),
        "95": np.mean((bands[1].lower <= future) & (future <= bands[1].upper)),
    }


def peer_seconds(series: list[dict]) -> float:
    if not (python := os.environ.get("ECON_MODELS_PEER")):
        return np.nan
    one_thread = os.environ | dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    words = [python, "-c", _PEER]
    return float(subprocess.check_output(words, input=json.dumps(series).encode(), env=one_thread))


def run(scale: int) -> Iterator[Row]:
    path = Path(os.environ.get("ECON_MODELS_OUTSIDE", ""), "m3.json")
    if not path.is_file():
        print("forecast: set ECON_MODELS_OUTSIDE to the folder with m3.json.", file=sys.stderr)
    if scale > 1 or not path.is_file():
        return
    series = json.loads(path.read_bytes())
    rows: list[dict] = []
    with threadpool_limits(1):
        score(series[-1])
        memory = measure(lambda: rows.extend(map(score, series))).megabytes
    table = pd.DataFrame(rows, [each["season"] for each in series])
    means, by_season = table.mean(), table.groupby(level=0).mean()
    ratios = ", ".join(f"{ratio:.3f}" for ratio in by_season.ours / by_season.peer)
    note = (
        f"MASE {means.ours:.3f}, or {means.ours / means.peer:.3f} of the peer's (years, quarters, "
        f"months: {ratios}); intervals hold {means['80']:.1%} and {means['95']:.1%}"
    )
    timing = Timing(table.seconds.sum(), memory)
    yield Row(
        f"`Combination`, {len(table)} series, CPU",
        timing,
        "statsforecast",
        peer_seconds(series),
        note,
    )
