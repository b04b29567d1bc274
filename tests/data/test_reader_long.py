"""Long tables, whose columns are told apart by their behaviour, and other offices' habits."""

import io
import json
import random

import numpy as np
import pandas as pd
import pytest

import econ_models as em
from econ_models.data.periods import label


def contents(frame):
    first, last = (label(frame.index[k], frame.attrs["calendar"]) for k in (0, -1))
    return f"{first} {last}", {name: each.dropna().tolist() for name, each in frame.items()}


def notes(frame):
    return " ".join(frame.attrs["notes"])


def run(first, count):
    return [first + k for k in range(count)]


def test_the_samples(fixtures):
    def read(name, **options):
        return em.read(fixtures / f"cases/{name}.csv", **options)

    span, series = contents(read("mixed_code_column"))
    assert (span, len(series)) == ("2022-01 2022-03", 13)
    assert (series["Bread"], series["Core"]) == (run(101.5, 3), run(221.5, 3))
    assert contents(read("descriptor_columns")) == (
        "2023-01 2023-06",
        {"Northby": run(11.5, 6), "Southby": run(21.5, 6)},
    )
    assert contents(read("named_by_source_code")) == (
        "2019 2022",
        {"NOR": run(10.5, 4), "PER": run(20.5, 4)},
    )
    assert contents(totals := read("year_to_date_labels")) == (
        "1401Q1 1402Q4",
        {"درآمد": [10.5, 22, 34.5, 48, 14.5, 30, 46.5, 64]},
    )
    assert "cumulative" in notes(totals)
    with pytest.raises(em.InputError, match="--first-year"):
        read("short_years_odd_heading")
    assert contents(read("short_years_odd_heading", first_year=1397))[0] == "1397 1401"


def long_table(names=("Ahvaz", "Bam"), count=5, **columns):
    """Each column is a function of the series' number and the period's."""
    rows = [
        {title: cell(i, t) for title, cell in columns.items()}
        | {"سال": 1390 + t, "مقدار": 20.5 * (i + 1) + t}
        | ({"where": name} if name else {})
        for i, name in enumerate(names)
        for t in range(count)
    ]
    return pd.DataFrame(rows)


@pytest.mark.parametrize(
    "columns",
    [
        {"sector": lambda i, t: ["11", "all"][i]},
        {"group": lambda i, t: 7 + i, "part": lambda i, t: ["01.1", "n.e.c"][i]},
        {"elevation": lambda i, t: 18.5 + 1000 * i},
        {"station": lambda i, t: 40811 + i, "weight": lambda i, t: 0.25},
        {"survey": lambda i, t: "BA:2" if i and t > 2 else "BA:1"},
        {"منبع": lambda i, t: f"مرکز {i}" if t < 2 or i else "بانک", "zip": lambda i, t: 61000 + i},
        {"q": lambda i, t: "provisional" * (t == 4)},
    ],
)
@pytest.mark.parametrize("by_date", [False, True])
def test_codes_descriptors_sources_and_flags_make_no_series(read, columns, by_date):
    table = long_table(**columns)
    frame = read((table.sort_values("سال") if by_date else table).to_csv(index=False))
    assert frame.T.to_numpy().tolist() == [run(20.5, 5), run(41, 5)]


def test_a_number_names_the_series_where_nothing_else_does(read):
    table = long_table(("", ""), branch=lambda i, t: 301 + i)
    assert contents(read(table.to_csv(index=False)))[1] == {"301": run(20.5, 5), "302": run(41, 5)}


def test_a_second_variable_is_kept_and_a_new_base_is_not_spliced(read):
    table = long_table(rate=lambda i, t: 3 if i else 3 + t)
    assert read(table.to_csv(index=False)).shape == (5, 4)
    table = long_table(unit=lambda i, t: "old base" if t < 3 else "new base")
    table["مقدار"] /= np.where(table.unit == "new base", 4, 1)
    assert read(table.to_csv(index=False)).shape == (5, 4)


def test_labels_can_be_kept_apart(read):
    content = long_table(survey=lambda i, t: "B" if i and t > 2 else "A").to_csv(index=False)
    assert "--labels exact" in notes(read(content))
    assert read(content, labels="exact").shape == (5, 3)


@pytest.mark.parametrize(
    ("labels", "span"),
    [
        ("3M 2021|6M 2021|9M 2021|12M 2021|3M 2022", "2021Q1 2022Q1"),
        ("سه ماهه اول 1400|شش ماهه اول 1400|نه‌ماهه اول 1400|دوازده ماهه 1400", "1400Q1 1400Q4"),
        ("یک ماهه 1402|دو ماهه 1402|3 ماهه سال 1402|چهار ماهه 1402", "1402/01 1402/04"),
    ],
)
def test_totals_for_the_year_so_far(read, labels, span):
    rows = [f"{each},{k}.5" for k, each in enumerate(labels.split("|"), 1)]
    frame = read("\n".join(["period,y", *rows]))
    assert contents(frame) == (span, {"y": run(1.5, len(rows))})
    assert "cumulative" in notes(frame)


