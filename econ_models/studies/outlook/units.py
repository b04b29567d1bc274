"""Slips and changes of units, told from real jumps by their size alone."""

import numpy as np
import pandas as pd

from econ_models.data.index import cycle_of

_LARGEST_SPLIT = 20
_LARGE = 0.6  # as a change of the logarithm: a little short of a doubling or a halving


def _moves(series: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Changes of the logarithm, and which of them dwarf the rest. None do in a wild series."""
    known = series.dropna()
    one_sign = (known > 0).all() or (known < 0).all()
    moves = np.log(known.abs() if one_sign else known * 0 + 1).diff().iloc[1:]
    ordinary = moves.abs()[moves.abs() < _LARGE]
    wild = len(moves) - len(ordinary) > max(4, len(moves) / 10)
    if wild or len(known) < 8 or len(ordinary) < 5:
        return moves, pd.Series(False, moves.index)
    return moves, moves.abs() > max(_LARGE, 3 * ordinary.max())


def jumps(series: pd.Series) -> pd.Index:
    """The periods before the last in which a move dwarfs the rest."""
    large = _moves(series)[1].iloc[:-1]
    return large.index[large]


def factors(series: pd.Series) -> pd.Series:
    """What each value must be multiplied by to be in the units of the latest ones.

    A move is one of units if it dwarfs all the others, and if without a round factor it would be
    an ordinary move. That factor is a power of ten, or for a fall any whole number up to 20, as in
    a share split. A devaluation is no round number, unless it is that of a pegged rate, which had
    no ordinary moves. So a peg only ever loses zeros.
    """
    moves, large = _moves(series)
    if not large.any():
        return pd.Series(1.0, series.index)
    ordinary = moves.where(~large & (moves.abs() < _LARGE))
    cycle = cycle_of(series.index)
    season = series.index.get_indexer(moves.index) % (cycle if len(moves) >= 4 * cycle else 1)
    expected = ordinary.groupby(season).transform("median").fillna(ordinary.median())
    usual, surprises = (ordinary - expected).abs().quantile(0.9), (moves - expected).to_numpy()
    still, steps = ordinary.dropna() == 0, np.ones(len(moves))
    for t in np.flatnonzero(large):
        jump = surprises[t]
        pegged = still.mean() > 0.5 or still[: moves.index[t]].tail(4).any()
        tens, split = 10.0 ** round(jump / np.log(10)), 1 / max(round(np.exp(-jump)), 1)
        undone = (np.abs(jump + surprises[max(t - 3, 0) : t + 4]) < 0.25).any()
        if abs(jump - np.log(tens)) < min(3 * usual + 0.02, 0.3) and (
            tens < 1 or undone or not pegged
        ):
            steps[t] = tens
        elif (
            abs(jump - np.log(split)) < min(2 * usual + 0.005, 0.08) and split >= 1 / _LARGEST_SPLIT
        ):
            steps[t] = 1 if pegged or undone else split
    if len(steps) > 1 and steps[-2] == 1:
        steps[-1] = 1  # one value alone cannot show whether the units have changed
    scale = pd.Series(np.r_[np.cumprod(steps[::-1])[::-1], 1], series.dropna().index)
    return scale.mask(np.isclose(scale, 1), 1).reindex(series.index).bfill()
