"""The cells of an xlsx workbook, as text."""

import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from pickwise.errors import InputError, Location, PickwiseError
from pickwise.formats.files import limits
from pickwise.formats.files.amounts import Numeral
from pickwise.formats.files.text import Text, decode

Rows = list[tuple[int, list[str]]]

_MOST_TYPED_DECIMALS = 6
_SHOWN_DECIMALS = re.compile(r"(?<![.\d-])0(?:\.([0#]{1,15}))?(?![.\dE])")
_FORMULA_WITHOUT_RESULT = re.compile(
    r'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_MERGED_RANGE = re.compile(
    rb"<(?:\w+:)?mergeCell ref=\"([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"
)


def text_unless_workbook(data: bytes, name: str) -> Text | None:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        message = "this is an old or password-protected Excel file; save it as plain xlsx or CSV"
        raise InputError(message, Location(name))
    return None if data.startswith(b"PK\x03\x04") else Text(name, decode(data, name))


def worksheets(data: bytes, name: str) -> list[tuple[str, Rows]]:
    """The title and the numbered rows of each visible worksheet."""
    import openpyxl  # slow to import, and seldom needed

    try:
        _check_parts(data, name)
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [(sheet.title, _rows(sheet, name)) for sheet in visible]
    except (PickwiseError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part causes
        message = "this is not a readable xlsx workbook; save it again as xlsx or CSV"
        raise InputError(message, Location(name)) from error


def _check_parts(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.BYTES.check(sum(part.file_size for part in archive.infolist()), Location(name))
        for part in archive.namelist():
            content = archive.read(part)
            if b"<!ENTITY" in content.replace(b"\0", b""):
                raise InputError("XML entities are not supported", Location(name))
            if "worksheets/sheet" in part and (
                cell := _FORMULA_WITHOUT_RESULT.search(decode(content, name))
            ):
                raise InputError(
                    f"the formula in cell {cell[1]} has no stored result; "
                    "open the workbook in a spreadsheet program and save it",
                    Location(name),
                )


def _rows(sheet: Any, name: str) -> Rows:
    sheet.reset_dimensions()  # some programs store wrong ones
    rows, size = [], 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        size += len(cells) + 1
        limits.SHEET_CELLS.check(size, Location(name, line))
        rows.append([_cell_text(cell) for cell in cells])
    for column, top, bottom in _merged_cells(sheet):
        size += len(rows[top + 1 : bottom]) * (column + 1)
        limits.SHEET_CELLS.check(size, Location(name, top + 1))
        _fill_down(rows[top:bottom], column)
    return [(line, cells) for line, cells in enumerate(rows, 1) if cells]


def _merged_cells(sheet: Any) -> Iterator[tuple[int, int, int]]:
    """The first column of each, and the slice of rows that it spans."""
    from openpyxl.utils import range_boundaries

    # A worksheet that is read as a stream offers its merged cells in no other way.
    with sheet.parent._archive.open(sheet._worksheet_path) as part:
        references = _MERGED_RANGE.findall(part.read())
    for left, top, _, bottom in (range_boundaries(each.decode()) for each in references):
        yield left - 1, top - 1, bottom


def _fill_down(rows: list[list[str]], column: int) -> None:
    """A merged cell is stored in its first row only, but speaks for each that is not empty."""
    if rows and column < len(rows[0]):
        for cells in filter(any, rows[1:]):
            cells += [""] * (column + 1 - len(cells))
            cells[column] = rows[0][column]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        is_code = re.fullmatch("00+", cell.number_format)  # such as a postcode, shown as 01067
        return f"{value:0{len(cell.number_format)}}" if is_code else Numeral(value)
    if isinstance(value, float):
        return _numeral(value, cell.number_format)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else unicodedata.normalize("NFC", str(value))


def _numeral(value: float, number_format: str) -> Numeral:
    """An endless fraction, as from `=A1/1.19`, counts as the cell shows it."""
    number = Decimal(f"{value:.15g}")
    shown = _SHOWN_DECIMALS.search(number_format)
    if shown and "%" not in number_format and round(value, _MOST_TYPED_DECIMALS) != float(number):
        number = Decimal(f"{number:.{len(shown[1] or '')}f}")
    return Numeral(f"{number:f}")
