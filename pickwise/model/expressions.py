"""Integer expressions over a model's variables.

As in C, truth is 1, falsehood is 0, and any other number counts as true. Expressions may
share parts and nest thousands deep, so nothing here recurses: use `walk` or `fold`.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")

LARGEST = 2**62  # in a 64-bit array; it leaves room to add half a divisor


class Op(IntEnum):
    """Stored files hold these numbers, so they never change."""

    NUMBER = 0  # the constant `number`
    VALUE = 1  # `Variable.numbers` at the value of variable `number`
    IS = 2  # whether the value of variable `number` is at one of `positions`
    NOT = 3
    AND = 4  # any number of operands, as for OR, ADD and MUL
    OR = 5
    EQ = 6
    LT = 7
    LE = 8
    NEG = 9
    ADD = 10
    MUL = 11
    DIV = 12  # truncates toward zero
    MOD = 13  # has the sign of the dividend
    IF = 14  # condition, then, else
    FLOOR = 15  # the quotient by a positive divisor, rounded down
    ROUND = 16  # the same, rounded to the nearest, with halves away from zero
    MIN = 17  # one operand or more, as for MAX
    MAX = 18
    LOOKUP = 19  # what the `table` gives for the operand
    TOTAL = 20  # the scaled total of cost `number`; only in a `FormulaCost`


TRUTH_VALUED = frozenset({Op.IS, Op.NOT, Op.AND, Op.OR, Op.EQ, Op.LT, Op.LE})
DIVISIONS = frozenset({Op.DIV, Op.MOD, Op.FLOOR, Op.ROUND})


@dataclass(frozen=True)
class Lookup:
    """A step function: the result of the first limit at or above a number.

    The limits ascend. There is one more result, for the numbers above them all.
    """

    limits: tuple[int, ...]
    results: tuple[int, ...]

    def at(self, operand: int) -> int:
        return self.results[bisect_left(self.limits, operand)]

    @cached_property
    def arrays(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The limits and the results, as 64-bit integers if they are small enough."""
        is_small = max(map(abs, self.limits + self.results)) < LARGEST
        kind = np.int64 if is_small else object
        return np.array(self.limits, kind), np.array(self.results, kind)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Expr:
    op: Op
    args: tuple["Expr", ...] = ()
    number: int = 0
    positions: frozenset[int] = frozenset()
    table: Lookup | None = None

    def over(self, operands: Iterable["Expr"]) -> "Expr":
        """The same operation on other operands."""
        args = tuple(operands)
        return self if args == self.args else Expr(self.op, args, table=self.table)


def number(constant: int) -> Expr:
    return Expr(Op.NUMBER, number=constant)


def value_of(variable: int) -> Expr:
    return Expr(Op.VALUE, number=variable)


def is_in(variable: int, positions: Iterable[int]) -> Expr:
    return Expr(Op.IS, number=variable, positions=frozenset(positions))


def lookup(operand: Expr, results: Iterable[tuple[int, int]]) -> Expr:
    """The result paired with the first limit at or above the operand, or else with the last."""
    pairs = sorted(results)
    steps = [pair for pair, after in pairwise(pairs) if pair[1] != after[1]]
    if not steps:
        return number(pairs[-1][1])
    limits, below = zip(*steps, strict=True)
    return Expr(Op.LOOKUP, (operand,), table=Lookup(limits, (*below, pairs[-1][1])))


def literal(variable: int, truth: bool = True) -> Expr:
    """A Boolean variable, or its negation."""
    return is_in(variable, (int(truth),))


def negation(operand: Expr) -> Expr:
    return Expr(Op.NOT, (operand,))


def all_of(operands: Iterable[Expr]) -> Expr:
    return Expr(Op.AND, tuple(operands))


def any_of(operands: Iterable[Expr]) -> Expr:
    return Expr(Op.OR, tuple(operands))


