"""Turns an expression or a table into a BDD."""

import operator
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from pickwise.compiler.routes.bdd.backends import Function
from pickwise.compiler.routes.bdd.log_encoding import LogEncoding, balanced
from pickwise.compiler.routes.bdd.threshold import Cases, at_most
from pickwise.compiler.routes.mdd.mdd import departures
from pickwise.model import ANY, Condition, Expr, Model, Op, Table
from pickwise.model import expressions as ex
from pickwise.model.calculating.lowering import lowered


@dataclass(frozen=True)
class _Term:
    """An encoded expression: a truth, or a sum of cases. `level` is that of its top variable."""

    level: int
    truth: Function | None = None
    addends: tuple[tuple[int, Cases], ...] = ()


class ConditionEncoder:
    """Builds the BDDs of conditions. It calls `check` now and then, which may raise to end it."""

    def __init__(self, model: Model, encoding: LogEncoding, check: Callable[[], None]) -> None:
        self._model = model
        self._encoding = encoding
        self._backend = encoding.backend
        self._check = check

    def encode(self, condition: Condition) -> Function:
        self._check()
        if isinstance(condition, Table):
            rows = self._any_row(condition)
            return rows if condition.allowed else ~rows
        flat = ex.fold(ex.guarded(lowered(condition)), _flatten)
        return self._truth(ex.fold(flat, self._term))

    def _any_row(self, table: Table) -> Function:
        """The function that holds where a row matches, built up the rows' trie with no repeats."""
        if not len(table.rows):
            return self._backend.false
        columns = np.argsort([self._encoding.level_of(variable) for variable in table.scope])
        rows = table.rows[:, columns]
        if len(rows) > 1 and len(columns):
            rows = rows[np.lexsort(rows.T[::-1])]
        departs = departures(rows)
        functions = [self._backend.true]
        subtrees = np.zeros(len(rows), np.int64)
        for depth in reversed(range(len(columns))):
            self._check()
            firsts = np.flatnonzero(departs <= depth)
            branches = np.column_stack([rows[firsts, depth], subtrees[firsts]])
            starts = np.flatnonzero(departs[firsts] < depth)
            packed, cuts = branches.tobytes(), (np.append(starts, len(firsts)) * 16).tolist()
            numbers: dict[bytes, int] = {}
            subtrees[firsts[starts]] = [
                numbers.setdefault(packed[start:end], len(numbers)) for start, end in pairwise(cuts)
            ]
            variable = table.scope[columns[depth]]
            functions = [self._branch(variable, key, functions) for key in numbers]
        return functions[0]

    def _branch(self, variable: int, packed: bytes, below: list[Function]) -> Function:
        cells = memoryview(packed).cast("q")
        targets = {value: below[at] for value, at in zip(cells[::2], cells[1::2], strict=True)}
        wildcard = targets.pop(ANY, self._backend.false)
        return self._encoding.select(variable, targets) | wildcard

    def _term(self, node: Expr, operands: list[_Term]) -> _Term:
        if node.op in (Op.IS, Op.VALUE):
            level = self._encoding.level_of(node.number)
        else:
            level = min((operand.level for operand in operands), default=sys.maxsize)
        if node.op in ex.TRUTH_VALUED:
            return _Term(level, truth=self._test(node, operands))
        if node.op is Op.ADD:
            return _Term(level, addends=tuple(a for term in operands for a in self._addends(term)))
        if node.op is Op.NEG:
            return _Term(level, addends=self._addends(operands[0], -1))
        return _Term(level, addends=((level, self._number_cases(node, operands)),))

    def _test(self, node: Expr, operands: list[_Term]) -> Function:
        if node.op is Op.IS:
            return self._encoding.is_in(node.number, node.positions)
        if node.op is Op.NOT:
            return ~self._truth(operands[0])
        if node.op in (Op.AND, Op.OR):
            truths = map(self._truth, sorted(operands, key=lambda term: term.level))
            if node.op is Op.AND:
                return balanced(operator.and_, truths, self._backend.true)
            return balanced(operator.or_, truths, self._backend.false)
        left, right = operands
        if node.op is Op.EQ and left.truth is not None and right.truth is not None:
            return self._backend.ite(left.truth, right.truth, ~right.truth)
        addends = sorted(self._addends(left) + self._addends(right, -1), key=lambda a: a[0])
        difference = [cases for _, cases in addends]
        holds = at_most(self._backend, difference, -1 if node.op is Op.LT else 0, self._check)
        if node.op is Op.EQ:
            holds &= ~at_most(self._backend, difference, -1, self._check)
        return holds

    def _number_cases(self, node: Expr, operands: list[_Term]) -> Cases:
        if node.op is Op.NUMBER:
            return {node.number: self._backend.true}
        if node.op is Op.VALUE:
            numbers = self._model.variables[node.number].numbers
            is_in = self._encoding.is_in
            return {n: is_in(node.number, frozenset([at])) for at, n in enumerate(numbers)}
        if node.op is not Op.IF:
            cases = list(map(self._cases, operands)) or [{1: self._backend.true}]
            return reduce(lambda left, right: self._calculate(node.op, left, right), cases)
        chosen = self._truth(operands[0])
        then, otherwise = map(self._cases, operands[1:])
        false = self._backend.false
        return {
            n: self._backend.ite(chosen, then.get(n, false), otherwise.get(n, false))
            for n in then.keys() | otherwise.keys()
        }

    def _calculate(self, op: Op, left: Cases, right: Cases) -> Cases:
        false = self._backend.false
        results: Cases = defaultdict(lambda: false)
        for first, where_first in left.items():
            self._check()
            for second, where_second in right.items():
                if (where := where_first & where_second) != false:
                    results[ex.calculate(op, (first, second))] |= where
        return dict(results)

    def _addends(self, term: _Term, sign: int = 1) -> tuple[tuple[int, Cases], ...]:
        if term.truth is not None:
            return ((term.level, {0: ~term.truth, sign: term.truth}),)
        if sign == 1:
            return term.addends
        return tuple((level, {-n: f for n, f in cases.items()}) for level, cases in term.addends)

    def _cases(self, term: _Term) -> Cases:
        addends = [cases for _, cases in self._addends(term)] or [{0: self._backend.true}]
        return reduce(lambda left, right: self._calculate(Op.ADD, left, right), addends)

    def _truth(self, term: _Term) -> Function:
        if term.truth is not None:
            return term.truth
        return ~self._cases(term).get(0, self._backend.false)


def _flatten(node: Expr, operands: list[Expr]) -> Expr:
    """Merge chains of one operator, so that their operands can be combined in a good order."""
    if node.op in (Op.AND, Op.OR):
        nested = (operand.args if operand.op is node.op else (operand,) for operand in operands)
        return Expr(node.op, tuple(dict.fromkeys(inner for args in nested for inner in args)))
    return Expr(node.op, tuple(operands)) if operands else node
