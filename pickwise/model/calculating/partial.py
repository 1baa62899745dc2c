"""What a condition comes to when only some variables have a value."""

from collections.abc import Mapping, Sequence

import numpy as np

from pickwise.model import expressions as ex
from pickwise.model.calculating.intervals import Span, interval, leaf_span
from pickwise.model.expressions import Expr, Op
from pickwise.model.rules import ANY, Condition, Table
from pickwise.model.variables import Variable


def is_broken_by(
    condition: Condition, variables: Sequence[Variable], positions: Mapping[int, int]
) -> bool:
    """Whether these values plainly break it, whatever the others are. Exact if all are given."""
    if isinstance(condition, Table):
        cells = np.array([positions.get(variable, ANY) for variable in condition.scope], np.int32)
        matches = (condition.rows == cells) | (condition.rows == ANY)
        if condition.allowed:
            return not (matches | (cells == ANY)).all(axis=1).any()
        return bool(matches.all(axis=1).any())

    def span(part: Expr, operands: list[Span]) -> Span:
        if part.op in (Op.VALUE, Op.IS):
            if (position := positions.get(part.number)) is None:
                return leaf_span(part, variables)
            is_test = part.op is Op.IS
            own = (
                position in part.positions if is_test else variables[part.number].numbers[position]
            )
            return int(own), int(own)
        if operands and not part.table and all(low == high for low, high in operands):
            result = ex.calculate(part.op, [low for low, _ in operands])
            return result, result
        low, high = interval(part, operands)
        return int(low), int(high)

    return ex.fold(ex.guarded(condition), span) == (0, 0)