def truth(operand: Expr) -> Expr:
    """The operand as 0 or 1."""
    return operand if operand.op in TRUTH_VALUED else negation(negation(operand))


def implies(premise: Expr, conclusion: Expr) -> Expr:
    return any_of((negation(premise), conclusion))


def equivalent(left: Expr, right: Expr) -> Expr:
    return Expr(Op.EQ, (truth(left), truth(right)))


def at_most(most: int, operands: Iterable[Expr]) -> Expr:
    return Expr(Op.LE, (Expr(Op.ADD, tuple(map(truth, operands))), number(most)))


def at_least(least: int, operands: Iterable[Expr]) -> Expr:
    return Expr(Op.LE, (number(least), Expr(Op.ADD, tuple(map(truth, operands)))))


def walk(root: Expr) -> Iterator[Expr]:
    """Yield every distinct part once, operands before what uses them."""
    seen = {root}
    stack = [(root, iter(root.args))]
    while stack:
        for operand in stack[-1][1]:
            if operand not in seen:
                seen.add(operand)
                if operand.args:
                    stack.append((operand, iter(operand.args)))
                    break
                yield operand
        else:
            yield stack.pop()[0]


def fold(root: Expr, combine: Callable[[Expr, list[T]], T]) -> T:
    """Compute a result for each part from the results of its operands."""
    results: dict[Expr, T] = {}
    for part in walk(root):
        results[part] = combine(part, [results[operand] for operand in part.args])
    return results[root]


def flatten(root: T, operands: Callable[[T], Sequence[T] | None]) -> Iterator[T]:
    """The links of a chain of ANDs, or of ORs, however it is bracketed: in order, each once.

    `operands` opens a node of the chain and gives None for a link, so this also serves
    syntax trees and circuits.
    """
    seen, stack = set(), [root]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            if (inner := operands(node)) is None:
                yield node
            else:
                stack += reversed(inner)


def guarded(root: Expr) -> Expr:
    """Spell out that a condition is false wherever any part of it divides by zero.

    After this an engine may give a division by zero any result, such as `calculate`'s.
    """
    guards = [divisor_guard(part) for part in walk(root) if part.op in DIVISIONS]
    return all_of((*guards, root)) if guards else root


def divisor_guard(division: Expr) -> Expr:
    """Holds where the division has a result."""
    divisor = division.args[1]
    return truth(divisor) if division.op in (Op.DIV, Op.MOD) else Expr(Op.LT, (number(0), divisor))


def _quotient(dividend: int, divisor: int) -> int:
    size = abs(dividend) // abs(divisor) if divisor else 0
    return size if (dividend < 0) == (divisor < 0) else -size


def _rounded(dividend: int, divisor: int) -> int:
    size = (2 * abs(dividend) + divisor) // (2 * divisor) if divisor > 0 else 0
    return -size if dividend < 0 else size


_CALCULATIONS: dict[Op, Callable[[Sequence[int]], int]] = {
    Op.NOT: lambda x: not x[0],
    Op.AND: all,
    Op.OR: any,
    Op.EQ: lambda x: x[0] == x[1],
    Op.LT: lambda x: x[0] < x[1],
    Op.LE: lambda x: x[0] <= x[1],
    Op.NEG: lambda x: -x[0],
    Op.ADD: sum,
    Op.MUL: math.prod,
    Op.DIV: lambda x: _quotient(x[0], x[1]),
    Op.MOD: lambda x: x[0] - x[1] * _quotient(x[0], x[1]) if x[1] else 0,
    Op.IF: lambda x: x[1] if x[0] else x[2],
    Op.FLOOR: lambda x: x[0] // x[1] if x[1] > 0 else 0,
    Op.ROUND: lambda x: _rounded(x[0], x[1]),
    Op.MIN: min,
    Op.MAX: max,
}


def calculate(op: Op, operands: Sequence[int]) -> int:
    """Apply an operator to numbers. Division by zero gives 0; see `guarded`."""
    return int(_CALCULATIONS[op](operands))
