"""Variables whose values are numbers in steps, or have numbers as attributes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from pickwise.errors import InputError, suggest
from pickwise.formats.draft.expressions import calculated
from pickwise.formats.draft.ratio import Ratio, places_of
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted
from pickwise.model import Expr, Kind, Op, Variable
from pickwise.model import expressions as ex
from pickwise.model.variables import numeral


def in_steps(variable: Variable, low: Decimal, high: Decimal, step: Decimal | None) -> Variable:
    """The variable with the values `low`, `low + step` and so on, up to `high`."""
    if low > high:
        raise InputError(f"the range is empty; did you mean [{high:f}..{low:f}]?")
    if step is None and any(Fraction(end).denominator > 1 for end in (low, high)):
        raise InputError(f"a range of decimals needs a step, as in [{low:f}..{high:f} step 0.1]")
    step = Decimal(1) if step is None else step
    if step <= 0:
        raise InputError(f"a step must be more than 0, not {step:f}")
    decimals = max(-int(step.as_tuple().exponent), places_of(Fraction(low).denominator) or 0)
    first, last, stride = (Fraction(number) * 10**decimals // 1 for number in (low, high, step))
    limits.DOMAIN.check((last - first) // stride + 1)
    values = tuple(numeral(scaled, decimals) for scaled in range(first, last + 1, stride))
    kind: Kind = "enumeration" if decimals else "integer"
    return replace(variable, values=values, kind=kind, decimals=decimals)


def with_attributes(variable: Variable, of_values: Sequence[Mapping[str, Decimal]]) -> Variable:
    """The variable with the attributes that each of its values gives."""
    names = dict.fromkeys(name for given in of_values for name in given)
    for value, given in zip(variable.values, of_values, strict=True):
        for name in (name for name in names if name not in given):
            raise InputError(
                f"the value {quoted(value)} lacks the attribute {quoted(name)}; "
                "every value of a type gives every attribute"
            )
    columns = ((name, tuple(f"{given[name]:f}" for given in of_values)) for name in names)
    return replace(variable, attributes=tuple(columns))


def measure_of(index: int, variable: Variable) -> Ratio:
    """The number that a variable in decimal steps stands for."""
    first, step = variable.scaled[0], variable.scaled[:2][-1] - variable.scaled[0]
    offset = calculated(Op.MUL, ex.number(step), ex.value_of(index))
    return Ratio(calculated(Op.ADD, ex.number(first), offset), ex.number(10**variable.decimals))


def attribute_of(index: int, variable: Variable, name: str) -> Expr | Ratio:
    """An attribute as a formula: an integer, unless some value writes it with a decimal point."""
    known = dict(variable.attributes)
    if not (numerals := known.get(name)):
        example = f"; give it as in {{ {variable.values[0]} ({name}: 1), ... }}"
        hint = suggest(name, known) or (f"; they have {', '.join(known)}" if known else example)
        owner = quoted(variable.name)
        raise InputError(f"the values of {owner} have no attribute {quoted(name)}{hint}")
    scale, scaled = Ratio.common_scale(map(Fraction, numerals))
    looked_up = ex.lookup(ex.value_of(index), zip(variable.numbers, scaled, strict=True))
    return Ratio(looked_up, ex.number(scale)) if any("." in n for n in numerals) else looked_up
