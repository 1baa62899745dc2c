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
from pickwise.formats.sheets.cells import Row, fault_of, filled, width_of
from pickwise.formats.sheets.header import SAMPLE_ROWS, heading_key
from pickwise.formats.sheets.notation import Notation, decimal_marks, is_money_heading, readings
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
        if not entries:
            raise InputError(f"this is no grid: {_SHAPES}")
        marks = decimal_marks(cell.text for entry in entries for cell in entry)
        columns = read_headings([entry.x for entry in entries], x, marks)
        rows = read_headings([entry.y for entry in entries], y, marks)
        amounts = _amounts([entry.amount for entry in entries], name, delimiter)
        places = (entry.amount.location for entry in entries)
        return _grid(name, zip(columns, rows, amounts, places, strict=True))


def _entries(rows: Sequence[Row], name: str, x: Axis, y: Axis) -> Iterator[_Entry]:
    """The table starts at the first row with two numbers. Titles and notes are passed over."""
    start, end, left = _extent(rows)
    table, (_, first) = rows[start:end], rows[start]
    for line, cells in rows[end:]:
        if _has_number(cells):
            _log.warning("%s: this row is below the grid, and is passed over", Location(name, line))

    def cell(row: Row, column: int) -> Cell:
        line, cells = row
        return Cell(cells[column] if column < len(cells) else "", Location(name, line, column + 1))

    if not table[1:] and _has_number(first[left + 3 :]):
        raise InputError(f"the grid has a header but no rows: {_SHAPES}")
    if is_heading(first[left]) and not (first[left] == "0" and _has_number(first[left + 3 :])):
        header = rows[start - 1] if start else (0, ())
        columns = _list_columns(header, table[0], left, name, x, y)
        for row in table:
            if row[1] != header[1]:  # files that were joined end to end repeat it
                if _has_number(row[1][max(width_of(header[1]), left + 3) :]):
                    raise _stray(cell(row, width_of(row[1]) - 1))
                yield _Entry(*(cell(row, column) for column in columns))
        return
    for row in (row for row in table[1:] if row[1] != first):
        if width_of(row[1]) > width_of(first):
            raise _stray(cell(row, width_of(row[1]) - 1))
        for column in range(left + 1, width_of(first)):
            if first[column] or cell(row, column).text:
                yield _Entry(cell(table[0], column), cell(row, left), cell(row, column))


def _has_number(cells: Sequence[str]) -> bool:
    return any(map(is_heading, cells))


def _stray(cell: Cell) -> InputError:
    message = f"{quoted(cell.text)} is in a column without a heading: {_SHAPES}"
    return InputError(message, cell.location)


def _list_columns(header: Row, first: Row, left: int, name: str, x: Axis, y: Axis) -> Sequence[int]:
    """Where x, y and the amount are: side by side, unless the header names them elsewhere."""
    words = [re.split(r" ?[(\[]", heading_key(cell))[0] for cell in header[1]]
    wanted = [heading_key(x.name), heading_key(y.name)]
    prices = [at for at, cell in enumerate(header[1]) if is_money_heading(cell)]
    is_named = x.name != y.name and all(word and word in words for word in wanted)
    if is_named and words[left : left + 2] == wanted[::-1]:
        _log.warning(
            "%s: the first column is looked up by %s and the second by %s, against their headings; "
            "swap the columns, or the operands of grid()",
            *(Location(name, header[0]), x.name, y.name),
        )
    elif is_named and len(prices) == 1:
        return *map(words.index, wanted), *prices
    is_misplaced = filled(header[1]) > 2 and prices and left + 2 not in prices
    if is_misplaced or _has_number(first[1][left + 3 :]):
        message = f"cannot tell which columns are which: {_SHAPES}, in that order"
        raise InputError(message, Location(name, first[0]))
    return range(left, left + 3)


def _extent(rows: Sequence[Row]) -> tuple[int, int, int]:
    """The table's rows as a slice, and its first column."""
    inside = [at for at, (_, cells) in enumerate(rows) if _is_in_table(cells)]
    if not inside or inside[0] >= SAMPLE_ROWS:
        raise InputError(f"this is no grid: {_SHAPES}")
    start, left = inside[0], min(_first_number(rows[at][1]) for at in inside)
    headed = [at for at, (_, cells) in enumerate(rows) if _has_number(cells[left : left + 1])]
    is_narrow = all(width_of(rows[at][1]) <= left + 2 for at in inside)
    if is_narrow and start and _has_number(rows[start - 1][1][left + 1 :]):
        start -= 1  # the header of a single column
    return start, max(inside + headed) + 1, left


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
            is_word = not (readings(text) or fault_of(text))
            hint = "; where there is no such product, write - or nothing" * is_word
            raise InputError(error.message + hint, location) from None
        amounts.append(amount.number)
    if notation.assumption:
        advice = "to leave no doubt, write it without a thousands separator, or with four decimals"
        _log.warning("%s: %s; %s", name, notation.assumption, advice)
    return amounts
