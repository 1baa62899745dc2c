"""Price grids as people save them: a matrix, or the three columns x, y and amount."""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from pickwise.errors import InputError, Location
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.files import limits
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.axes import Axis, Cell, is_heading, read_headings
from pickwise.formats.sheets.cells import Row, filled, width_of
from pickwise.formats.sheets.header import SAMPLE_ROWS, heading_key
from pickwise.formats.sheets.notation import Notation, decimal_marks, readings
from pickwise.formats.sheets.sheets import Sheet, read_page
from pickwise.model.wording import Grid

__all__ = ["Axis", "grid_of_rows", "read_grid_file"]

_NO_AMOUNT = re.compile(r"(?i)[-\u2010-\u2015\u2212]*|n[/.]? ?a\.?|[x\u00d7/]")
_SHAPES = (
    "a grid is a matrix with numbers along its header and down its first column, "
    "or has the three columns x, y and amount"
)

_log = logging.getLogger(__name__)


class _Entry(NamedTuple):
    x: Cell
    y: Cell
    amount: Cell


def grid_of_rows(
    name: str, columns: Sequence[Decimal], rows: Sequence[tuple[Decimal, Sequence[Decimal | None]]]
) -> Grid:
    """A grid that a model writes out: the columns' headings, and each row's heading and cells."""
    for heading, cells in rows:
        if len(cells) != len(columns):
            raise InputError(
                f"the row {heading:f} needs {len(columns)} cells, one for each column, "
                f"not {len(cells)}"
            )
    return _grid(
        name,
        (
            (x, y, amount, None)
            for y, cells in rows
            for x, amount in zip(columns, cells, strict=True)
        ),
    )


def _grid(
    name: str, entries: Iterable[tuple[Decimal, Decimal, Decimal | None, Location | None]]
) -> Grid:
    amounts: dict[tuple[Decimal, Decimal], Decimal | None] = {}
    for x, y, amount, location in entries:
        if amounts.setdefault((x, y), amount) != amount:
            message = f"the grid has two different cells for {x:f} by {y:f}; keep one"
            raise InputError(message, location)
    if all(amount is None for amount in amounts.values()):
        raise InputError("the grid has no amounts")
    columns, rows = (sorted({place[axis] for place in amounts}) for axis in (0, 1))
    limits.GRID_CELLS.check(len(columns) * len(rows))
    cells = (tuple(_numeral(amounts.get((x, y))) for x in columns) for y in rows)
    return Grid(name, tuple(map(_numeral, columns)), tuple(map(_numeral, rows)), tuple(cells))


def _numeral(number: Decimal | None) -> str:
    text = "" if number is None else f"{number:f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text


def read_grid_file(data: bytes, name: str, x: Axis, y: Axis) -> Grid:
    with located(Location(name)):
        page, delimiter = read_page(data, name, lambda cells: sum(map(is_heading, cells)) > 1)
        limits.GRID_CELLS.check(sum(filled(cells) for _, cells in page.rows) // 3)
        entries = list(_entries(page.rows, name, x, y))
        marks = decimal_marks(cell.text for entry in entries for cell in entry)
        columns = read_headings([entry.x for entry in entries], x, marks)
        rows = read_headings([entry.y for entry in entries], y, marks)
        amounts = _amounts([entry.amount for entry in entries], name, delimiter)
        places = (entry.amount.location for entry in entries)
        return _grid(name, zip(columns, rows, amounts, places, strict=True))


def _entries(rows: Sequence[Row], name: str, x: Axis, y: Axis) -> Iterator[_Entry]:
    """The table starts at the first row with two numbers. Titles and notes are passed over."""
    start = next((at for at, (_, c) in enumerate(rows[:SAMPLE_ROWS]) if _is_in_table(c)), None)
    if start is None:
        raise InputError(f"this is no grid: {_SHAPES}")
    end = max(at for at, (_, cells) in enumerate(rows) if _is_in_table(cells))
    table, (_, first) = rows[start : end + 1], rows[start]
    left = min(_first_number(cells) for _, cells in table if _is_in_table(cells))

    def cell(row: Row, column: int) -> Cell:
        line, cells = row
        return Cell(cells[column] if column < len(cells) else "", Location(name, line, column + 1))

    is_list = is_heading(first[left]) and width_of(first) <= left + 3
    width = left + 3 if is_list else width_of(first)
    if is_list and start:
        _warn_if_swapped(rows[start - 1], left, name, x, y)
    elif not is_list and start == end:
        raise InputError(f"the grid has a header but no rows: {_SHAPES}")
    for row in table if is_list else table[1:]:
        if width_of(row[1]) > width:
            stray = cell(row, width_of(row[1]) - 1)
            message = f"{quoted(stray.text)} is in a column without a heading: {_SHAPES}"
            raise InputError(message, stray.location)
        if is_list:
            if not start or row[1] != rows[start - 1][1]:  # files joined end to end repeat it
                yield _Entry(*(cell(row, column) for column in range(left, width)))
        elif row[1] != first:
            for column in range(left + 1, width):
                if first[column] or cell(row, column).text:
                    yield _Entry(cell(table[0], column), cell(row, left), cell(row, column))


def _is_in_table(cells: Sequence[str]) -> bool:
    """Two numbers, or a heading with nothing but marks of empty cells after it."""
    numbers = (at for at, cell in enumerate(cells) if is_heading(cell))
    first, second = next(numbers, None), next(numbers, None)
    if first is None or second is not None:
        return first is not None
    rest = cells[first + 1 :]
    return any(rest) and all(map(_NO_AMOUNT.fullmatch, rest))


def _first_number(cells: Sequence[str]) -> int:
    return next(at for at, cell in enumerate(cells) if is_heading(cell))


def _warn_if_swapped(header: Row, left: int, name: str, x: Axis, y: Axis) -> None:
    words = [heading_key(cell).split(" (")[0] for cell in header[1][left : left + 2]]
    if x.name != y.name and words == [heading_key(y.name), heading_key(x.name)]:
        _log.warning(
            "%s: the first column is looked up by %s and the second by %s, against their headings; "
            "swap the columns, or the operands of grid()",
            *(Location(name, header[0]), x.name, y.name),
        )


def _amounts(cells: Sequence[Cell], name: str, delimiter: str) -> list[Decimal | None]:
    """All cells share one notation, as those of one column of a cost sheet do."""
    rows = [(cell.location.line, [cell.text]) for cell in cells]
    notation = Notation(Sheet(name, 1, ["price"], [1], rows, delimiter), 0, ())
    units = Ledger(name, (), None)
    amounts: list[Decimal | None] = []
    for text, location in cells:
        if _NO_AMOUNT.fullmatch(text):
            amounts.append(None)
            continue
        try:
            amount = notation.read(text)
            units.adopt_unit(amount.unit)
        except InputError as error:
            hint = "" if readings(text) else "; where there is no such product, write - or nothing"
            raise InputError(error.message + hint, location) from None
        amounts.append(amount.number)
    if notation.assumption:
        advice = "to leave no doubt, write it without a thousands separator, or with four decimals"
        _log.warning("%s: %s; %s", name, notation.assumption, advice)
    return amounts
