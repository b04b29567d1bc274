"""The default forecast against statsforecast, and on Iran's prices against an AR(1) of inflation.

ECON_MODELS_OUTSIDE names the folder with m3.json and m1_tourism.json, which hold the peer's
forecasts, and with the Statistical Centre's workbook. To time the peer too, ECON_MODELS_PEER names
a Python that has statsforecast, which needs an older pandas.
"""

import json
import os
import subprocess
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import econ_models as em
from benchmarks.timing import Row, measure

_WORKBOOK = "user_files/sci_cpi_national_1390_1404.xlsx"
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


def set_aside(name: str) -> bool:
    """Whether the method was developed without this series. About half were set aside."""
    return zlib.crc32(name.encode()) % 2 == 1


def forecast(each: dict) -> tuple[np.ndarray, dict[int, tuple]]:
    fit, steps = em.Combination(each["season"]).fit(pd.Series(each["past"])), len(each["future"])
    bands = {level: tuple(map(np.asarray, fit.interval(steps, level / 100))) for level in (80, 95)}
    return fit.forecast(steps).to_numpy(), bands


def score(each: dict) -> dict:
    """Errors and interval scores, scaled as MASE is; those of prices are in log points."""
    past, season, (centre, bands) = np.array(each["past"]), each["season"], forecast(each)
    scale = np.abs(past[season:] - past[:-season]).mean()
    family = each.get("family") or each["name"].split()[0]

    def scaled(values: np.ndarray) -> np.ndarray:
        return 100 * np.log(values) if family == "Prices" else np.asarray(values) / scale

    future = scaled(each["future"])
    row = {"family": family, "season": season, "set aside": set_aside(each["name"])}
    row["ours"], row["peer"] = (np.abs(future - scaled(f)).mean() for f in (centre, each["peer"]))
    for level, ends in bands.items():
        lower, upper = map(scaled, ends)
        missed = np.maximum(lower - future, 0) + np.maximum(future - upper, 0)
        row[f"holds {level}"] = np.mean(missed == 0)
        row[f"score {level}"] = np.mean(upper - lower + 200 / (100 - level) * missed)
    return row


def price_cases(folder: Path) -> Iterator[dict]:
    """Each group of the CPI a year ahead, from every fourth month after its first four years."""
    for name, group in em.read(folder / _WORKBOOK, sheet="جدول 1").items():
        prices = group.dropna().to_numpy()
        for seen in range(48, len(prices) - 11, 4):
            inflation = em.AR(1).fit(pd.Series(np.diff(np.log(prices[:seen])))).forecast(12)
            peer = prices[seen - 1] * np.exp(inflation.cumsum().to_numpy())
            yield {"name": name, "family": "Prices", "season": 12, "peer": peer} | {
                "past": prices[:seen],
                "future": prices[seen : seen + 12],
            }


def accuracy(cases: list[dict]) -> pd.DataFrame:
    """Over all the cases and over those set aside: in all, by family and by frequency."""
    scores, tables = pd.DataFrame(map(score, cases)).assign(all="all"), {}
    for half, rows in {"whole": scores, "set aside": scores[scores["set aside"]]}.items():
        for by in ("all", "family", "season"):
            groups = rows.groupby(by)
            means = groups[list(rows.filter(regex="ours|peer|holds|score"))].mean()
            tables[half, by] = means.assign(cases=groups.size(), ratio=means.ours / means.peer)
    return pd.concat(tables).droplevel(1).drop(columns=["ours", "peer"])


def peer_seconds(series: list[dict]) -> float:
    if not (python := os.environ.get("ECON_MODELS_PEER")):
        return np.nan
    one_thread = os.environ | dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    words = [python, "-c", _PEER]
    return float(subprocess.check_output(words, input=json.dumps(series).encode(), env=one_thread))


def run(scale: int) -> Iterator[Row]:
    folder = Path(os.environ.get("ECON_MODELS_OUTSIDE", ""))
    if not (found := (folder / "m3.json").is_file()):
        print("forecast: set ECON_MODELS_OUTSIDE to the folder with m3.json.", file=sys.stderr)
    if scale > 1 or not found:
        return
    files = {n: json.loads((folder / n).read_bytes()) for n in ("m3.json", "m1_tourism.json")}
    with threadpool_limits(1):
        for name, cases in (files | {_WORKBOOK: list(price_cases(folder))}).items():
            print(name, accuracy(cases).round(3).to_string(), sep="\n", file=sys.stderr)
        monthly = [each for each in files["m3.json"] if each["season"] == 12]
        timing = measure(lambda: [forecast(each) for each in monthly * 10])
    note = "M3's 100, ten times; the peer runs them once, and its time is scaled up"
    task = f"`Combination`, {10 * len(monthly):,} monthly series"
    yield Row(task, timing, "statsforecast", 10 * peer_seconds(monthly), note)
