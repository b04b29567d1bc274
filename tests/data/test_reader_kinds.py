"""Kinds of ordinary file that are easy to misread. Each has a sample, and others of its kind."""

import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import econ_models as em
from econ_models.data.aggregate import aggregate
from econ_models.data.periods import label
from econ_models.data.spreadsheet import dated_csv

CASES = Path(__file__).parents[1] / "fixtures/cases"
NAN = np.nan


def span(frame):
    first, last = (label(frame.index[k], frame.attrs["calendar"]) for k in (0, -1))
    return f"{first} {last} {len(frame)}"


def notes(frame):
    return " ".join(frame.attrs["notes"])


def run(first, count):
    return first + np.arange(count)


def table(dates, values=None, header="date,x"):
    dates = dates.split("|") if "|" in dates else dates.split()
    values = values.split("|") if values else run(0.5, len(dates))
    return "\n".join([header, *(f"{d},{v}" for d, v in zip(dates, values, strict=True))])


# The span, each series, and words of a note.
ANSWERS = {
    "flag_column.csv": ("2015 2018 4", {"AAA": run(10.5, 4), "BBB": run(20.5, 4)}, ""),
    "quarter_end_months.csv": ("1400Q1 1401Q4 8", {"price": run(10.5, 8)}, "3 months apart"),
    "metadata_block.csv": (
        "2022-01 2023-12 24",
        {"Bread price": run(100.5, 24), "Tea price": run(200.5, 24)},
        "",
    ),
    "estimates_column.tsv": (
        "2020 2022 3",
        {f"{letter}land": run(k + 0.5, 3) for k, letter in enumerate("ABCDE")},
        "Estimates",
    ),
    "letter_flags.tsv": (
        "2018 2023 6",
        {"PC,AA": run(1.5, 6), "PC,BB": [11.5, NAN, *run(13.5, 4)]},
        "flags",
    ),
    "fractional_quarters.csv": ("2020Q1 2021Q4 8", {"value": run(10.5, 8)}, "fractions"),
    "years_past_99.csv": ("1397 1402 6", {"index": run(10.5, 6)}, ""),
    "stata.dta": ("2020 2022 3", {"y": run(1.5, 3)}, ""),
    "two_letter_codes.csv": (
        "2020 2022 3",
        {code: run(k + 0.5, 3) for k, code in enumerate(["NA", "ZA", "IR", "WLD"])},
        "not countries: WLD.",
    ),
    "raised_footnote.xlsx": ("2018 2022 5", {"output": [471, 483, 498, 512, 520]}, "footnote"),
    "year_starts_midway.csv": ("2019-04 2022-03 36", {"value": run(100.5, 36)}, "--fiscal-year"),
    "split_year_by_month.csv": ("2019-04 2022-03 36", {"value": run(100.5, 36)}, "--fiscal-year"),
    "utc_stamps.csv": ("2022-01 2022-12 12", {"v": run(1.5, 12)}, "--time-zone"),
    "five_digit_values.csv": ("1399Q1 1401Q2 10", {"تولید": 18510 + 370 * run(0, 10)}, ""),
    "quarters_q01.csv": ("2020Q1 2022Q4 12", {"value": run(10.5, 12)}, ""),
    "half_years.csv": ("2020H1 2023H2 8", {"price": run(10.5, 8)}, "half-years"),
    "iso_weeks.csv": ("2020-12-13 2021-01-17 6", {"v": run(10.5, 6)}, "Monday to Sunday"),
    "size_suffix.csv": (
        "2022-01 2022-05 5",
        {"Price": run(10.5, 5), "Vol.": [950500, 1200000, 870000, 1050000, 990000]},
        "million",
    ),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_samples(read, name):
    periods, series, note = ANSWERS[name]
    frame = em.read(CASES / name, first_year=1397 if "99" in name else None)
    assert (span(frame), list(frame)) == (periods, list(series))
    np.testing.assert_array_equal(frame.T, list(series.values()))
    assert note in notes(frame)
    assert read(dated_csv(frame)).equals(frame)


def test_values_like_years():
    frame = em.read(CASES / "values_like_years.csv")
    assert (span(frame), *frame["تولید"].iloc[[0, -1]]) == ("1399Q1 1403Q4 20", 1810, 2450)


def test_any_label_of_a_series_names_it():
    assert list(em.read(CASES / "metadata_block.csv", columns="TEA1")) == ["Tea price"]
    assert list(em.read(CASES / "letter_flags.tsv", columns="BB")) == ["PC,BB"]


def test_dates_about_the_series_are_not_its_periods(read):
    about = [",Bread,Tea,Rice", "Unit,Index,Index,Index", "Collection Month,1,1,1"]
    about += [
        "Series Start,2001-01-01,2002-01-01,2003-01-01",
        "No. Obs,3,3,3",
        "Series ID,A1,A2,A3",
    ]
    frame = read(
        "\n".join(about + [f"2020-0{m}-01,{m},5.5,7" for m in (1, 2, 3)]), columns="A2,Rice"
    )
    assert (span(frame), frame.to_numpy().tolist()) == ("2020-01 2020-03 3", [[5.5, 7]] * 3)
    rows = [f"{c},1.5,2.5,3.5,2024-0{k}-1{k}" for k, c in enumerate("abcdef", 1)]
    assert span(read("\n".join(["name,2020,2021,2022,Last updated", *rows]))) == "2020 2022 3"


@pytest.mark.parametrize(
    ("dates", "options", "expected"),
    [
        ("Mar-2020 Jun-2020 Sep-2020 Mar-2021", {}, "2020Q1 2021Q1 5"),
        ("2020-03 2020-06 2020-09", {"frequency": "M"}, "2020-03 2020-09 7"),
        ("2020-03 2020-06", {"frequency": "Q"}, "2020Q1 2020Q2 2"),
        ("2020-06-30 2020-12-31 2021-06-30", {}, "2020H1 2021H1 3"),
        ("1400/01/01 1400/07/01 1401/01/01", {}, "1400H1 1401H1 3"),
        ("1950 1955 1960 1970", {}, "1950 1970 5"),
        ("1950 1955 1960", {"frequency": "Y"}, "1950 1960 11"),
        ("2020-01 2020-03 2020-05 2020-07", {}, "2020-01 2020-07 4"),
        (
            " ".join(map(str, pd.date_range("2020", periods=9, freq="28D").date)),
            {},
            "2020-01-01 2020-08-12 9",
        ),
        ("2020.833 2020.917 2021 2021.083", {}, "2020-11 2021-02 4"),
        ("2020.0417 2020.125 2020.2083", {}, "2020-01 2020-03 3"),
        ("99/11 99/12 100/01", {"first_year": 1399}, "1399/11 1400/01 3"),
        ("99Q4 100Q1 100Q2", {"first_year": 1399}, "1399Q4 1400Q2 3"),
        (
            "99/12/29 99/12/30 100/01/01",
            {"first_year": 1399, "date_order": "ymd"},
            "1399/12/29 1400/01/01 3",
        ),
        ("2020W52 2020W53 2021W1", {}, "2020-12-27 2021-01-10 3"),
        ("2019-12-31T15:00Z 2020-12-31T15:00Z 2021-12-31T15:00Z", {}, "2020 2022 3"),
        ("2021-12-31T23:00Z 2022-01-31T23:00Z", {"time_zone": "UTC"}, "2021-12 2022-01 2"),
        ("2021-12-31T23:59:59Z 2022-01-31T23:59:59Z", {}, "2021-12 2022-01 2"),
        ("2021-12-31 16:00|2022-01-31 16:00", {}, "2021-12 2022-01 2"),
        ("2021-12-31T23:00+01:00 2022-01-31T23:00+01:00", {}, "2021-12 2022-01 2"),
        (
            "2023-03-20T20:30Z 2023-04-20T20:30Z 2023-05-21T20:30Z 2023-06-21T20:30Z",
            {},
            "1402/01 1402/04 4",
        ),
        ("2022-01-03T21:00Z 2022-01-04T21:00Z", {}, "2022-01-03 2022-01-04 2"),
        (
            "2022-01-03T21:00Z 2022-01-04T21:00Z",
            {"time_zone": "Asia/Tehran"},
            "2022-01-04 2022-01-05 2",
        ),
    ],
)
def test_dates(read, dates, options, expected):
    frame = read(table(dates), **options)
    assert span(frame) == expected
    assert list(frame.x.dropna()) == list(run(0.5, frame.x.count()))


@pytest.mark.parametrize(
    ("named_by", "expected"),
    [
        (None, "1399/07 1401/06 24"),
        ("end", "1398/07 1400/06 24"),
        ("calendar", "1399/01 1400/12 24"),
    ],
)
@pytest.mark.parametrize("once", [False, True])
def test_a_year_from_mehr_in_a_long_layout(read, once, named_by, expected):
    months = [*range(7, 13), *range(1, 7)]
    rows = [f"{'' if once and m != 7 else y},{m},1.5" for y in (1399, 1400) for m in months]
    assert span(read("\n".join(["سال,ماه,x", *rows]), fiscal_year=named_by)) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table("2021-W52 2021-W53"), "no ISO week 53"),
        (table("2020.019 2020.038 2020.058"), "fractions of a year"),
        (table("98 99 100", header="year,x"), "--first-year"),
        (table("2000 2001 2002", "950|1.2B|870"), "--suffixes"),
        ("year,Jan,Feb,Mar,Apr\n2019-20,1,2,3,4\n2020-21,5,6,7,8", "where a year starts"),
        (b"<stata_dta><header>", "damaged"),
    ],
)
def test_refusals(read, content, cause):
    with pytest.raises(em.InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        ("2.5|-999|3.5|-1", {}, [2.5, NAN, 3.5, -1]),
        ("2500|-999|35000|1000", {}, [2500, NAN, 35000, 1000]),
        ("25|9999|35|10", {}, [25, NAN, 35, 10]),
        ("950|999|1035|1000", {}, [950, 999, 1035, 1000]),
        ("-950|-999|-1035|400", {}, [-950, -999, -1035, 400]),
        ("2.5|-999|3.5|-1", {"missing": "none"}, [2.5, -999, 3.5, -1]),
        ("2.5|-8|3.5|-1", {"missing": -8}, [2.5, NAN, 3.5, -1]),
        ("1.1B|980m|1.2 b|3k", {}, [1.1e9, 9.8e8, 1.2e9, 3e3]),
        ("1.1B|1.3B|1.2B|1.4B", {}, [1.1e9, 1.3e9, 1.2e9, 1.4e9]),
        ("1.1 b|:c|1.2b|1.4", {}, [1.1, NAN, 1.2, 1.4]),
        ("11 u|12 bu|13 d|14 s", {}, [11, 12, 13, 14]),
        ("1.1M|1.3|1.2|1.4", {"suffixes": "flags"}, [1.1, 1.3, 1.2, 1.4]),
    ],
)
def test_codes_and_suffixes(read, cells, options, expected):
    np.testing.assert_array_equal(read(table("2000 2001 2002 2003", cells), **options).x, expected)


