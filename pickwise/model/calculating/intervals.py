"""Interval arithmetic: the least and the greatest that an expression can be.

The same rules serve single intervals of Python's integers and whole arrays of them.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

from pickwise.model import expressions as ex
from pickwise.model.expressions import Expr, Lookup, Op
from pickwise.model.variables import Variable

Span = tuple[int, int]
Ends = tuple[Any, Any]  # a least and a greatest: two integers, or two arrays


class Arithmetic(NamedTuple):
    """The operations that Python spells differently for integers and for arrays."""

    least: Callable[[Any, Any], Any]
    greatest: Callable[[Any, Any], Any]
    choose: Callable[[Any, Any, Any], Any]
    look_up: Callable[[Lookup, Ends], Ends]


def _look_up(table: Lookup, ends: Ends) -> Ends:
    first, last = (bisect_left(table.limits, end) for end in ends)
    return min(table.results[first : last + 1]), max(table.results[first : last + 1])


INTEGERS = Arithmetic(min, max, lambda test, a, b: a if test else b, _look_up)


def span_of(
    root: Expr, variables: Sequence[Variable], total: Callable[[int], Span] | None = None
) -> Span:
    """Bounds on an expression over all values of its variables. They need not be reached."""
    return spans_in(root, variables, total)[root]


def spans_in(
    root: Expr, variables: Sequence[Variable], total: Callable[[int], Span] | None = None
) -> dict[Expr, Span]:
    """Bounds on each part of an expression."""
    spans: dict[Expr, Span] = {}
    for part in ex.walk(root):
        if part.op is Op.TOTAL and total:
            spans[part] = total(part.number)
        elif part.op in (Op.VALUE, Op.IS):
            spans[part] = leaf_span(part, variables)
        else:
            low, high = interval(part, [spans[operand] for operand in part.args])
            spans[part] = int(low), int(high)
    return spans


def leaf_span(leaf: Expr, variables: Sequence[Variable]) -> Span:
    """The range of a variable's number, or of a test of its value."""
    variable = variables[leaf.number]
    if leaf.op is Op.IS:
        return int(len(leaf.positions) == len(variable.values)), int(bool(leaf.positions))
    return variable.extremes


def interval(part: Expr, operands: Sequence[Ends], numbers: Arithmetic = INTEGERS) -> Ends:
    """Bounds on one operation, from bounds on its operands."""
    least, greatest, choose, look_up = numbers
    match part.op, operands:
        case Op.NUMBER, _:
            return part.number, part.number
        case Op.ADD, _:
            return sum(low for low, _ in operands), sum(high for _, high in operands)
        case Op.MUL, [_, *_]:
            return reduce(lambda a, b: _corners(a, b, lambda x, y: x * y, numbers), operands)
        case Op.NEG, [(low, high)]:
            return -high, -low
        case Op.NOT, [operand]:
            surely, maybe = _truth(operand)
            return maybe ^ True, surely ^ True
        case Op.AND, [_, *_]:
            return reduce(lambda a, b: (a[0] & b[0], a[1] & b[1]), map(_truth, operands))
        case Op.OR, [_, *_]:
            return reduce(lambda a, b: (a[0] | b[0], a[1] | b[1]), map(_truth, operands))
        case Op.MIN | Op.MAX, _:
            pick = least if part.op is Op.MIN else greatest
            return reduce(lambda a, b: (pick(a[0], b[0]), pick(a[1], b[1])), operands)
        case Op.EQ, [(low, high), (other_low, other_high)]:
            surely = (low == other_high) & (high == other_low)
            return surely, (low <= other_high) & (other_low <= high)
        case Op.LT, [(low, high), (other_low, other_high)]:
            return high < other_low, low < other_high
        case Op.LE, [(low, high), (other_low, other_high)]:
            return high <= other_low, low <= other_high
        case Op.IF, [test, then, otherwise]:
            surely, maybe = _truth(test)
            either = least(then[0], otherwise[0]), greatest(then[1], otherwise[1])
            low, high = (
                choose(surely, then[e], choose(maybe, either[e], otherwise[e])) for e in (0, 1)
            )
            return low, high
        case Op.LOOKUP, [operand] if part.table:
            return look_up(part.table, operand)
        case _, [dividend, divisor]:
            return _division(part.op, dividend, divisor, numbers)
    neutral = ex.calculate(part.op, ())
    return neutral, neutral


def quotient(op: Op, dividend: Any, divisor: Any, numbers: Arithmetic) -> Any:
    """`DIV`, `FLOOR` or `ROUND` by a positive divisor."""
    if op is Op.FLOOR:
        return dividend // divisor
    size = abs(dividend) if op is Op.DIV else abs(dividend) + divisor // 2
    size = size // divisor
    return numbers.choose(dividend < 0, -size, size)


def _truth(ends: Ends) -> Ends:
    """Whether a number is surely true, and whether it may be."""
    low, high = ends
    return (low > 0) | (high < 0), (low != 0) | (high != 0)


def _corners(a: Ends, b: Ends, apply: Callable[[Any, Any], Any], numbers: Arithmetic) -> Ends:
    """For an operation that is monotone in each operand while the other is fixed."""
    corners = [apply(x, y) for x in _distinct(a) for y in _distinct(b)]
    return reduce(numbers.least, corners), reduce(numbers.greatest, corners)


def _distinct(ends: Ends) -> Sequence[Any]:
    return ends[:1] if ends[0] is ends[1] else ends


def _division(op: Op, dividend: Ends, divisor: Ends, numbers: Arithmetic) -> Ends:
    """Tight for a positive divisor. By any other, no result is larger than the dividend."""
    least, greatest, choose, _ = numbers
    (low, high), is_positive = dividend, divisor[0] > 0
    first = greatest(divisor[0], 1)
    safe = first, first if divisor[0] is divisor[1] else greatest(divisor[1], 1)
    rounding = Op.DIV if op is Op.MOD else op
    below, above = _corners(dividend, safe, lambda x, y: quotient(rounding, x, y, numbers), numbers)
    if op is Op.MOD:
        is_known = is_positive & (below == above) & (divisor[0] == divisor[1])
        most = greatest(greatest(abs(divisor[0]), abs(divisor[1])) - 1, 0)
        return (
            choose(is_known, low - below * first, greatest(least(low, 0), -most)),
            choose(is_known, high - below * first, least(greatest(high, 0), most)),
        )
    size = greatest(abs(low), abs(high))
    is_natural = (low >= 0) & (divisor[0] >= 0)
    return choose(is_positive, below, choose(is_natural, 0, -size)), choose(
        is_positive, above, size
    )
