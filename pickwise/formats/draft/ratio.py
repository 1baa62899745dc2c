"""Exact arithmetic on decimals, carried out on the model's integer expressions."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from pickwise.formats.draft.expressions import ExpressionBuilder, absolute, calculated
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex

_ONE = ex.number(1)


def _times(left: Expr, right: Expr) -> Expr:
    return calculated(Op.MUL, left, right)


@dataclass(frozen=True, slots=True)
class Ratio:
    """An exact fraction of two expressions.

    The denominator is positive, except after a division by zero, which fails the rule.
    """

    numerator: Expr
    denominator: Expr = _ONE

    @classmethod
    def constant(cls, number: Decimal | int) -> "Ratio":
        return cls(*map(ex.number, number.as_integer_ratio()))

    @classmethod
    def weighted_sum(cls, terms: Iterable[tuple[Decimal | int, Expr]]) -> "Ratio":
        """One flat sum over the weights' common denominator."""
        ratios = [(*weight.as_integer_ratio(), term) for weight, term in terms]
        scale = math.lcm(*(below for _, below, _ in ratios))
        scaled = (_times(ex.number(above * scale // below), term) for above, below, term in ratios)
        return cls(calculated(Op.ADD, *scaled), ex.number(scale))

    def __neg__(self) -> "Ratio":
        return Ratio(calculated(Op.NEG, self.numerator), self.denominator)

    def __add__(self, other: "Ratio") -> "Ratio":
        ours, theirs, denominator = self.aligned(other)
        return Ratio(calculated(Op.ADD, ours, theirs), denominator)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        numerator = _times(self.numerator, other.numerator)
        return Ratio(numerator, _times(self.denominator, other.denominator))

    def __truediv__(self, other: "Ratio") -> "Ratio":
        size = absolute(other.numerator)
        sign = calculated(Op.DIV, other.numerator, size)
        return self * Ratio(_times(other.denominator, sign), size)

    def aligned(self, other: "Ratio") -> tuple[Expr, Expr, Expr]:
        """Both numerators over a common denominator, and that denominator."""
        ours, theirs = self.denominator, other.denominator
        if ours.op is theirs.op is Op.NUMBER and ours.number and theirs.number:
            shared = math.gcd(ours.number, theirs.number)
            ours, theirs = ex.number(ours.number // shared), ex.number(theirs.number // shared)
        denominator = _times(self.denominator, theirs)
        return _times(self.numerator, theirs), _times(other.numerator, ours), denominator

    def floor(self) -> "Ratio":
        quotient = calculated(Op.DIV, self.numerator, self.denominator)
        remainder = calculated(Op.MOD, self.numerator, self.denominator)
        return Ratio(quotient) - Ratio(calculated(Op.LT, remainder, ex.number(0)))

    def compare(self, sign: str, other: "Ratio", formulas: ExpressionBuilder) -> Expr:
        ours, theirs, _ = self.aligned(other)
        return formulas.comparison(sign, ours, theirs)
