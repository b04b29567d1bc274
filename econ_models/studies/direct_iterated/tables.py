"""The predictors and the ratios, laid out as the paper's tables are."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from econ_models.errors import listing
from econ_models.evaluation import verdicts
from econ_models.studies.direct_iterated.claims import published
from econ_models.studies.direct_iterated.experiments import Experiments, as_table, ratios_of
from econ_models.studies.direct_iterated.sample import Sample

QUARTILES = {"Q1": "lower quartile", "Q3": "upper quartile"}
PATTERNS = {
    "gains": "Horizon",
    "direct near": "Short lags: direct",
    "iterated far": "Short lags: iterated",
    "iterated long": "Long lags",
    "order": "Order",
    "criteria": "Criteria",
    "zigzag": "Zigzag",
}


def groups(paper: Mapping[str, Any], sample: Sample, found: Experiments) -> pd.DataFrame:
    used = sample.recipes.loc[found.runs["sic"].ratios.index].groupby("group").publication_lag
    ours = pd.DataFrame(
        {"Our series": used.size(), "Our lag": used.agg(lambda g: listing(sorted({*g})))}
    )
    theirs = pd.DataFrame(paper["groups"], ["The paper's series", "Its lag"], dtype=object).T
    table = ours.astype(object).join(theirs, how="outer", sort=False).convert_dtypes()
    return table.rename(lambda name: name.replace("_", " ")).rename_axis("Group")


def series(sample: Sample, found: Experiments) -> pd.DataFrame:
    done = sample.prepared(sample.end)[2].astype({"differences": "Int64", "left out": object})
    done["left out"] = done["left out"].fillna(found.runs["sic"].left_out).fillna("")
    about = sample.recipes.loc[done.index, ["group", "publication_lag"]]
    return about.rename(columns={"publication_lag": "lag"}).join(done).rename_axis("series")


def pvalues(found: Experiments, draws: int) -> pd.DataFrame:
    null = np.array([np.asarray(run.null)[..., :draws] for run in found.runs.values()])
    return as_table((null < ratios_of(found.msfe)[..., None]).mean(axis=-1))


def beside_published(paper: Mapping[str, Any], found: Experiments, draws: int) -> pd.DataFrame:
    """The paper's Tables 2 to 5, indexed by the rule, the source and the statistic."""
    printed = [as_table(published(paper, kind)) for kind in ("ratios", "pvalues")]
    sources = {"Ours": (found.table, pvalues(found, draws)), "The paper": printed}
    texts = {k: r.map("{:.3f}".format) + p.map(" ({:.3f})".format) for k, (r, p) in sources.items()}
    table = pd.concat(texts).swaplevel(0, 1).add_prefix("h = ")
    return table.rename(QUARTILES, level=2)


def by_option(runs: pd.DataFrame, parts: Sequence[verdicts.Part]) -> pd.DataFrame:
    """In percent, how often each part is true under each option; then its chance and power."""
    found = {k: v for each in verdicts.by_option(runs, parts).values() for k, v in each.items()}
    found = {name.capitalize(): each for name, each in found.items()}
    found["All readings"] = verdicts.judge(runs, parts)
    rows = {name: [part.agreement for part in each.parts] for name, each in found.items()}
    rows |= {k.title(): [getattr(part.test, k) for part in parts] for k in ("chance", "power")}
    return 100 * pd.DataFrame(rows, [part.measure for part in parts]).T


def over_ar(losses: Mapping[str, np.ndarray]) -> pd.Series:
    """Each of the `rivals` over the AR, averaged across the horizons, by its name in `values`."""
    names = "mean_of_four_quarters median_direct average_direct median_iterated average_iterated"
    msfe = pd.DataFrame({name: each.mean(axis=1) for name, each in losses.items()})
    return msfe.div(msfe.pop("AR"), axis=0).mean().set_axis(names.split())
