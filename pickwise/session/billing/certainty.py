"""What is known of a formula while some variables are still open.

A result holds for every product that is left. One that only the rules make certain is not seen.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from pickwise.diagram.graph import Mask
from pickwise.model import Condition, Expr, Model, Op, Table
from pickwise.model.expressions import DIVISIONS, calculate, fold, guarded
from pickwise.model.rules import holds

OPEN = -1  # in place of the position of a variable with several values left


class Certainty:
    """`positions` has each variable's one value, or `OPEN`."""

    def __init__(self, outline: Model, positions: Sequence[int], left: Mask | None = None) -> None:
        self.positions = positions
        self._outline = outline
        self._left = left

    @classmethod
    def of(cls, outline: Model, left: Mask) -> "Certainty":
        starts = outline.offsets[:-1]
        sizes = np.add.reduceat(left, starts, dtype=np.intp)
        places = np.flatnonzero(left)[np.cumsum(sizes) - 1] - starts
        return cls(outline, np.where(sizes == 1, places, OPEN).tolist(), left)

    @cached_property
    def is_complete(self) -> bool:
        return OPEN not in self.positions

    def remaining(self, variable: int) -> list[int]:
        if self._left is None or self.positions[variable] != OPEN:
            return [self.positions[variable]]
        start, end = self._outline.offsets[variable : variable + 2]
        return list(np.flatnonzero(self._left[start:end]).tolist())

    def truth(self, condition: Condition) -> bool | None:
        if isinstance(condition, Table):
            is_open = any(self.positions[variable] == OPEN for variable in condition.scope)
            return None if is_open else holds(condition, self._outline.variables, self.positions)
        number = self.number(guarded(condition))
        return None if number is None else number != 0

    def number(self, root: Expr, total: Callable[[int], int | None] = lambda _: None) -> int | None:
        """None where it is open, or where it divides by zero."""

        def result(part: Expr, operands: list[int | None]) -> int | None:
            if part.op is Op.NUMBER:
                return part.number
            if part.op is Op.TOTAL:
                return total(part.number)
            if part.op in (Op.VALUE, Op.IS):
                return self._leaf(part)
            known = [operand for operand in operands if operand is not None]
            if len(known) < len(operands):
                return _despite_open(part.op, operands, known)
            if part.op in DIVISIONS and not known[1]:
                return None
            return part.table.at(known[0]) if part.table else calculate(part.op, known)

        return fold(root, result)

    def _leaf(self, leaf: Expr) -> int | None:
        if leaf.op is Op.IS:
            answers = {position in leaf.positions for position in self.remaining(leaf.number)}
            return int(answers.pop()) if len(answers) == 1 else None
        position = self.positions[leaf.number]
        return None if position == OPEN else self._outline.variables[leaf.number].numbers[position]


def _despite_open(op: Op, operands: list[int | None], known: list[int]) -> int | None:
    if op in (Op.AND, Op.MUL) and 0 in known:
        return 0
    if op is Op.OR and any(known):
        return 1
    if op is Op.IF and operands[0] is not None:
        return operands[1 if operands[0] else 2]
    return None
