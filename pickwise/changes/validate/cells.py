"""Turns a batch of rows into arrays: value positions, stated totals and expectations."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pickwise.changes.validate.columns import Columns
from pickwise.errors import InputError
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.cells import Numeral, Row, fault_of, tidy_cell
from pickwise.formats.sheets.names import Names
from pickwise.formats.sheets.notation import Notation
from pickwise.formats.sheets.sheets import Sheet
from pickwise.model import ANY, Model
from pickwise.model.costs import MAX_TOTAL

# What stands for a cell that gives no position or total. Each is beyond all of those.
EMPTY, UNKNOWN, UNREADABLE, NO_TOTAL = (-MAX_TOTAL - number for number in range(1, 5))

REMEMBERED_CELLS = 200_000  # of all columns together, so that memory does not grow with the sheet

_PLAIN_AMOUNT = re.compile(r"(-?[0-9]{1,15})(?:\.([0-9]{1,2}))?")
_EXPECTATIONS = {"possible": 1, "impossible": 0}


@dataclass(frozen=True, slots=True)
class Batch:
    """`faults` says why a row cannot be read, and `strangers` which of its values does not exist.

    Both go by the row's place in the batch. Such a cell is open in `positions`.
    """

    rows: Sequence[Row]
    positions: NDArray[np.int32]
    totals: dict[int, NDArray[np.int64]]  # by the cost's index; scaled, `EMPTY` or `NO_TOTAL`
    is_expected: NDArray[np.bool_]
    faults: dict[int, str]
    strangers: dict[int, str]


class _UnknownValueError(InputError):
    """A cell that reads well, but names a value that the model does not have."""


class _Column(dict[str, int]):
    """Remembers what each cell has come to, since most recur."""

    def __init__(self, read: Callable[[str], int], room: int) -> None:
        self._read = read
        self._room = room
        self._reasons: dict[str, str] = {}

    def __missing__(self, cell: str) -> int:
        self[cell] = code = self._code(cell)
        return code

    def _code(self, cell: str) -> int:
        try:
            return self._read(tidy) if (tidy := tidy_cell(cell)) else EMPTY
        except InputError as error:
            self._reasons[cell] = error.message
            return UNKNOWN if isinstance(error, _UnknownValueError) else UNREADABLE

    def codes(self, cells: Sequence[str], is_workbook: bool) -> NDArray[np.int64]:
        if max(len(self), len(self._reasons)) > self._room:
            self.clear()
            self._reasons.clear()
        # In a workbook, cells that look alike may store different numbers.
        read = self._code if is_workbook else self.__getitem__
        return np.fromiter(map(read, cells), np.int64, len(cells))

    def reasons(self, cells: Sequence[str], marked: NDArray[np.bool_]) -> Iterable[tuple[int, str]]:
        return ((at, self._reasons[cells[at]]) for at in np.flatnonzero(marked).tolist())


class CellReader:
    def __init__(self, model: Model, start: Sheet, columns: Columns) -> None:
        self._model = model
        self._start = start
        self._columns = columns
        self._names = Names(model)
        self._rows: Sequence[Row] = ()
        self._notations: dict[int, Notation] = {}
        self.assumptions: dict[int, str] = {}  # by column, on amounts such as 1,234
        reads = {at: partial(self._position, v) for v, at in columns.variables.items()}
        reads |= {at: partial(self._total, cost) for cost, at in columns.costs.items()}
        if columns.expect is not None:
            reads[columns.expect] = partial(_expectation)
        room = REMEMBERED_CELLS // len(reads)
        self._readers = {at: _Column(read, room) for at, read in sorted(reads.items())}

    def read(self, rows: Sequence[Row]) -> Batch:
        self._rows, self._notations, columns = rows, {}, self._columns
        cells = list(zip(*(cells for _, cells in rows), strict=True))
        codes, faults, strangers = {}, dict[int, str](), dict[int, str]()
        for at, reader in self._readers.items():
            codes[at] = own = reader.codes(cells[at], not self._start.delimiter)
            if own.min() < EMPTY:
                faults = dict(reader.reasons(cells[at], own == UNREADABLE)) | faults
                strangers = dict(reader.reasons(cells[at], own == UNKNOWN)) | strangers
        positions = np.full((len(rows), len(self._model.variables)), ANY, np.int32)
        for variable, at in columns.variables.items():
            positions[:, variable] = np.maximum(codes[at], ANY)
        expected = np.ones(len(rows)) if columns.expect is None else codes[columns.expect]
        totals = {cost: codes[at] for cost, at in columns.costs.items()}
        return Batch(rows, positions, totals, expected != 0, faults, strangers)

    def _position(self, index: int, cell: str) -> int:
        variable = self._model.variables[index]
        if variable.unit and variable.is_numeric and type(cell) is str:
            cell = cell.removesuffix(variable.unit).rstrip() or cell
        if cell == "*" and cell not in variable.positions:
            return EMPTY
        try:
            return self._names.position(index, cell)
        except InputError as error:
            if fault_of(cell) or self._names.is_ambiguous(index, cell):
                raise InputError(f"in the column of {variable.name}: {error.message}") from None
            raise _UnknownValueError(error.message) from None

    def _total(self, index: int, cell: str) -> int:
        cost = self._model.costs[index]
        if type(cell) is str and (plain := _PLAIN_AMOUNT.fullmatch(cell)):
            digits, places = int(plain[1] + (plain[2] or "")), len(plain[2] or "")
            scaled, rest = divmod(digits * 10**cost.decimals, 10**places)
        else:
            try:
                scaled, rest = divmod(self._amount(index, cell) * 10**cost.decimals, 1)
            except InputError as error:
                raise InputError(f"in the column of {cost.name}: {error.message}") from None
        return NO_TOTAL if rest or abs(scaled) > MAX_TOTAL else scaled

    def _amount(self, index: int, cell: str) -> Fraction:
        """The first rows and those of this batch show how the column writes its amounts."""
        cost, column = self._model.costs[index], self._columns.costs[index]
        if index not in self._notations:
            sample = replace(self._start, rows=[*self._start.rows, *self._rows])
            self._notations[index] = Notation(sample, column, self._columns.costs.values())
        amount = self._notations[index].read(cell)
        if assumption := self._notations[index].assumption:
            self.assumptions.setdefault(column, assumption)
        if amount.unit and not isinstance(cell, Numeral):
            units = Ledger(cost.name, (), None)
            units.adopt_unit(cost.unit)
            units.adopt_unit(amount.unit)
        return Fraction(amount.number)


def _expectation(cell: str) -> int:
    if (expected := _EXPECTATIONS.get(cell.casefold())) is None:
        raise InputError(f"`expect` is possible or impossible, not {quoted(cell)}")
    return expected
