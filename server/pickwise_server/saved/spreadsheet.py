"""Writes CSV in which users' text stays text when a spreadsheet opens it."""

import codecs
import csv
import io
import re
from collections.abc import Iterable

BYTE_ORDER_MARK = codecs.BOM_UTF8  # without it Excel does not read UTF-8

Cell = str | int | float

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")  # the last four: full width
_NUMERAL = re.compile(r"-\d+(\.\d+)?")


def csv_rows(rows: Iterable[Iterable[Cell]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue().encode()


def _as_text(cell: Cell) -> Cell:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if not isinstance(cell, str) or _NUMERAL.fullmatch(cell):
        return cell
    # Where the list separator is a semicolon, a cell also begins after each of those.
    parts = re.split(r"(?<=[;\t\n])", cell)
    return "".join(f"'{part}" if _FORMULA.match(part) else part for part in parts)
