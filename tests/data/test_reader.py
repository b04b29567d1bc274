import csv
import datetime
import io
import zipfile

import jdatetime
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

import econ_models as em
from econ_models.data.aggregate import aggregate
from econ_models.data.reader import options
from econ_models.data.reader.numbers import both_values
from econ_models.data.spreadsheet import dated_csv

PERSIAN = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")


QUARTERS = {
    "figures": "date,x\n1369Q3,1\n1369Q4,2\n1370Q1,3",
    "decimal": "date,x\nT,4\n1369.3,1\n1369.3999999999996,2\n1370.1,3",
    "colon": "obs,x\n1369:3,1\n1369:4,2\n1370:1,3",
    "reversed": "x,date\n3,1370Q1\n1,1369Q3\n2,1369Q4",
    "names": "دوره,x\nپاييز ۱۳۶۹,۱\nزمستان ۱۳۶۹,۲\nبهار ۱۳۷۰,۳",
    "ordinals": "دوره,x\nسه ماهه سوم 1369,1\nسه‌ماهه چهارم 1369,2\nفصل اول 1370,3",
    "blocks": "سال,فصل,x\n1369,پاییز,1\n,زمستان,2\n1370,بهار,3",
    "numbered": "year,quarter,x\n1369,3,1\n1369,4,2\n1370,1,3",
    "one column": "date,x\n1369,\nپاییز,1\nزمستان,2\n1370,\nبهار,3",
    "across": "Title\n,1369,,1370\n,پاییز,زمستان,بهار\nx,1,2,3\nSource: CBI",
    "titled": "Prices\nUpdated,2020-01-05\n\ndate,x\n,(%)\n1369Q3,1\n1369Q4,2\n1370Q1,3\nTotal,6",
    "annual rows": "date,x\n1369Q3,1\n1369Q4,2\n1369,9\n1370Q1,3",
    "first days": "date,x\n1369/07/01,1\n1369/10/01,2\n1370/01/01,3",
    "flags": "ردیف,date,x\n1,1369Q3,1²\n2,1369Q4,2 (e)\n3,1370Q1▲,3*",
    "Gregorian first days": "date,x\n1990-06-22,\n1990-09-23,1\n1990-12-22,2\n1991-03-21,3",
    "web page": "<table><tr><th>date<th>x<tr><td>1369Q3<td>1<tr><td>1369Q4<td>2<tr><td>1370Q1<td>3",
}


@pytest.mark.parametrize("layout", QUARTERS)
def test_every_layout_gives_the_same_quarters(read, layout):
    frame = read(QUARTERS[layout])
    assert frame.rename(index=str).to_dict() == {"x": {"1990Q4": 1, "1991Q1": 2, "1991Q2": 3}}
    assert frame.attrs["calendar"] == "jalali"
    assert read(dated_csv(frame)).equals(frame)


@pytest.mark.parametrize(
    "dates",
    [
        "2011-09 2011-10 2011-11",
        "2011M09 2011M10 2011M11",
        "Sep-2011 Oct-2011 Nov-2011",
        "201109 201110 201111",
        "1390.06 1390.07 1390.08",
        "2011-09-30 2011-10-31 2011-11-30",
        "40787 40817 40848",
    ],
)
def test_months(read, dates):
    frame = read("date,x\n" + "".join(f"{date},1\n" for date in dates.split()))
    assert list(frame.index.astype(str)) == ["2011-09", "2011-10", "2011-11"]


@given(
    st.integers(1950, 2040),
    st.sampled_from("MQY"),
    st.sampled_from(["start", "end"]),
    st.integers(3, 30),
)
def test_periods_dated_by_their_first_or_last_day(read, year, frequency, how, count):
    periods = pd.period_range(str(year), periods=count, freq=frequency)
    frame = read("date,x\n" + "".join(f"{day},1\n" for day in periods.asfreq("D", how)))
    assert (list(frame.index), frame.attrs["calendar"]) == (list(periods), "gregorian")


def test_fiscal_years_are_not_months(read):
    assert list(read("year,x\n2008/09,1\n2009/10,2").index.astype(str)) == ["2008", "2009"]


@pytest.mark.parametrize("turned", [False, True])
def test_a_grid_of_years_and_quarters_is_one_series(read, turned):
    grid = pd.DataFrame(np.arange(12).reshape(3, 4), [2015, 2016, 2017], ["Q1", "Q2", "Q3", "Q4"])
    grid["Total"] = grid.sum(axis=1)
    frame = read((grid.T if turned else grid).to_csv())
    assert (str(frame.index[0]), list(frame.value)) == ("2015Q1", list(range(12)))


def test_a_spreadsheet_drops_the_zero_of_october(read):
    frame = read("date,x\n1390.09,1\n1390.1,2\n1390.11,3")
    assert list(frame.index.astype(str)) == ["2011-12", "2012-01", "2012-02"]


