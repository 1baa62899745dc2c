"""Multiplies, divides and chooses between sums: value by value where few, else in binary."""

import itertools
from collections import defaultdict

from pickwise.logic.circuit import FALSE, TRUE, Circuit
from pickwise.logic.sums import Sum, Term, added, from_bits, scaled, sum_of, to_bits, when, within
from pickwise.model.expressions import Op, calculate

# A gate for each pair of values propagates best, but past 128 by 128 binary is far smaller.
MOST_PAIRS = 16_384


def combined(circuit: Circuit, op: Op, left: Sum, right: Sum) -> Sum:
    """Apply MUL, DIV or MOD. The result of a division by zero is left open."""
    if op is Op.MUL and not (left.terms and right.terms):
        return scaled(left, right.constant) if left.terms else scaled(right, left.constant)
    if result := _by_values(circuit, op, left, right):
        return result
    if op is Op.MUL:
        return _multiplication(circuit, left, right)
    quotient, remainder = _division(circuit, left, right)
    return quotient if op is Op.DIV else remainder


def chosen(circuit: Circuit, condition: int, then: Sum, otherwise: Sum) -> Sum:
    if abs(condition) == TRUE:
        return then if condition == TRUE else otherwise
    if not then.terms and not otherwise.terms:
        return sum_of(otherwise.constant, [when(condition, then.constant - otherwise.constant)])
    least = min(then.constant, otherwise.constant)
    digits = (_digits_above(circuit, branch, least) for branch in (otherwise, then))
    pairs = itertools.zip_longest(*digits, fillvalue=FALSE)
    return from_bits([circuit.select((-condition, condition), pair) for pair in pairs], least)


def _only_term(operand: Sum) -> Term:
    selectors, weights = next(iter(operand.terms.items()), ((TRUE,), (0,)))
    return selectors, tuple(operand.constant + weight for weight in weights)


def _by_values(circuit: Circuit, op: Op, left: Sum, right: Sum) -> Sum | None:
    if len(left.terms) > 1 or len(right.terms) > 1:
        return None
    (firsts, lefts), (seconds, rights) = _only_term(left), _only_term(right)
    if firsts == seconds:
        return sum_of(0, [(firsts, [calculate(op, p) for p in zip(lefts, rights, strict=True)])])
    if not left.terms or not right.terms:
        results = [calculate(op, pair) for pair in itertools.product(lefts, rights)]
        return sum_of(0, [(firsts if left.terms else seconds, results)])
    if len(lefts) * len(rights) > MOST_PAIRS:
        return None
    ways = defaultdict(list)
    pairs = zip(itertools.product(lefts, rights), itertools.product(firsts, seconds), strict=True)
    for numbers, nodes in pairs:
        ways[calculate(op, numbers)].append(circuit.all_of(nodes))
    return sum_of(0, [(tuple(map(circuit.any_of, ways.values())), tuple(ways))])


def _digits_above(
    circuit: Circuit, operand: Sum, floor: int, width: int | None = None
) -> list[int]:
    """The binary digits of `operand - floor`, modulo `2 ** width`."""
    width = max(operand.highest - floor, 0).bit_length() if width is None else width
    # A term that is always the same is the one way to hand the adders a constant.
    offset = {(TRUE,): ((operand.constant - floor) % (1 << width),)}
    return to_bits(circuit, Sum(0, operand.terms | offset), width)


def _multiplication(circuit: Circuit, left: Sum, right: Sum) -> Sum:
    pairs = itertools.product(enumerate(to_bits(circuit, left)), enumerate(to_bits(circuit, right)))
    cross = (when(circuit.all_of((a, b)), 1 << (i + j)) for (i, a), (j, b) in pairs)
    corner = sum_of(-left.constant * right.constant, cross)
    return added((corner, scaled(left, right.constant), scaled(right, left.constant)))


def _division(circuit: Circuit, dividend: Sum, divisor: Sum) -> tuple[Sum, Sum]:
    """Long division of the magnitudes, with the signs that C gives."""
    negative = [within(circuit, operand, None, -1) for operand in (dividend, divisor)]
    rest = _magnitude(circuit, dividend, negative[0])
    step = _magnitude(circuit, divisor, negative[1])
    width = len(rest)
    digits = [FALSE] * width
    for place in reversed(range(width)):
        reduced = added((from_bits(rest), scaled(from_bits(step), -(1 << place))))
        # Two's complement, wide enough for the top digit to be the sign.
        *lower, short = _digits_above(circuit, reduced, 0, width + len(step) + place + 1)
        digits[place] = -short
        rest = [circuit.select((short, -short), p) for p in zip(rest, lower, strict=False)]
    return (
        _negated_if(circuit, circuit.differ(*negative), from_bits(digits)),
        _negated_if(circuit, negative[0], from_bits(rest)),
    )


def _magnitude(circuit: Circuit, operand: Sum, negative: int) -> list[int]:
    width = max(-operand.constant, operand.highest).bit_length()
    return _digits_above(circuit, _negated_if(circuit, negative, operand), 0, width)


def _negated_if(circuit: Circuit, condition: int, operand: Sum) -> Sum:
    return chosen(circuit, condition, scaled(operand, -1), operand)
