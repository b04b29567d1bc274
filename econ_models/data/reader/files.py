"""From the bytes of a file to grids of cells. The contents decide the format, not the name."""

import csv
import io
import json
import re
import zipfile
import zlib
from collections import Counter
from contextlib import suppress
from functools import partial
from html.parser import HTMLParser
from pathlib import Path

import pandas as pd

from econ_models.data.reader import options as limits
from econ_models.data.reader import plain
from econ_models.data.reader.grid import DAMAGED, RAISED_NOTE, CellGrid, Sheets
from econ_models.data.reader.options import Options, check_size
from econ_models.data.reader.replies import rows_of
from econ_models.data.reader.stamps import DATE_WORD
from econ_models.data.reader.workbooks import workbook
from econ_models.errors import InputError, caught_warnings

_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")


def open_file(path: Path, options: Options, short_cut: bool = False) -> Sheets:
    """The file's sheets by name, each read when it is called. Plain text has one, named "".

    With `short_cut`, a large and clean table of series is read at once, as `CellGrid.table`.
    """
    try:
        if path.is_dir():
            raise InputError("It is a folder. Name a file in it.")
        check_size(path.stat().st_size, limits.MOST_BYTES, "bytes")
        return _sheets(path.read_bytes(), options, short_cut)
    except OSError as error:
        raise InputError(f"It cannot be opened: {error.strerror}. Check the path.") from None


def _sheets(content: bytes, options: Options, short_cut: bool, nested: bool = False) -> Sheets:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return workbook(content, options)
    if _STATA.match(content):
        return {"": partial(_stata, content)}
    if not content.startswith(b"PK\x03\x04"):
        return {"": partial(text_grid, content, options, short_cut)}
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(unpacked, limits.MOST_UNPACKED_BYTES, "bytes when unpacked")
        names = archive.namelist()
        if {"[Content_Types].xml", "content.xml"} & set(names):
            return workbook(content, options)
        sheets: Sheets = {}
        for name in [] if nested else names:
            is_table = re.search(r"\.(csv|tsv|txt|xlsx?|json|dta)$", name, re.I)
            if is_table and not re.search(r"metadata|__MACOSX", name, re.I):
                inner = _sheets(archive.read(name), options, short_cut, nested=True)
                sheets |= {f"{name} {sheet}".strip(): grid for sheet, grid in inner.items()}
        return sheets
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(DAMAGED) from None


def _stata(content: bytes) -> CellGrid:
    def load(labelled: bool) -> pd.DataFrame:
        with caught_warnings():
            return pd.read_stata(io.BytesIO(content), convert_categoricals=labelled)

    try:
        labelled = frame = load(labelled=False)
        with suppress(ValueError):  # two codes share a label
            labelled = load(labelled=True)
    except Exception:  # pandas raises many kinds of error for a damaged file
        raise InputError(DAMAGED) from None
    check_size(frame.size, limits.MOST_CELLS, "cells")
    # A value label takes the place of its number only where it tells the rows of one date apart.
    keys = [n for n in frame if labelled[n].dtype.kind not in "fiu" or DATE_WORD.search(n)]
    for name in labelled.select_dtypes("category").nunique().sort_values(kind="stable").index[::-1]:
        if (
            frame.duplicated(others := [n for n in keys if n != name] or keys).sum()
            > frame.duplicated(keys).sum()
        ):
            frame[name] = labelled[name]
        else:
            keys = others
    for name, days in frame.select_dtypes("datetime").items():
        # Stata's weeks start afresh each 1 January. Each gets the Sunday of its real week.
        if (
            (days.dropna().dt.day_of_year % 7 == 1).all()
            and days.drop_duplicates().diff().abs().median() == pd.Timedelta(days=7)
            and days.dt.day_of_week.nunique() > 1
        ):
            frame[name] = days + pd.offsets.Week(0, weekday=6)
    for name in frame.select_dtypes("float32"):  # so that 1.1 does not become 1.10000002
        frame[name] = frame[name].to_numpy().astype(str).astype(float)
    cells = frame.astype(object).where(frame.notna(), "")
    return CellGrid([list(frame), *cells.to_numpy().tolist()], decimal=".")


