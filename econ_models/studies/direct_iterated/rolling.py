"""The size of each pattern, with an interval; and forecasts from series that are prepared again
at each origin."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtri

import econ_models as em
from econ_models.data.preparation import prepare_panel
from econ_models.errors import caught_warnings
from econ_models.evaluation.lasting import LEVEL, Advantage
from econ_models.evaluation.multistep import kernels
from econ_models.evaluation.multistep.pairs import RULES
from econ_models.evaluation.origins import Block, blocks
from econ_models.evaluation.power import Power
from econ_models.parallel import run_tasks, task_rng
from econ_models.studies.direct_iterated.claims import (
    MEASURES,
    READ_ON,
    implied_criteria,
    in_favour,
    published,
)
from econ_models.studies.direct_iterated.experiments import (
    Experiments,
    ratios_of,
    redrawn,
    sic_over_aic,
)
from econ_models.studies.direct_iterated.sample import Sample

_NAMES = [name for each in MEASURES.values() for name in each]
_LOADINGS = np.array([0, 0, 0, 0, 0, 0.3, 0.3, 1, 1])  # of nine simulated predictors on inflation
_BATCH = 50


def _sizes(ratios: np.ndarray, criteria: np.ndarray) -> np.ndarray:
    """The mean logarithm of each measure's cells, as (statistics, measure, draw)."""
    cells = (in_favour(ratios[:, rows], criteria).values() for rows in READ_ON.values())
    return np.array(
        [[np.log(c).reshape(-1, c.shape[-1]).mean(axis=0) for c in each] for each in cells]
    )


def _sizes_of(msfe: np.ndarray) -> np.ndarray:
    return _sizes(ratios_of(msfe), sic_over_aic(msfe))


def _spread(losses: np.ndarray, rng: np.random.Generator, draws: int) -> np.ndarray:
    """The sizes' standard errors, from redrawn blocks. `losses` have an axis of panels."""
    msfe = redrawn(losses, rng, draws)
    sizes = _sizes_of(msfe.reshape(*msfe.shape[:4], -1))
    return sizes.reshape(*sizes.shape[:2], -1, draws).std(axis=-1).clip(1e-6)


def simulated_errors(
    found: Experiments, panels: int, seed: int, jobs: int | None = None, world: str = "fitted"
) -> np.ndarray:
    """How far each size is from its true value, in standard errors: (statistics, measure, panel).

    The panels are as long as `found`'s. In the "fitted" world inflation follows an AR(4) that is
    fitted to it, with its residuals drawn again. The true size is that of all the panels together.
    """
    fit = em.AR(4).fit(found.inflation.dropna())
    ar, shocks = np.r_[1, -fit.params.iloc[-4:]], fit.resid.dropna().to_numpy()
    ar = ar * min(1, 0.98 / np.abs(np.roots(ar)).max()) ** np.arange(5)  # kept stationary
    process = {
        "fitted": ([1], ar, shocks),
        "slow level": ([1, -0.65], [1, -0.95], task_rng(seed, 4).normal(size=10_000)),
        "heavy tails": ([1, -0.4], [1, -0.8], task_rng(seed, 5).standard_t(5, 10_000)),
    }[world]
    work = partial(_simulate, process, found.inflation.count(), len(found.scored), seed)
    batches = [(k, min(_BATCH, panels - k)) for k in range(0, panels, _BATCH)]
    done = run_tasks(work, batches, "Calibration", jobs, threads=True)
    msfe, spread = (np.concatenate(each, axis=-1) for each in zip(*done, strict=True))
    return (_sizes_of(msfe) - _sizes_of(msfe.mean(axis=-1, keepdims=True))) / spread


def _simulate(world: tuple, quarters: int, scored: int, seed: int, batch: tuple) -> tuple:
    (ma, ar, shocks), rng, shape = world, task_rng(seed, 2, batch[0]), (100 + quarters, batch[1])
    y = lfilter(ma, ar, rng.choice(shocks, shape), 0)
    own = lfilter([1], [1, -0.5], rng.normal(size=(len(_LOADINGS), *shape)), 1)
    x = np.hstack(own + _LOADINGS[:, None, None] * y / y.std())[100:]
    y, x = np.tile(y[100:], len(_LOADINGS)), np.ascontiguousarray(x)
    origins, squares = (int(quarters) - scored - 4, scored + 3), []
    for rule in list(RULES.values())[:4]:
        made = kernels.forecasts(y, x, (0, 0), (1, 1), origins, (1, 4), *rule)[0]
        squares.append([(made[:, 3 - k :, k][:, :scored] - y[-scored:]) ** 2 for k in range(4)])
    losses = np.reshape(squares, (4, 4, 2, scored, len(_LOADINGS), -1)).transpose(4, 0, 2, 1, 5, 3)
    return losses.mean(axis=-1), _spread(losses, rng, 60)


def _critical(errors: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The ends of an interval that holds 80% of the errors in each of these worlds, or more."""
    low, high = np.quantile(errors, [LEVEL, 1 - LEVEL], axis=-1, keepdims=True)
    return low.min(axis=0), high.max(axis=0)


def sizes(
    paper: Mapping[str, Any], found: Experiments, errors: Sequence[np.ndarray], seed: int
) -> dict[tuple, Advantage]:
    """By statistics and measure, a ratio that is below one if the pattern is there. Its interval
    takes its width from the `simulated_errors` of some worlds, and its power from the first."""
    printed = _sizes(published(paper)[..., None], implied_criteria(paper)[..., None])
    ours = _sizes_of(found.msfe[..., None])
    spread = _spread(found.losses[..., None, :], task_rng(seed, 3), 500)
    low, high = _critical(errors)
    ends = np.exp([ours, ours - high * spread, ours - low * spread, printed])[..., 0]
    pvalue = (np.array(errors) <= ours / spread).mean(axis=-1).max(axis=0)
    chance, power = ((errors[0] + size / spread < low).mean(axis=-1) for size in (0, printed))
    return {
        (statistics, name): Advantage(
            float(ends[0, i, k]),
            float(ends[1, i, k]),
            float(ends[2, i, k]),
            float(pvalue[i, k]),
            len(found.scored),
            float(ends[3, i, k]),
            Power(float(chance[i, k]), float(power[i, k]), errors[0].shape[-1]),
        )
        for i, statistics in enumerate(READ_ON)
        for k, name in enumerate(_NAMES)
    }


def misses(errors: np.ndarray, calibrated_on: Sequence[np.ndarray] = ()) -> pd.DataFrame:
    """How often the truth is below each measure's 80% interval, and how often above it."""
    low, high = _critical(calibrated_on) if calibrated_on else ndtri([LEVEL, 1 - LEVEL])
    shares = {"below": errors > high, "above": errors < low}
    return pd.DataFrame({side: each.mean(axis=(0, 2)) for side, each in shares.items()}, _NAMES)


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
