"""Builds the expressions of rules, in the shapes that engines like: flat, shared or as tables."""

import itertools
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from pickwise.formats.draft.spans import Spans
from pickwise.formats.files import limits
from pickwise.logic.tables import as_table
from pickwise.model import Condition, Expr, Op, Variable
from pickwise.model import expressions as ex

T = TypeVar("T")

COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

# Copying longer lists, of operands or of values, could make reading quadratic.
_COPY_LIMIT = 256


def joined(op: Op, operands: Iterable[Expr]) -> Expr:
    """AND, OR, ADD or MUL, taking in the operands of operands of the same kind."""
    flat: list[Expr] = []
    for operand in operands:
        if operand.op is op and len(operand.args) <= _COPY_LIMIT:
            flat += operand.args
        else:
            flat.append(operand)
    if len(flat) == 1:
        return ex.truth(flat[0]) if op in (Op.AND, Op.OR) else flat[0]
    return Expr(op, tuple(flat)) if flat else ex.number(ex.calculate(op, ()))


def calculated(op: Op, *operands: Expr) -> Expr:
    """An arithmetic operation, worked out at once if its operands are constants."""
    if all(operand.op is Op.NUMBER for operand in operands):
        numbers = [operand.number for operand in operands]
        if op not in ex.DIVISIONS or numbers[1]:
            result = ex.calculate(op, numbers)
            limits.DIGITS.check(result.bit_length() * 3 // 10)
            return ex.number(result)
    if op in (Op.ADD, Op.MUL):
        neutral = ex.calculate(op, ())
        return joined(op, (x for x in operands if x.op is not Op.NUMBER or x.number != neutral))
    return Expr(op, operands)


def absolute(operand: Expr) -> Expr:
    is_negative = calculated(Op.LT, operand, ex.number(0))
    return calculated(Op.IF, is_negative, calculated(Op.NEG, operand), operand)


def at_least(least: int, operands: Sequence[Expr]) -> Expr:
    return joined(Op.OR, operands) if least == 1 else ex.at_least(least, operands)


def tabulated(root: Expr) -> Condition:
    """The expression as a table, if it is many alternatives that fix the same few variables."""
    if root.op is not Op.OR:
        return root
    alternatives = ex.flatten(root, lambda node: node.args if node.op is Op.OR else None)
    return as_table(ex.any_of(alternatives)) or root


class ExpressionBuilder:
    """Builds the expressions that depend on the variables' domains, and shares equal atoms."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self._variables = variables
        self._atoms: dict[tuple[int, frozenset[int]], Expr] = {}
        self._values: dict[int, Expr] = {}
        self._expanded = 0
        self.spans = Spans(variables)
        self.grid_guards: dict[Expr, Expr] = {}  # for a grid's cell, whether it is filled

    def expand(self, terms: int) -> None:
        """Account for terms that the source does not spell out."""
        self._expanded += terms
        limits.TERMS.check(self._expanded)

    def divisor_guard(self, part: Expr) -> Expr | None:
        """For a division whose divisor may be 0, the condition that it is not."""
        may_fail = part.op in (Op.DIV, Op.MOD) and not self.spans.is_never_zero(part.args[1])
        return ex.truth(part.args[1]) if may_fail else None

    def atom(self, variable: int, positions: Iterable[int]) -> Expr:
        key = variable, frozenset(positions)
        if key not in self._atoms:
            self._atoms[key] = ex.is_in(*key)
        return self._atoms[key]

    def literal(self, variable: int, truth: bool = True) -> Expr:
        return self.atom(variable, (int(truth),))

    def value(self, variable: int) -> Expr:
        """A Boolean or integer variable as a number."""
        if self._variables[variable].kind == "boolean":
            return self.literal(variable)
        return self._values.setdefault(variable, ex.value_of(variable))

    def negation(self, operand: Expr) -> Expr:
        if operand.op is Op.IS:
            size = len(self._variables[operand.number].values)
            if size <= _COPY_LIMIT:
                return self.atom(operand.number, set(range(size)) - operand.positions)
        if operand.op is Op.NOT and operand.args[0].op in ex.TRUTH_VALUED:
            return operand.args[0]
        return calculated(Op.NOT, operand)

    def implication(self, premise: Expr, conclusion: Expr) -> Expr:
        is_short = premise.op is Op.AND and len(premise.args) <= _COPY_LIMIT
        premises = premise.args if is_short else (premise,)
        return joined(Op.OR, (*map(self.negation, premises), conclusion))

    def comparison(self, sign: str, left: Expr, right: Expr) -> Expr:
        if left.op is Op.NUMBER and right.op is not Op.NUMBER:
            sign, left, right = MIRRORED[sign], right, left
        if sign == "!=":
            return self.negation(self.comparison("==", left, right))
        if right.op is Op.NUMBER and (atom := self._as_atom(sign, left, right.number)):
            return atom
        if sign in (">", ">="):
            sign, left, right = MIRRORED[sign], right, left
        return calculated({"==": Op.EQ, "<": Op.LT, "<=": Op.LE}[sign], left, right)

    def _as_atom(self, sign: str, left: Expr, constant: int) -> Expr | None:
        if left.op is Op.IS and sign == "==" and constant in (0, 1):
            return left if constant else self.negation(left)
        if left.op is not Op.VALUE:
            return None
        variable = self._variables[left.number]
        if sign == "==" and variable.kind == "integer":
            position = variable.positions.get(str(constant))
            return self.atom(left.number, () if position is None else (position,))
        if len(variable.values) > _COPY_LIMIT:
            return None
        holds = COMPARISONS[sign]
        return self.atom(
            left.number, (at for at, n in enumerate(variable.numbers) if holds(n, constant))
        )

    def same_value(self, first: int, second: int) -> Expr:
        """Whether two variables have values of the same name."""
        ours, theirs = self._variables[first], self._variables[second]
        self.expand(len(ours.values))
        shared = [(at, theirs.positions.get(value)) for at, value in enumerate(ours.values)]
        pairs = (
            ex.all_of((self.atom(first, (at,)), self.atom(second, (other,))))
            for at, other in shared
            if other is not None
        )
        return joined(Op.OR, pairs)

    def different_values(self, variables: Sequence[int]) -> Expr:
        """Each value's name is taken at most once."""
        takers: dict[str, list[Expr]] = {}
        for variable in variables:
            self.expand(len(self._variables[variable].values))
            for position, value in enumerate(self._variables[variable].values):
                takers.setdefault(value, []).append(self.atom(variable, (position,)))
        return joined(Op.AND, (ex.at_most(1, atoms) for atoms in takers.values() if atoms[1:]))

    def different_numbers(self, operands: Sequence[Expr]) -> Expr:
        if all(operand.op is Op.VALUE for operand in operands):
            return self.different_values([operand.number for operand in operands])
        return joined(Op.AND, (self.comparison("!=", *pair) for pair in self.pairs(operands)))

    def pairs(self, operands: Sequence[T]) -> Iterator[tuple[T, T]]:
        self.expand(len(operands) ** 2)
        return itertools.combinations(operands, 2)
