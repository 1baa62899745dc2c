"""Finds the variable or value that a cell names, after a spreadsheet program has respelt it."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

from pickwise.errors import InputError
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.cells import Formatted, check_is_value
from pickwise.formats.sheets.notation import readings
from pickwise.model import Model

TRUTH_WORDS = {
    **dict.fromkeys(("true", "yes", "wahr", "vrai", "verdadero", "vero", "waar"), "true"),
    **dict.fromkeys(("false", "no", "falsch", "faux", "falso", "onwaar"), "false"),
}

_NUMBER = re.compile(r"[+-]?[0-9][0-9.,' ]*")

_Key = str | Decimal


def _keys(name: str, has_fractions: bool = False) -> list[_Key]:
    """What spellings share that differ only by case, spaces or a number's format."""
    folded = " ".join(name.split()).casefold()
    numbers = [amount.number for amount in readings(folded)] if _NUMBER.fullmatch(folded) else []
    if numbers[1:] and not numbers[1] % 1 and not has_fractions:
        del numbers[1]  # among whole numbers, 1,000 is not 1
    return [*numbers] or [TRUTH_WORDS.get(folded, folded)]


class _Index:
    """Names by their loose spellings."""

    def __init__(self, names: Iterable[str]) -> None:
        self._indices: dict[_Key, list[int]] = {}
        self._has_fractions = False
        for index, keys in enumerate(map(_keys, names)):
            self._has_fractions |= isinstance(keys[0], Decimal) and keys[0] != int(keys[0])
            for key in keys:
                self._indices.setdefault(key, []).append(index)

    def matches(self, cell: str) -> list[int]:
        keys = _keys(cell, self._has_fractions)
        return sorted({index for key in keys for index in self._indices.get(key, ())})


class Names:
    """Finds variables and values by exact name or, if only one fits, by a looser spelling."""

    def __init__(self, draft: Draft | Model) -> None:
        self._draft = draft
        self._values: dict[int, _Index] = {}

    @cached_property
    def _variables(self) -> _Index:
        return _Index(self._draft.indices)

    def find_variable(self, cell: str) -> int | None:
        if cell in self._draft.indices:
            return self._draft.indices[cell]
        matches = self._variables.matches(cell)
        return matches[0] if len(matches) == 1 else None

    def variable(self, cell: str) -> int:
        if (index := self.find_variable(cell)) is None:
            check_is_value(cell)
            return self._draft.index_of(cell)
        return index

    def position(self, index: int, cell: str) -> int:
        variable = self._draft.variables[index]
        spellings = [str(cell)]
        if isinstance(cell, Formatted):
            # A format that shows 1.5 as 2 must not make it the value 2.
            is_same = _keys(cell.stored)[0] in _keys(cell)
            spellings.insert(1 if is_same else 0, cell.stored)
        for spelling in spellings:
            if spelling in variable.positions:
                return variable.positions[spelling]
        check_is_value(cell)
        for matches in map(self._index(index).matches, spellings):
            if len(matches) == 1:
                return matches[0]
            if matches:
                listed = " or ".join(quoted(variable.values[at]) for at in matches[:2])
                raise InputError(f"{quoted(cell)} is ambiguous; write {listed}")
        return variable.position_of(spellings[0])

    def is_ambiguous(self, index: int, cell: str) -> bool:
        return len(self._index(index).matches(cell)) > 1

    def _index(self, index: int) -> _Index:
        if index not in self._values:
            self._values[index] = _Index(self._draft.variables[index].values)
        return self._values[index]