@pytest.mark.parametrize(
    ("content", "cause", "cure"),
    [
        ("date,x\n03/04/2011,1\n05/04/2011,2", "--date-order", {"date_order": "dmy"}),
        ("date,x\nJan-98,1\nFeb-98,2", "--first-year", {"first_year": 1990}),
        ("date;x\n2000;1,234\n2001;2,345", "--decimal", {"decimal": ","}),
        ("date,x\n1390/1,1\n1390/2,2", "--frequency", {"frequency": "Q"}),
        ("date,x\n1600,1\n1601,2", "--calendar", {"calendar": "gregorian"}),
        ("date,end,x\n2000Q1,2005Q1,1\n2000Q2,2005Q2,2", "--date-column", {"date_column": "end"}),
        ("date,x,y\n2000,1,1\n2001,2,abc\n2002,3,3", "'abc' in row 3", {"columns": "x"}),
        ("date,x\n1404/12/29,1\n1404/12/30,2", "no 1404/12/30", None),
        ("date,x\n2000,1\n2000,2\n2001,3", "2000 appears again", None),
        ("date,x\n2000Q1,1\n2000Q7,2\n2000Q3,3", "'2000Q7'", None),
        ("date,x\n2000Q1,1\n2000Q2,2\n200Q3,3", "'200Q3'", None),
        ("date,x\n1390,1\n1391,2\n2013,3", "mix calendars", None),
        ("date,x\n2000,950\n2001,1,050\n2002,1,150", "more cells", None),
        ("سال,فصل,x\n,تابستان,4\n1400,بهار,3\n,زمستان,2\n1399,پاییز,1", "before their year", None),
        ("year,x\n1394,1\n1395,2\n1396,3\n\nyear,y\n1397,4\n1398,5", "second table", None),
        (",1398,1399,1400\nx,1,5,3\n\n,1396,1397,1398\ny,7,1,2", "second table", None),
        (
            "date,x\n" + "".join(f"2019-0{m}-01,1\n" for m in range(1, 9)) + "2019-08-17,2",
            "2019/8/17",
            None,
        ),
        ("", "is empty", None),
        (",,\n \n", "is empty", None),
        ("date,x\n", "header alone", None),
        ("name,x\na,1\nb,2", "No dates", None),
        (b"PK\x03\x04 cut short", "damaged", None),
    ],
)
def test_doubt_is_named_and_an_option_settles_it(read, content, cause, cure):
    with pytest.raises(em.InputError, match=cause):
        read(content)
    if cure:
        assert read(content, **cure).x.count() >= 2


def test_a_skipped_month_is_named_and_kept(read):
    frame = read("date,x\n1390/05,1\n1390/06,2\n1390/08,4")
    assert frame.x.isna().tolist() == [False, False, True, False]
    assert "1390/07" in " ".join(frame.attrs["notes"])


@pytest.mark.parametrize("columns", [["x", "y"], "x,y"])
def test_series_named_in_a_list_are_checked_like_any_other(read, columns):
    with pytest.raises(em.InputError, match="'abc' in row 3"):
        read("date,x,y\n2000,1,1\n2001,2,abc\n2002,3,3", columns=columns)
    with pytest.raises(em.InputError, match="--decimal"):
        read("date;x;y\n2000;1,234;1\n2001;2,345;2", columns=columns)


def test_month_ends_read_as_days_keep_their_day(read):
    frame = read("date,x\n" + "".join(f"2020-0{m}-30,1\n" for m in range(3, 8)), frequency="D")
    assert set(frame.index.day) == {30}


def test_leap_day(read):
    assert str(read("date,x\n1403/12/29,1\n1403/12/30,2").index[-1]) == "2025-03-20"


