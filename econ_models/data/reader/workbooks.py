"""Spreadsheets as grids, with what their formatting says: raised footnote marks and percentages."""

import html
import io
import re
import zipfile
from collections.abc import Callable, Iterable
from functools import partial

import xlrd
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from econ_models.data.reader import options as limits
from econ_models.data.reader.grid import DAMAGED, RAISED_NOTE, CellGrid, Sheets
from econ_models.data.reader.options import Options, check_size
from econ_models.errors import InputError

_PERCENT_NOTE = "A cell that the spreadsheet shows as 5% holds 0.05, and is read as 0.05."
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_STRING = re.compile(r"<((?:\w+:)?(?:si|is)|text:p)>.*?</\1>", re.S)
_RUN = re.compile(r"<((?:\w+:)?r|text:span)[ >].*?</\1>|[^<]+|<[^>]*>", re.S)
# A mark is replaced by this private character, so that a sheet can tell whether it had any.
_MARK = "\ue000"


def workbook(content: bytes, options: Options) -> Sheets:
    """The visible sheets of an xlsx, xlsb, ods or xls file."""

    def grid(name: str) -> CellGrid:
        try:
            rows: list[list] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        except CalamineError:
            raise InputError(DAMAGED) from None
        notes = [_PERCENT_NOTE] * has_percentages(name, rows)
        marked = [
            (row, j) for row in rows for j, c in enumerate(row) if type(c) is str and _MARK in c
        ]
        for row, j in marked:
            row[j] = row[j].replace(_MARK, "")
        return CellGrid(rows, notes + [RAISED_NOTE] * bool(marked))

    has_percentages: Callable[[str, list[list]], bool] = partial(_old_formats, content)
    if content.startswith(b"PK"):
        content, with_percent = _zipped_formats(zipfile.ZipFile(io.BytesIO(content)), content)
        has_percentages = lambda name, rows: name in with_percent or "*" in with_percent  # noqa: E731
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError:
        raise InputError(DAMAGED) from None
    return {
        sheet.name: partial(grid, sheet.name)
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible or sheet.name == options.sheet
    }


def _marks(runs: Iterable[tuple[str, bool]]) -> list[bool]:
    """Which runs of a cell's text are raised next to a figure. The 2 of m² is no footnote."""
    runs = list(runs)
    plain = [text * (not raised) for text, raised in runs]
    return [
        raised and bool(re.search(r"[\d%)]\s*\0|^\s*\0\s*[-\d]", "\0".join(map("".join, sides))))
        for k, (_, raised) in enumerate(runs)
        for sides in [(plain[:k], plain[k + 1 :])]
    ]


def _zipped_formats(archive: zipfile.ZipFile, content: bytes) -> tuple[bytes, set[str]]:
    """The workbook with its marks replaced, and the sheets with percentages, or "*" for any."""
    files = {name: archive.read(name) for name in archive.namelist()}
    texts = {
        k: v.decode(errors="replace") for k, v in files.items() if k.endswith((".xml", ".rels"))
    }
    for name in filter(_SHEET.fullmatch, files):
        _check_extent(files[name])
    ods = texts.get("content.xml", "")
    styles = re.findall(r'style:name="([^"]+)"[^>]*>\s*<[^>]*text-position="(?:super|[1-9])', ods)
    raised = re.compile(
        "|".join(['val="superscript"', *(f'name="{re.escape(s)}"' for s in styles)])
    )

    def unmarked(string: re.Match) -> str:
        if not raised.search(string[0]):
            return string[0]
        runs = [run[0] for run in _RUN.finditer(string[0])]
        marks = _marks((re.sub("<[^>]*>", "", run), bool(raised.search(run))) for run in runs)
        return "".join(
            re.sub(r">[^<]*[^<\s][^<]*<", f">{_MARK}<", run) if mark else run
            for run, mark in zip(runs, marks, strict=True)
        )

    changed = {k: _STRING.sub(unmarked, v) for k, v in texts.items() if raised.search(v)}
    if any(text != texts[name] for name, text in changed.items()):
        with zipfile.ZipFile(saved := io.BytesIO(), "w") as copy:
            for name, original in files.items():
                copy.writestr(name, changed.get(name, original))
        content = saved.getvalue()
    return content, {"*"} if 'value-type="percentage"' in ods else _sheets_with_percentages(texts)


def _attributes(tag: str, xml: str) -> list[dict[str, str]]:
    tags = re.findall(rf"<(?:\w+:)?{tag}\b([^>]*)>", xml)
    return [dict(re.findall(r'(\w+)="([^"]*)"', each)) for each in tags]


def _is_percent(format_code: str) -> bool:
    return "%" in re.sub(r'".*?"|&quot;.*?&quot;|\\.', "", format_code)


def _sheets_with_percentages(texts: dict[str, str]) -> set[str]:
    styles = texts.get("xl/styles.xml", "")
    custom = _attributes("numFmt", styles)
    formats = {
        "9",
        "10",
        *(f.get("numFmtId") for f in custom if _is_percent(f.get("formatCode", ""))),
    }
    cells = _attributes("xf", styles.partition("cellXfs")[2])
    if not (
        used := "|".join(str(k) for k, xf in enumerate(cells) if xf.get("numFmtId") in formats)
    ):
        return set()
    links = _attributes("Relationship", texts.get("xl/_rels/workbook.xml.rels", ""))
    paths = {each.get("Id"): "xl/" + each.get("Target", "").removeprefix("/xl/") for each in links}
    number = re.compile(rf'c (?![^>]*t="(?:s|str|inlineStr)")[^>]*\bs="(?:{used})"[^>/]*>')
    return {
        html.unescape(sheet.get("name", ""))
        for sheet in _attributes("sheet", texts.get("xl/workbook.xml", ""))
        if number.search(texts.get(paths.get(sheet.get("id"), ""), ""))
    }


def _old_formats(content: bytes, name: str, rows: list[list]) -> bool:
    """Replace the marks in the `rows` of an xls sheet, and say whether it has percentages."""
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
        sheet = book.sheet_by_name(name)
    except Exception:  # xlrd is stricter than calamine, and raises many kinds of error
        raise InputError("Its formatting cannot be read. Save it again as xlsx or CSV.") from None
    for (i, j), changes in sheet.rich_text_runlist_map.items():
        starts, fonts = zip(
            (0, book.xf_list[sheet.cell_xf_index(i, j)].font_index), *changes, strict=True
        )
        pieces = [rows[i][j][a:b] for a, b in zip(starts, [*starts[1:], None], strict=True)]
        marks = _marks(zip(pieces, (book.font_list[f].escapement == 1 for f in fonts), strict=True))
        rows[i][j] = "".join(_MARK if m else piece for piece, m in zip(pieces, marks, strict=True))
    percent = {k for k, each in book.format_map.items() if _is_percent(each.format_str or "")}
    return any(
        cell.ctype == xlrd.XL_CELL_NUMBER and book.xf_list[cell.xf_index].format_key in percent
        for row in sheet.get_rows()
        for cell in row
    )


def _check_extent(sheet: bytes) -> None:
    """One value in a far corner would make the whole rectangle up to it be held in memory."""
    height = width = 0
    for cell in re.finditer(rb'c [^>]*?r="([A-Z]+)(\d+)"[^>/]*>', sheet):
        column = 0
        for letter in cell[1]:
            column = 26 * column + letter - 64
        height, width = max(height, int(cell[2])), max(width, column)
    check_size(height * width, limits.MOST_CELLS, "cells")
