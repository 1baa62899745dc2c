"""Turns one solution into a product for each of many values of a variable, on arrays.

First the variable moves alone. For the values that this leaves, a few variables that share its
rules move too: each is halved again and again, toward the half that interval arithmetic does not
rule out. That never backtracks, so it may miss a product, but what it finds is checked exactly.
"""

import random
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from pickwise.model import ANY, Condition, Expr, Model, Op, Table
from pickwise.model import expressions as ex
from pickwise.model.calculating.arrays import Array, Calculator, leaf_column
from pickwise.model.calculating.intervals import Ends, Span, leaf_span
from pickwise.model.rules import conjuncts, scope_of
from pickwise.model.total import as_expression
from pickwise.runtime.deadline import Deadline

Mask = NDArray[np.bool_]
Positions = NDArray[np.int64]

MOST_HELPERS = 8  # variables that move along; each costs a pass for each bit of its values
VALUES_AT_ONCE = 2**15  # arrays of this size stay in the processor's cache


class Witnesses:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._random = random.Random(0)
        self._rules_of: list[list[Condition]] = [[] for _ in model.variables]
        self._neighbours: list[list[tuple[int, ...]]] = [[] for _ in model.variables]
        for rule in model.rules:
            for condition in conjuncts(rule.condition):
                scope = scope_of(condition)
                guarded = ex.guarded(condition) if isinstance(condition, Expr) else condition
                for variable in scope:
                    self._rules_of[variable].append(guarded)
                    self._neighbours[variable] += [scope] * isinstance(condition, Expr)

    def spread(
        self, solution: Positions, target: int, allowed: Mask, seen: Mask, deadline: Deadline
    ) -> None:
        """Mark as `seen` the values of more products, which have unseen values of `target`."""
        offsets = self._model.offsets

        def own(mask: Mask, variable: int) -> Positions:
            return np.flatnonzero(mask[offsets[variable] : offsets[variable + 1]])

        for helpers in ((), self._helpers(target, allowed)):
            if not len(wanted := own(allowed & ~seen, target)):
                return
            options = {variable: own(allowed, variable) for variable in helpers}
            descent = _Descent(self._model, self._rules(solution, {target, *helpers}), options)
            for start in range(0, len(wanted), VALUES_AT_ONCE):
                deadline.check()
                found = descent.run(target, wanted[start : start + VALUES_AT_ONCE], solution)
                for variable, positions in found.items():
                    seen[offsets[variable] + positions] = True

    def _helpers(self, target: int, allowed: Mask) -> list[int]:
        """Some of those with the most values. These come last, and take up what is left."""
        counts = np.add.reduceat(allowed, self._model.offsets[:-1], dtype=np.int64).tolist()
        near = {v for scope in self._neighbours[target] for v in scope if counts[v] > 1} - {target}
        ranked = sorted(sorted(near), key=lambda v: counts[v] * self._random.uniform(1, 4))
        return ranked[-MOST_HELPERS:]

    def _rules(self, solution: Positions, free: set[int]) -> Expr:
        """The rules of the free variables, with all others as in the solution."""
        variables, positions = self._model.variables, solution.tolist()

        def settled(part: Expr, operands: list[Expr]) -> Expr:
            if part.op in (Op.VALUE, Op.IS) and part.number not in free:
                position = positions[part.number]
                number = variables[part.number].numbers[position]
                return ex.number(number if part.op is Op.VALUE else int(position in part.positions))
            return _folded(part, operands) if operands else part

        conditions = dict.fromkeys(c for variable in sorted(free) for c in self._rules_of[variable])
        rules = (c if isinstance(c, Expr) else _rest_of(c, positions, free) for c in conditions)
        return ex.fold(Expr(Op.AND, tuple(rules)), settled)


def _folded(part: Expr, operands: list[Expr]) -> Expr:
    """The operation, with its constant operands worked out as far as they can be."""
    known = [operand.number for operand in operands if operand.op is Op.NUMBER]
    if len(known) == len(operands):
        return ex.number(
            part.table.at(known[0]) if part.table else int(ex.calculate(part.op, known))
        )
    if not known or part.op not in (Op.ADD, Op.MUL, Op.AND, Op.OR, Op.MIN, Op.MAX):
        return part.over(operands)
    constant = ex.number(int(ex.calculate(part.op, known)))
    if (part.op, constant.number) in ((Op.OR, 1), (Op.AND, 0), (Op.MUL, 0)):
        return constant
    return part.over((constant, *(x for x in operands if x.op is not Op.NUMBER)))


def _rest_of(table: Table, positions: Sequence[int], free: set[int]) -> Expr:
    is_free = np.array([variable in free for variable in table.scope])
    cells = [positions[variable] for variable in table.scope]
    rows = table.rows[((table.rows == cells) | (table.rows == ANY) | is_free).all(axis=1)]
    scope = tuple(variable for variable in table.scope if variable in free)
    return as_expression(Table(scope, rows[:, is_free], table.allowed))


class _Descent:
    """Each helper's `options` are the leaves of a binary tree. A lane stands on a node of each."""

    def __init__(self, model: Model, rules: Expr, options: dict[int, Positions]) -> None:
        def span(part: Expr) -> Span | None:
            return leaf_span(part, model.variables) if part.op in (Op.VALUE, Op.IS) else None

        self._calculator = Calculator([rules], span)
        self._depths = {v: (len(some) - 1).bit_length() for v, some in options.items()}
        self._options = {
            v: np.pad(some, (0, 2 ** self._depths[v] - len(some)), "edge")
            for v, some in options.items()
        }
        self._column = cache(lambda leaf: leaf_column(leaf, model.variables))
        self._ends = cache(self._ends_at)

    def run(self, target: int, wanted: Positions, solution: Positions) -> dict[int, Positions]:
        """The positions of the free variables in the products found."""
        exact: dict[int, Positions] = {target: wanted}
        for variable, options in self._options.items():
            home, depth = np.searchsorted(options, solution[variable]), self._depths[variable]
            nodes = np.zeros(len(exact[target]), np.int64)
            for level in range(1, depth + 1):
                halves = np.column_stack((2 * nodes, 2 * nodes + 1))
                may_hold = self._may_hold(exact, variable, level, halves)
                is_upper = may_hold[:, 1] & (
                    ~may_hold[:, 0] | (halves[:, 1] <= home >> depth - level)
                )
                is_alive = may_hold[:, 0] | may_hold[:, 1]
                nodes = (2 * nodes + is_upper)[is_alive]
                exact = {v: positions[is_alive] for v, positions in exact.items()}
            exact[variable] = options[nodes]
        (holds,) = self._calculator.at(lambda leaf: self._column(leaf)[exact[leaf.number]])
        is_product = np.broadcast_to(holds != 0, exact[target].shape)
        return {variable: positions[is_product] for variable, positions in exact.items()}

    def _may_hold(
        self, exact: dict[int, Positions], halved: int, level: int, halves: Positions
    ) -> Mask:
        def ends(leaf: Expr) -> Ends:
            if leaf.number in exact:
                return (known := self._column(leaf)[exact[leaf.number], None]), known
            low, high = self._ends(leaf, level if leaf.number == halved else 0)
            return (low[halves], high[halves]) if leaf.number == halved else (low, high)

        ((_, maybe),) = self._calculator.within(ends)
        return np.broadcast_to(maybe != 0, halves.shape)

    def _ends_at(self, leaf: Expr, level: int) -> tuple[Array, Array]:
        """A leaf's least and greatest below each node of a level."""
        below = self._column(leaf)[self._options[leaf.number]].reshape(2**level, -1)
        return below.min(axis=1), below.max(axis=1)
