"""Adds the value of any integer expression to a cost, which holds only amounts."""

import functools
from collections.abc import Sequence
from decimal import Decimal

from pickwise.errors import Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import calculated
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.files import limits
from pickwise.model import Expr, Op, Variable
from pickwise.model import expressions as ex
from pickwise.model.rules import scope_of

Interval = tuple[int, int]  # no value is outside, though the ends may never be reached

# A threshold compiles more easily than a binary digit, but an interval needs one for each value.
_MOST_THRESHOLDS = 16


def add_expression(root: Expr, cost: Ledger, draft: Draft, location: Location) -> None:
    """Each summand becomes a base, amounts per value, or conditional amounts.

    A product for which the expression divides by zero has no total, so a rule forbids it.
    """
    for node in ex.walk(root):
        if node.op in (Op.DIV, Op.MOD) and not (
            node.args[1].op is Op.NUMBER and node.args[1].number
        ):
            draft.add_rule(ex.truth(node.args[1]), f"{cost.name} must not divide by 0", location)
    pending = [(root, 1)]
    while pending:
        node, weight = pending.pop()
        draft.formulas.expand(1)
        factors = [operand for operand in node.args if operand.op is not Op.NUMBER]
        if node.op in (Op.ADD, Op.NEG):
            pending += ((x, weight if node.op is Op.ADD else -weight) for x in reversed(node.args))
        elif node.op is Op.MUL and len(factors) == 1:
            constants = (x for x in node.args if x.op is Op.NUMBER)
            pending.append((factors[0], calculated(Op.MUL, ex.number(weight), *constants).number))
        else:
            _add_summand(node, weight, cost, draft)


def _add_summand(summand: Expr, weight: int, cost: Ledger, draft: Draft) -> None:
    low, high = ex.fold(summand, functools.partial(_interval, draft))
    scope = scope_of(summand)
    if len(scope) == 1:
        numbers = ex.fold(summand, functools.partial(_column, draft.variables[scope[0]], draft))
        for position, number in enumerate(numbers):
            cost.add(scope[0], position, Decimal(weight * number))
        return
    cost.base += weight * low
    if summand.op in ex.TRUTH_VALUED:
        cost.add_when(summand, Decimal(weight))
    elif high - low <= _MOST_THRESHOLDS:
        for threshold in range(low, high):
            is_above = draft.formulas.comparison(">", summand, ex.number(threshold))
            cost.add_when(is_above, Decimal(weight))
    else:
        excess = calculated(Op.ADD, summand, ex.number(-low))
        for place in range((high - low).bit_length()):
            shifted = calculated(Op.DIV, excess, ex.number(1 << place)) if place else excess
            digit = calculated(Op.MOD, shifted, ex.number(2))
            cost.add_when(ex.truth(digit), Decimal(weight << place))


def _column(
    variable: Variable, draft: Draft, node: Expr, operands: list[Sequence[int]]
) -> Sequence[int]:
    """The node's result for each value of the one variable that it depends on."""
    if node.op is Op.VALUE:
        return variable.numbers
    size = len(variable.values)
    draft.formulas.expand(size)
    if node.op is Op.IS:
        return [int(position in node.positions) for position in range(size)]
    if node.op is Op.NUMBER:
        return [node.number] * size
    return [ex.calculate(node.op, [column[at] for column in operands]) for at in range(size)]


def _interval(draft: Draft, node: Expr, operands: list[Interval]) -> Interval:
    draft.formulas.expand(1)
    match node.op, operands:
        case Op.NUMBER, _:
            return node.number, node.number
        case Op.VALUE, _:
            numbers = draft.variables[node.number].numbers
            return min(numbers), max(numbers)
        case Op.NEG, [(low, high)]:
            return -high, -low
        case Op.ADD, _:
            return sum(low for low, _ in operands), sum(high for _, high in operands)
        case Op.MUL, _:
            return functools.reduce(_times, operands, (1, 1))
        case Op.DIV, [(low, high), (least_divisor, _)]:
            size = max(-low, high)
            return (min(low, 0), max(high, 0)) if least_divisor >= 0 else (-size, size)
        case Op.MOD, [(low, high), divisors]:
            size = max(map(abs, divisors))
            return max(min(low, 0), -size), min(max(high, 0), size)
        case Op.IF, [_, then, otherwise]:
            return min(then[0], otherwise[0]), max(then[1], otherwise[1])
    return 0, 1


def _times(left: Interval, right: Interval) -> Interval:
    corners = [a * b for a in left for b in right]
    limits.DIGITS.check(len(str(max(map(abs, corners)))))
    return min(corners), max(corners)
