"""Rewrites rounding, least, greatest and lookups in the operators of C.

Clauses, BDDs and CLab's XML know only those.
"""

from functools import reduce
from itertools import pairwise

from pickwise.model import expressions as ex
from pickwise.model.expressions import Expr, Op

_ZERO, _TWO = ex.number(0), ex.number(2)


def lowered(root: Expr) -> Expr:
    """An equal expression, which divides by zero wherever the given one has no result."""
    if all(part.op <= Op.IF for part in ex.walk(root)):
        return root
    return ex.fold(root, _lowered)


def _lowered(part: Expr, operands: list[Expr]) -> Expr:
    if part.op is Op.MIN:
        return reduce(lambda a, b: _choice(_less(b, a), b, a), operands)
    if part.op is Op.MAX:
        return reduce(lambda a, b: _choice(_less(a, b), b, a), operands)
    if part.table:
        limits, results = part.table.limits, part.table.results
        rises = (
            Expr(Op.MUL, (ex.number(after - before), _less(ex.number(limit), operands[0])))
            for limit, (before, after) in zip(limits, pairwise(results), strict=True)
        )
        return Expr(Op.ADD, (ex.number(results[0]), *rises))
    if part.op not in (Op.FLOOR, Op.ROUND):
        return part.over(operands)
    dividend, divisor = operands
    if divisor.op is not Op.NUMBER or divisor.number < 0:
        divisor = _choice(_less(_ZERO, divisor), divisor, _ZERO)
    if part.op is Op.FLOOR:
        is_short = _less(Expr(Op.MOD, (dividend, divisor)), _ZERO)
        return Expr(Op.ADD, (Expr(Op.DIV, (dividend, divisor)), Expr(Op.NEG, (is_short,))))
    half = _choice(_less(dividend, _ZERO), Expr(Op.NEG, (divisor,)), divisor)
    doubled = Expr(Op.ADD, (Expr(Op.MUL, (_TWO, dividend)), half))
    return Expr(Op.DIV, (doubled, Expr(Op.MUL, (_TWO, divisor))))


def _less(left: Expr, right: Expr) -> Expr:
    return Expr(Op.LT, (left, right))


def _choice(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    return Expr(Op.IF, (condition, then, otherwise))
