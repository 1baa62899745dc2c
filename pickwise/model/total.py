"""A cost's total as an expression, so that rules can mention it (Andersen et al. 2010, 3.1)."""

from collections.abc import Iterator, Sequence

from pickwise.model import expressions as ex
from pickwise.model.costs import Cost, ValueCost
from pickwise.model.expressions import Expr, Op
from pickwise.model.rules import ANY, Condition, Table


def total_of(cost: Cost) -> Expr:
    """Equal to `Cost.total` for every product, in the same scaled units."""
    terms = [term for value_cost in cost.per_value for term in _value_terms(value_cost)]
    terms += [_weighted(term.amount, as_expression(term.condition)) for term in cost.conditional]
    return Expr(Op.ADD, (ex.number(cost.base), *terms))


def as_expression(condition: Condition) -> Expr:
    """The condition as 0 or 1. A division by zero in it does not spread to what uses it."""
    if isinstance(condition, Table):
        rows = ex.any_of(_row(condition.scope, row) for row in condition.rows.tolist())
        return rows if condition.allowed else ex.negation(rows)
    guarded = ex.guarded(condition)
    return ex.truth(condition if guarded is condition else ex.fold(guarded, _with_safe_divisor))


def _row(scope: Sequence[int], cells: Sequence[int]) -> Expr:
    pairs = zip(scope, cells, strict=True)
    return ex.all_of(ex.is_in(variable, (cell,)) for variable, cell in pairs if cell != ANY)


def _with_safe_divisor(part: Expr, operands: list[Expr]) -> Expr:
    if part.op in (Op.DIV, Op.MOD):
        operands[1] = Expr(Op.IF, (operands[1], operands[1], ex.number(1)))
    return Expr(part.op, tuple(operands)) if operands else part


def _value_terms(term: ValueCost) -> Iterator[Expr]:
    by_amount: dict[int, list[int]] = {}
    for position, amount in enumerate(term.amounts):
        if amount:
            by_amount.setdefault(amount, []).append(position)
    for amount, positions in by_amount.items():
        yield _weighted(amount, ex.is_in(term.variable, positions))


def _weighted(amount: int, condition: Expr) -> Expr:
    return Expr(Op.MUL, (ex.number(amount), condition))
