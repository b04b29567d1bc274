"""Random tables in every layout come back equal, or are refused with the cause.

ECON_MODELS_TABLES sets how many are tried, for a longer search.
"""

import csv
import io
import os
import random

import jdatetime
import numpy as np
import pandas as pd
import pytest

import econ_models as em
from econ_models.data.periods import PER_YEAR, frequency_of, make_periods

PERSIAN = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
NAMES = {
    ("M", "gregorian"): list(pd.date_range("2000", periods=12, freq="MS").month_name().str[:3]),
    ("M", "jalali"): jdatetime.date.j_months_fa,
    ("Q", "gregorian"): ["Q1", "Q2", "Q3", "Q4"],
    ("Q", "jalali"): ["بهار", "تابستان", "پاییز", "زمستان"],
    ("H", "gregorian"): ["H1", "H2"],
    ("H", "jalali"): ["نیمه اول", "نیمه دوم"],
}
STYLES = {
    "Y": ["{y}", "{y}-{next:02d}", "{y}/01/01", "FY{y}"],
    "H": ["{y}-S{p}", "{y}H{p}", "{name} {y}", "{y}-{first:02d}-01", "{y}-{last:02d}", "{share}"],
    "Q": ["{y}Q{p}", "{y}:{p}", "{y}.{p}", "{name} {y}", "{y}/{last:02d}", "{y}-Q0{p}", "{share}"],
    "M": ["{y}-{p:02d}", "{y}M{p:02d}", "{y}.{p:02d}", "{name} {y}", "{y}{p:02d}", "{share}"],
    "D": ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%Y%m%d", "%Y-%m-%dT00:00:00"],
}
# Values that could be months, short years, years, day numbers or dates, and very large and small.
RANGES = [(1, 12), (95, 130), (1300, 1450), (1800, 2100), (10**4, 10**5), (199001, 203012)]
RANGES += [(-50, 50), (0, 1), (10**7, 10**8), (-(10**12), 10**12)]


def some_dates(rng):
    """The periods, their calendar, their labels, and their years and parts if they have names."""
    calendar, count = rng.choice(["gregorian", "jalali"]), rng.randint(7, 30)
    frequency = rng.choice(["Y", "5Y", "H", "Q", "Q", "M", "M", "W", "2W", "D"])
    kind, step = frequency[-1], int(frequency[:-1] or 1)
    year = rng.randint(1960, 2020) - 621 * (calendar == "jalali") - 100 * (step == 5)
    if kind in "WD":
        first = pd.Timestamp(rng.randint(1960, 2030), rng.randint(1, 12), rng.randint(1, 28))
        days = pd.date_range(first, periods=count, freq=f"{step * (7 if kind == 'W' else 1)}D")
        unit = f"W-{first.day_name()[:3].upper()}" if kind == "W" else "D"
        periods = pd.period_range(pd.Period(first, f"{step}{unit}"), periods=count)
        if calendar == "jalali":
            days = [jdatetime.datetime.fromgregorian(datetime=day.to_pydatetime()) for day in days]
        iso = unit == "W-SUN" and calendar == "gregorian"
        style = "%G-W%V" if iso else rng.choice(STYLES["D"])
        return periods, calendar, [day.strftime(style) for day in days], None
    size, style = PER_YEAR[kind], rng.choice(STYLES[kind])
    years, parts = divmod(year * size + rng.randrange(size) + step * np.arange(count), size)
    names = [NAMES.get((kind, calendar), [""])[part] for part in parts]
    labels = [
        style.format(
            y=y,
            p=p + 1,
            name=name,
            next=(y + 1) % 100,
            first=p * 12 // size + 1,
            last=(p + 1) * 12 // size,
            share=f"{y + p / size:.7g}",
        )
        for y, p, name in zip(years, parts, names, strict=True)
    ]
    periods = make_periods(kind, years, parts + 1, calendar)
    return periods, calendar, labels, list(zip(years, names, strict=True)) if size > 1 else None


def some_numbers(rng, count):
    (low, high), digits = rng.choice(RANGES), rng.choice([0, 0, 1, 2, 3, 6])
    values = [round(rng.uniform(low, high), digits) for _ in range(count)]
    if rng.random() < 0.3:
        values.sort()
    if rng.random() < 0.2:
        values[rng.randrange(1, count - 1)] = np.nan
    return values, digits