def test_a_code_for_missing_is_named():
    frame = em.read(CASES / "missing_code.csv")
    assert list(map(str, frame.index[frame["return"].isna()])) == ["2018-04", "2018-08"]
    assert "-99.99" in notes(frame)


@pytest.mark.parametrize("codes", [["3M", "6M"], ["M1", "M2", "M3"], ["I", "II"], ["MAR", "S1"]])
def test_codes_that_look_like_dates_or_sizes_are_labels(read, codes):
    rows = [f"{code},{year},1.5" for code in codes for year in (2000, 2001, 2002)]
    assert list(read("\n".join(["item,year,x", *rows]))) == codes


def test_row_numbers_are_not_months(read):
    assert (
        span(read(",year,x\n" + "".join(f"{k + 1},{2000 + k},5.5\n" for k in range(12))))
        == "2000 2011 12"
    )


def test_a_blank_or_unknown_code_is_no_other_country_and_no_aggregate(read):
    names = ["Iran,IRN", "Africa,", "Asia,", "Kosovo,UVK", "World,WLD"]
    frame = read(
        "Country,Country Code,year,x\n"
        + "".join(f"{n},{y},1\n" for n in names for y in (2000, 2001))
    )
    assert list(frame) == ["IRN", "Africa", "Asia", "UVK", "WLD"]
    assert notes(frame).endswith("not countries: WLD.")


