"""Naming the series, from the rows above a table or from its columns of labels."""

import re
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from econ_models.data.reader import headings
from econ_models.data.reader.numbers import is_number
from econ_models.data.reader.text import key
from econ_models.errors import unknown

_UNITS = re.compile(r"[(\[].*[)\]]|%|units?|percent|index|rials?|usd|درصد|واحد.*|.*ریال", re.I)
_TITLE = re.compile(r"(series )?(title|name)|عنوان|نام", re.I)
_ABOUT = re.compile(r"source|frequency|type|collection|no\. ?obs|notes?\b|منبع|تواتر", re.I)
_COUNTRY_CODE = re.compile(r"country.?(code|iso.*)|iso.?3.*", re.I)


def from_header(above: list[list[str]], dates: list[int], values: list[int]) -> dict[int, str]:
    """A name for each column of `values`, given the rows above the data."""
    block: list[list[str]] = []
    for row in reversed(above):
        if any(row[j] for j in values):
            block.insert(0, row)
        elif block and not all(each[j] for each in block for j in dates[:1]):
            break
        elif block and any(headings.names_dates(each[j]) for each in block for j in dates):
            break  # otherwise these are labelled rows about the series, which may have blank ones

    def rank(i: int) -> tuple:
        cells = [block[i][j] for j in values]
        corner = [block[i][j] for j in dates]
        return (
            any(headings.evidence(c) > 0 and ":" not in c and not _ABOUT.search(c) for c in corner),
            any(_TITLE.fullmatch(cell) for cell in corner) and len(set(cells)) == len(cells),
            not any(
                _UNITS.fullmatch(c) or _ABOUT.search(c) or headings.is_bookkeeping(c)
                for c in corner
            ),
            not all(is_number(cell) or _UNITS.fullmatch(cell) or not cell for cell in cells),
            len(set(cells) - {""}),
            i,
        )

    if not block:
        return dict.fromkeys(values, "")
    best = max(range(len(block)), key=rank)
    names = [block[best][j] for j in values]
    # A merged heading over several columns is completed by the row below or above it.
    for i in (best + 1, best - 1):
        if 0 <= i < len(block) and ("" in names or len(set(names)) < len(names)):
            other = [block[i][j] for j in values]
            upper, lower = (names, other) if i > best else (other, names)
            if any(lower) and not all(map(is_number, other)):
                names = [f"{a} {b}".strip() for a, b in zip(_carried(upper), lower, strict=True)]
    return dict(zip(values, names, strict=True))


def from_labels(labels: Sequence[tuple[str, list[str]]]) -> list[str]:
    """A name for each row, from as few (heading, cells) columns as tell the rows apart."""

    def preference(column: tuple[str, list[str]]) -> tuple:
        heading, cells = column
        return (
            not _COUNTRY_CODE.fullmatch(heading),
            all(map(is_number, set(cells))) or bool(re.search("code|کد", heading, re.I)),
            -len(set(cells) - {""}),
        )

    ranked = sorted(labels, key=preference)
    # A blank code is no "same as above": such a row goes by its name.
    full = next((cells for _, cells in ranked if "" not in cells), None)
    ordered = [
        [code or name for code, name in zip(cells, full, strict=True)]
        if full and (_COUNTRY_CODE.fullmatch(heading) or re.search("code|کد", heading, re.I))
        else cells
        for heading, cells in ranked
    ]
    names = [""] * len(ordered[0])
    for cells in ordered:
        if cells.count("") > len(cells) / 3:
            cells = _carried(cells)
        joined = [" | ".join(filter(None, pair)) for pair in zip(names, cells, strict=True)]
        if len(set(joined)) > len(set(names)):
            names = joined
    return names if any(names) else ordered[0]


def distinct(names: Sequence[str], notes: list[str]) -> pd.Index:
    seen: Counter[str] = Counter()
    unique = []
    for number, name in enumerate(names, 1):
        name = name or f"series {number}"
        seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    if twice := [name for name, times in seen.items() if times > 1]:
        notes.append(f"Series that share a name, such as '{twice[0]}', are numbered.")
    return pd.Index(unique)


def resolve(wanted: Sequence[str], titles: pd.Index, aliases: dict[str, list[str]]) -> list[str]:
    """The series that the user named, by title or by any of their labels in the file."""
    known = {title: {key(name) for name in [title, *aliases.get(title, [])]} for title in titles}
    chosen: list[str] = []
    for text in wanted:
        # A comma may be part of a name, as in "Iran, Islamic Rep.", or part of a list.
        whole = any(key(text) in spellings for spellings in known.values())
        for name in [text] if whole else str(text).replace("،", ",").split(","):
            matches = [title for title in titles if key(name) in known[title]]
            if not matches:
                raise unknown("series", name, titles)
            chosen += [name] if name in matches else matches
    return list(dict.fromkeys(chosen))


def _carried(cells: Sequence[str]) -> list[str]:
    filled = list(cells)
    for i in range(1, len(filled)):
        filled[i] = filled[i] or filled[i - 1]
    return filled
