"""One series gives one answer, however pandas indexes it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import econ_models as em
from econ_models.data.aggregate import aggregate
from econ_models.data.index import as_periods, cycle_of
from econ_models.data.seasonal import seasonally_adjust

MONTHS = {"M": 1, "Q": 3, "Y": 12}


def spellings(periods):
    start, end = periods.to_timestamp(), periods.to_timestamp(how="end")
    step, count = MONTHS[periods.freqstr[0]], len(periods)
    return {
        "start": start,
        "end": end.normalize(),
        "last instant": pd.DatetimeIndex(list(end)),
        "middle": start + pd.Timedelta(days=15 * step - 1),
        "any day": start + pd.to_timedelta(np.arange(count) * 5 % 7 + 9, "D"),
        "last trading day": pd.DatetimeIndex(
            [pd.offsets.BDay().rollback(d) for d in end.normalize()]
        ),
        "multiple": pd.date_range(start[0], periods=count, freq=f"{step}MS"),
        "offset": pd.date_range(
            start[0] + pd.Timedelta(days=9), periods=count, freq=pd.DateOffset(months=step)
        ),
        "time zone": (start + pd.Timedelta(hours=2)).tz_localize("Asia/Tokyo"),
        "text": periods.astype(str),
        "days as text": start.strftime("%Y-%m-%d"),
        "dates": pd.Index(start.date),
        "objects": periods.astype(object),
        "categories": pd.CategoricalIndex(periods.astype(str)),
    } | ({"years": periods.year, "floats": periods.year.astype(float)} if step == 12 else {})


def trending(periods):
    rng, time = np.random.default_rng(0), np.arange(len(periods))
    return pd.Series(
        100 + time + np.resize([8, -3, 2, -7], len(time)) + rng.normal(size=len(time)), periods
    )


@settings(max_examples=12)
@given(st.sampled_from("MQY"), st.integers(1950, 2030), st.integers(0, 11), st.integers(38, 44))
def test_one_series_gives_one_answer(frequency, year, offset, count):
    periods = pd.period_range(pd.Period(str(year), frequency) + offset, periods=count)
    y, models = trending(periods), {"AR": em.Automatic(em.AR(1))}

    def answers(series):
        test = em.backtest(models, series, str(periods[-4]), 2, refit=False)
        kept = len(test.without([periods[-2].end_time]).forecasts)
        fit = em.AR(1).fit(series)
        return [
            *test.forecasts.forecast,
            kept,
            cycle_of(series.index),
            em.mae(y, fit.fitted.fillna(0)),
        ]

    expected = answers(y)
    for name, index in spellings(periods).items():
        assert_allclose(answers(y.set_axis(index)), expected, err_msg=name)


@pytest.mark.parametrize("name", spellings(pd.period_range("2010Q1", periods=40, freq="Q")))
def test_every_public_function_takes_it(name):
    y = trending(pd.period_range("2010Q1", periods=40, freq="Q"))
    other = y.set_axis(spellings(y.index)[name])
    x = y.diff().bfill() ** 2
    for function in (
        lambda s: em.outlook(s, 4, compare=False).forecasts,
        lambda s: em.contest(s, {"AR": em.Automatic(em.AR(1))}, 3, 1).forecasts,
        lambda s: em.direct_vs_iterated(s.diff(), x, evaluate_last=4).ratios,
        lambda s: em.find_outliers(s.diff().bfill()).adjusted,
        lambda s: em.unit_root_tests(s).statistic,
        lambda s: aggregate(s, "Y"),
        seasonally_adjust,
    ):
        assert_allclose(function(other), function(y))


def test_the_samples():
    months = pd.to_datetime([f"{2018 + i // 12}-{i % 12 + 1}-15" for i in range(36)])
    ahead = em.outlook(pd.Series(10.0 + np.arange(36), months), 2, compare=False).forecasts.forecast
    assert ahead.round(6).rename(str).to_dict() == {"2021-01": 46, "2021-02": 47}
    table = em.accuracy(pd.Series([1.0, 2.0, 4.0]), pd.Series([1.5, 2.5, 3.5], name="mine"))
    assert table.MAE["mine"] == 0.5
    y = trending(pd.period_range("1995", periods=30, freq="Y"))
    test = em.backtest({"Mean": em.Mean()}, y, first_origin=2010)
    for period in (2020, "2020", pd.Timestamp("2020-06-01"), np.int64(2020)):
        assert (len(test.errors()), len(test.without([period]).errors())) == (14, 12)


@pytest.mark.parametrize("zone", [None, "Asia/Tehran"])
@pytest.mark.parametrize(
    "origin", [2010, "2010", "2010-12-31", pd.Timestamp("2010-12-31"), pd.Period("2010")]
)
def test_an_origin_among_dates(zone, origin):
    y = trending(pd.date_range("1990", periods=30, freq="YE", tz=zone))
    assert len(em.backtest({"Mean": em.Mean()}, y, origin).errors()) == 9


@pytest.mark.parametrize(
    ("frequency", "season"),
    [
        ("3MS", 4),
        ("QS", 4),
        (pd.DateOffset(months=3), 4),
        ("6ME", 2),
        ("B", 5),
        ("D", 7),
        ("7D", 52),
        ("2MS", 6),
    ],
)
def test_a_season_is_kept_and_dates_stay_dates(frequency, season):
    index = pd.date_range("2010-01-01", periods=3 * season + 32, freq=frequency)
    y = pd.Series(100.0 + np.arange(len(index)) + 9 * (np.arange(len(index)) % season == 1), index)
    ahead = em.outlook(y[:-2], 2, compare=False).forecasts.forecast
    assert_allclose(ahead, y[-2:])
    assert list(ahead.index) == list(index[-2:])


@pytest.mark.parametrize("zone", [None, "America/New_York"])
def test_trading_days_are_the_same_as_on_periods(zone):
    days = pd.bdate_range("2023-01-02", periods=200).delete([14, 90])
    y = pd.Series(100 + np.random.default_rng(0).normal(0, 0.5, 198), days)
    found = [
        em.outlook(each, 2, compare=False).forecasts
        for each in (y.tz_localize(zone), y.to_period("D"))
    ]
    pd.testing.assert_frame_equal(*found)
    with pytest.raises(em.InputError, match="no row for 2023-01-07.*trading days"):
        em.AR(1).fit(y)


def test_a_week_whose_date_a_holiday_moves():
    fridays = pd.date_range("2023-01-06", periods=20, freq="W-FRI")
    moved = fridays - pd.to_timedelta(1 * (np.arange(20) % 7 == 3), "D")
    assert as_periods(moved).equals(fridays.to_period())


def test_a_skipped_month_is_named():
    y = trending(pd.date_range("2020-01-01", periods=30, freq="MS") + pd.Timedelta(days=14))
    with pytest.raises(em.InputError, match="no row for 2020-06"):
        em.AR(1).fit(y.drop(y.index[5]))


@pytest.mark.parametrize(
    ("index", "cure"),
    [
        (pd.MultiIndex.from_product([["north", "south"], range(2000, 2006)]), "unstack"),
        (pd.MultiIndex.from_product([range(2000, 2003), range(1, 5)]), "from_fields"),
        ([f"{day:02d}/03/2020" for day in range(1, 13)], "format"),
        ([*map(str, range(2000, 2011)), "2011Q1"], "of one kind"),
        (np.arange(12) / 4 + 2000, "2020Q1"),
        (pd.to_timedelta(range(12), "D"), "periods, dates or whole numbers"),
    ],
)
def test_what_cannot_be_converted_names_its_cure(index, cure):
    y = trending(range(12)).set_axis(index)
    for function in (
        em.AR(1).fit,
        lambda s: em.outlook(s, 1),
        lambda s: em.backtest({"AR": em.AR(1)}, s, 2005),
    ):
        with pytest.raises(em.InputError, match=cure):
            function(y)


@pytest.mark.parametrize("year", [2020, "2020", pd.Period("2020", "Y")])
@pytest.mark.parametrize("dated", [False, True])
def test_leaving_out_a_year_leaves_out_all_its_quarters(year, dated):
    y = trending(pd.period_range("2012Q1", periods=48, freq="Q"))
    test = em.backtest({"AR": em.AR(1)}, y.to_timestamp() if dated else y, "2018Q4")
    assert len(test.errors()) == 20
    assert len(test.without([year]).errors()) == 15  # four targets, and the one made in 2020Q4


def test_holidays_in_a_frequency_do_not_shift_a_season():
    days = pd.bdate_range(
        "2024-01-06", periods=150, freq="C", weekmask="Sat Sun Mon Tue Wed", holidays=["2024-02-11"]
    )
    y = pd.Series(100 + 20 * (days.day_of_week == 5) + np.sin(np.arange(150)), days)
    ours, plain = (em.outlook(each, 3, compare=False) for each in (y, y.to_period("D")))
    assert_allclose(ours.forecasts, plain.forecasts)
