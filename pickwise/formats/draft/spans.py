"""Bounds on the expressions of a draft, each part worked out once."""

from collections.abc import Sequence

from pickwise.formats.files import limits
from pickwise.model import Expr, Op, Variable
from pickwise.model.calculating.intervals import Span, interval, leaf_span


class Spans:
    """`totals` has the bounds of each cost whose total an expression may use."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.totals: dict[int, Span] = {}
        self._variables = variables
        self._known: dict[Expr, Span] = {}

    def of(self, root: Expr) -> Span:
        """Refuses numbers of too many digits, which a few squares of squares would give."""
        pending = [root]
        while pending:
            if pending[-1] in self._known:
                pending.pop()
            elif unknown := [part for part in pending[-1].args if part not in self._known]:
                pending += unknown
            else:
                part = pending.pop()
                low, high = self._known[part] = self._span(part)
                limits.DIGITS.check(max(-low, high).bit_length() * 3 // 10)
        return self._known[root]

    def _span(self, part: Expr) -> Span:
        if part.op is Op.TOTAL:
            return self.totals[part.number]
        if part.op in (Op.VALUE, Op.IS):
            return leaf_span(part, self._variables)
        low, high = interval(part, [self._known[operand] for operand in part.args])
        return int(low), int(high)

    def is_never_zero(self, root: Expr) -> bool:
        low, high = self.of(root)
        return low > 0 or high < 0
