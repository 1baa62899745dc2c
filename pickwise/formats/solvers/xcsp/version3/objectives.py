"""Objectives as costs, whose total for each product is the objective's value."""

import logging

from pickwise.errors import InputError
from pickwise.formats.draft.expression_costs import add_expression
from pickwise.formats.draft.expressions import joined
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.formats.files.xml_tree import Element
from pickwise.formats.solvers.xcsp.functional import apply
from pickwise.formats.solvers.xcsp.version3.arguments import Arguments
from pickwise.formats.solvers.xcsp.version3.counting import distinct_count
from pickwise.formats.solvers.xcsp.version3.terms import XcspTerms
from pickwise.model import Expr, Op

_OPERATORS = {"product": "mul", "minimum": "min", "maximum": "max"}

_log = logging.getLogger(__name__)


def add_objective(element: Element, terms: XcspTerms) -> None:
    """Add the objective as the cost `objective`, or `objective2` and so on after the first."""
    draft, location = terms.draft, element.location
    with located(location):
        given = Arguments(element, terms)
        values = _values(given)
        given.check_all_taken()
        for value in values:
            name = f"objective{len(draft.costs) + 1 if draft.costs else ''}"
            add_expression(value, draft.cost(name, location), draft, location)
            if element.tag == "maximize":
                _log.warning(
                    "%s: %r is to be maximized, but Pickwise prefers low totals; "
                    "its totals are the objective's own, so look at the highest",
                    *(location, name),
                )


def _values(given: Arguments) -> list[Expr]:
    kind, terms = given.attributes.get("type", "expression"), given.weighted()
    if kind in ("expression", "sum"):
        return [joined(Op.ADD, terms)]
    if kind in _OPERATORS:
        return [apply(_OPERATORS[kind], terms, given.formulas)]
    if kind == "nValues":
        return [distinct_count(given, terms)]
    if kind == "lex":
        return terms
    raise InputError(f"there is no type of objective {quoted(kind)}")
