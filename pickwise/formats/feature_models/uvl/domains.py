"""Finds the finite set of values that constraints leave to a number or string feature."""

import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from pickwise.errors import InputError
from pickwise.formats.draft.draft import integer_values
from pickwise.formats.draft.expressions import MIRRORED
from pickwise.formats.draft.trees import fold_tree
from pickwise.formats.feature_models.uvl.constraints import Node
from pickwise.formats.files.amounts import decimal
from pickwise.formats.files.text import quoted

_ENDLESS = Decimal("infinity")


@dataclass(frozen=True)
class _Bounds:
    """All values that a formula allows, and perhaps more. `listed` is None if not known."""

    low: Decimal = -_ENDLESS
    high: Decimal = _ENDLESS
    listed: tuple[Decimal | str, ...] | None = None

    def __and__(self, other: "_Bounds") -> "_Bounds":
        listed = other.listed if self.listed is None else self.listed
        return _Bounds(max(self.low, other.low), min(self.high, other.high), listed)


def _either(cases: Sequence[_Bounds]) -> _Bounds:
    listed = tuple(dict.fromkeys(value for case in cases for value in case.listed or ()))
    is_listed = all(case.listed is not None for case in cases)
    low, high = min(case.low for case in cases), max(case.high for case in cases)
    return _Bounds(low, high, listed if is_listed else None)


def _constant(node: Node) -> Decimal | str | None:
    if node.symbol == "negative" and node.children[0].symbol == "number":
        return -decimal(node.children[0].word)
    if node.symbol == "number":
        return decimal(node.word)
    return node.word if node.symbol == "string" else None


def _compared(sign: str, constant: Decimal | str | None) -> _Bounds:
    if isinstance(constant, str) and sign == "==":
        return _Bounds(listed=(constant,))
    if not isinstance(constant, Decimal):
        return _Bounds()
    return {
        "==": _Bounds(constant, constant, (constant,)),
        "<": _Bounds(high=Decimal(math.ceil(constant) - 1)),
        "<=": _Bounds(high=Decimal(math.floor(constant))),
        ">": _Bounds(low=Decimal(math.floor(constant) + 1)),
        ">=": _Bounds(low=Decimal(math.ceil(constant))),
    }.get(sign, _Bounds())


def _bounds(formula: Node, reference: str) -> _Bounds:
    def is_subject(node: Node) -> bool:
        return node.symbol == "reference" and node.word == reference

    def combine(node: Node, operands: list[_Bounds]) -> _Bounds:
        match node.symbol, node.children:
            case "&", _:
                return functools.reduce(_Bounds.__and__, operands)
            case "|", _:
                return _either(operands)
            case "!", [operand] if is_subject(operand):
                return _Bounds(_ENDLESS, -_ENDLESS, ())
            case "=>", [premise, _] if is_subject(premise):
                return operands[1]
            case sign, [left, right] if sign in MIRRORED and is_subject(left):
                return _compared(sign, _constant(right))
            case sign, [left, right] if sign in MIRRORED and is_subject(right):
                return _compared(MIRRORED[sign], _constant(left))
        return _Bounds()

    return fold_tree(formula, combine)


def domain_of(name: str, kind: str, formulas: Iterable[tuple[Node, str]]) -> tuple[str, ...]:
    """The values that formulas leave to a typed feature.

    Each formula holds wherever the feature is selected, and comes with its name for it.
    """
    bounds = functools.reduce(_Bounds.__and__, (_bounds(*pair) for pair in formulas), _Bounds())
    if bounds.listed is not None:
        if kind == "String":
            return tuple(value for value in bounds.listed if isinstance(value, str))
        numbers = (value for value in bounds.listed if isinstance(value, Decimal))
        fitting = (n for n in numbers if kind == "Real" or n == n.to_integral_value())
        return tuple(f"{number.normalize() + 0:f}" for number in fitting)
    if kind == "Integer" and bounds.low.is_finite() and bounds.high.is_finite():
        return integer_values([(math.ceil(bounds.low), math.floor(bounds.high))])
    word = name if name.isidentifier() else f'"{name}"'
    fault, mend = {
        "Integer": ("is unbounded", f"{word} >= 1 & {word} <= 10"),
        "Real": ("has endlessly many values", f"{word} == 1.5 | {word} == 2.5"),
        "String": ("is a free string", f"{word} == 'a' | {word} == 'b'"),
    }[kind]
    raise InputError(f"the {kind} feature {quoted(name)} {fault}; add a constraint such as {mend}")
