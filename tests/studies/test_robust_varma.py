import numpy as np
import pandas as pd
import pytest
from econ_models.studies.robust_varma.application import Rolling
from scipy.signal import lfilter

import econ_models as em
from econ_models.chapter.notebooks import published
from econ_models.models.varma import model as varma
from econ_models.studies import robust_varma as study
from econ_models.studies.robust_varma.rolling import median_advantage


def test_no_filled_or_partial_week_is_scored():
    daily = em.load("turkey_gold_dollar")["2015":"2018-06-25"].copy()
    daily.loc["2018-03-03":"2018-03-16"] = np.nan
    daily.loc["2018-04-09":"2018-04-11"] = np.nan
    sample = study.select(daily, True, None, None, None)
    left_out = sample.study.prices.index[-sample.held_out :].difference(sample.test)
    closed, after, partial = (
        ["2018-03-09", "2018-03-16"],
        ["2018-03-23"],
        ["2018-04-13", "2018-06-29"],
    )
    assert list(left_out) == [pd.Period(day, "W-FRI") for day in closed + after + partial]
    later = study.step_through(sample, {"CMLE": em.VARMA(differences=1)}, [0], 2)
    assert (
        list(later.walk.index)
        == list(study.roll(sample, 1, seed=0).errors.index)
        == list(sample.test)
    )


def test_a_real_file_with_long_closures_is_cut_to_its_longest_span(outside):
    table = em.read(
        outside / "user_files/tgju_scraped_Dollar_Rial.csv",
        date_column="Persian_Date",
        columns=["Low", "High"],
    )
    span = study.select(table, True, None, None, None).study
    # The file has no quote for two months after 13 September 2018.
    assert [str(span.prices.index[k].end_time.date()) for k in (0, -1)] == [
        "2011-12-02",
        "2018-09-14",
    ]
    assert span.prices.notna().all(axis=None)


def test_the_worst_refit_is_the_one_that_cost_rsb_most():
    errors = pd.DataFrame(
        {("RSB", "gold"): [1, 1, 3, 3, 9, 9], ("CMLE", "gold"): [2, 2, 1, 1, 9, 9]}
    )
    rolling = Rolling(errors, errors, [], [], pd.Series([0, 0, 1, 1, 2, 2]))
    assert list(rolling.without_worst_refit().index) == [0, 1, 4, 5]


def test_a_week_can_end_on_sunday():
    daily = em.load("turkey_gold_dollar")["2015-01-05":"2018-06-24"]
    prices = study.select(daily, True, None, None, None, study.SUNDAY).study.prices
    np.testing.assert_allclose(prices, daily.groupby(daily.index.asfreq("W-SUN")).mean())


def test_the_interval_for_a_ratio_of_medians_covers_the_truth():
    rng, held = np.random.default_rng(0), []
    for seed in range(200):
        spells = np.exp(lfilter([0.3], [1, -0.8], rng.normal(size=200)))
        own, rival = np.abs(rng.standard_t(4, (2, 200))) * spells
        found = median_advantage(0.8 * own, rival, 9, 0.8, seed)
        held.append(found.lower < 0.8 < found.upper)
    assert np.mean(held) == pytest.approx(0.8, abs=0.08)


def test_the_runs_of_the_monte_carlo_share_no_sample_and_pool_whole():
    designs = study.designs(published("robust_varma"))
    cells = [study.simulate(designs, "clean", 3, seed)["VMA", "clean", 200] for seed in (0, 1)]
    pooled = study.pooled(cells).errors
    assert pooled.index.is_unique
    assert len(pooled.drop_duplicates()) == 12


def test_a_fit_is_the_same_whatever_was_fitted_before():
    data = em.VARMA.simulate(ma=[[0.5, 0], [0.2, 0.3]])
    models = [
        em.VARMA(method="rsb", seed=seed, weights=weights, zeros=zeros)
        for seed in (0, 1)
        for weights in ("optimal", "identity")
        for zeros in ((), ["ar1[y1,y2]"])
    ]
    in_turn = [model.fit(data).params for model in models]
    for model, params in zip(models, in_turn, strict=True):
        varma._start.cache_clear()
        varma._exact_match.cache_clear()
        assert model.fit(data).params.equals(params)
    assert len(pd.DataFrame(in_turn).drop_duplicates()) == 8


def test_the_wild_forecasts_for_turkey_come_from_fits_that_the_library_warns_of():
    sample = study.select(em.load("turkey_gold_dollar"), False, None, None, None)
    model = em.VARMA(1, 1, "rsb", differences=1, log=True)
    ring = study.step_through(sample, {"RSB": model}, [0], 24).resonance("RSB")
    assert ring["root"] < -0.9
    assert ring["without"] < 2 < 5 < ring["with"]
