"""Tables whose cells name values, as CP, JSON, the builder and CSV files give them."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from pickwise.errors import InputError, Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.names import Names
from pickwise.formats.sheets.sheets import read_sheet
from pickwise.model import ANY, Table


class TableRows:
    """Gathers a table's rows, and expands the cells that list several values."""

    def __init__(self, draft: Draft, scope: Sequence[int]) -> None:
        if len(set(scope)) < len(scope):
            raise InputError("a table cannot have two columns for one variable")
        self.variables = [draft.variables[variable] for variable in scope]
        self._scope = tuple(scope)
        self._formulas = draft.formulas
        self._rows: list[tuple[int, ...]] = []

    def check_width(self, width: int) -> None:
        if width != len(self._scope):
            names = ", ".join(variable.name for variable in self.variables)
            raise InputError(f"a row needs one cell for each of {quoted(names)}, not {width}")

    def add(self, cells: Sequence[Sequence[int]]) -> None:
        """Add a row in which each cell lists the positions that it stands for."""
        self.check_width(len(cells))
        self._formulas.expand((math.prod(map(len, cells)) - 1) * len(cells))
        self._rows += itertools.product(*cells)

    def add_values(self, cells: Sequence[object]) -> None:
        """Add a row in which each cell is a value, a list of values, or None for any."""
        self.check_width(len(cells))
        positions = []
        for variable, cell in zip(self.variables, cells, strict=True):
            values = cell if isinstance(cell, list | tuple | set | frozenset) else [cell]
            positions.append([ANY] if cell is None else sorted(map(variable.position_of, values)))
        self.add(positions)

    def describe(self, allowed: bool) -> str:
        names = ", ".join(variable.name for variable in self.variables)
        return f"{'allow' if allowed else 'forbid'} ({names}): {len(self._rows)} rows"

    def table(self, allowed: bool) -> Table:
        rows = np.array(self._rows, np.int32).reshape(len(self._rows), len(self._scope))
        return Table(self._scope, rows, allowed)


def read_table_file(data: bytes, name: str, scope: Sequence[int], draft: Draft) -> TableRows:
    """Read a table from a sheet whose header names its variables, or at least those in `scope`."""
    names = Names(draft)

    def is_header(cells: Sequence[str]) -> bool:
        found = {names.find_variable(cell) for cell in cells if cell}
        return found >= set(scope) if scope else None not in found

    sheet = read_sheet(data, name, is_header).with_merged_cells_spread()
    if scope:
        columns = [sheet.column_of(draft.variables[variable].name) for variable in scope]
    else:
        columns = list(range(len(sheet.header)))
        with located(Location(name, sheet.header_line)):
            scope = [names.variable(heading) for heading in sheet.header]
    rows = TableRows(draft, scope)
    for line, cells in sheet.rows:
        positions = []
        for variable, column in zip(scope, columns, strict=True):
            cell = cells[column]
            with located(sheet.location(line, column)):
                if not cell:
                    raise InputError("this cell is empty; give a value, or * for any")
                positions.append([ANY if cell == "*" else names.position(variable, cell)])
        rows.add(positions)
    return rows
