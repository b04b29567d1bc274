"""Each study's own rolling forecasts, which decide whether its claims last, see no future.

The last rows are spoilt. All that is scored before them must stay exactly as it was, and what is
scored after them must not.
"""

import numpy as np
import pandas as pd
import pytest

import econ_models as em
from econ_models.studies import (
    direct_iterated,
    fuzzy_growth,
    network_gdp,
    neural_inflation,
    robust_varma,
)
from econ_models.studies.direct_iterated import rolling as direct_rolling


def check(losses, data, rows):
    """`losses` makes a table from the data, indexed by the period that was forecast."""
    spoilt, first = data.copy(), data.index[-rows]
    spoilt.iloc[-rows:] *= np.random.default_rng(0).uniform(1.2, 1.5, spoilt.iloc[-rows:].shape)
    honest, changed = losses(data), losses(spoilt)
    early = honest.index < first
    assert early.sum() > 1
    assert honest[early].notna().any().all()
    pd.testing.assert_frame_equal(honest[early], changed[early], check_exact=True)
    assert (honest[~early] != changed[~early]).any().all()


def test_the_check_catches_a_scale_from_the_whole_sample():
    def losses(series):
        return ((series / series.std()).diff() ** 2).to_frame()

    with pytest.raises(AssertionError, match="are different"):
        check(losses, em.load("iran_growth").growth, 3)


@pytest.mark.parametrize("series", ["scaled", "raw", "differenced"])
def test_the_network_search(series):
    def losses(panel):
        searches, rows = network_gdp.Searches({"": panel}, 0.05, 40, 0.3), []
        for back in (4, 3, 2, 1):
            own = searches.run(0, series, "all kept", "squared error", back=back).tested.values()
            rivals = em.AR(2, select="bic"), em.VAR(prune=2)
            theirs = [searches.losses_of(r, series, "squared error", back=back) for r in rivals]
            rows.append(np.concatenate([*own, *theirs]))
        return pd.DataFrame(rows, panel.index[-4:])

    check(losses, em.load("world_growth").loc["1990":, ["IRN", "TUR", "EGY", "SAU", "JOR"]], 2)


def test_the_fuzzy_methods():
    methods = fuzzy_growth.Methods((1, 0, 1), 0)

    def refitted(growth):
        return pd.concat(fuzzy_growth.roll(growth, methods, 4).losses.values(), axis=1)

    def on_windows(growth):
        found = fuzzy_growth.Windows(growth, methods, 8, 2).losses
        return pd.DataFrame(np.transpose([*found.values()]), growth.index[-8:])

    def abroad(growth):
        found = fuzzy_growth.in_each_country(growth.to_frame(), methods, "2005", [30])[30]
        return pd.DataFrame(np.hstack([*found.values()]), growth.index[-6:])

    for losses in (refitted, on_windows, abroad):
        check(losses, em.load("iran_growth").growth, 2)


@pytest.mark.parametrize("meaning", ["inflation", "yearly", "adjusted"])
@pytest.mark.parametrize("direct", [True, False])
def test_the_neural_network(direct, meaning):
    def losses(prices):
        sample = neural_inflation.select(prices, False, None, None, None)
        later, series = neural_inflation.LaterYears(sample, 12), getattr(sample, meaning)
        own = later.losses(em.NeuralAR(2, 2, 2, direct=direct), series)
        ars = later.losses_of_ars(series, direct).reshape(len(own), -1)
        rivals = later.simple_rivals(series).values()
        return pd.DataFrame(np.column_stack([own, ars, *rivals]), later.periods)

    check(losses, em.load("us_macro").loc[:"2015Q4", ["CPIAUCSL"]], 10)


def test_the_robust_varma():
    def losses(prices):
        sample = robust_varma.select(prices, True, None, None, 12)
        models = {m: em.VARMA(method=m, differences=1) for m in ("cmle", "rsb")}
        later = robust_varma.step_through(sample, models, [0, 1], refits=3)
        return pd.DataFrame(
            np.hstack([np.hstack(e) for e in later.errors.values()]), later.walk.index
        )

    daily = em.load("turkey_gold_dollar")["2015":"2018-03-30"]
    check(losses, daily.groupby(daily.index.asfreq("W-FRI")).mean(), 6)


def test_direct_and_iterated_forecasts_prepared_in_real_time(monkeypatch):
    made, run_tasks = [], direct_rolling.run_tasks
    # The study gives only medians, so its forecasts are taken on their way there.
    monkeypatch.setattr(
        direct_rolling, "run_tasks", lambda *a: made.append(run_tasks(*a)) or made[-1]
    )

    def forecasts(levels):
        sample = direct_iterated.select(levels, None, True, None, None, {}, (None, None), 8, True)
        found = direct_iterated.compare(sample, sample.end, direct_iterated.AS_TESTED, 8)
        direct_iterated.in_real_time(sample, found, 2, None)
        table = pd.concat(made[-1])
        # At an origin, the latest published quarter is the one before it.
        return table[["direct", "iterated"]].set_axis(pd.PeriodIndex(table.origin) - 1)

    check(forecasts, em.load("us_macro").loc["1995Q1":"2015Q4", ["CPIAUCSL", "M2SL", "INDPRO"]], 5)
