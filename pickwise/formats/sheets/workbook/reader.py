"""Reads the cells of an xlsx workbook as its owner sees them."""

import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache
from typing import Any

from pickwise.errors import InputError, Location, PickwiseError
from pickwise.formats.files import limits
from pickwise.formats.files.text import OLD_OFFICE, Text, decode
from pickwise.formats.sheets.cells import Page, Row, Uncalculated, tidy_rows
from pickwise.formats.sheets.workbook.date_formats import show_moment
from pickwise.formats.sheets.workbook.number_formats import show_number

# What a program writes that stores formulas and leaves calculating them to Excel.
_NOT_CALCULATED = re.compile(rb"fullCalcOnLoad=.(?:1|true)|calcOnSave=.(?:0|false)")

_Cell = dict[str, Any]  # as openpyxl parses it


def is_workbook(data: bytes) -> bool:
    return data.startswith((OLD_OFFICE, b"PK\x03\x04"))


def text_unless_workbook(data: bytes, name: str) -> Text | None:
    if data.startswith(OLD_OFFICE):
        message = "this is an old or password-protected Excel file; save it as plain xlsx or CSV"
        raise InputError(message, Location(name))
    return None if is_workbook(data) else Text(name, decode(data, name))


def worksheets(data: bytes, name: str) -> dict[str, Page]:
    """Each visible worksheet, by its title."""
    import openpyxl  # slow to import, and seldom needed

    try:
        is_calculated = _check_parts(data, name)
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return {sheet.title: _Worksheet(sheet, name, is_calculated).page() for sheet in visible}
    except (PickwiseError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part causes
        message = "this is not a readable xlsx workbook; save it again as xlsx or CSV"
        raise InputError(message, Location(name)) from error


def _check_parts(data: bytes, name: str) -> bool:
    """Refuse an archive that is too large or has entities. Tell if its formulas were calculated."""
    is_calculated = True
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.BYTES.check(sum(part.file_size for part in archive.infolist()), Location(name))
        for part in archive.namelist():
            content = archive.read(part).replace(b"\0", b"")
            if b"<!ENTITY" in content:
                raise InputError("XML entities are not supported", Location(name))
            if part.endswith("workbook.xml") and _NOT_CALCULATED.search(content):
                is_calculated = False
    return is_calculated


class _Worksheet:
    """Drives openpyxl's parser itself: its streamed worksheets drop formulas and merged cells."""

    def __init__(self, sheet: Any, name: str, is_calculated: bool) -> None:
        self._sheet = sheet
        self._name = name
        self._is_calculated = is_calculated
        self._rows: dict[int, list[str]] = {}
        self._size = 0
        self._merged_ranges: list[Any] = []
        self._zeros: list[tuple[int, int]] = []  # formulas whose result may be a placeholder
        self._calculated_columns: set[int] = set()
        self._format_of = cache(self._number_format)

    def page(self) -> Page:
        for line, cells in self._parse():
            row = self._rows[line] = self._grown([], max(c["column"] for c in cells), line)
            for cell in cells:
                row[cell["column"] - 1] = self._text(cell)
        page = Page([])
        for line, column in self._zeros:
            # XlsxWriter stores 0 unless it is told the result. If it was told some, 0 may be one.
            if column in self._calculated_columns:
                page.doubtful_zeros.append((line, column))
            else:
                self._rows[line][column - 1] = _uncalculated(line, column, "was never calculated")
        for merged in self._merged_ranges:
            self._merge(merged, page)
        rows: list[Row] = sorted(self._rows.items())
        page.rows = tidy_rows(rows, self._name)
        return page

    def _parse(self) -> Iterator[tuple[int, list[_Cell]]]:
        from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

        sheet, book = self._sheet, self._sheet.parent
        with sheet._get_source() as source:
            parser = WorkSheetParser(
                source,
                sheet._shared_strings,
                data_only=True,
                epoch=book.epoch,
                date_formats=book._date_formats,
                timedelta_formats=book._timedelta_formats,
            )
            parse_cell = parser.parse_cell
            parser.parse_cell = lambda element: {
                **parse_cell(element),
                "is_formula": element.find(FORMULA_TAG) is not None,
            }
            for line, cells in parser.parse():
                if used := [c for c in cells if c["value"] is not None or c["is_formula"]]:
                    yield line, used
            if parser.merged_cells:
                self._merged_ranges = parser.merged_cells.mergeCell

    def _grown(self, row: list[str], width: int, line: int) -> list[str]:
        self._size += max(width - len(row), 1)
        limits.SHEET_CELLS.check(self._size, Location(self._name, line))
        row += [""] * (width - len(row))
        return row

    def _number_format(self, style: int) -> str:
        from openpyxl.cell.read_only import ReadOnlyCell

        return str(ReadOnlyCell(self._sheet, 1, 1, None, style_id=style or 0).number_format)

    def _text(self, cell: _Cell) -> str:
        value, place = cell["value"], (cell["row"], cell["column"])
        if cell["is_formula"]:
            if value is None and cell["data_type"] != "str":  # a text may well be empty
                return _uncalculated(*place, "has no stored result")
            if not self._is_calculated and value == 0 and value is not False:
                self._zeros.append(place)
            else:
                self._calculated_columns.add(cell["column"])
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, int | float):
            return show_number(value, self._format_of(cell["style_id"]))
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            return show_moment(value, self._format_of(cell["style_id"]))
        return unicodedata.normalize("NFC", value or "")

    def _merge(self, merged: Any, page: Page) -> None:
        """A merged cell is stored once, but counts in each of its rows that is not empty."""
        left, top, right, bottom = merged.bounds
        if not (cell := next(iter(self._rows.get(top, [])[left - 1 :]), "")):
            return
        self._size += bottom - top
        limits.SHEET_CELLS.check(self._size, Location(self._name, top))
        for line in filter(self._rows.__contains__, range(top, bottom + 1)):
            self._grown(self._rows[line], left, line)[left - 1] = cell
            if right > left:
                page.merged.setdefault(line, []).append(range(left - 1, right))


def _uncalculated(line: int, column: int, fault: str) -> Uncalculated:
    from openpyxl.utils import get_column_letter

    return Uncalculated(f"the formula in cell {get_column_letter(column)}{line} {fault}")
