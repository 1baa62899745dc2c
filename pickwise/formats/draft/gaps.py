"""Where a formula has no result: at an empty cell of a grid, or at a division by zero."""

from collections.abc import Callable

from pickwise.formats.draft.expressions import joined
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex


def where_defined(root: Expr, guard_of: Callable[[Expr], Expr | None]) -> Expr | None:
    """Holds where each part that is reached meets its guard. None if no part has one.

    As in C, `if`, `&&` and `||` do not reach the operands that they pass over.
    """

    def defined(part: Expr, operands: list[Expr | None]) -> Expr | None:
        if not any(operands):
            return guard_of(part)
        if part.op is Op.IF:
            test = part.args[0]
            branches = _unless(ex.negation(test), operands[1]), _unless(test, operands[2])
            return _all(operands[0], *branches)
        if part.op not in (Op.AND, Op.OR):
            return _all(*operands, guard_of(part))
        later = None
        for operand, own in zip(reversed(part.args), reversed(operands), strict=True):
            settles = operand if part.op is Op.OR else ex.negation(operand)
            later = _all(own, _unless(settles, later))
        return later

    return ex.fold(root, defined)


def _unless(passed_over: Expr, needed: Expr | None) -> Expr | None:
    return needed and joined(Op.OR, (passed_over, needed))


def _all(*needed: Expr | None) -> Expr | None:
    distinct = list(dict.fromkeys(filter(None, needed)))
    return ex.all_of(distinct) if distinct[1:] else next(iter(distinct), None)
