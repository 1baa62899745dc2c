"""`ModelBuilder`: what a CP file says, as method calls."""

import itertools
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, TypedDict, Unpack

from pickwise.errors import InputError, suggest
from pickwise.formats.builder.formula import Formula, Operand, as_formula
from pickwise.formats.builder.sales import SalesBuilder
from pickwise.formats.builder.shared import Amount, Cells, Shared, caller, exact, exact_or_none
from pickwise.formats.components.expansion import Expansion
from pickwise.formats.cp.terms import Name
from pickwise.formats.draft.dependencies import Definition
from pickwise.formats.draft.draft import with_values
from pickwise.formats.draft.formula_costs import StatedAmount
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.draft.measures import in_steps, with_attributes
from pickwise.formats.draft.renames import with_former_values
from pickwise.formats.draft.structure import cardinality, counter
from pickwise.formats.files import limits
from pickwise.formats.files.source import located, read_bytes
from pickwise.formats.sheets.tables import TableRows
from pickwise.model import Display, Model, Variable
from pickwise.model.components import Multiplicity, StatedDefault

Rows = Iterable[Sequence[object]]
Cardinality = int | tuple[int, int]


class Traits(TypedDict, total=False):
    label: str
    description: str
    image: str
    section: str
    default: str | int | bool | float | Decimal
    hidden: bool
    unit: str
    attributes: Mapping[str, Mapping[Any, Amount]]  # for each name, each value's number
    when: Formula | str  # where it applies
    count: Cardinality  # how many of it there are
    choose: Cardinality  # how many of its values are taken at once
    formerly: str | Iterable[str]  # what it was called before
    former_values: Mapping[Any, Any]  # for each former name of a value, its present one


class CostBuilder:
    """Adds amounts to one cost of a `ModelBuilder`."""

    def __init__(self, shared: Shared, name: str) -> None:
        self._shared = shared
        self._name = name

    @property
    def _ledger(self) -> Ledger:
        return self._shared.draft.costs[self._name]

    @property
    def total(self) -> Formula:
        """The finished cost's total, for use in rules and in other costs."""
        return Formula.of("total", self._name)

    def per_value(self, variable: Formula | str, amounts: Mapping[object, Amount]) -> None:
        index = self._shared.index_of(variable)
        for value, amount in amounts.items():
            position = self._shared.draft.variables[index].position_of(value)
            self._ledger.state(index, position, exact(amount), caller())

    def when(self, condition: Formula | str, amount: Amount, *, label: str = "") -> None:
        self._ledger.add_when(self._shared.condition(condition), exact(amount), label)

    def amount(
        self, formula: Operand, *, when: Formula | str | None = None, label: str = ""
    ) -> None:
        """Add a formula's value, to every product or only `when` a condition holds."""
        shared = self._shared
        condition = None if when is None else shared.condition(when, keeps_totals=True)
        number = shared.number(formula)
        StatedAmount(shared.draft, self._ledger, number, condition, label, caller()).add()


