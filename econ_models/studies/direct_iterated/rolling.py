"""Forecasts from series that are adjusted and differenced again at each origin."""

from functools import partial

import numpy as np
import pandas as pd

import econ_models as em
from econ_models.data.preparation import prepare_panel
from econ_models.errors import caught_warnings
from econ_models.evaluation.origins import Block, blocks
from econ_models.parallel import run_tasks
from econ_models.studies.direct_iterated.experiments import Experiments
from econ_models.studies.direct_iterated.sample import Sample


def in_real_time(sample: Sample, found: Experiments, count: int, jobs: int | None) -> pd.DataFrame:
    """Medians under SIC over `count` predictors, prepared once or afresh at each origin."""
    made, names = found.runs["sic"].forecasts, found.runs["sic"].ratios.index
    few = names[np.unique(np.linspace(0, len(names) - 1, count).astype(int))]
    levels = sample.levels.loc[: found.inflation.index[-1], [sample.target, *few]]
    origins = blocks(levels, made.origin.min())
    vintages = pd.concat(
        run_tasks(partial(_afresh, sample), origins, "Real-time preparation", jobs)
    )
    both = made.merge(vintages, on=["predictor", "origin", "period"], suffixes=("", " real"))
    squares = both.filter(regex="direct|iterated").sub(both.actual, axis=0) ** 2
    msfe = squares.groupby([both.horizon, both.predictor]).mean()
    rows = {
        "Direct ÷ iterated, prepared once": msfe["direct"] / msfe["iterated"],
        "Direct ÷ iterated, in real time": msfe["direct real"] / msfe["iterated real"],
        "Direct, in real time ÷ prepared once": msfe["direct real"] / msfe["direct"],
    }
    return pd.DataFrame(rows).groupby("horizon").median().T.rename_axis(columns=None)


def _afresh(sample: Sample, block: Block) -> pd.DataFrame:
    origin = block.past.index[-1]
    known = block.past.apply(lambda s: s.where(s.index <= origin - sample.lags[s.name]))
    inflation, predictors, _ = prepare_panel(known, sample.target, sample.recipes, sample.adjust)
    with caught_warnings():
        return em.forecast_ragged(inflation, predictors, "sic").reset_index().assign(origin=origin)