def text_grid(content: bytes, options: Options, short_cut: bool = False) -> CellGrid:
    notes: list[str] = []
    text = _decode(content, options.encoding, notes)
    if re.match(r"\s*(\[\s*[{\]]|\{\s*\")", text):
        try:
            return CellGrid(rows_of(json.loads(text), notes), notes, ".")
        except (json.JSONDecodeError, RecursionError):
            raise InputError(DAMAGED) from None
    if re.match(r"\s*<", text) and re.search(r"<table\b", text, re.I):
        page = _HtmlTable()
        page.feed(text)
        return CellGrid(page.rows, notes + [RAISED_NOTE] * page.had_marks)
    separator = "\t" if options.separator == "tab" else options.separator
    if declared := re.match(r'"?sep=(.)"?[\r\n]', text):
        separator = separator or declared[1]
    separator = separator or _separator(text)
    check_size(text.count(separator) + text.count("\n"), limits.MOST_CELLS, "cells")
    large = short_cut and len(text) >= plain.LEAST_CHARACTERS
    if large and (table := plain.table(text, separator, options, notes)) is not None:
        return CellGrid([], notes, table=table)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[list] = []
    try:
        for row in reader:
            if any(cell.count("\n") > 5 for cell in row):
                raise csv.Error
            rows.append(row)
    except csv.Error:
        raise InputError(f"A quotation mark in row {len(rows) + 1} is never closed.") from None
    return CellGrid(rows, notes, "." if separator == "," else None)


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    if not encoding:
        head = content[:4000]
        if head.startswith((b"\xff\xfe\0\0", b"\0\0\xfe\xff")):
            encoding = "utf-32"
        elif head.startswith((b"\xff\xfe", b"\xfe\xff")):
            encoding = "utf-16"
        elif head.count(0) > len(head) / 5:
            encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            raise InputError(f"It is not {encoding} text. Name its --encoding.") from None
        # Persian words are runs of high bytes; Western accents stand alone among plain letters.
        runs = [len(run) for run in re.findall(rb"[\x80-\x9f\xa1-\xff]+", content)]
        encoding = "cp1256" if sum(runs) > 1.8 * len(runs) else "cp1252"
        notes.append(f"The text is read as {encoding}; if names look wrong, set --encoding.")
        text = content.decode(encoding, errors="replace")
    if "\0" in text.rstrip("\0") or text.startswith("%PDF"):
        raise InputError("It is not a table. Save it as CSV or as an Excel workbook.")
    return text.lstrip("\ufeff").rstrip("\0\x1a")


def _separator(text: str) -> str:
    """The mark that splits the most lines evenly. A comma loses ties: it may be in the numbers."""
    lines = [re.sub(r'"[^"]*"', "x", line) for line in text[:200_000].splitlines()[:300]]

    def evenness(mark: str) -> int:
        counts = Counter(line.count(mark) for line in lines if mark in line)
        return max(counts.values(), default=0)

    best = max("\t;|؛،,", key=evenness)
    if best == ",":
        best = next((mark for mark in "\t;|؛،" if evenness(mark) >= 0.8 * evenness(",")), ",")
    return best if evenness(best) > 1 or evenness(" ") < 2 else " "


class _HtmlTable(HTMLParser):
    """Many sites export a web page and call it .xls."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list] = []
        self.had_marks = self._raised = False
        self._open: int | None = None
        self._covered: set[tuple[int, int]] = set()

    def handle_starttag(self, tag: str, attrs: list) -> None:
        if tag == "sup":
            self._raised = True
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            row, top = self.rows[-1], len(self.rows)
            while (top, len(row)) in self._covered:
                row.append("")
            spans = [str(dict(attrs).get(name)) for name in ("rowspan", "colspan")]
            down, across = (min(int(span), 999) if span.isdecimal() else 1 for span in spans)
            self._open = len(row)
            row.extend([""] * max(across, 1))
            for below in range(top + 1, top + down):
                self._covered.update((below, j) for j in range(self._open, len(row)))
            check_size(len(self._covered) + top * len(row), limits.MOST_CELLS, "cells")

    def handle_endtag(self, tag: str) -> None:
        self._raised &= tag not in ("sup", "td", "th", "tr")
        if tag in ("td", "th", "tr"):
            self._open = None

    def handle_data(self, data: str) -> None:
        if self._open is not None and self._open < len(self.rows[-1]):
            is_mark = self._raised and not self.rows[-1][self._open].rstrip()[-1:].isalpha()
            self.rows[-1][self._open] += data * (not is_mark)
            self.had_marks |= is_mark