def test_labels_stay_labels(read):
    rows = "".join(f"{code},{year},1\n" for code in ("NA", "IR", "007") for year in (2000, 2001))
    assert list(read("country,year,gdp\n" + rows)) == ["NA", "IR", "007"]
    assert list(read("date,NA,101,2020-01\n2000,1,2,3\n2001,4,5,6")) == ["NA", "101", "2020-01"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1256"])
def test_encodings_and_arabic_letters(read, encoding):
    assert list(read("سال\tشاخص كل قيمت\n1390\t1\n1391\t2", encoding)) == ["شاخص کل قیمت"]


def test_workbooks_and_archives(read):
    rows = [["date", "x"], [datetime.date(2020, 1, 1), 1.5], [datetime.date(2020, 2, 1), 2.5]]
    new, old, saved = openpyxl.Workbook(), xlwt.Workbook(), [io.BytesIO() for _ in range(3)]
    sheet, style = old.add_sheet("a"), xlwt.easyxf(num_format_str="YYYY-MM-DD")
    for i, row in enumerate(rows):
        new.active.append(row)
        sheet.write(i, 0, row[0], style)
        sheet.write(i, 1, row[1])
    new.create_sheet("Notes").append(["About this file"])
    new.save(saved[0])
    old.save(saved[1])
    with zipfile.ZipFile(saved[2], "w") as archive:
        archive.writestr("API.csv", "date,x\n2020-01,1.5\n2020-02,2.5")
        archive.writestr("Metadata_Country.csv", "year,y\n2000,1\n2001,2")
    for file in saved:
        assert read(file.getvalue()).x.rename(str).to_dict() == {"2020-01": 1.5, "2020-02": 2.5}

    new.active["XFD1000000"] = 1
    new.save(huge := io.BytesIO())
    with pytest.raises(em.InputError, match="the limit is"):
        read(huge.getvalue())


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_UNPACKED_BYTES", "MOST_CELLS"])
def test_limits(read, monkeypatch, limit):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", QUARTERS["figures"])
    monkeypatch.setattr(options, limit, 5)
    with pytest.raises(em.InputError, match="the limit is 5"):
        read(packed.getvalue())


@given(
    st.lists(st.integers(-(10**12), 10**12), min_size=2, max_size=6),
    st.sampled_from([",.", ".,", " ,", "'.", "٬٫", "\u00a0.", ",/"]),
    st.booleans(),
)
def test_numbers_in_any_style(read, cents, marks, persian):
    texts = [f"{each / 100:,.2f}".translate(str.maketrans(",.", marks)) for each in cents]
    text = "date;x\n" + "".join(f"{2000 + i};{cell}\n" for i, cell in enumerate(texts))
    assert list(read(text.translate(PERSIAN) if persian else text).x) == [c / 100 for c in cents]


@given(
    st.dates(datetime.date(1950, 1, 1), datetime.date(2050, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %B %Y", "%Y%m%d"]),
    st.booleans(),
)
def test_days_in_any_style(read, first, style, jalali):
    days = pd.period_range(first, periods=20, freq="D")
    dates = [day.start_time.date() for day in days]
    dates = [jdatetime.date.fromgregorian(date=day) for day in dates] if jalali else dates
    assert list(read("date,x\n" + "".join(f"{d.strftime(style)},1\n" for d in dates)).index) == [
        *days
    ]


@given(st.lists(st.text("0129/.,-qQ: ۱²٫eمهر", max_size=10), min_size=3, max_size=3))
def test_junk_never_crashes(read, cells):
    assert all(len(both_values(cell)) == 2 for cell in cells)
    csv.writer(text := io.StringIO()).writerows([["date", "x"], *([cell, 1] for cell in cells)])
    try:
        assert read(text.getvalue()).x.sum() <= 3
    except em.InputError as error:
        assert "file.csv" in str(error)


def test_aggregation_keeps_the_calendar_and_whole_periods(read):
    months = [(1390, m) for m in range(12, 13)] + [(1391, m) for m in range(1, 13)] + [(1392, 1)]
    frame = read("date,x\n" + "".join(f"{y}/{m:02d},{m}\n" for y, m in months))
    assert aggregate(frame, "Y").x.rename(str).to_dict() == {"2012": 6.5}
    assert list(aggregate(frame, "Q").x) == [2, 5, 8, 11]


def test_the_command_prints_csv_and_notes(command, tmp_path):
    (tmp_path / "a.csv").write_text("سال,=1+1,قیمت\n1390,1,2\n1391,3,4", encoding="utf-8")
    finished = command("read", tmp_path / "a.csv", PYTHONIOENCODING="cp1252")
    assert finished.stdout.splitlines()[:2] == ["period,jalali,'=1+1,قیمت", "2011,1390,1.0,2.0"]
    assert "2 Jalali years" in finished.stderr
    assert "'قیمت'" in command("read", tmp_path / "a.csv", "--columns", "قیم", status=2).stderr


def test_real_files(outside):
    folder = outside / "user_files"
    bank = em.read(next(folder.glob("API_*.csv")))
    assert bank.IRN["2016"] == pytest.approx(13.3962, abs=1e-4)
    codes = "DZA BHR EGY IRN IRQ JOR KWT LBN LBY MLT MAR OMN QAT SAU TUN ARE PSE YEM"
    assert bank.loc["1980":"2019", codes.split()].isna().sum().sum() == 94
    assert "aggregates, not countries: ARB" in bank.attrs["notes"][-1]

    prices = em.read(folder / "sci_cpi_national_1390_1404.xlsx", sheet="جدول 1")["شاخص کل"]
    assert (prices.count(), str(prices.index[0])) == (178, "2011-04")
    np.testing.assert_allclose(prices.iloc[[0, -1]], [10.8551, 469.3639], atol=1e-4)
    assert em.read(folder / "analyst_Data_level.xlsx", sheet="Target").CPI["2016Q2"] == 247.1

    dollar = em.read(folder / "tgju_scraped_Dollar_Rial.csv")
    assert (len(dollar), dollar.Close["2011-11-27"]) == (3875, 13700)
    assert em.read(folder / "tgju_api_price_dollar_rl.json").close["2011-11-26"] == 13700

    weeks = aggregate(
        em.read(outside / "data/iran_gold_dollar.csv")["2013-07-28":"2018-04-08"], "W"
    )
    assert len(weeks) == 246
    assert weeks.iloc[[0, -1]].to_numpy().tolist() == [[4490000, 32012.5], [7385000, 57625]]
