"""Carries a diagram over to a model that differs only in what no diagram holds.

That is labels, materials, defaults, base amounts and amounts per value.
"""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction

import msgpack
import numpy as np

from pickwise.diagram.cases import Case, pack_cases
from pickwise.diagram.diagram import Diagram
from pickwise.model import Cost, Expr, Model, Op
from pickwise.model.comparing import Shapes
from pickwise.model.costs import MAX_TOTAL


def reuse_diagram(diagram: Diagram, old: Model, new: Model) -> Diagram | None:
    """The diagram of `new`, from that of `old`; None if it takes a compile."""
    if _domains(old) != _domains(new):
        return None
    shapes = Shapes()
    if shapes.of_rules(old) != shapes.of_rules(new):
        return None
    (before, old_cases), (after, cases) = _held(old), _held(new)
    # Another release may have left other amounts out of the diagram.
    if msgpack.packb(pack_cases(old_cases)) != msgpack.packb(pack_cases(diagram.cases)):
        return None
    columns = {_terms(cost, shapes): at for at, cost in enumerate(before.costs)}
    constants = np.zeros((len(diagram.constants), len(new.costs)), np.int64)
    for at, cost in enumerate(after.costs):
        if not (terms := _terms(cost, shapes)):
            continue
        if (source := columns.get(terms)) is None:
            return None
        scale = Fraction(10**cost.decimals, 10 ** before.costs[source].decimals)
        amounts = [amount * scale for amount in diagram.constants[:, source].tolist()]
        if any(amount.denominator > 1 or abs(amount) > MAX_TOTAL for amount in amounts):
            return None
        constants[:, at] = list(map(int, amounts))
    return replace(diagram, constants=constants, cases=cases)


def _domains(model: Model) -> list[Hashable]:
    return [(v.kind, v.optional, v.values, v.decimals) for v in model.variables]


def _held(model: Model) -> tuple[Model, tuple[Case, ...]]:
    if not any(cost.formulas for cost in model.costs):
        return model, ()
    from pickwise.compiler.totals.derive import derive_totals  # it loads Numba, which takes long

    return derive_totals(model)


def _terms(cost: Cost, shapes: Shapes) -> frozenset[Hashable]:
    """The amounts that a diagram holds of a cost, whatever its decimals."""
    terms: list[tuple[Hashable, int]] = [
        (shapes.of(term.condition), term.amount) for term in cost.conditional
    ]
    for term in cost.formulas:
        factor, others = _factors(term.amount)
        terms.append((tuple(map(shapes.of, others)), factor))
    unscaled = ((shape, Fraction(amount, 10**cost.decimals)) for shape, amount in terms)
    return frozenset(Counter(unscaled).items())


def _factors(amount: Expr) -> tuple[int, list[Expr]]:
    """A product's constant factor, and its others."""
    factor, others, pending = 1, [], [amount]
    while pending:
        part = pending.pop()
        if part.op is Op.MUL:
            pending += part.args
        elif part.op is Op.NUMBER:
            factor *= part.number
        else:
            others.append(part)
    return factor, others
