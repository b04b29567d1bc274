"""The grid's runs, laid out as the paper's tables are."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from econ_models.studies.neural_inflation.experiments import HORIZONS, Experiments
from econ_models.studies.neural_inflation.sample import SKIPPED, Sample

AHEAD = [f"h{h}" for h in HORIZONS]


def published(paper: Mapping[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(paper["over_ar"], AHEAD).T


def beside(printed: Any, ours: pd.DataFrame) -> pd.DataFrame:
    """Our rows of text under the paper's row, by horizon."""
    table = pd.concat([pd.DataFrame([list(printed)], ["the paper"], AHEAD), ours[AHEAD]])
    return _titled(table.rename(index=str.capitalize))


def in_full(paper: Mapping[str, Any], ours: pd.DataFrame) -> pd.DataFrame:
    """Table 1 as it is printed, and then as it comes out on each set of rows."""
    printed = published(paper)
    blocks = {"The paper": printed}
    for rows, cells in ours.iterrows():
        block = [[cells[f"{ar} {h}"] for h in AHEAD] for ar in printed.index]
        blocks[rows.capitalize()] = pd.DataFrame(block, printed.index, AHEAD)
    return _titled(pd.concat(blocks))


def by_choice(ours: pd.DataFrame) -> pd.DataFrame:
    """From a row for each start to a row for each way of training."""
    names = pd.MultiIndex.from_tuples([name.rsplit(" h", 1) for name in ours.columns])
    table = ours.set_axis(names, axis=1).T.unstack(sort=False).swaplevel(axis=1).sort_index(axis=1)
    return table.rename(columns="h = {}".format, level=0).rename_axis(columns=[None, None])


def seasons(sample: Sample, experiments: Experiments, seeds: list[int]) -> dict[str, pd.DataFrame]:
    """By start, for each quarter of the year: whether the one-quarter network `trains` on it, and
    in the test period its mean `forecast` over the seeds, with the mean `outcome`."""
    test, found = sample.test, {}
    for start in SKIPPED:
        forecast = sum(experiments.forecasts(seed, start) for seed in seeds) / len(seeds)
        table = pd.DataFrame({"forecast": forecast, "outcome": test}).groupby(sample.quarter).mean()
        rows = experiments.fit(seeds[0], start=start).network().validation
        held_out = sample.quarter[sample.rates(start=start).index[rows]]
        found[start] = table.assign(trains=~table.index.isin(held_out))
    return found


def _titled(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis([f"h = {h}" for h in HORIZONS], axis=1)
