"""What one cell says about time. What it leaves open is settled over its column, in dates.py."""

import datetime
import re
from typing import Any, NamedTuple

from econ_models.data.reader.text import FLAG, clean, key

PARTS = ("h", "q", "m", "w")


class Clock(NamedTuple):
    """A time of day that is not known to be local. `utc` is whether it is marked as UTC."""

    minutes: float
    utc: bool


class Stamp(NamedTuple):
    """`kind` and its `fields`, which stay text so that 01, 1 and 2001 differ.

    Y (year); H, Q, M and W (year, half, quarter, month or week); D (year, month, day); h, q, m and
    w, such a part alone; pair (year, a number, the mark between); triple, a day in an unknown
    order; so far (year, its months to date); and digits, a number that may be a date.
    `calendar` is what a name implies.
    """

    kind: str
    fields: tuple[str, ...]
    calendar: str | None = None
    clock: Clock | None = None


def _names(kind: str, calendar: str | None, *lists: str) -> dict[str, Stamp]:
    return {
        key(name): Stamp(kind, (str(number),), calendar)
        for text in lists
        for number, names in enumerate(text.split(), 1)
        for name in names.split("/")
    }


_ENGLISH = "january february march april may june july august september october november december"
_PARTS = {
    **_names(
        "m",
        "gregorian",
        _ENGLISH,
        "jan feb mar apr may jun jul aug sep/sept oct nov dec",
        "ژانویه فوریه مارس آوریل مه/می ژوئن ژوئیه/جولای اوت/آگوست سپتامبر اکتبر نوامبر دسامبر",
    ),
    **_names(
        "m",
        "jalali",
        "فروردین اردیبهشت خرداد تیر مرداد/امرداد شهریور مهر آبان آذر دی بهمن اسفند",
        "farvardin ordibehesht khordad tir mordad shahrivar mehr aban azar dey/dei bahman esfand",
    ),
    **_names("q", "jalali", "بهار تابستان پاییز/پائیز زمستان", "spring summer autumn/fall winter"),
    **_names("q", None, "q01 q02 q03 q04", "t1 t2 t3 t4"),
    **_names("h", None, "h1 h2", "s1 s2", "h01 h02", "s01 s02"),
    **_names("w", None, *(" ".join(f"w{n:0{w}d}" for n in range(1, 54)) for w in (1, 2))),
    **_names("q", None, "q1 q2 q3 q4", "1q 2q 3q 4q", "i ii iii iv", "اول دوم سوم چهارم"),
    **_names("m", None, *(" ".join(f"m{n:0{w}d}" for n in range(1, 13)) for w in (1, 2))),
}
_FILLER = re.compile(
    "|".join(
        [
            FLAG,
            r"(?<=\d{4}) ?(?:[epfr]|est\.?|proj\.?|prel\.?)$",
            r"\[yr\w+\]|^yr|^fy|(?<=\d{4}) ?\(\d{4}/\d+\)",
            r"\b(?:year|سال|فصل|پایان|سه ?ماهه?(?: ی\b)?)|ماه\b|(?<=\d)(?:st|nd|rd|th)\b",
            r"^(?:mon|tues|wednes|thurs|fri|satur|sun)day,?",
            r"^(?:(?:یک|دو|سه|چهار|پنج)? ?شنبه|جمعه)،?",
        ]
    )
)
_TIME = re.compile(
    r"(?<=\d)[ t](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
_ISO_DAY = re.compile(r"((?:1[2-9]|2[01])\d\d)[-/](\d\d)[-/](\d\d)", re.A)
_SHORT_YEAR = re.compile(r"\d\d|1[0-4]\d")  # 1400 is often written as 100, after 99
_SPELLED = {
    r"^([1-4])([qh])": r"\2\1 ",
    r"quarter ?|qtr ?": "q",
    r"week ?|wk ?": "w",
    r"(?:نیمه|نیم ?سال|شش ?ماهه) ?(?:ی )?اول": "h1",
    r"(?:نیمه|نیم ?سال|شش ?ماهه) ?(?:ی )?دوم": "h2",
}
_COUNTS = "یک دو سه چهار پنج شش هفت هشت نه ده یازده دوازده".split()  # noqa: SIM905
_SO_FAR = re.compile(
    rf"(\d\d?|{'|'.join(_COUNTS)}) ?(?:ماهه?|m|months?)"
    r"(?:(?<!سه ماهه)(?<!شش ماهه) اول| نخست)?(?: سال| of)? (\d{4})"
)
DATE_WORD = re.compile(
    r"(?:^|[\W_])(?:date|year|yr|period|time|quarter|month|week|day|obs|season"
    r"|تاریخ|سال|دوره|زمان|فصل|ماه|روز)s?(?:$|[\W_])",
    re.I,
)


def is_year(text: str) -> bool:
    return len(text) == 4 and text.isdecimal() and 1200 <= int(text) <= 2200


def is_split_year(found: Stamp) -> bool:
    """Whether it can be a year such as 2019-20."""
    year, end, mark = found.fields if found.kind == "pair" else ("", "", "")
    return mark in ("/", "-", "split") and len(end) == 2 and int(end) == (int(year) + 1) % 100


def stamp(cell: Any) -> Stamp | None:
    if isinstance(cell, str) and (day := _ISO_DAY.fullmatch(cell)):
        return Stamp("D", day.groups())
    if isinstance(cell, datetime.date):
        minutes = (
            cell.hour * 60 + cell.minute + cell.second / 60
            if isinstance(cell, datetime.datetime)
            else 0
        )
        clock = Clock(minutes, False) if minutes else None
        return Stamp("D", (str(cell.year), str(cell.month), str(cell.day)), clock=clock)
    text = clean(cell).casefold().replace("\u200c", "")
    if not text or len(text) > 45:
        return None
    if so_far := _SO_FAR.fullmatch(text):
        months = so_far[1] if so_far[1].isdecimal() else str(_COUNTS.index(so_far[1]) + 1)
        return Stamp("so far", (so_far[2], months))
    if not (time := _TIME.search(text)):
        return _date(text)
    hour, minute, second, half, zone = time.groups("")
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    clock = Clock(60 * hours + int(minute) + float(second or 0) / 60, bool(zone))
    is_local = re.search("[1-9]", zone) or not (zone or clock.minutes)
    found = _date(text[: time.start()])
    return found if is_local or not found else found._replace(clock=clock)


def _date(text: str) -> Stamp | None:
    # pandas writes a week as its first and last day.
    text = re.sub(r"^\d{4}-\d\d-\d\d/(?=\d{4}-)", "", _FILLER.sub(" ", text).strip())
    if re.fullmatch(r"\d+\.(0|\d{8,})", text):
        text = clean(float(text))  # 1394.3999999999996 was typed as 1394.4
    if (both := re.fullmatch(r"(\d{4})[-/](\d{4})", text)) and int(both[2]) == int(both[1]) + 1:
        return Stamp("pair", (both[1], both[2][2:], "split")) if is_year(both[1]) else None
    if text.isdecimal():
        if is_year(text):
            return Stamp("Y", (text,))
        may_be = len(text) in (1, 5, 6, 8) or _SHORT_YEAR.fullmatch(text)
        return Stamp("digits", (text,)) if may_be else None
    if found := re.fullmatch(r"(\d{4}) ?([-/:.,٫_ ]) ?(\d\d?)", text):
        return Stamp("pair", (found[1], found[3], found[2])) if is_year(found[1]) else None
    if (found := re.fullmatch(r"(\d{4})([.,٫])(\d{3,})", text)) and is_year(found[1]):
        return Stamp("pair", (found[1], found[3], found[2]))
    if found := re.fullmatch(r"([4-9]\d|0\d|1[0-4]\d) ?([-/]) ?(\d\d?)", text):
        return Stamp("pair", (found[1], found[3], found[2]))
    if found := re.fullmatch(r"(\d\d?) ?[-/] ?(\d{4})", text):
        return Stamp("pair", (found[2], found[1], "/")) if is_year(found[2]) else None
    if found := re.fullmatch(r"(\d{1,4}) ?([-/.]) ?(\d\d?) ?\2 ?(\d{1,4})", text):
        first, _, second, third = found.groups()
        if (is_year(first) or (len(first) == 3 and _SHORT_YEAR.fullmatch(first))) and len(
            third
        ) <= 2:
            return Stamp("D", (first, second, third))
        plausible = len(first) <= 2 and (is_year(third) or len(third) <= 2)
        return Stamp("triple", (first, second, third)) if plausible else None
    for spelled, short in _SPELLED.items():
        text = re.sub(spelled, short, text)
    return _named(text)


def _named(text: str) -> Stamp | None:
    """A part of a year by name, with a year and a day if it has them."""
    words = re.findall(r"(?<![a-z])[hsqtmw]\d\d?(?!\d)|\d+|[^\W\d_]+", text)
    parts = [_PARTS[key(word)] for word in words if key(word) in _PARTS]
    figures = [word for word in words if word.isdecimal()]
    if len(parts) != 1 or len(figures) + 1 != len(words) or len(figures) > 2:
        return None
    (part,) = parts
    if not figures:
        return part
    year = figures.pop(0 if is_year(figures[0]) else -1)
    if not (is_year(year) or _SHORT_YEAR.fullmatch(year)) or (figures and part.kind != "m"):
        return None
    kind = "D" if figures else part.kind.upper()
    return Stamp(kind, (year, *part.fields, *figures), part.calendar)