class ModelBuilder(SalesBuilder):
    """Builds a model in Python: declare variables, rules and costs, then call `build`.

    A condition is a formula made from the variables with Python's operators, or a string of CP.
    """

    def __init__(self, label: str = "", *, description: str = "", image: str = "") -> None:
        self._shared = Shared()
        self._shared.draft.display = Display(label, description, image)

    def boolean(self, name: str, **traits: Unpack[Traits]) -> Formula:
        return self._declare(Variable(name), traits)

    def integer(self, name: str, values: Iterable[int], **traits: Unpack[Traits]) -> Formula:
        """`values` is a range, a list, or a mapping from each value to its label."""
        listed = _listed(values)
        integers = [int(value) for value in listed if isinstance(value, numbers.Integral)]
        if len(integers) < len(listed):
            raise InputError(f"the values of {name!r} must be integers", caller())
        return self._declare(with_values(Variable(name), integers, _labels(values)), traits)

    def measure(
        self,
        name: str,
        low: Amount,
        high: Amount,
        step: Amount | None = None,
        **traits: Unpack[Traits],
    ) -> Formula:
        """A number from `low` up to `high`. Its values have as many decimals as `step` has."""
        with located(caller()):
            variable = in_steps(Variable(name), exact(low), exact(high), exact_or_none(step))
        return self._declare(variable, traits)

    def enumeration(self, name: str, values: Iterable[str], **traits: Unpack[Traits]) -> Formula:
        """`values` is a list, or a mapping from each value to its label."""
        names = list(map(str, _listed(values)))
        return self._declare(with_values(Variable(name), names, _labels(values)), traits)

    def component(
        self, name: str, label: str = "", *, description: str = "", image: str = ""
    ) -> "ModelBuilder":
        """A type of component: a builder for its own variables, rules and costs."""
        builder = ModelBuilder()
        builder._shared = Shared(self._shared.draft.new_type(name, caller()), self._shared)
        builder._shared.draft.display = Display(label, description, image)
        return builder

    def instances(self, name: str, component: "ModelBuilder", **traits: Unpack[Traits]) -> Formula:
        """One instance of a `component`, or as many as `count` says. `default` is a number."""
        types = self._shared.draft.structure.types
        for kind in (kind for kind, draft in types.items() if draft is component._shared.draft):
            return self._declare(Variable(name), traits, kind)
        raise InputError("expected what this builder's component() has returned", caller())

    def default(
        self, variable: Formula | str, value: Operand, *, when: Formula | str | None = None
    ) -> None:
        """A default that is worked out, or that has a condition. A string `value` is a value."""
        source, condition = self._shared.source, "" if when is None else self._shared.source(when)
        default = StatedDefault(source(variable), source(as_formula(value)), condition, caller())
        self._shared.draft.structure.defaults.append(default)

    def _multiplicity(self, name: str, traits: Traits, component: str) -> Multiplicity:
        if "count" in traits and "choose" in traits:
            raise InputError("a variable has either `count` or `choose`", caller())
        ends = traits.get("count", traits.get("choose", 1))
        least, most = (ends, ends) if isinstance(ends, int) else ends
        with located(caller()):
            multiplicity = cardinality(name, least, most, None)
        when = self._shared.source(traits["when"]) if "when" in traits else ""
        return replace(multiplicity, component=component, is_list="choose" in traits, when=when)

    def _declare(self, variable: Variable, traits: Traits, component: str = "") -> Formula:
        for key in traits.keys() - Traits.__annotations__:
            hint = suggest(key, Traits.__annotations__)
            raise InputError(f"a variable has no trait {key!r}{hint}", caller())
        multiplicity = self._multiplicity(variable.name, traits, component)
        variable = counter(variable, multiplicity) if component else variable
        variable = _as_renamed(variable, traits)
        shown = traits.get("label", ""), traits.get("description", ""), traits.get("image", "")
        declared = replace(
            _with_attributes(variable, traits.get("attributes", {})),
            unit=traits.get("unit", ""),
            display=Display(*shown),
            section=traits.get("section", ""),
            default=variable.position_of(traits["default"]) if "default" in traits else None,
            hidden=traits.get("hidden", False),
            location=caller(),
        )
        self._shared.draft.declare(declared, multiplicity)
        return Formula(Name(variable.name, is_quoted=True))

    def define(
        self,
        name: str,
        formula: Operand,
        *,
        label: str = "",
        description: str = "",
        unit: str = "",
        decimals: int | None = None,
        section: str = "",
    ) -> Formula:
        """Name a formula. With a label, a unit or `decimals`, the buyer is shown its value."""
        shown = Display(label, description), unit, decimals, section
        self._shared.draft.define(Definition(name, self._shared.number(formula), caller(), *shown))
        return Formula(Name(name, is_quoted=True))

    def grid(self, cells: str | os.PathLike[str] | Cells, x: Operand, y: Operand) -> Formula:
        """A price grid's cell. `cells` is a sheet's path, or maps each `(x, y)` to its amount."""
        with located(caller()):
            return Formula.of("grid", self._shared.grid_name(cells), x, y)

    def rule(self, condition: Formula | str, *, name: str = "", message: str = "") -> None:
        late = self._shared.condition(condition)
        self._shared.draft.add_rule(late, str(condition), caller(), name, message)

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
        draft.add_rule(table.table(allowed), table.describe(allowed), caller(), name, message)

    def cost(
        self,
        name: str,
        *,
        base: Amount = 0,
        unit: str = "",
        label: str = "",
        decimals: int | None = None,
        internal: bool = False,
    ) -> CostBuilder:
        """Each formula's amount is rounded to `decimals`. Buyers never see an `internal` cost."""
        if name in self._shared.draft.costs:
            raise InputError(f"the cost {name!r} is declared twice", caller())
        ledger = self._shared.draft.cost(name, caller())
        ledger.base, ledger.unit, ledger.label = exact(base), unit, label
        ledger.is_internal = internal
        if decimals is not None:
            with located(caller()):
                ledger.round_to(decimals)
        return CostBuilder(self._shared, name)

    def validate_with(self, sheet: str | os.PathLike[str]) -> None:
        """Carry a sheet of orders or test cases, which every version is to pass."""
        with located(caller()):
            self._shared.draft.add_test_sheet(Path(sheet).name, read_bytes(Path(sheet)))

    @staticmethod
    def min(*operands: Operand) -> Formula:
        return Formula.of("min", *operands)

    @staticmethod
    def max(*operands: Operand) -> Formula:
        return Formula.of("max", *operands)

    @staticmethod
    def count(operand: Formula) -> Formula:
        return Formula.of("count", operand)

    @staticmethod
    def sum(operand: Formula) -> Formula:
        return Formula.of("sum", operand)

    @staticmethod
    def all(operand: Formula) -> Formula:
        return Formula.of("all", operand)

    @staticmethod
    def any(operand: Formula) -> Formula:
        return Formula.of("any", operand)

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
        draft = self._shared.draft
        if draft.structure.is_type:
            raise InputError(
                "a component is built with its product; call build() on that", caller()
            )
        self._shared.is_built = True
        return (Expansion(draft, self._shared.files) if draft.structure else draft).finish()


