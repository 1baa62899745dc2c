"""XCSP's functional notation: `eq(add(x,y),z)`."""

import functools
import itertools
import re
from collections.abc import Callable, Sequence

from pickwise.errors import InputError, suggest
from pickwise.formats.draft.expressions import ExpressionBuilder, absolute, calculated, joined
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex

SIGNS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}

_TOKEN = re.compile(r"([^\s(),]+)\s*(\()?|(\S)")
_MAX_EXPONENT = 64  # a power is written out as factors, and 2 ** 64 is beyond any real model
_OPERAND_COUNTS: dict[str, int | None] = {
    **dict.fromkeys(("neg", "abs", "sqr", "not"), 1),
    **dict.fromkeys(("sub", "div", "mod", "pow", "dist", "imp", "lt", "le", "gt", "ge"), 2),
    "if": 3,
    **dict.fromkeys(("add", "mul", "min", "max", "and", "or", "xor", "iff"), None),
    **dict.fromkeys(("eq", "ne", "in", "notin"), None),
}


def parse_functional(
    text: str, leaf: Callable[[str], Sequence[Expr]], formulas: ExpressionBuilder
) -> Expr:
    """Parse one expression. `leaf` gives a word's meaning, which may be several operands."""
    calls: list[tuple[str, list[Expr]]] = [("", [])]
    for word, bracket, sign in _TOKEN.findall(text):
        if bracket:
            calls.append((word, []))
            limits.NESTING.check(len(calls))
        elif word:
            calls[-1][1].extend(leaf(word))
        elif sign == ")" and len(calls) > 1:
            name, operands = calls.pop()
            is_set = name == "set" and calls[-1][0] in ("in", "notin")
            calls[-1][1].extend(operands if is_set else [apply(name, operands, formulas)])
        elif sign != ",":
            raise InputError(f"unexpected {sign!r} in {quoted(text)}")
    if len(calls) > 1 or len(calls[0][1]) != 1:
        raise InputError(f"expected one whole expression, found {quoted(text)}")
    return calls[0][1][0]


def apply(name: str, operands: Sequence[Expr], formulas: ExpressionBuilder) -> Expr:
    if name not in _OPERAND_COUNTS:
        hint = suggest(name, _OPERAND_COUNTS)
        raise InputError(f"the operator {quoted(name)} is not supported{hint}")
    if not operands or _OPERAND_COUNTS[name] not in (None, len(operands)):
        raise InputError(f"{name!r} cannot take {len(operands)} operands")
    return _logic(name, operands, formulas) or _arithmetic(name, operands)


def _logic(name: str, operands: Sequence[Expr], formulas: ExpressionBuilder) -> Expr | None:
    match name:
        case "not":
            return formulas.negation(*operands)
        case "and" | "or":
            return joined(Op[name.upper()], operands)
        case "imp":
            return formulas.implication(*operands)
        case "xor":
            return functools.reduce(lambda a, b: ex.negation(ex.equivalent(a, b)), operands)
        case "iff":
            return joined(Op.AND, itertools.starmap(ex.equivalent, itertools.pairwise(operands)))
        case "ne" if len(operands) > 2:
            return formulas.different_numbers(operands)
        case "in" | "notin":
            subject, *members = operands
            is_member = joined(Op.OR, (formulas.comparison("==", subject, m) for m in members))
            return is_member if name == "in" else formulas.negation(is_member)
        case _ if name in SIGNS:
            pairs = itertools.pairwise(operands)
            return joined(Op.AND, (formulas.comparison(SIGNS[name], *pair) for pair in pairs))
    return None


def _arithmetic(name: str, operands: Sequence[Expr]) -> Expr:
    first, last = operands[0], operands[-1]
    match name:
        case "abs":
            return absolute(first)
        case "sqr":
            return calculated(Op.MUL, first, first)
        case "sub" | "dist":
            difference = calculated(Op.ADD, first, calculated(Op.NEG, last))
            return difference if name == "sub" else absolute(difference)
        case "pow":
            if last.op is not Op.NUMBER or not 0 <= last.number <= _MAX_EXPONENT:
                raise InputError(f"'pow' needs a constant exponent from 0 to {_MAX_EXPONENT}")
            return calculated(Op.MUL, *[first] * last.number)
        case "min":
            return functools.reduce(lambda a, b: _if_less(a, b, a, b), operands)
        case "max":
            return functools.reduce(lambda a, b: _if_less(a, b, b, a), operands)
    return calculated(Op[name.upper()], *operands)


def _if_less(left: Expr, right: Expr, then: Expr, otherwise: Expr) -> Expr:
    return calculated(Op.IF, calculated(Op.LT, left, right), then, otherwise)