@pytest.mark.parametrize(
    ("content", "first", "span"),
    [
        ("rent,yy\n1.5,98\n2.5,99\n3.5,00\n4.5,01", 1998, "1998 2001"),
        ("item,مقطع,y\na,92,3.5\na,91,2.5\na,90,1.5", 1390, "1390 1392"),
    ],
)
def test_short_years_under_any_heading(read, content, first, span):
    with pytest.raises(em.InputError, match="--first-year"):
        read(content)
    assert contents(read(content, first_year=first))[0] == span


def test_ages_beside_years_are_values(read):
    assert list(read("year,age,pay\n2001,61,1.5\n2002,62,2.5\n2003,63,3.5")) == ["age", "pay"]


def stata(table, **options):
    table.to_stata(file := io.BytesIO(), write_index=False, **options)
    return file.getvalue()


@pytest.mark.parametrize("labels", [{0: "none"}, {0: "none", 1: "one", 2: "two", 3: "many"}])
def test_a_value_label_hides_a_number_unless_it_names_the_series(read, labels):
    table = pd.DataFrame({"year": run(2001, 4), "strikes": [0, 3, 1, 2]})
    assert read(stata(table, value_labels={"strikes": labels})).strikes.tolist() == [0, 3, 1, 2]
    panel = pd.concat([table.assign(place=1), table.assign(place=2, strikes=[1, 1, 0, 3])])
    frame = read(stata(panel, value_labels={"strikes": labels, "place": {1: "North", 2: "South"}}))
    assert contents(frame)[1] == {"North": [0, 3, 1, 2], "South": [1, 1, 0, 3]}


@pytest.mark.parametrize("first", ["2019-12-10", "2020-01-01"])
def test_statas_weeks_are_weeks(read, first):
    days = [
        day
        for day in pd.date_range(first, "2021-02-01")
        if day.day_of_year % 7 == 1 and day.day_of_year < 360
    ]
    frame = read(
        stata(pd.DataFrame({"t": days, "y": run(0.5, len(days))}), convert_dates={"t": "tw"})
    )
    assert frame.index.freqstr.startswith("W")
    assert frame.y.dropna().tolist() == run(0.5, len(days))


@pytest.mark.parametrize("group", ["XD", "XM", "XN", "XT"])
def test_an_income_group_without_an_iso_code_is_an_aggregate(read, group):
    rows = [
        {
            "date": str(year),
            "countryiso3code": code,
            "country": {"id": short, "value": short},
            "indicator": {"value": "GDP"},
            "value": 1.5,
        }
        for code, short in [("", group), ("IRN", "IR"), ("XKX", "XK")]
        for year in (2019, 2020)
    ]
    assert f"not countries: {group}." in notes(read(json.dumps([{"page": 1, "total": 6}, rows])))


@pytest.mark.parametrize("seed", range(40))
def test_the_short_cut_gives_what_the_general_way_gives(both_ways, seed):
    rng = random.Random(seed)
    extras = {
        "code": lambda i, t: f"0{i}",
        "lat": lambda i, t: 30.25 + i,
        "source": lambda i, t: "B" if i and t > 4 else "A",
        "q": lambda i, t: "p" * (t == 8),
        "other": lambda i, t: rng.choice(
            [rng.random(), rng.random(), "", ".."][: rng.choice([3, 4])]
        ),
        "month": lambda i, t: t % 12 + 1,
        "spelling": lambda i, t: rng.choice(["Iran", "IRAN"]),
    }
    names = ["NA", "Korea, Rep.", "ایران", ""][: rng.randint(1, 4)]
    table = long_table(names, 9, **dict(rng.sample(list(extras.items()), rng.randint(0, 3))))
    content = table.sample(frac=rng.choice([1, 0.8]), random_state=seed).to_csv(
        index=False, sep=rng.choice(",;\t")
    )
    general, short = both_ways(content)
    assert short == general


def test_a_large_table_with_labels_takes_the_short_cut(read, monkeypatch):
    names = [f"Town {k}" for k in range(100)]
    table = long_table(names, 60, code=lambda i, t: 500 + i, flag=lambda i, t: "p" * (t == 59))
    monkeypatch.delattr("econ_models.data.reader.layout.table")
    assert read(table.to_csv(index=False), columns="Town 3").iloc[:, 0].tolist() == run(82, 60)


def test_a_descriptor_may_have_a_blank(read):
    rows = [
        f"{town},{year},{'' if (town, year) == ('A', 2001) else height},{year % 7 + height}.5"
        for town, height in [("A", 40), ("B", 70)]
        for year in range(2001, 2005)
    ]
    assert list(read("\n".join(["town,year,height,price", *rows]))) == ["A", "B"]
