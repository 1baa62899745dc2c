"""What a sheet's cells mean in a model, once a spreadsheet program has had its way with them."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property

from pickwise.errors import InputError
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.files.amounts import Notation
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.sheets import Sheet

TRUTH_WORDS = {
    **dict.fromkeys(("true", "yes", "wahr", "vrai", "verdadero", "vero", "waar"), "true"),
    **dict.fromkeys(("false", "no", "falsch", "faux", "falso", "onwaar"), "false"),
}

_NUMBER = re.compile(r"([+-]?)0*([0-9]+)(?:[.,]([0-9]*?)0*)?")


def _loose(name: str) -> str:
    """The same for spellings that differ only by case, spaces or a number's format."""
    folded = " ".join(name.split()).casefold()
    if len(folded) < 40 and (number := _NUMBER.fullmatch(folded)):
        return f"{number[1].strip('+')}{number[2]}.{number[3] or ''}"
    return TRUTH_WORDS.get(folded, folded)


def _by_loose_name(names: Iterable[str]) -> dict[str, int | None]:
    """None marks a spelling that could mean two of the names."""
    found: dict[str, int | None] = {}
    for index, key in enumerate(map(_loose, names)):
        found[key] = None if key in found else index
    return found


class Names:
    """Finds variables and values by exact name or, if only one fits, by a looser spelling."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._values: dict[int, dict[str, int | None]] = {}

    @cached_property
    def _variables(self) -> dict[str, int | None]:
        return _by_loose_name(self._draft.indices)

    def find_variable(self, cell: str) -> int | None:
        if cell in self._draft.indices:
            return self._draft.indices[cell]
        return self._variables.get(_loose(cell))

    def variable(self, cell: str) -> int:
        index = self.find_variable(cell)
        return self._draft.index_of(cell) if index is None else index

    def position(self, index: int, cell: str) -> int:
        variable = self._draft.variables[index]
        if cell in variable.positions:
            return variable.positions[cell]
        if index not in self._values:
            self._values[index] = _by_loose_name(variable.values)
        position = self._values[index].get(_loose(cell))
        return variable.position_of(cell) if position is None else position


def column_amounts(
    sheet: Sheet, column: int, notation: Notation, ledger: Ledger
) -> Iterator[Decimal | None]:
    """Each row's amount, or None for an empty cell. A unit in the cells becomes the cost's."""
    for line, cells in sheet.rows:
        if not cells[column]:
            yield None
            continue
        try:
            amount = notation.read(cells[column])
            ledger.adopt_unit(amount.unit)
        except InputError as error:
            message = f"in the column {quoted(sheet.header[column])}: {error.message}"
            raise InputError(message, sheet.location(line, column)) from None
        yield amount.number
