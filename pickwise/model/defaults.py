"""Defaults that depend on other answers: sport seats, if the trim is sport."""

from collections.abc import Sequence
from dataclasses import dataclass

from pickwise.model.expressions import Expr, all_of
from pickwise.model.rules import evaluate, holds, scope_of
from pickwise.model.variables import Variable


@dataclass(frozen=True, slots=True, eq=False)
class ConditionalDefault:
    """The first of a variable's that applies goes before `Variable.default`."""

    variable: int
    condition: Expr
    position: Expr  # in the variable's values; a constant, unless the default is a formula

    @property
    def scope(self) -> tuple[int, ...]:
        return scope_of(all_of((self.condition, self.position)))

    def position_for(self, variables: Sequence[Variable], product: Sequence[int]) -> int | None:
        """None where it does not apply, or works out to no value of the variable."""
        if not holds(self.condition, variables, product):
            return None
        position = evaluate(self.position, variables, product)
        return position if 0 <= position < len(variables[self.variable].answers) else None
