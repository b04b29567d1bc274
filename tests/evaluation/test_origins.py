"""The engine that decides what every fit and forecast of the book may see."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import econ_models as em
from econ_models.evaluation.origins import blocks

ROWS = pd.Series(np.arange(30.0), pd.period_range("2000Q1", periods=30, freq="Q"))
refits = st.booleans() | st.integers(1, 9)


@given(st.integers(4, 28), refits, st.none() | st.integers(1, 5))
def test_each_origin_comes_once_and_a_block_holds_nothing_after_its_last(first, refit, window):
    origins = []
    for block in blocks(ROWS, ROWS.index[first], refit, window):
        origins += [block.data.iloc[rows - 1] for rows in block.seen]
        assert block.data.max() == origins[-1]
        assert block.past.max() == block.origin
        assert len(block.past) == (window or block.origin + 1)
    assert origins == list(range(first, 29))


@given(st.integers(12, 28), refits, st.integers(1, 4), st.booleans())
def test_a_blocks_forecasts_are_those_made_at_each_origin_alone(first, refit, horizon, direct):
    series = ROWS + np.random.default_rng(first).normal(size=30)
    for block in blocks(series, series.index[first], refit):
        fit = em.AR(1, direct=direct).fit(block.past)
        alone = [fit.apply(series.iloc[:rows]).forecast(horizon).iloc[-1:] for rows in block.seen]
        pd.testing.assert_series_equal(block.forecasts(fit, horizon), pd.concat(alone))


def test_an_origin_or_a_window_that_does_not_fit_is_named():
    with pytest.raises(em.InputError, match="earlier origin"):
        blocks(ROWS, "2007Q2")
    with pytest.raises(em.InputError, match="window of 9 rows"):
        blocks(ROWS, "2001Q1", window=9)
