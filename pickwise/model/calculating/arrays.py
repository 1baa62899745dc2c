"""Works out expressions for whole arrays of operands at once, and exactly.

Numbers are 64-bit integers. Where bounds show that one might overflow, that operation alone runs
on Python's integers instead.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pickwise.model import expressions as ex
from pickwise.model.calculating.intervals import Arithmetic, Ends, Span, interval, quotient
from pickwise.model.expressions import LARGEST, TRUTH_VALUED, Expr, Lookup, Op
from pickwise.model.variables import Variable

Array = NDArray[Any]

_CHAINS: dict[Op, Callable[[Any, Any], Any]] = {
    Op.AND: operator.and_,
    Op.OR: operator.or_,
    Op.EQ: operator.eq,
    Op.LT: operator.lt,
    Op.LE: operator.le,
    Op.ADD: operator.add,
    Op.MUL: operator.mul,
    Op.MIN: np.minimum,
    Op.MAX: np.maximum,
}


class Calculator:
    """Works out `roots`, again and again. A leaf is an operand that the caller supplies.

    `leaf_span` gives bounds for a leaf, and None for what is to be worked out. The leaves' arrays
    broadcast against each other, and have one dimension at least.
    """

    def __init__(self, roots: Sequence[Expr], leaf_span: Callable[[Expr], Span | None]) -> None:
        self.roots = roots
        self.leaves: list[Expr] = []
        self.spans: dict[Expr, Span] = {}
        self._steps: list[tuple[Expr, type]] = []
        pending = [(root, False) for root in reversed(roots)]
        while pending:
            part, is_ready = pending.pop()
            if part in self.spans:
                continue
            if is_ready:
                self._add_step(part)
            elif (span := leaf_span(part)) is not None:
                self.spans[part] = span
                self.leaves.append(part)
            else:
                pending += [(part, True), *((operand, False) for operand in part.args)]

    def _add_step(self, part: Expr) -> None:
        operands = [self.spans[operand] for operand in part.args]
        low, high = self.spans[part] = tuple(map(int, interval(part, operands)))  # type: ignore[assignment]
        sizes = [max(-low, high, 1) for low, high in operands]
        reach = math.prod(sizes) if part.op is Op.MUL else sum(sizes)
        self._steps.append((part, np.int64 if max(reach, -low, high) < LARGEST else object))

    def at(self, leaf: Callable[[Expr], Array]) -> list[Array]:
        """The roots' values. A truth may come as a Boolean array."""
        results = {part: leaf(part) for part in self.leaves}
        for part, kind in self._steps:
            results[part] = _apply(part, [results[operand] for operand in part.args], kind)
        return [self._narrowed(root, results[root]) for root in self.roots]

    def within(self, leaf: Callable[[Expr], Ends]) -> list[Ends]:
        """Bounds on the roots, from a least and a greatest array for each leaf.

        Where a leaf is known exactly, give the same array twice: that halves the work.
        """
        results = {part: leaf(part) for part in self.leaves}
        for part, kind in self._steps:
            operands = [results[operand] for operand in part.args]
            if all(low is high for low, high in operands):
                point = _apply(part, [low for low, _ in operands], kind)
                results[part] = point, point
            else:
                results[part] = interval(part, [_cast(ends, kind) for ends in operands], _ARRAYS)
        return [results[root] for root in self.roots]

    def _narrowed(self, root: Expr, values: Array) -> Array:
        is_small = max(map(abs, self.spans[root])) < LARGEST
        return values.astype(np.int64) if is_small and values.dtype == object else values


def leaf_column(leaf: Expr, variables: Sequence[Variable]) -> Array:
    """What a leaf gives for each value of its variable."""
    variable = variables[leaf.number]
    if leaf.op is Op.VALUE:
        is_small = max(map(abs, variable.extremes)) < ex.LARGEST
        return np.array(variable.numbers, np.int64 if is_small else object)
    column = np.zeros(len(variable.values), np.bool_)
    column[list(leaf.positions)] = True
    return column


def _cast(ends: Ends, kind: type) -> Ends:
    low = ends[0].astype(kind, copy=False)
    return low, low if ends[0] is ends[1] else ends[1].astype(kind, copy=False)


def _apply(part: Expr, operands: list[Array], kind: Any) -> Array:
    op = part.op
    if not operands:
        return np.array([part.number if op is Op.NUMBER else ex.calculate(op, ())], kind)
    if op is Op.IF:
        then, otherwise = (branch.astype(kind, copy=False) for branch in operands[1:])
        return np.where(operands[0].astype(np.bool_, copy=False), then, otherwise)
    is_logic = op in TRUTH_VALUED and op not in (Op.EQ, Op.LT, Op.LE)
    first, *others = (x.astype(np.bool_ if is_logic else kind, copy=False) for x in operands)
    if op in _CHAINS:
        result: Array = reduce(_CHAINS[op], sorted(others, key=np.size), first)
        return result
    if part.table:
        limits, results = part.table.arrays
        return results[np.searchsorted(limits, first)]
    if not others:
        return ~first if op is Op.NOT else -first
    return _divide(op, first, others[0])


def _divide(op: Op, dividend: Array, divisor: Array) -> Array:
    """As `ex.calculate`: 0 where there is no result."""
    constant = int(divisor.item()) if divisor.size == 1 else 0  # NumPy is far quicker with one
    if constant > 0 and op is not Op.MOD and dividend.min(initial=0) >= 0:
        return np.asarray((dividend + constant // 2 if op is Op.ROUND else dividend) // constant)
    size = np.maximum(abs(divisor), 1)
    result = quotient(Op.DIV if op is Op.MOD else op, dividend, size, _ARRAYS)
    if op is Op.MOD:
        return np.where(divisor != 0, dividend - result * size, 0)
    result = result * (np.sign(divisor) if op is Op.DIV else divisor > 0)
    return np.asarray(result)


def _look_up(table: Lookup, ends: Ends) -> Ends:
    limits, results = table.arrays
    first, last = (np.searchsorted(limits, end) for end in ends)
    is_near = last - first <= 1
    if (results[1:] >= results[:-1]).all() or (results[1:] <= results[:-1]).all():
        is_near = np.True_
    low, high = np.minimum(results[first], results[last]), np.maximum(results[first], results[last])
    return np.where(is_near, low, results.min(keepdims=True)), np.where(
        is_near, high, results.max(keepdims=True)
    )


_ARRAYS = Arithmetic(np.minimum, np.maximum, np.where, _look_up)
