"""Cost sheets: the columns `variable` and `value`, and one more for each cost."""

import logging
import re
from collections.abc import Sequence

from pickwise.errors import InputError, Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.cells import Numeral, fault_of
from pickwise.formats.sheets.header import heading_key
from pickwise.formats.sheets.names import Names
from pickwise.formats.sheets.notation import column_amounts
from pickwise.formats.sheets.sheets import Sheet

_KEY_HEADINGS = ("variable", "value")
_HEADING_WITH_UNIT = re.compile(r"(.*\S) ?[(\[]([^()\[\]]{1,12})[)\]]")

_log = logging.getLogger(__name__)


def is_cost_header(cells: Sequence[str]) -> bool:
    return set(_KEY_HEADINGS) <= set(map(heading_key, cells))


def read_cost_sheet(sheet: Sheet, draft: Draft) -> None:
    name = sheet.name
    if not is_cost_header(sheet.header) or len(sheet.header) < 3:
        raise InputError(
            "a cost sheet needs the columns 'variable', 'value' and one for each cost, "
            f"but its header is {quoted(', '.join(sheet.header))}",
            Location(name, sheet.header_line),
        )
    if not sheet.rows:
        raise InputError("the cost sheet has no row below its header", Location(name))
    keys = [sheet.column_of(heading) for heading in _KEY_HEADINGS]
    columns = _cost_columns(sheet, keys)
    values = _values(sheet, *keys, names=Names(draft))
    is_recased = not sheet.header[keys[0]].islower()
    ledgers = [_ledger(sheet, column, is_recased, draft) for column in columns]
    for column, ledger in zip(columns, ledgers, strict=True):
        amounts = column_amounts(sheet, column, columns, ledger)
        for (line, _), value, amount in zip(sheet.rows, values, amounts, strict=True):
            if amount is not None:
                ledger.state(*value, amount, sheet.location(line, column))


def _cost_columns(sheet: Sheet, keys: Sequence[int]) -> list[int]:
    """The columns that hold amounts. Those that hold remarks are passed over with a warning."""
    columns = [at for at in range(len(sheet.header)) if at not in keys]
    remarks = [at for at in columns if _are_remarks(sheet.cells(at))]
    if remarks == columns:
        return remarks  # reading them says what is wrong
    for column in remarks:
        location, heading = sheet.location(sheet.header_line, column), sheet.header[column]
        _log.warning(
            "%s: the column %s holds no amounts, so it is no cost", location, quoted(heading)
        )
    return [column for column in columns if column not in remarks]


def _are_remarks(cells: list[str]) -> bool:
    """Words without a single digit. A lookup that failed in every row is not one."""
    if any(isinstance(cell, Numeral) or fault_of(cell) for cell in cells):
        return False
    return any(cells) and not any(map(str.isdigit, "".join(cells)))


def _values(
    sheet: Sheet, variable_column: int, value_column: int, *, names: Names
) -> list[tuple[int, int]]:
    values = []
    for line, cells in sheet.rows:
        with located(sheet.location(line, variable_column)):
            if not cells[variable_column]:
                raise InputError("this row names no variable; fill it in or delete the row")
            variable = names.variable(cells[variable_column])
        with located(sheet.location(line, value_column)):
            values.append((variable, names.position(variable, cells[value_column])))
    return values


def _ledger(sheet: Sheet, column: int, is_recased: bool, draft: Draft) -> Ledger:
    """The cost that a column adds to. `Variable, Value, Price (EUR)` gives `price`, in EUR."""
    heading, location = sheet.header[column], sheet.location(sheet.header_line, column)
    if not heading:
        raise InputError("this column needs a heading to name its cost", location)
    with_unit = _HEADING_WITH_UNIT.fullmatch(heading)
    name, unit = with_unit.groups() if with_unit else (heading, "")
    known = {heading_key(cost): cost for cost in draft.costs}
    if name not in draft.costs:
        name = known.get(heading_key(name), name.lower() if is_recased else name)
    ledger = draft.cost(name, location)
    with located(location):
        ledger.adopt_unit(unit)
    return ledger
