"""Tells whether two models over the same variables say the same."""

from collections import Counter
from collections.abc import Hashable

from pickwise.model.expressions import Expr, fold
from pickwise.model.model import Model
from pickwise.model.rules import Condition, Table


class Shapes:
    """Numbers conditions and formulas, so that those of one shape get one number."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}

    def of(self, condition: Condition) -> int:
        if isinstance(condition, Table):
            return self._number((condition.scope, condition.rows.tobytes(), condition.allowed))
        return fold(condition, self._of_part)

    def of_rules(self, model: Model) -> set[int]:
        return {self.of(rule.condition) for rule in model.rules}

    def _of_part(self, part: Expr, operands: list[int]) -> int:
        return self._number((part.op, part.number, part.positions, part.table, *operands))

    def _number(self, shape: Hashable) -> int:
        return self._numbers.setdefault(shape, len(self._numbers))


def have_same_rules(first: Model, second: Model) -> bool:
    """Whether rules, conditional amounts and formulas are alike, in any order, under any names."""
    if first is second:
        return True
    shapes = Shapes()

    def content(model: Model) -> list[object]:
        costs = model.costs
        return [
            shapes.of_rules(model),
            *(Counter((shapes.of(t.condition), t.amount) for t in c.conditional) for c in costs),
            *(Counter(shapes.of(term.amount) for term in cost.formulas) for cost in costs),
        ]

    return content(first) == content(second)
