"""The constraints that compare terms or lists: `allDifferent`, `allEqual`, `ordered` and `lex`."""

import itertools
from collections.abc import Sequence

from pickwise.errors import InputError
from pickwise.formats.draft.expressions import calculated, joined
from pickwise.formats.files.text import quoted
from pickwise.formats.solvers.xcsp.functional import SIGNS
from pickwise.formats.solvers.xcsp.version3.arguments import Arguments
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex

_CASES = {
    "increasing": "le",
    "strictlyIncreasing": "lt",
    "decreasing": "ge",
    "strictlyDecreasing": "gt",
}


def all_different(given: Arguments) -> Expr:
    if given.count("list") > 1:
        return _different_lists(given)
    if given.count("matrix"):
        rows = given.rows(given.take("matrix"))
        lines = [*rows, *_columns(rows)]
    else:
        lines = [given.listed()]
    exempt = given.optional("except")
    if not exempt:
        return joined(Op.AND, map(given.formulas.different_numbers, lines))
    cases = (
        joined(Op.OR, (given.formulas.comparison("!=", a, b), given.terms.among(a, exempt)))
        for line in lines
        for a, b in given.formulas.pairs(line)
    )
    return joined(Op.AND, cases)


def _different_lists(given: Arguments) -> Expr:
    lists = given.lists()
    exempt = given.rows(given.take("except")) if given.count("except") else []
    if exempt and len(exempt[0]) != len(lists[0]):
        raise InputError(f"each tuple of <except> should have {len(lists[0])} values")
    cases = []
    for first, second in given.formulas.pairs(lists):
        differ = given.formulas.negation(_same(given, first, second))
        cases.append(joined(Op.OR, (differ, *(_same(given, first, row) for row in exempt))))
    return joined(Op.AND, cases)


def all_equal(given: Arguments) -> Expr:
    if given.count("list") > 1:
        return joined(Op.AND, (_same(given, *pair) for pair in itertools.pairwise(given.lists())))
    terms, exempt, among = given.listed(), given.optional("except"), given.terms.among
    if not exempt:
        return _same(given, terms[:-1], terms[1:])
    cases = (
        joined(Op.OR, (among(a, [b]), among(a, exempt), among(b, exempt)))
        for a, b in given.formulas.pairs(terms)
    )
    return joined(Op.AND, cases)


def ordered(given: Arguments) -> Expr:
    """With `<lengths>`, each term plus its length is compared with the next term."""
    if given.count("list") != 1:
        return lex(given)
    terms, sign = given.listed(), _sign(given)
    ends = terms[:-1]
    if given.count("lengths"):
        lengths = given.fitting(given.take("lengths"), len(ends))
        ends = [calculated(Op.ADD, *pair) for pair in zip(ends, lengths, strict=True)]
    pairs = zip(ends, terms[1:], strict=True)
    return joined(Op.AND, (given.formulas.comparison(sign, *pair) for pair in pairs))


def lex(given: Arguments) -> Expr:
    """In a matrix, both the rows and the columns are in order."""
    if given.count("matrix"):
        rows = given.rows(given.take("matrix"))
        chains = [rows, _columns(rows)]
    else:
        chains = [given.lists()]
    sign = _sign(given)
    pairs = (pair for chain in chains for pair in itertools.pairwise(chain))
    return joined(Op.AND, (_in_order(given, sign, *pair) for pair in pairs))


def _in_order(given: Arguments, sign: str, first: Sequence[Expr], second: Sequence[Expr]) -> Expr:
    """From the end: a place is in order strictly, or it is level and the rest is in order."""
    compare, strict = given.formulas.comparison, sign[0]
    rest = ex.number(int(sign != strict))
    for a, b in zip(reversed(first), reversed(second), strict=True):
        rest = ex.all_of((compare(strict + "=", a, b), ex.any_of((compare(strict, a, b), rest))))
    return rest


def _sign(given: Arguments) -> str:
    case = given.attributes.get("case")
    name = given.take("operator").text if case is None else _CASES.get(case, case)
    if name not in _CASES.values():
        raise InputError(f"expected one of the operators lt, le, ge and gt, found {quoted(name)}")
    return SIGNS[name]


def _same(given: Arguments, first: Sequence[Expr], second: Sequence[Expr]) -> Expr:
    return joined(Op.AND, itertools.starmap(given.terms.equals, zip(first, second, strict=True)))


def _columns(rows: Sequence[Sequence[Expr]]) -> list[list[Expr]]:
    return [list(column) for column in zip(*rows, strict=True)]
