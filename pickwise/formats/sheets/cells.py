"""A sheet's cells. Each is the text that its owner sees; some know what is stored behind it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

from pickwise.errors import InputError, Location
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted

Row = tuple[int, Sequence[str]]  # its line, and its cells

# Spreadsheet programs translate their errors. Most end in ! or ?, and the others are listed.
_ERROR = re.compile(
    r"#(?:[¡¿]?[^\W\da-z][^\Wa-z]*(?:[/. ][^\Wa-z]+)*[!?]|\w/[^\W\d]|##+|NV|YOK|SAKNAS|HIÁNYZIK|"
    r"GETTING_DATA|NENÍ_K_DISPOZICI)|(?:Err|Fehler): ?5[0-9]{2}"
)
_ESCAPED_CONTROL = re.compile(r"_x00[01][0-9A-Fa-f]_")  # how xlsx writes a carriage return
_GUARDED_TEXT = re.compile(r'="([^"]*)"')  # how exports keep Excel from making 007 a number


class Formatted(str):
    """A cell that shows something else than it stores, such as a date in a format."""

    stored: str

    def __new__(cls, text: str, stored: str) -> Self:
        cell = super().__new__(cls, text)
        cell.stored = stored
        return cell


class Numeral(Formatted):
    """A workbook's number. `stored` has a decimal point, and `unit` is what its format adds."""

    unit = ""


class Uncalculated(str):
    """A formula without a result. Its text says which, and is never a value."""


@dataclass
class Page:
    """A worksheet, or all of a delimited file, without its empty rows."""

    rows: list[Row]
    merged: dict[int, list[range]] = field(default_factory=dict)  # by line: columns merged across
    # The line and column of formulas that store 0 in a workbook that was not calculated whole.
    doubtful_zeros: list[tuple[int, int]] = field(default_factory=list)


def tidy_cell(cell: str) -> str:
    """The cell on one line, without spaces around it and without a program's escapes."""
    if type(cell) is not str:
        return cell
    text = " ".join(cell.split())
    if "_x00" in text:
        return Formatted(" ".join(_ESCAPED_CONTROL.sub(" ", text).split()), text)
    if text[:1] == "=" and (guarded := _GUARDED_TEXT.fullmatch(text)):
        return Formatted(guarded[1].strip(), text)
    return text


def tidy_rows(rows: Iterable[Row], name: str) -> list[Row]:
    tidy: list[Row] = []
    size = 0
    for line, cells in rows:
        size += len(cells) + 1
        if size > limits.SHEET_CELLS.most:
            limits.SHEET_CELLS.check(size, Location(name, line))
        if any(trimmed := list(map(tidy_cell, cells))):
            tidy.append((line, trimmed))
    return tidy


def check_is_value(cell: str) -> None:
    """Refuse what a spreadsheet program shows where it has no value."""
    if fault := fault_of(cell):
        raise InputError(fault)


def fault_of(cell: str) -> str:
    if isinstance(cell, Uncalculated):
        return f"{cell}; open the workbook in a spreadsheet program, recalculate it and save it"
    if _ERROR.fullmatch(cell):
        return f"{quoted(cell)} is a spreadsheet's error, not a value; mend the cell"
    return ""


def filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def width_of(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is not empty."""
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width