def test_spellings_of_a_label_are_one_series_unless_they_overlap(read):
    content = "name,year,x\nIRAN,2000,1\nIran,2001,2\nIran,2002,3\nIran.,2003,4\nm,2000,5\nM,2000,6"
    frame = read(content)
    assert (list(frame), list(frame.Iran)) == (["Iran", "m", "M"], [1, 2, 3, 4])
    assert "IRAN = Iran = Iran." in notes(frame)
    assert read(content, labels="exact").shape[1] == 5


@pytest.mark.parametrize(
    ("code", "step", "expected"),
    [
        ("tq", "QS", "2020Q1 2020Q4 4"),
        ("tm", "MS", "2020-01 2020-04 4"),
        ("th", "6MS", "2020H1 2021H2 4"),
        ("ty", "YS", "2020 2023 4"),
        ("td", "D", "2020-01-01 2020-01-04 4"),
    ],
)
@pytest.mark.parametrize("version", [114, 118])
def test_stata_dates(read, code, step, expected, version):
    values = np.float32([1.1, NAN, 3.3, 4.4])
    saved = pd.DataFrame({"t": pd.date_range("2020", periods=4, freq=step), "y": values})
    saved.to_stata(
        file := io.BytesIO(), convert_dates={"t": code}, write_index=False, version=version
    )
    frame = read(file.getvalue())
    assert (span(frame), list(frame.y.dropna())) == (expected, [1.1, 3.3, 4.4])


