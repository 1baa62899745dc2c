"""Exact arithmetic on decimals, carried out on the model's integer expressions."""

import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from pickwise.formats.draft.expressions import ExpressionBuilder, absolute, calculated
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex

_ONE = ex.number(1)


def _times(left: Expr, right: Expr) -> Expr:
    return calculated(Op.MUL, left, right)


def places_of(*denominators: int) -> int | None:
    """How many decimals write all fractions with these denominators; None if they never end."""
    common = math.lcm(*denominators)
    return next((places for places in range(common.bit_length()) if 10**places % common == 0), None)


def _constant_factor(product: Expr) -> tuple[int, list[Expr]]:
    """The product of the constant factors, and the other factors."""
    factors = product.args if product.op is Op.MUL else (product,)
    constant = math.prod(factor.number for factor in factors if factor.op is Op.NUMBER)
    return constant, [factor for factor in factors if factor.op is not Op.NUMBER]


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

    @staticmethod
    def of(number: "Expr | Ratio") -> "Ratio":
        return number if isinstance(number, Ratio) else Ratio(number)

    @staticmethod
    def common_scale(numbers: Iterable[Fraction]) -> tuple[int, list[int]]:
        """The numbers' common denominator, and their numerators over it."""
        numbers = list(numbers)
        scale = math.lcm(*{number.denominator for number in numbers})
        return scale, [number.numerator * scale // number.denominator for number in numbers]

    @staticmethod
    def extreme(op: Op, ratios: Sequence["Ratio"]) -> "Ratio":
        """The least for `Op.MIN`, or the greatest for `Op.MAX`."""

        def of_two(first: Ratio, second: Ratio) -> Ratio:
            ours, theirs, denominator = first.aligned(second)
            return Ratio(calculated(op, ours, theirs), denominator)

        return functools.reduce(of_two, ratios)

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

    def where(self, condition: Expr, otherwise: "Ratio") -> "Ratio":
        """This where the condition holds. A divisor of 0 in one branch spares the other."""
        denominators = self.denominator, otherwise.denominator
        if all(below.op is Op.NUMBER and below.number for below in denominators):
            *numerators, denominator = self.aligned(otherwise)
            return Ratio(Expr(Op.IF, (condition, *numerators)), denominator)
        numerator = Expr(Op.IF, (condition, self.numerator, otherwise.numerator))
        return Ratio(numerator, Expr(Op.IF, (condition, *denominators)))

    def _cancelled(self) -> "Ratio":
        above, ours = _constant_factor(self.numerator)
        below, theirs = _constant_factor(self.denominator)
        shared = math.gcd(above, below) or 1
        return Ratio(
            calculated(Op.MUL, ex.number(above // shared), *ours),
            calculated(Op.MUL, ex.number(below // shared), *theirs),
        )

    @property
    def places(self) -> int | None:
        """How many decimals are sure to write it without rounding, if any are."""
        denominator = self._cancelled().denominator
        return places_of(denominator.number or 1) if denominator.op is Op.NUMBER else None

    def scaled(self, places: int, rounding: Op = Op.ROUND) -> Expr:
        """It times ten to the power of `places`, made whole by `Op.ROUND` or `Op.FLOOR`."""
        power = Ratio(ex.number(10 ** max(places, 0)), ex.number(10 ** max(-places, 0)))
        shifted = (self * power)._cancelled()
        if shifted.denominator.op is Op.NUMBER and shifted.denominator.number == 1:
            return shifted.numerator
        return calculated(rounding, shifted.numerator, shifted.denominator)

    def floor(self) -> "Ratio":
        quotient = calculated(Op.DIV, self.numerator, self.denominator)
        remainder = calculated(Op.MOD, self.numerator, self.denominator)
        return Ratio(quotient) - Ratio(calculated(Op.LT, remainder, ex.number(0)))

    def compare(self, sign: str, other: "Ratio", formulas: ExpressionBuilder) -> Expr:
        ours, theirs, _ = self.aligned(other)
        return formulas.comparison(sign, ours, theirs)