def _listed(values: Iterable[object]) -> list[object]:
    if isinstance(values, str):
        raise InputError(f"expected a list of values, found the string {values!r}", caller())
    listed = list(itertools.islice(values, limits.DOMAIN.most + 1))
    limits.DOMAIN.check(len(listed), caller())
    return listed


def _with_attributes(
    variable: Variable, attributes: Mapping[str, Mapping[Any, Amount]]
) -> Variable:
    if not attributes:
        return variable
    with located(caller()):
        if variable.kind == "boolean" or variable.decimals:
            raise InputError("only the values of an enumeration or an integer have attributes")
        given: list[dict[str, Decimal]] = [{} for _ in variable.values]
        for name, by_value in attributes.items():
            for value, number in by_value.items():
                given[variable.position_of(value)][name] = exact(number)
        return with_attributes(variable, given)


def _as_renamed(variable: Variable, traits: Traits) -> Variable:
    names = traits.get("formerly", ())
    variable = replace(variable, former_names=(names,) if isinstance(names, str) else (*names,))
    if not (renames := traits.get("former_values")):
        return variable
    with located(caller()):
        if variable.kind == "boolean" or variable.decimals:
            raise InputError("only the values of an enumeration or an integer have former names")
        former: list[list[object]] = [[] for _ in variable.values]
        for before, now in renames.items():
            former[variable.position_of(now)].append(before)
        return with_former_values(variable, former)


def _labels(values: Iterable[object]) -> list[Display]:
    return [Display(str(label)) for label in values.values()] if isinstance(values, Mapping) else []