def test_raised_marks_and_percentages_in_every_kind_of_sheet(read):
    def raised(text, mark):
        return CellRichText(text, TextBlock(InlineFont(vertAlign="superscript"), mark))

    new, old, saved = openpyxl.Workbook(), xlwt.Workbook(), [io.BytesIO(), io.BytesIO()]
    for row in [
        ["year", raised("m", "2")],
        [raised("2018", "a"), 0.05],
        [2019, raised("498", "1, 2")],
    ]:
        new.active.append(row)
    new.active["B2"].number_format = "0.0%"
    new.save(saved[0])
    sheet, up = old.add_sheet("a"), xlwt.easyfont("escapement superscript")
    sheet.write(0, 0, "year")
    sheet.write_rich_text(0, 1, ["m", ("2", up)])
    sheet.write_rich_text(1, 0, ["2018", ("a", up)])
    sheet.write(1, 1, 0.05, xlwt.easyxf(num_format_str="0%"))
    sheet.write(2, 0, 2019)
    sheet.write_rich_text(2, 1, ["498", ("1", up)])
    old.save(saved[1])
    page = "<table><tr><td>year<td>m<sup>2</sup><tr><td>2018<sup>a</sup><td>0.05"
    page += "<tr><td>2019<td>498<sup>1</sup>"
    for content in [*(file.getvalue() for file in saved), page]:
        frame = read(content)
        assert frame.m2.rename(str).to_dict() == {"2018": 0.05, "2019": 498}
        assert "footnote" in notes(frame)
        assert ("read as 0.05" in notes(frame)) == (content is not page)
    assert "0.05" not in notes(em.read(CASES / "raised_footnote.xlsx"))


def test_longer_steps_aggregate_and_forecast(read):
    halves = em.read(CASES / "half_years.csv")
    assert list(aggregate(halves, "Y").price) == [11, 13, 15, 17]
    assert list(map(label, em.AR(1).fit(halves.price).forecast(2).index)) == [
        "2024H1",
        "2024H2",
    ]
    with pytest.raises(em.InputError, match="whole 2-month periods"):
        aggregate(read(table("2020-01 2020-03 2020-05 2020-07")), "Q")
