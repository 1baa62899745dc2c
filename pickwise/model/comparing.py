"""Tells whether two models over the same variables say the same."""

from collections import Counter
from collections.abc import Hashable

from pickwise.model.expressions import Expr, fold
from pickwise.model.model import Model
from pickwise.model.rules import Condition, Table


def have_same_rules(first: Model, second: Model) -> bool:
    """Whether rules, conditional amounts and formulas are alike, in any order, under any names."""
    if first is second:
        return True
    numbers: dict[Hashable, int] = {}  # conditions of one shape get one number

    def number_of(shape: Hashable) -> int:
        return numbers.setdefault(shape, len(numbers))

    def number_expression(part: Expr, operands: list[int]) -> int:
        return number_of((part.op, part.number, part.positions, part.table, *operands))

    def number(condition: Condition) -> int:
        if isinstance(condition, Table):
            return number_of((condition.scope, condition.rows.tobytes(), condition.allowed))
        return fold(condition, number_expression)

    def content(model: Model) -> list[object]:
        return [
            {number(rule.condition) for rule in model.rules},
            *(Counter((number(t.condition), t.amount) for t in c.conditional) for c in model.costs),
            *(Counter(number(term.amount) for term in cost.formulas) for cost in model.costs),
        ]

    return content(first) == content(second)
