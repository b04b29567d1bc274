import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from econ_models.data.selection import choose_sample
from econ_models.data.transformation import Transformation

QUARTERS = pd.period_range("2000Q2", periods=20, freq="Q")


@given(
    st.booleans(),
    st.integers(0, 2),
    st.booleans(),
    st.sampled_from([None, 7.0]),
    st.integers(3, 19),
)
def test_perfect_forecasts_come_back_as_the_series(log, difference, seasonal, scale, known):
    series = pd.Series(np.random.default_rng(known).uniform(1, 2, 20), QUARTERS)
    how = Transformation(
        log, difference, np.array([0.3, -0.1, 0, -0.2] if seasonal else [0]), scale
    )
    restored = how.restore(how.apply(series).to_numpy()[known:], series.iloc[:known])
    assert restored == pytest.approx(series.to_numpy()[known:])


@pytest.mark.parametrize(
    ("span", "papers", "first", "last", "has_it"),
    [
        ((None, None), ("2001Q1", "2003Q4"), "2001Q1", "2003Q4", True),
        (("2000Q3", None), ("2001Q1", "2003Q4"), "2000Q3", "2003Q4", True),
        ((None, None), ("1990Q1", "2003Q4"), "2000Q2", "2005Q1", False),
        ((None, "2004Q1"), None, "2000Q2", "2004Q1", False),
    ],
)
def test_a_sample_is_the_readers_then_the_papers_then_the_datas(span, papers, first, last, has_it):
    sample, found = choose_sample(pd.Series(1.0, QUARTERS), span, papers)
    assert (str(sample.index[0]), str(sample.index[-1]), found) == (first, last, has_it)
