"""Expressions in a normal form, in which equal quantities are one object.

Arithmetic is kept as a sum of products. Whatever a set of variables contributes to a formula is
then one coefficient for each product of the others, however the modeller bracketed it: a partial
sum, a partial product, or `length + width` in `2 * length * height + 2 * width * height`.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter

from pickwise.model import Expr, Op
from pickwise.model.calculating.intervals import interval
from pickwise.model.expressions import Lookup

# A product of sums is multiplied out only up to here, so that nesting cannot blow it up.
MOST_EXPANDED_PRODUCTS = 256


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Term(Expr):
    """`number` is a constant's value, and else counts the terms as they are made.

    The leaves are columns, with the operator `VALUE`. A comparison is always with zero.
    """

    args: tuple["Term", ...] = ()
    low: int = 0
    high: int = 0
    scope: int = 0  # a bit for each variable that it depends on

    @property
    def is_truth(self) -> bool:
        return self.low >= 0 and self.high <= 1


Factors = tuple[Term, ...]
Polynomial = dict[Factors, int]

_by_age = attrgetter("number")


def monomial(term: Term) -> tuple[int, Factors]:
    """One addend as its coefficient and its factors."""
    factors = term.args if term.op is Op.MUL else (term,)
    return (factors[0].number, factors[1:]) if factors[0].op is Op.NUMBER else (1, factors)


def addends(term: Term) -> Factors:
    return term.args if term.op is Op.ADD else (term,)


class TermMaker:
    """Makes terms. One whose bounds meet becomes a constant."""

    def __init__(self) -> None:
        self._made: dict[Hashable, Term] = {}
        self.zero, self.one = self.constant(0), self.constant(1)

    def constant(self, number: int) -> Term:
        if number not in self._made:
            self._made[number] = Term(Op.NUMBER, number=number, low=number, high=number)
        return self._made[number]

    def column(self, meaning: Hashable, low: int, high: int, scope: int) -> Term:
        """A leaf, whose values a block holds."""
        if low == high:
            return self.constant(low)
        key = Op.VALUE, meaning
        if key not in self._made:
            self._made[key] = Term(
                Op.VALUE, number=len(self._made), low=low, high=high, scope=scope
            )
        return self._made[key]

    def apply(self, op: Op, operands: Sequence[Term], table: Lookup | None = None) -> Term:
        """Any operation of the model, in normal form."""
        match op, operands:
            case Op.ADD, _:
                return self.sum(operands)
            case Op.MUL, _:
                return self.product(operands)
            case Op.NEG, [operand]:
                return self.scaled(operand, -1)
            case Op.NOT, [operand]:
                return self.negation(operand)
            case Op.AND | Op.OR, _:
                return self.joined(op, map(self.truth, operands))
            case Op.MIN | Op.MAX, _:
                return self.joined(op, operands)
            case Op.EQ | Op.LE | Op.LT, [left, right]:
                strictness = self.constant(int(op is Op.LT))
                difference = self.sum((left, self.scaled(right, -1), strictness))
                return self.make(Op.EQ if op is Op.EQ else Op.LE, (difference, self.zero))
            case Op.IF, [test, then, otherwise]:
                return self._choice(self.truth(test), then, otherwise)
            case Op.DIV | Op.FLOOR | Op.ROUND, [dividend, divisor] if divisor.low > 0:
                return self._quotient(op, dividend, divisor)
        return self.make(op, tuple(operands), table)

    def make(self, op: Op, args: Factors, table: Lookup | None = None) -> Term:
        """An operation on operands that need no further tidying."""
        if len(args) == 1 and op in (Op.ADD, Op.MUL, Op.AND, Op.OR, Op.MIN, Op.MAX):
            return args[0]
        key = op, args, id(table)
        if (term := self._made.get(key)) is None:
            shape = Expr(op, table=table)
            low, high = map(int, interval(shape, [(x.low, x.high) for x in args]))
            scope = 0
            for operand in args:
                scope |= operand.scope
            term = Term(op, args, len(self._made), shape.positions, table, low, high, scope)
            if low == high:
                return self.constant(low)
            self._made[key] = term
        return term

    def truth(self, term: Term) -> Term:
        return term if term.is_truth else self.make(Op.NOT, (self.make(Op.NOT, (term,)),))

    def negation(self, term: Term) -> Term:
        if term.op is Op.AND:
            return self.joined(Op.OR, map(self._plain_negation, term.args))
        return self._plain_negation(term)

    def _plain_negation(self, term: Term) -> Term:
        if term.op is Op.NOT and term.args[0].is_truth:
            return term.args[0]
        if term.op is Op.LE:
            return self.make(
                Op.LE, (self.sum((self.one, self.scaled(term.args[0], -1))), self.zero)
            )
        return self.make(Op.NOT, (term,))

    def joined(self, op: Op, operands: Iterable[Term]) -> Term:
        """`AND` or `OR` of truths, or `MIN` or `MAX`."""
        flat = dict.fromkeys(y for x in operands for y in (x.args if x.op is op else (x,)))
        if op in (Op.AND, Op.OR):
            flat.pop(self.one if op is Op.AND else self.zero, None)
        return self.make(op, tuple(sorted(flat, key=_by_age)))

    def sum(self, operands: Iterable[Term]) -> Term:
        total: Polynomial = {}
        for operand in operands:
            for coefficient, factors in map(monomial, addends(operand)):
                total[factors] = total.get(factors, 0) + coefficient
        return self.from_polynomial(total)

    def scaled(self, term: Term, factor: int) -> Term:
        return self.from_polynomial({f: c * factor for c, f in map(monomial, addends(term))})

    def product(self, operands: Iterable[Term]) -> Term:
        total: Polynomial = {(): 1}
        for operand in sorted(operands, key=lambda x: -len(addends(x))):
            theirs = list(map(monomial, addends(operand)))
            if (
                min(len(total), len(theirs)) > 1
                and len(total) * len(theirs) > MOST_EXPANDED_PRODUCTS
            ):
                theirs = [(1, (operand,))]
            ours, total = total, {}
            for our_factors, our_coefficient in ours.items():
                for coefficient, factors in theirs:
                    both = _multiplied(our_factors, factors)
                    total[both] = total.get(both, 0) + our_coefficient * coefficient
        return self.from_polynomial(total)

    def from_polynomial(self, polynomial: Polynomial) -> Term:
        parts = [self.times(c, factors) for factors, c in polynomial.items() if c]
        return self.make(Op.ADD, tuple(sorted(parts, key=_by_age)))

    def times(self, coefficient: int, factors: Factors) -> Term:
        """One addend."""
        return self.make(
            Op.MUL, factors if coefficient == 1 else (self.constant(coefficient), *factors)
        )

    def _choice(self, test: Term, then: Term, otherwise: Term) -> Term:
        if test.op is Op.NUMBER:
            return then if test.number else otherwise
        if then.is_truth and otherwise.is_truth:
            return self.make(Op.IF, (test, then, otherwise))
        if otherwise.op is Op.NUMBER:
            change = self.sum((then, self.constant(-otherwise.number)))
            return self.sum((otherwise, self.product((test, change))))
        if then.op is Op.NUMBER:
            return self._choice(self.negation(test), otherwise, then)
        return self.make(Op.IF, (test, then, otherwise))

    def _quotient(self, op: Op, dividend: Term, divisor: Term) -> Term:
        """By a positive divisor. Where the sign is known, each kind of rounding is a `FLOOR`."""
        if divisor.op is not Op.NUMBER:
            return self.make(op, (dividend, divisor))
        if op is not Op.FLOOR:
            if dividend.low < 0 < dividend.high:
                return self.make(op, (dividend, divisor))
            sign = -1 if dividend.low < 0 else 1
            half = self.constant(divisor.number // 2 if op is Op.ROUND else 0)
            size = self.sum((self.scaled(dividend, sign), half))
            return self.scaled(self._quotient(Op.FLOOR, size, divisor), sign)
        parts = list(map(monomial, addends(dividend)))
        shared = math.gcd(divisor.number, *(c for c, factors in parts if factors))
        reduced = self.from_polynomial({factors: c // shared for c, factors in parts})
        if shared == divisor.number:
            return reduced
        return self.make(op, (reduced, self.constant(divisor.number // shared)))


def _multiplied(ours: Factors, theirs: Factors) -> Factors:
    """A truth times itself is that truth."""
    fresh = (factor for factor in theirs if not (factor.is_truth and factor in ours))
    return tuple(sorted((*ours, *fresh), key=_by_age))
