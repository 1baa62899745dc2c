"""CP's arithmetic: integers divide as in C, and anything with a decimal is exact."""

import functools
import logging
import operator
from collections.abc import Sequence

from pickwise.errors import InputError, Location
from pickwise.formats.draft.dependencies import Number
from pickwise.formats.draft.expressions import absolute, calculated
from pickwise.formats.draft.ratio import Ratio
from pickwise.formats.draft.spans import Spans
from pickwise.formats.files import limits
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex

EXAMPLES = {
    "min": "min(a, b)",
    "max": "max(a, b)",
    "abs": "abs(a - b)",
    "ceil": "ceil(x) or ceil(x, 2)",
    "floor": "floor(x) or floor(x, 2)",
    "round": "round(x) or round(x, 2)",
}

_INTEGER_OPS = {"+": Op.ADD, "*": Op.MUL, "/": Op.DIV, "%": Op.MOD}
_EXACT_OPS = {"+": operator.add, "*": operator.mul, "/": operator.truediv}

_log = logging.getLogger(__name__)


def _integers(numbers: Sequence[Number]) -> list[Expr] | None:
    integers = [number for number in numbers if isinstance(number, Expr)]
    return integers if len(integers) == len(numbers) else None


def negative(number: Number) -> Number:
    return -number if isinstance(number, Ratio) else calculated(Op.NEG, number)


def calculate(symbol: str, numbers: Sequence[Number], spans: Spans) -> Number:
    """One of `+ * / %`."""
    if integers := _integers(numbers):
        return calculated(_INTEGER_OPS[symbol], *integers)
    ratios = list(map(Ratio.of, numbers))
    if symbol == "%":
        if any(ratio.places != 0 for ratio in ratios):
            raise InputError("'%' needs whole numbers, not decimals; round them first")
        return Ratio(calculated(Op.MOD, *(ratio.scaled(0) for ratio in ratios)))
    if symbol == "/" and spans.of(ratios[1].numerator)[0] > 0:  # no sign: it stays a product
        return ratios[0] * Ratio(ratios[1].denominator, ratios[1].numerator)
    result: Ratio = functools.reduce(_EXACT_OPS[symbol], ratios)
    return result


def choose(condition: Expr, then: Number, otherwise: Number) -> Number:
    if branches := _integers((then, otherwise)):
        return Expr(Op.IF, (condition, *branches))
    return Ratio.of(then).where(condition, Ratio.of(otherwise))


def call(function: str, numbers: Sequence[Number], location: Location | None) -> Number:
    """One of the functions in `EXAMPLES`. Its result is an integer if its operands all are."""
    ratios = list(map(Ratio.of, numbers))
    match function, ratios:
        case "min" | "max", [_, *_]:
            op = Op.MIN if function == "min" else Op.MAX
            if integers := _integers(numbers):
                return calculated(op, *integers)
            return Ratio.extreme(op, ratios)
        case "abs", [ratio]:
            result = Ratio(absolute(ratio.numerator), ratio.denominator)
        case "ceil" | "floor" | "round", [ratio] | [ratio, _]:
            places = _places(numbers[1]) if numbers[1:] else 0
            if isinstance(numbers[0], Expr) and places >= 0:
                if numbers[0].op is Op.DIV and function != "floor":
                    _warn_of_truncation(function, location)
                return numbers[0]
            result = _rounded(function, ratio, places)
        case _:
            raise InputError(f"write this as in {EXAMPLES[function]}")
    return result.numerator if isinstance(numbers[0], Expr) else result


def _places(number: Number) -> int:
    if not isinstance(number, Expr) or number.op is not Op.NUMBER:
        raise InputError("the places to round to must be a whole number, as in round(x, 2)")
    limits.DIGITS.check(abs(number.number))
    return number.number


def _rounded(function: str, ratio: Ratio, places: int) -> Ratio:
    if function == "ceil":
        return -_rounded("floor", -ratio, places)
    whole = Ratio(ratio.scaled(places, Op.FLOOR if function == "floor" else Op.ROUND))
    return whole * Ratio(ex.number(10 ** max(-places, 0)), ex.number(10 ** max(places, 0)))


def _warn_of_truncation(function: str, location: Location | None) -> None:
    _log.warning(
        "%s%s() changes nothing here, since a division of integers drops the remainder; "
        "divide by a decimal, as in %s(width / 600.0)",
        *(f"{location}: " if location and location.file else "", function, function),
    )
