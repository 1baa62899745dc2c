"""The model while it is being read. Every reader fills one, so all share its checks."""

import logging
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.draft.dependencies import Definition, Dependencies
from pickwise.formats.draft.expressions import ExpressionBuilder
from pickwise.formats.draft.gaps import where_defined
from pickwise.formats.draft.ledger import LateCondition, Ledger, checked_decimals, source_of
from pickwise.formats.draft.renames import check_former_names
from pickwise.formats.draft.sales import StatedSales
from pickwise.formats.draft.structure import Structure
from pickwise.formats.files import limits
from pickwise.formats.files.source import located
from pickwise.formats.files.text import excerpt, quoted
from pickwise.model import Display, Expr, Model, Op, Rule, Table, Variable
from pickwise.model import expressions as ex
from pickwise.model.components import Multiplicity
from pickwise.model.total import with_safe_divisors
from pickwise.model.wording import Grid, Wording

_UNWRITABLE = re.compile("[\0-\x08\n-\x1f\ud800-\udfff]")

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class _LateRule:
    condition: LateCondition
    name: str
    message: str
    text: str
    location: Location | None

    def finish(self, dependencies: Dependencies) -> Rule:
        condition, uses = self.condition, dependencies.internal_uses
        if callable(condition):
            with located(self.location):
                condition = condition()
        is_internal = dependencies.internal_uses > uses
        return Rule(condition, self.name, self.message, self.text, self.location, is_internal)


def integer_values(spans: Iterable[tuple[int, int]]) -> tuple[str, ...]:
    """The numerals of inclusive ranges, in the order given and each once."""
    spans = list(spans)
    limits.DOMAIN.check(sum(max(0, high - low + 1) for low, high in spans))
    return tuple(dict.fromkeys(str(n) for low, high in spans for n in range(low, high + 1)))


def with_values(
    variable: Variable, values: Sequence[str | int], displays: Sequence[Display] = ()
) -> Variable:
    """The variable as an integer if all values are numbers, and else as an enumeration."""
    return replace(
        variable,
        values=tuple(map(str, values)),
        kind="integer" if all(isinstance(value, int) for value in values) else "enumeration",
        value_displays=tuple(displays) if set(displays) - {Display()} else (),
    )


