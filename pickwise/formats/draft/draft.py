"""The model while it is being read. Every reader fills one, so all share its checks."""

import logging
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.draft.expressions import ExpressionBuilder
from pickwise.formats.draft.ledger import LateCondition, Ledger
from pickwise.formats.files import limits
from pickwise.formats.files.source import located
from pickwise.formats.files.text import excerpt, quoted
from pickwise.model import Display, Model, Rule, Table, Variable

_UNWRITABLE = re.compile("[\0-\x08\n-\x1f\ud800-\udfff]")

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class _LateRule:
    condition: LateCondition
    name: str
    message: str
    text: str
    location: Location | None

    def finish(self) -> Rule:
        condition = self.condition
        if callable(condition):
            with located(self.location):
                condition = condition()
        return Rule(condition, self.name, self.message, self.text, self.location)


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
    """Collects variables, rules and costs, checks them, and finishes as a `Model`."""

    def __init__(self) -> None:
        self.display = Display()
        self.variables: list[Variable] = []
        self.indices: dict[str, int] = {}
        self.costs: dict[str, Ledger] = {}
        self.formulas = ExpressionBuilder(self.variables)
        self._rules: list[_LateRule] = []
        self._value_count = 0
        self._cell_count = 0

    def add_variable(self, variable: Variable) -> int:
        name, values, location = variable.name, variable.values, variable.location
        self._value_count += len(values)
        limits.VARIABLES.check(len(self.variables) + 1, location)
        limits.DOMAIN.check(len(values), location)
        limits.VALUES.check(self._value_count, location)
        if not name:
            raise InputError("a variable needs a name", location)
        if name in self.indices:
            raise InputError(f"{quoted(name)} is declared twice; rename one", location)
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
        self.indices[name] = len(self.variables)
        self.variables.append(variable)
        return self.indices[name]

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
        rules = tuple(rule.finish() for rule in self._rules)
        costs = tuple(ledger.close() for ledger in self.costs.values())
        return Model(tuple(self.variables), rules, costs, self.display)
