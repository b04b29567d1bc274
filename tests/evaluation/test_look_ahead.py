import numpy as np
import pandas as pd
import pytest
from scipy.signal import savgol_filter
from statsmodels.tsa.filters.hp_filter import hpfilter

import econ_models as em

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def y():
    values = 50 + np.random.default_rng(0).normal(size=40).cumsum()
    return pd.Series(values, pd.period_range("2000Q1", periods=40, freq="Q"), name="y")


def backtested(y):
    made = em.backtest({"AR": em.AR(1)}, y, y.index[33]).forecasts
    return made.forecast.set_axis(y.index[34:])


def scaled_and_restored(y):
    return ((y - y.mean()) / y.std()).rolling(3).mean().shift() * y.std() + y.mean()


def chosen_on_everything(y):
    made = [y.rolling(k, min_periods=1).mean().shift() for k in (1, 8)]
    return min(made, key=lambda each: (each - y).abs().mean())


def overwrites(y):
    y[:] = y.shift()
    return y


SOUND = {
    "last": lambda y: y.shift(),
    "logs": lambda y: np.exp(np.log(y).ewm(3).mean().shift()),
    "training": lambda y: (y.shift() + y.iloc[:20].mean()).iloc[20:] / 2,
    "beyond": lambda y: y.set_axis(y.index + 1),
    "backtest": backtested,
    "rounding": scaled_and_restored,
    "overwrites": overwrites,
}
LEAKY = {
    "mean": lambda y: 0.9999 * y.shift() + 0.0001 * y.mean(),
    "median": lambda y: (y.shift() + y.median()) / 2,
    "maximum": lambda y: np.tanh(y / y.max()).shift(),
    "minimum": lambda y: np.log1p(y - y.min()).shift(),
    "trend": lambda y: hpfilter(y)[1].shift(),
    "smoother": lambda y: pd.Series(savgol_filter(y, 5, 2), y.index).shift(),
    "seasons": lambda y: y.groupby(y.index.quarter).transform("mean"),
    "fitted": lambda y: em.AR(1).fit(y).fitted,
    "choice": chosen_on_everything,
}


@pytest.mark.parametrize("name", [*SOUND, *LEAKY])
def test_it_finds_quiet_leaks_and_clears_sound_pipelines(y, name):
    before, result = y.copy(), em.looks_ahead((SOUND | LEAKY)[name], y)
    assert (result.found, result.random) == (name in LEAKY, False)
    assert y.equals(before)


def test_it_names_just_the_periods_that_leak(y):
    y.iloc[12] = np.nan
    assert list(em.looks_ahead(lambda y: y.interpolate().shift(), y).periods) == [y.index[13]]
    fitted_early = em.looks_ahead(lambda y: y.shift().fillna(0) + y.iloc[:10].mean(), y)
    assert fitted_early.periods.equals(y.index[:10])


def test_a_predictor_of_the_same_period_is_a_leak(y):
    table = pd.DataFrame({"y": y, "x": np.arange(40), "note": "text"}).reset_index(drop=True)
    assert em.looks_ahead(lambda t: t.y.shift() + t.x, table).found
    assert not em.looks_ahead(lambda t: (t.y + t.x).shift(), table).found


@pytest.mark.parametrize("draw", ["normal", "standard_cauchy", "poisson"])
def test_chance_is_told_from_a_leak(y, draw):
    def noise():
        return getattr(rng, draw)(size=40) / 100

    rng = np.random.default_rng(0)
    sound = em.looks_ahead(lambda y: y.shift() + noise(), y)
    assert (sound.found, sound.random) == (False, True)
    both = em.looks_ahead(lambda y: y.shift() + y.mean() + noise(), y)
    assert (both.found, both.random) == (True, True)


def test_a_check_that_could_not_fail_says_so(y):
    with pytest.warns(em.ModelWarning, match="uses its argument"):
        em.looks_ahead(lambda _: y, y)
    with pytest.raises(em.InputError, match="must return a Series"):
        em.looks_ahead(lambda y: y.to_numpy(), y)
    with pytest.raises(em.InputError, match="like the data"):
        em.looks_ahead(lambda y: y.reset_index(drop=True), y)
    with pytest.raises(em.InputError, match="in time order"):
        em.looks_ahead(lambda y: y, y[::-1])
    with pytest.raises(em.InputError, match="fails on other values from 2009Q4"):
        em.looks_ahead(lambda z: z.shift() if z.equals(y) else 1 / 0, y)