class Draft:
    """Collects variables, rules and costs, checks them, and finishes as a `Model`.

    A model that `has_formulas` keeps their wording, for the writers. A reader whose sources would
    not read the same in the finished model turns `keeps_wording` off.
    """

    def __init__(self) -> None:
        self.display = Display()
        self.variables: list[Variable] = []
        self.indices: dict[str, int] = {}
        self.costs: dict[str, Ledger] = {}
        self.formulas = ExpressionBuilder(self.variables)
        self.dependencies = Dependencies(self.variables, self.costs, self.formulas.spans)
        self.grids: dict[str, Grid] = {}
        self.written_grids: set[str] = set()  # those that stand in the model, not in a file
        self.implied_rules: list[Rule] = []
        self.structure = Structure()
        self.sales = StatedSales()
        self.test_sheets: dict[str, bytes] = {}
        self.has_formulas = False
        self.keeps_wording = True
        self._rules: list[_LateRule] = []
        self._value_count = 0
        self._cell_count = 0

    def add_variable(self, variable: Variable) -> int:
        name, values, location = variable.name, variable.values, variable.location
        self._value_count += len(values)
        limits.VARIABLES.check(len(self.variables) + 1, location)
        limits.DOMAIN.check(len(values), location)
        limits.VALUES.check(self._value_count, location)
        self._check_is_new(name, "a variable", location)
        if not values:
            raise InputError(f"{quoted(name)} has no values", location)
        if len(set(values)) < len(values):
            twice = next(v for at, v in enumerate(values) if variable.positions[v] != at)
            raise InputError(f"{quoted(name)} lists the value {quoted(twice)} twice", location)
        if _UNWRITABLE.search("".join((name, *values))):
            message = f"{name[:60]!r} has a line break or control character in its name or values"
            raise InputError(message, location)
        if variable.group and variable.kind != "boolean":
            _log.warning(
                "%s: only Booleans form a group, so %s is shown by itself", location, quoted(name)
            )
        self.has_formulas |= bool(variable.unit or variable.decimals or variable.attributes)
        self.indices[name] = len(self.variables)
        self.variables.append(variable)
        return self.indices[name]

    def declare(self, variable: Variable, multiplicity: Multiplicity) -> None:
        """Add a variable that may stand for several, for a component, or apply only sometimes."""
        if multiplicity.is_list and (multiplicity.component or variable.kind == "boolean"):
            message = f"{quoted(variable.name)} needs a list of values to choose from"
            raise InputError(message, variable.location)
        if multiplicity.is_list and multiplicity.least > len(variable.values):
            message = (
                f"{quoted(variable.name)} has fewer than {multiplicity.least} values to choose"
            )
            raise InputError(message, variable.location)
        self.add_variable(variable)
        if multiplicity != Multiplicity():
            self.structure.multiplicities[variable.name] = multiplicity

    def new_type(self, name: str, location: Location | None) -> "Draft":
        """The draft of a type of component."""
        types = self.structure.types
        if not name or _UNWRITABLE.search(name):
            raise InputError("a component needs a name on one line", location)
        if name in types:
            message = f"the component {quoted(name)} is declared twice; rename one"
            raise InputError(message, location)
        types[name] = Draft()
        types[name].structure = Structure(types, is_type=True)
        return types[name]

    def _check_is_new(self, name: str, what: str, location: Location | None) -> None:
        if not name:
            raise InputError(f"{what} needs a name", location)
        if name in self.indices or name in self.dependencies.definitions:
            raise InputError(f"{quoted(name)} is declared twice; rename one", location)

    def define(self, definition: Definition) -> None:
        with located(definition.location):
            self._check_is_new(definition.name, "a definition", None)
            if _UNWRITABLE.search(definition.name):
                raise InputError("a definition needs a name on one line")
            checked_decimals(definition.decimals or 0)
        self.dependencies.definitions[definition.name] = definition
        self.has_formulas = True

    def add_grid(self, grid: Grid) -> None:
        if not grid.name or _UNWRITABLE.search(grid.name):
            raise InputError("a grid needs a name on one line")
        if self.grids.setdefault(grid.name, grid) != grid:
            raise InputError(f"there are two grids named {quoted(grid.name)}; rename one")
        self.written_grids.add(grid.name)

    def add_test_sheet(self, name: str, content: bytes) -> None:
        if self.structure.is_type:
            raise InputError(
                "only a whole product is validated; name the sheet outside of a component"
            )
        if self.test_sheets.setdefault(name, content) != content:
            raise InputError(f"there are two sheets named {quoted(name)}; rename one")

    def where_filled(self, condition: Expr) -> Expr:
        """The condition, made false where it needs a cell that a grid lacks."""
        guards = self.formulas.grid_guards
        is_filled = where_defined(condition, guards.get) if guards else None
        return ex.all_of((is_filled, condition)) if is_filled else condition

    def index_of(self, name: str, location: Location | None = None) -> int:
        if name not in self.indices:
            hint = suggest(name, self.indices)
            raise InputError(f"there is no variable {quoted(name)}{hint}", location)
        return self.indices[name]

    def add_rule(
        self,
        condition: LateCondition,
        text: str,
        location: Location | None,
        name: str = "",
        message: str = "",
    ) -> None:
        if isinstance(condition, Table):
            self._cell_count += condition.rows.size
            limits.CELLS.check(self._cell_count, location)
        self._rules.append(_LateRule(condition, name, message, excerpt(text), location))

    @property
    def has_rules(self) -> bool:
        return bool(self._rules)

    def cost(self, name: str, location: Location | None) -> Ledger:
        """The cost of this name, which is started if it is new."""
        if name not in self.costs:
            if not name or _UNWRITABLE.search(name):
                raise InputError("a cost needs a name on one line", location)
            limits.COSTS.check(len(self.costs) + 1, location)
            self.costs[name] = Ledger(name, self.variables, location)
        return self.costs[name]

    def _check_parents(self) -> None:
        """The page could not show a variable whose parents never lead to the top."""
        rooted = {""}
        for variable in self.variables:
            path = {variable.name}
            while variable.parent not in rooted:
                if variable.parent in path:
                    message = f"{quoted(variable.parent)} is among its own parents"
                    raise InputError(message, variable.location)
                path.add(variable.parent)
                variable = self.variables[self.index_of(variable.parent, variable.location)]
            rooted |= path

    def finish(self) -> Model:
        self._check_parents()
        check_former_names(self.variables)
        dependencies = self.dependencies
        for name in dependencies.definitions:
            dependencies.number(name)
        stated = tuple(rule.finish(dependencies) for rule in self._rules)
        costs = tuple(map(dependencies.cost, self.costs))
        shown = (each for each in dependencies.definitions.values() if each.is_shown)
        quantities = tuple(dependencies.quantity(each, self.as_shown) for each in shown)
        rules = (*stated, *self.implied_rules)
        sales = self.sales.finish(self)
        costs = tuple(replace(c, is_in_rules=c.name in dependencies.written_out) for c in costs)
        # Only their wording says which rules use an internal cost.
        self.has_formulas |= self.sales.has_formulas or any(cost.is_internal for cost in costs)
        parts = self.display, quantities, self._wording()
        model = Model(tuple(self.variables), rules, costs, *parts, sales=sales)
        return replace(model, test_sheets=(*self.test_sheets,), sheet_contents=self.test_sheets)

    def as_shown(self, amount: Expr) -> Expr:
        """It divides by zero just where the formula has no result."""

        def guard_of(part: Expr) -> Expr | None:
            return self.formulas.divisor_guard(part) or self.formulas.grid_guards.get(part)

        if needed := where_defined(amount, guard_of):
            amount = Expr(Op.DIV, (with_safe_divisors(amount), with_safe_divisors(needed)))
        return self.dependencies.without_totals(amount)

    def _wording(self) -> Wording | None:
        if not (self.keeps_wording and (self.has_formulas or self.grids or self.structure)):
            return None
        definitions = self.dependencies.definitions.values()
        return Wording(
            tuple((definition.name, source_of(definition.formula)) for definition in definitions),
            tuple(self.grids[name] for name in sorted(self.grids)),
            tuple(source_of(rule.condition) for rule in self._rules),
            tuple(ledger.wording() for ledger in self.costs.values()),
        )
