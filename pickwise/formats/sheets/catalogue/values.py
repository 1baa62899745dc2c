"""Makes a variable of a catalogue's column. Its values keep the spelling of their cells."""

import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from pickwise.errors import InputError
from pickwise.formats.files import limits
from pickwise.formats.sheets.catalogue.order import in_order
from pickwise.formats.sheets.cells import Formatted, Numeral, fault_of
from pickwise.formats.sheets.names import TRUTH_WORDS
from pickwise.formats.sheets.notation import decimal_marks, readings
from pickwise.formats.sheets.sheets import Sheet
from pickwise.model import BOOLEAN, Kind, Variable

EMPTY = "(none)"

_WHOLE = re.compile("0|-?[1-9][0-9]{0,17}")  # what 64 bits hold
_FORMATTED_NUMBER = re.compile(r"-?(?!0[0-9])[0-9]+(?:[.,' ][0-9]+)*(?:[eE][+-][0-9]{1,2})?")


def column_variable(sheet: Sheet, column: int) -> tuple[Variable, list[int]]:
    """The variable, and each row's position in it."""
    cells, location = sheet.cells(column), sheet.location(sheet.header_line, column)
    spellings = dict.fromkeys(cells)
    limits.DOMAIN.check(len(spellings.keys() - {""}), location)
    for cell in filter(fault_of, spellings):
        raise InputError(fault_of(cell), sheet.location(sheet.rows[cells.index(cell)][0], column))
    filled = [cell for cell in spellings if cell not in ("", EMPTY)]
    meanings = _truths(filled) or {cell: cell for cell in filled}
    values = set(meanings.values())
    kind: Kind = "enumeration"
    ordered: tuple[str, ...]
    if len(filled) == len(spellings) and values <= set(BOOLEAN):
        kind, ordered = "boolean", BOOLEAN
    elif len(filled) == len(spellings) and all(map(_WHOLE.fullmatch, values)):
        kind, ordered = "integer", tuple(sorted(map(str, values), key=int))
    else:
        ordered = (*map(str, in_order(values)), *[EMPTY] * (len(filled) < len(spellings)))
    positions = {value: position for position, value in enumerate(ordered)}
    name = sheet.header[column] or f"column {sheet.columns[column]}"
    aliases = _aliases(cells, positions)
    variable = Variable(name, ordered, kind, location=location, aliases=aliases)
    return variable, [positions[meanings.get(cell, EMPTY)] for cell in cells]


def _truths(cells: Iterable[str]) -> dict[str, str] | None:
    """The Boolean that each cell stands for, if all do."""
    words = {cell: cell.casefold() for cell in cells}
    # Yes and no are the shop's own words, and stay as they are.
    if all(word in TRUTH_WORDS and word not in ("yes", "no") for word in words.values()):
        return {cell: TRUTH_WORDS[word] for cell, word in words.items()}
    return None


def _aliases(cells: list[str], positions: Mapping[str, int]) -> tuple[tuple[str, int], ...]:
    """The plain spellings, `3.1` for `3.10`, that mean one value only.

    Release 1.0.0 named values so, and links, programs and saved configurations still do.
    """
    meant: dict[str, set[int]] = {}
    for alias, cell in _plain_spellings(cells):
        if alias not in positions and cell in positions:
            meant.setdefault(alias, set()).add(positions[cell])
    return tuple(sorted((alias, min(at)) for alias, at in meant.items() if len(at) == 1))


def _plain_spellings(cells: list[str]) -> Iterator[tuple[str, str]]:
    written = set()
    for cell in cells:
        if not isinstance(cell, Formatted):
            written.add(cell)
            continue
        yield cell.stored, cell
        if isinstance(cell, Numeral) and "." in cell.stored:
            yield _plain(Decimal(cell.stored)), cell
    numbers = [c for c in written if _FORMATTED_NUMBER.fullmatch(c) and not _WHOLE.fullmatch(c)]
    marks = decimal_marks(numbers)
    for cell in numbers:
        found = [amount.number for amount in readings(cell)]
        if found[1:] and len(marks) == 1:
            found = [found[cell[-4] in marks]]
        elif found[1:] and cell.endswith(",000"):
            del found[1]  # it is not 1
        yield from ((_plain(number), cell) for number in found)


def _plain(number: Decimal) -> str:
    return f"{number.normalize() + 0:f}"
