"""What a `ModelBuilder` shares with its costs: the draft, and how formulas enter it."""

import inspect
import os
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from pickwise.errors import InputError, Location
from pickwise.formats.builder.formula import Formula, Operand, as_formula, as_source, as_term
from pickwise.formats.cp.expressions import Embedded, ExpressionParser
from pickwise.formats.cp.grids import Grids
from pickwise.formats.cp.terms import Name, Terms
from pickwise.formats.draft.dependencies import Number
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.ledger import Worded
from pickwise.formats.files.amounts import decimal
from pickwise.formats.files.source import Files, folder_reader, read_bytes
from pickwise.formats.sheets.grid import grid_of_rows
from pickwise.model import Condition

Amount = int | float | Decimal | str
Cells = Mapping[tuple[Any, Any], Amount | None]


def caller() -> Location | None:
    """The line of the user's program that is building the model."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return frame and Location(Path(frame.f_code.co_filename).name, frame.f_lineno)


class Shared:
    """The draft and its conditions, shared by a builder and its costs until it has built."""

    def __init__(self, draft: Draft | None = None, outer: "Shared | None" = None) -> None:
        """A component's has the `outer` one of the builder that declared it."""
        self._draft = draft or Draft()
        self._product: Shared = outer._product if outer else self
        # The grids that formulas name.
        self.files: Files = outer.files if outer else Files({}, folder_reader(Path()))
        self._terms = Terms(self._draft, Grids(self._draft, self.files))
        self._parser = ExpressionParser(self._terms)
        self.is_built = False

    @property
    def draft(self) -> Draft:
        if self._product.is_built:
            raise InputError("this builder has built its model; start a new ModelBuilder")
        return self._draft

    def index_of(self, variable: Formula | str) -> int:
        head = variable.head if isinstance(variable, Formula) else Name(variable)
        return self.draft.index_of(head.word if isinstance(head, Name) else repr(variable))

    def condition(self, condition: Formula | str, keeps_totals: bool = False) -> Worded[Condition]:
        location, terms = caller(), self._terms
        if isinstance(condition, str):
            return self._parser.condition(Embedded(condition, location), keeps_totals)
        if not isinstance(condition, Formula):
            raise InputError(f"expected a formula or CP text, found {condition!r}", location)
        return Worded(
            lambda: terms.whole_condition(as_term(condition, terms), keeps_totals),
            lambda: as_source(condition, terms),
            lambda: location,
        )

    def source(self, formula: Formula | str) -> str:
        return formula if isinstance(formula, str) else as_source(formula, self._terms)

    def number(self, operand: Operand) -> Worded[Number]:
        if isinstance(operand, str):
            return self._parser.number(Embedded(operand, caller()))
        formula, terms = as_formula(operand), self._terms
        return Worded(
            lambda: terms.number(as_term(formula, terms)), lambda: as_source(formula, terms)
        )

    def grid_name(self, cells: str | os.PathLike[str] | Cells) -> str:
        """Take in a grid, under a name that no other has."""
        draft, loaded = self._product.draft, self.files.loaded
        if isinstance(cells, Mapping):
            name = f"grid {len(draft.grids) + 1}"
            columns, rows = (list(dict.fromkeys(place[at] for place in cells)) for at in (0, 1))
            listed = [(exact(y), [exact_or_none(cells.get((x, y))) for x in columns]) for y in rows]
            draft.add_grid(grid_of_rows(name, list(map(exact, columns)), listed))
            return name
        path = Path(cells)
        data = read_bytes(path)
        name = path.name if loaded.get(path.name, data) == data else f"{len(loaded)}/{path.name}"
        loaded[name] = data
        return name


def exact(number: Amount) -> Decimal:
    return decimal(str(number))


def exact_or_none(amount: Amount | None) -> Decimal | None:
    return None if amount is None else exact(amount)
