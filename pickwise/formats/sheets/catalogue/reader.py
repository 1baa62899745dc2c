"""Product catalogues: one row a product, one column a variable or a cost."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal

import numpy as np

from pickwise.errors import InputError, Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.files.amounts import Notation
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.names import TRUTH_WORDS, column_amounts
from pickwise.formats.sheets.cost_sheet import is_cost_header
from pickwise.formats.sheets.sheets import Sheet, heading_key, read_sheet
from pickwise.model import BOOLEAN, Display, Kind, Table, Variable

EMPTY = "(none)"

_PLAIN_NUMBER = re.compile(
    r"-?(?!0[0-9])[0-9]+(?:[.,' ][0-9]{3})*(?:[.,][0-9]+)?(?:[eE][+-][0-9]{1,2})?"
)
_DIGITS = re.compile(r"([0-9]{1,30}(?:\.[0-9]{1,30})?)")
_TOTAL = re.compile(r"(?i)((grand |sub)?totals?|sum|summe|gesamt|totaal|totale):?")
_OFFER = Display("Offer", "Tells apart products that differ only in what they cost.")

_Row = tuple[int, ...]  # a position for each variable


def read_catalogue(data: bytes, name: str, cost_columns: Sequence[str], draft: Draft) -> None:
    sheet = _product_sheet(data, name, cost_columns)
    location = Location(name, sheet.header_line)
    ledgers = {sheet.column_of(column): draft.cost(column, location) for column in cost_columns}
    if len(ledgers) < len(draft.costs):
        raise InputError("one column is named as a cost twice", location)
    columns = [column for column in range(len(sheet.header)) if column not in ledgers]
    if not columns:
        raise InputError("every column is a cost, so there is nothing to choose", location)
    _check_rows(sheet, columns)
    notation = sheet.notation(range(len(sheet.header)))
    positions = [_add_column(sheet, column, notation, draft) for column in columns]
    amounts = [_amounts(sheet, column, ledgers) for column in ledgers]
    products = dict.fromkeys(zip(zip(*positions, strict=True), *amounts, strict=True))
    options, *amounts_by_cost = zip(*products, strict=True)
    rows = _with_offers(options, location, draft)
    draft.add_rule(_table(rows), f"a product listed in {name}", location)
    for ledger, row_amounts in zip(ledgers.values(), amounts_by_cost, strict=True):
        _add_costs(rows, row_amounts, ledger)


def _product_sheet(data: bytes, name: str, cost_columns: Sequence[str]) -> Sheet:
    wanted = set(map(heading_key, cost_columns))

    def is_header(cells: Sequence[str]) -> bool:
        return sum(map(bool, cells)) > 1 and wanted <= set(map(heading_key, cells))

    sheet = read_sheet(data, name, is_header if wanted else None)
    location = Location(name, sheet.header_line)
    if is_cost_header(sheet.header):
        raise InputError("this is a cost sheet; give it with --costs, after its model", location)
    if not sheet.rows:
        raise InputError("the catalogue has no product below its header", location)
    return sheet


def _check_rows(sheet: Sheet, variable_columns: Sequence[int]) -> None:
    for line in sheet.short_lines:
        message = "this row has fewer cells than the header; add the missing ones, even if empty"
        raise InputError(message, Location(sheet.name, line))
    remarks = [line for line, cells in sheet.rows if not any(cells[at] for at in variable_columns)]
    if len(sheet.rows) > 1 and _ends_in_a_remark(sheet):
        remarks.append(sheet.rows[-1][0])
    for line in remarks:
        message = "this looks like a total or a note, not a product; delete the row"
        raise InputError(message, Location(sheet.name, line))


def _ends_in_a_remark(sheet: Sheet) -> bool:
    last = sheet.rows[-1][1]
    first, *others = (column for column, cell in enumerate(last) if cell)
    sparsest = min(sum(map(bool, cells)) for _, cells in sheet.rows[:-1])
    is_alone = not others and len(last) > 3 and sparsest > 2
    return sheet.cells(first).count(last[first]) == 1 and (
        is_alone or bool(_TOTAL.fullmatch(last[first]))
    )


def _table(rows: Sequence[_Row]) -> Table:
    return Table(tuple(range(len(rows[0]))), np.array(rows, np.int32))


def _add_costs(rows: Sequence[_Row], amounts: Sequence[Decimal], ledger: Ledger) -> None:
    by_amount: dict[Decimal, list[_Row]] = {}
    for row, amount in zip(rows, amounts, strict=True):
        by_amount.setdefault(amount, []).append(row)
    for amount, priced in by_amount.items():
        ledger.add_when(_table(priced), amount)


def _add_column(sheet: Sheet, column: int, notation: Notation, draft: Draft) -> list[int]:
    """Declare the column's variable, and return each row's position in it."""
    cells = sheet.cells(column)
    kind, meanings = _meanings(set(cells), notation)
    values = BOOLEAN if kind == "boolean" else tuple(sorted({*meanings.values()}, key=_natural_key))
    name = sheet.header[column] or f"column {sheet.columns[column]}"
    location = sheet.location(sheet.header_line, column)
    variable = Variable(name, values, kind, location=location)
    draft.add_variable(variable)
    return [variable.positions[meanings[cell]] for cell in cells]


def _meanings(cells: set[str], notation: Notation) -> tuple[Kind, dict[str, str]]:
    """The value that each spelling stands for. Only a whole column of one kind is converted."""
    filled = cells - {""}
    meanings = _truths(filled) or _numbers(filled, notation) or {c: str(c) for c in filled}
    if "" in cells:
        return "enumeration", meanings | {"": EMPTY}
    if set(meanings.values()) <= set(BOOLEAN):
        return "boolean", meanings
    is_whole = all(re.fullmatch("0|-?[1-9][0-9]{0,17}", value) for value in meanings.values())
    return "integer" if is_whole else "enumeration", meanings


def _truths(cells: set[str]) -> dict[str, str] | None:
    words = {cell: cell.casefold() for cell in cells}
    # Yes and no are the shop's own words, and stay as they are.
    if all(word in TRUTH_WORDS and word not in ("yes", "no") for word in words.values()):
        return {cell: TRUTH_WORDS[word] for cell, word in words.items()}
    return None


def _numbers(cells: set[str], notation: Notation) -> dict[str, str] | None:
    if not all(len(cell) <= 24 and _PLAIN_NUMBER.fullmatch(cell) for cell in cells):
        return None
    try:
        numbers = {cell: notation.read(cell).number for cell in cells}
    except InputError:
        return None  # as text, an ambiguous number loses nothing
    fractions = [number for number in numbers.values() if number != number.to_integral_value()]
    if len(set(fractions)) < len(fractions):
        return None  # 1.1 beside 1.10: versions, not numbers
    return {cell: f"{number.normalize() + 0:f}" for cell, number in numbers.items()}


def _natural_key(value: str) -> tuple[bool, list[tuple[str, Decimal]], str]:
    """Puts 8GB before 16GB, and empty cells last."""
    if re.fullmatch(f"-{_DIGITS.pattern}", value):
        return False, [("", Decimal(value))], value
    parts = _DIGITS.split(value.casefold())
    return (
        value == EMPTY,
        list(zip(parts[::2], map(Decimal, [*parts[1::2], 0]), strict=True)),
        value,
    )


def _amounts(sheet: Sheet, column: int, ledgers: Mapping[int, Ledger]) -> list[Decimal]:
    amounts = list(column_amounts(sheet, column, sheet.notation(ledgers), ledgers[column]))
    if None in amounts:
        message = (
            f"this product has no {quoted(ledgers[column].name)}; fill it in or delete the row"
        )
        raise InputError(message, sheet.location(sheet.rows[amounts.index(None)][0], column))
    return [amount for amount in amounts if amount is not None]


def _with_offers(rows: Sequence[_Row], location: Location, draft: Draft) -> Sequence[_Row]:
    """Products that differ only in their costs get one more variable, so that none is lost."""
    seen: Counter[_Row] = Counter()
    numbered = []
    for row in rows:
        numbered.append((*row, seen[row]))
        seen[row] += 1
    if len(seen) == len(rows):
        return rows
    name = "offer"
    while name in draft.indices:
        name += "_"
    values = tuple(str(number + 1) for number in range(max(seen.values())))
    draft.add_variable(Variable(name, values, "integer", _OFFER, location=location))
    return numbered
