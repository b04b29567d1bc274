import numpy as np
import pandas as pd

import econ_models as em
from econ_models.studies import robust_varma as study
from econ_models.studies.robust_varma.rolling import Rolling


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
    assert list(study.roll(sample, 1, seed=0).errors.index) == list(sample.test)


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
