"""`ModelBuilder`: what a CP file says, as method calls."""

import inspect
import itertools
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import TypedDict, Unpack

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.builder.formula import Formula, Operand, as_term
from pickwise.formats.cp.expressions import Embedded, ExpressionParser
from pickwise.formats.cp.terms import Name, Terms
from pickwise.formats.draft.draft import Draft, with_values
from pickwise.formats.draft.ledger import LateCondition, Ledger
from pickwise.formats.files import limits
from pickwise.formats.files.amounts import decimal
from pickwise.formats.sheets.tables import TableRows
from pickwise.model import Display, Model, Variable

Amount = int | float | Decimal | str
Rows = Iterable[Sequence[object]]


class Traits(TypedDict, total=False):
    label: str
    description: str
    image: str
    section: str
    default: str | int | bool
    hidden: bool


def _caller() -> Location | None:
    """The line of the user's program that is building the model."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__") == __name__:
        frame = frame.f_back
    return frame and Location(Path(frame.f_code.co_filename).name, frame.f_lineno)


class _Shared:
    """The draft and its conditions, shared by a builder and its costs until it has built."""

    def __init__(self) -> None:
        self._draft = Draft()
        self._terms = Terms(self._draft)
        self._parser = ExpressionParser(self._terms)
        self.is_built = False

    @property
    def draft(self) -> Draft:
        if self.is_built:
            raise InputError("this builder has built its model; start a new ModelBuilder")
        return self._draft

    def index_of(self, variable: Formula | str) -> int:
        head = variable.head if isinstance(variable, Formula) else Name(variable)
        return self.draft.index_of(head.word if isinstance(head, Name) else repr(variable))

    def condition(self, condition: Formula | str) -> LateCondition:
        location = _caller()
        if isinstance(condition, str):
            return self._parser.condition(Embedded(condition, location))
        if not isinstance(condition, Formula):
            raise InputError(f"expected a formula or CP text, found {condition!r}", location)
        return lambda: self._terms.whole_condition(as_term(condition, self._terms))


class CostBuilder:
    """Adds amounts to one cost of a `ModelBuilder`."""

    def __init__(self, shared: _Shared, name: str) -> None:
        self._shared = shared
        self._name = name

    @property
    def _ledger(self) -> Ledger:
        return self._shared.draft.costs[self._name]

    @property
    def total(self) -> Formula:
        """The finished cost's total, for use in rules and in other costs' conditions."""
        return Formula.of("total", self._name)

    def per_value(self, variable: Formula | str, amounts: Mapping[object, Amount]) -> None:
        index = self._shared.index_of(variable)
        for value, amount in amounts.items():
            position = self._shared.draft.variables[index].position_of(value)
            self._ledger.state(index, position, decimal(str(amount)), _caller())

    def when(self, condition: Formula | str, amount: Amount, *, label: str = "") -> None:
        self._ledger.add_when(self._shared.condition(condition), decimal(str(amount)), label)


class ModelBuilder:
    """Builds a model in Python: declare variables, rules and costs, then call `build`.

    A condition is a formula made from the variables with Python's operators, or a string of CP.
    """

    def __init__(self, label: str = "", *, description: str = "", image: str = "") -> None:
        self._shared = _Shared()
        self._shared.draft.display = Display(label, description, image)

    def boolean(self, name: str, **traits: Unpack[Traits]) -> Formula:
        return self._declare(Variable(name), traits)

    def integer(self, name: str, values: Iterable[int], **traits: Unpack[Traits]) -> Formula:
        """`values` is a range, a list, or a mapping from each value to its label."""
        listed = _listed(values)
        integers = [int(value) for value in listed if isinstance(value, numbers.Integral)]
        if len(integers) < len(listed):
            raise InputError(f"the values of {name!r} must be integers", _caller())
        return self._declare(with_values(Variable(name), integers, _labels(values)), traits)

    def enumeration(self, name: str, values: Iterable[str], **traits: Unpack[Traits]) -> Formula:
        """`values` is a list, or a mapping from each value to its label."""
        names = list(map(str, _listed(values)))
        return self._declare(with_values(Variable(name), names, _labels(values)), traits)

    def _declare(self, variable: Variable, traits: Traits) -> Formula:
        for key in traits.keys() - Traits.__annotations__:
            hint = suggest(key, Traits.__annotations__)
            raise InputError(f"a variable has no trait {key!r}{hint}", _caller())
        shown = traits.get("label", ""), traits.get("description", ""), traits.get("image", "")
        declared = replace(
            variable,
            display=Display(*shown),
            section=traits.get("section", ""),
            default=variable.position_of(traits["default"]) if "default" in traits else None,
            hidden=traits.get("hidden", False),
            location=_caller(),
        )
        self._shared.draft.add_variable(declared)
        return Formula(Name(variable.name, is_quoted=True))

    def rule(self, condition: Formula | str, *, name: str = "", message: str = "") -> None:
        late = self._shared.condition(condition)
        self._shared.draft.add_rule(late, str(condition), _caller(), name, message)

    def allow(
        self, variables: Sequence[Formula | str], rows: Rows, *, name: str = "", message: str = ""
    ) -> None:
        """Allow only these rows. A cell is a value, a list of values, or None for any."""
        self._add_table(variables, rows, True, name, message)

    def forbid(
        self, variables: Sequence[Formula | str], rows: Rows, *, name: str = "", message: str = ""
    ) -> None:
        self._add_table(variables, rows, False, name, message)

    def _add_table(
        self, variables: Sequence[Formula | str], rows: Rows, allowed: bool, name: str, message: str
    ) -> None:
        draft = self._shared.draft
        table = TableRows(draft, list(map(self._shared.index_of, variables)))
        for row in rows:
            table.add_values(row)
        draft.add_rule(table.table(allowed), table.describe(allowed), _caller(), name, message)

    def cost(self, name: str, *, base: Amount = 0, unit: str = "", label: str = "") -> CostBuilder:
        if name in self._shared.draft.costs:
            raise InputError(f"the cost {name!r} is declared twice", _caller())
        ledger = self._shared.draft.cost(name, _caller())
        ledger.base, ledger.unit, ledger.label = decimal(str(base)), unit, label
        return CostBuilder(self._shared, name)

    @staticmethod
    def all_different(*operands: Operand) -> Formula:
        return Formula.of("all_different", *operands)

    @staticmethod
    def all_equal(*operands: Operand) -> Formula:
        return Formula.of("all_equal", *operands)

    @staticmethod
    def at_least(count: Operand, *conditions: Formula) -> Formula:
        return Formula.of("at_least", count, *conditions)

    @staticmethod
    def at_most(count: Operand, *conditions: Formula) -> Formula:
        return Formula.of("at_most", count, *conditions)

    @staticmethod
    def exactly(count: Operand, *conditions: Formula) -> Formula:
        return Formula.of("exactly", count, *conditions)

    def build(self) -> Model:
        """Finish the model. Mistakes in conditions are reported now, each with its line."""
        draft, self._shared.is_built = self._shared.draft, True
        return draft.finish()


def _listed(values: Iterable[object]) -> list[object]:
    if isinstance(values, str):
        raise InputError(f"expected a list of values, found the string {values!r}", _caller())
    listed = list(itertools.islice(values, limits.DOMAIN.most + 1))
    limits.DOMAIN.check(len(listed), _caller())
    return listed


def _labels(values: Iterable[object]) -> list[Display]:
    return [Display(str(label)) for label in values.values()] if isinstance(values, Mapping) else []
