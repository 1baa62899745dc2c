"""The function `grid`, and the grids that a model names: in files, or written out in it."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.cp.scanner import STRING, Scanner, string, unquote
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import calculated
from pickwise.formats.draft.ratio import Ratio
from pickwise.formats.files.source import Files
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.grid import Axis, grid_of_rows, read_grid_file
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex
from pickwise.model.expressions import Lookup
from pickwise.model.wording import Grid

_CALL_OR_STRING = re.compile(rf"(?i)(\bgrid ?\( ?)({STRING})|{STRING}")


class Grids:
    """Without `files`, only the grids that are written out can be named.

    `main` is the file to which a formula belongs that does not know its own, as in JSON.
    """

    def __init__(self, draft: Draft, files: Files | None = None, main: str = "") -> None:
        self._draft = draft
        self._files = files
        self._main = main
        self._data: dict[str, bytes] = {}
        self._read: dict[tuple[str, Axis, Axis], Grid] = {}
        self._names: dict[tuple[str, str], str] = {}  # by the file that refers, and its words
        self._tables: dict[str, tuple[int, Lookup, Lookup]] = {}

    def cell(
        self, reference: str, origin: Location | None, x: tuple[Ratio, Axis], y: tuple[Ratio, Axis]
    ) -> Ratio:
        """The cell of the first column at or above x, and of the first row at or above y."""
        grid = self._grid(reference, origin, x[1], y[1])
        column = calculated(Op.MUL, _place(x[0], grid.columns), ex.number(len(grid.rows) + 1))
        place = calculated(Op.ADD, column, _place(y[0], grid.rows))
        if grid.name not in self._tables:
            self._tables[grid.name] = _tables(grid)
        scale, amounts, is_filled = self._tables[grid.name]
        cell, guard = (Expr(Op.LOOKUP, (place,), table=table) for table in (amounts, is_filled))
        self._draft.formulas.grid_guards[cell] = ex.truth(guard)
        return Ratio(cell, ex.number(scale))

    def with_full_names(self, source: str, file: str) -> str:
        """A file's formula, with its grids named as the main file would name them."""

        def renamed(match: re.Match[str]) -> str:
            name = match[1] and self._names.get((file, unquote(match[2])))
            return match[1] + string(name) if name else match[0]

        return _CALL_OR_STRING.sub(renamed, source) if self._names else source

    def _grid(self, reference: str, origin: Location | None, x: Axis, y: Axis) -> Grid:
        draft, file = self._draft, origin.file if origin else ""
        if reference in draft.written_grids:
            return draft.grids[reference]
        if self._files is None:
            hint = suggest(reference, draft.grids)
            raise InputError(f"there is no grid {quoted(reference)}{hint}")
        name = self._files.require(reference, origin if origin and file else Location(self._main))
        if (name, x, y) not in self._read:  # an axis helps to read `1.200`, and is checked
            if name not in self._data:
                self._data[name] = self._files.data(name)
            grid = self._read[name, x, y] = read_grid_file(self._data[name], name, x, y)
            if draft.grids.setdefault(name, grid) != grid:
                raise InputError(f"{quoted(name)} stands for two different grids; rename one")
        self._names[file, reference] = name
        return self._read[name, x, y]


def _place(number: Ratio, headings: Sequence[str]) -> Expr:
    """The position of the first heading at or above the number; past them all, their count."""
    limits = list(map(Fraction, headings))
    if number.denominator.op is Op.NUMBER:
        operand, scaled = number.numerator, [x * number.denominator.number // 1 for x in limits]
    else:
        scale, scaled = Ratio.common_scale(limits)
        operand = calculated(Op.NEG, (number * Ratio.constant(-scale)).scaled(0, Op.FLOOR))
    firsts = {limit: at for at, limit in reversed(list(enumerate([*scaled, scaled[-1] + 1])))}
    return ex.lookup(operand, firsts.items())


def _tables(grid: Grid) -> tuple[int, Lookup, Lookup]:
    """A denominator, the amounts over it, and which cells are filled: column by column."""
    columns = [*zip(*grid.cells, strict=True), [""] * len(grid.rows)]
    cells = [cell for column in columns for cell in (*column, "")]
    distinct = list(set(cells))
    scale, scaled = Ratio.common_scale(Fraction(cell or 0) for cell in distinct)
    amounts = dict(zip(distinct, scaled, strict=True))
    return scale, _steps([amounts[cell] for cell in cells]), _steps([bool(c) + 0 for c in cells])


def _steps(results: Sequence[int]) -> Lookup:
    """Never a mere number, which would be folded into others and lose its guard."""
    return ex.lookup(ex.number(0), enumerate(results)).table or Lookup((0,), (0, 0))


def read_written_grid(scanner: Scanner, draft: Draft) -> None:
    """`grid "name" { (600, 800), 600: (138, 151), 800: (151, -) }`."""
    scanner.take()
    name = scanner.string("the grid's name")
    scanner.expect("{")
    scanner.expect("(")
    columns = [scanner.number() for _ in scanner.listed(")")]
    scanner.expect(",")
    rows = []
    for _ in scanner.listed("}"):
        heading = scanner.number()
        scanner.expect(":")
        scanner.expect("(")
        rows.append((heading, [_cell(scanner) for _ in scanner.listed(")")]))
    draft.add_grid(grid_of_rows(name, columns, rows))


def _cell(scanner: Scanner) -> Decimal | None:
    is_empty = scanner.ahead(1) in ([","], [")"]) and scanner.accept("-")
    return None if is_empty else scanner.number()