def some_table(seed):
    """A file's text, the table that it holds, and its calendar."""
    rng = random.Random(seed)
    periods, calendar, labels, pairs = some_dates(rng)
    layout = rng.choice(["down", "across", "long", *["parts", "blocks", "grid"] * bool(pairs)])
    titles = ["value"] if layout == "grid" else ["gdp", "قیمت", "OBS_VALUE"][: rng.randint(2, 3)]
    separator = rng.choice(",;\t")
    marks = rng.choice([("", "."), (",", "."), (" ", "."), ("٬", "٫"), ("", ","), (".", ",")])
    # Between commas, 1.234 is taken to have a decimal point, and a note says so.
    marks = ("", ".") if separator == "," and marks[1] == "," else marks
    columns = {title: some_numbers(rng, len(periods)) for title in titles}
    blank, signs = rng.choice(["", "..", "NA"]), str.maketrans(dict(zip(",.", marks, strict=True)))
    cells = [
        [blank if np.isnan(v) else f"{v:,.{digits}f}".translate(signs) for v in values]
        for values, digits in columns.values()
    ]
    heading = rng.choice(["date", "دوره", "TIME_PERIOD", ""])
    rows = [[label, *row] for label, *row in zip(labels, *cells, strict=True)]
    rows = rows[:: rng.choice([1, -1])]
    if layout == "long":
        rows = [[t, "I", row[0], row[k]] for k, t in enumerate(titles, 1) for row in rows]
        rng.shuffle(rows) if rng.random() < 0.3 else None
        rows.insert(0, ["series", "action", heading or "time", "OBS_VALUE"])
    elif layout in ("parts", "blocks"):
        rows = [[*pair, *row] for pair, *row in zip(pairs, *cells, strict=True)]
        for k in range(len(rows) - 1, 0, -1) if layout == "blocks" else []:
            rows[k][0] = "" if rows[k][0] == rows[k - 1][0] else rows[k][0]
        rows.insert(0, [*rng.choice([("year", "period"), ("سال", "دوره"), ("", "")]), *titles])
    elif layout == "grid":
        names = NAMES[frequency_of(periods), calendar]
        known = dict(zip(pairs, cells[0], strict=True))
        years = sorted({year for year, _ in pairs})
        rows = [["year", *names], *([y, *(known.get((y, n), "") for n in names)] for y in years)]
    else:
        rows.insert(0, [heading, *titles])
        rows = list(zip(*rows, strict=True)) if layout == "across" else rows
    if rng.random() < 0.3:
        rows = [["Table 3"], [], *rows, [], ["Source: made up"]]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    content = text.getvalue().translate(PERSIAN if rng.random() < 0.2 else {})
    return content, pd.DataFrame({t: v for t, (v, _) in columns.items()}, periods), calendar


def test_random_tables(read):
    count, refused, wrong = int(os.environ.get("ECON_MODELS_TABLES", 400)), [], []
    for seed in range(count):
        content, table, calendar = some_table(seed)
        try:
            found = read(content, missing="none")
        except em.InputError as error:
            refused.append(f"{seed}: {error}")
            continue
        same = (
            found.attrs["calendar"] == calendar
            and set(found) == set(table)
            and np.array_equal(found.index.asi8, table.index.asi8)
            and np.array_equal(found[table.columns], table, equal_nan=True)
        )
        wrong += [f"{seed}: {content[:150]!r} {found.attrs['notes']}"] * (not same)
    assert not wrong, "\n".join(wrong[:20])
    assert len(refused) < count / 10, "\n".join(refused)
    assert all("--" in each for each in refused), "\n".join(r for r in refused if "--" not in r)


@pytest.mark.parametrize("seed", range(60))
def test_the_short_cut_gives_what_the_general_way_gives(both_ways, seed):
    rng = random.Random(seed)
    labels = some_dates(rng)[2]
    columns = {f"x{k}": some_numbers(rng, len(labels))[0] for k in range(rng.randint(1, 4))}
    content = pd.DataFrame(columns, pd.Index(labels, name="date")).to_csv(
        sep=rng.choice(",;\t"), float_format=rng.choice([None, None, "%.3f", "%.0f", "%.17g"])
    )
    general, short = both_ways(content)
    assert short == general


def test_a_large_clean_table_takes_the_short_cut(read, monkeypatch):
    values = np.random.default_rng(0).normal(size=(9000, 100))
    values[[0, 5, 5, 5, 9], [0, 1, 2, 3, 29]] = np.nan
    table = pd.DataFrame(values, pd.period_range("1990-01-01", periods=9000, freq="D")).add_prefix(
        "x"
    )
    monkeypatch.delattr("econ_models.data.reader.layout.table")
    assert read(table.to_csv()).equals(table)
