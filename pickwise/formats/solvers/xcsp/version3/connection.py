"""The constraints that pick from a list: `element`, `minimum`, `maximum` and `channel`."""

import functools
from collections.abc import Callable, Sequence

from pickwise.errors import InputError
from pickwise.formats.draft.expressions import MIRRORED, joined
from pickwise.formats.files.text import quoted
from pickwise.formats.solvers.xcsp.version3.arguments import Arguments
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex


def element(given: Arguments) -> Expr:
    """The item at the index passes a test. Without an index, some item does."""
    passes = _item_test(given)
    if given.count("matrix"):
        return _matrix_element(given, passes)
    listed = given.take("list")
    hits = list(map(passes, given.terms.listed(listed.text)))
    return _points_at(given, listed.start(), hits) if given.count("index") else joined(Op.OR, hits)


def _item_test(given: Arguments) -> Callable[[Expr], Expr]:
    if given.count("condition"):
        condition = given.condition()
        return lambda item: condition(given.comparer(item))
    value = given.single(given.take("value"))
    return lambda item: given.terms.equals(item, value)


def _matrix_element(given: Arguments, passes: Callable[[Expr], Expr]) -> Expr:
    matrix, indices = given.take("matrix"), given.take("index")
    if indices.attributes.get("rank", "any") != "any":
        raise InputError("an index into a matrix cannot have a 'rank'")
    row, column = given.fitting(indices, 2)
    rows = [
        _at(given, column, matrix.start("startColIndex"), list(map(passes, items)))
        for items in given.rows(matrix)
    ]
    return _at(given, row, matrix.start("startRowIndex"), rows)


def _points_at(given: Arguments, start: int, hits: Sequence[Expr]) -> Expr:
    """The `<index>` names a hit: any, the first or the last, as its rank says."""
    child = given.take("index")
    index, rank = given.single(child), child.attributes.get("rank", "any")
    if rank not in ("any", "first", "last"):
        raise InputError(f"expected the rank any, first or last, found {quoted(rank)}")
    demands = [_at(given, index, start, hits)]
    if rank != "any":
        sign = "<=" if rank == "first" else ">="
        for place, hit in enumerate(hits, start):
            not_past = given.formulas.comparison(sign, index, ex.number(place))
            demands.append(given.formulas.implication(hit, not_past))
    return joined(Op.AND, demands)


def _at(given: Arguments, index: Expr, start: int, cases: Sequence[Expr]) -> Expr:
    """The index is in range and its case holds: small conjuncts, which compile apart."""
    places = [ex.number(place) for place in range(start, start + len(cases))]
    implied = (
        given.formulas.implication(given.terms.equals(index, place), case)
        for place, case in zip(places, cases, strict=True)
    )
    return joined(Op.AND, (given.terms.among(index, places), *implied))


def extremum(given: Arguments) -> Expr:
    """`minimum` or `maximum`, with a condition on its value, an index of its place, or both."""
    listed = given.take("list")
    terms = given.terms.listed(listed.text)
    if not terms:
        raise InputError(f"<{given.tag}> needs at least one term in its <list>")
    outward = ">" if given.tag == "maximum" else "<"
    compare = functools.partial(_compare_extremum, given, terms, outward)
    demands = []
    if given.count("condition") or not given.count("index"):
        demands.append(given.condition()(compare))
    if given.count("index"):
        hits = [compare(MIRRORED[outward] + "=", term) for term in terms]
        demands.append(_points_at(given, listed.start(), hits))
    return joined(Op.AND, demands)


def _compare_extremum(
    given: Arguments, terms: Sequence[Expr], outward: str, sign: str, other: Expr
) -> Expr:
    """A maximum is above what some term is above, and below what all terms are below."""
    if sign in ("==", "!="):
        bounds = (_compare_extremum(given, terms, outward, each, other) for each in ("<=", ">="))
        same = joined(Op.AND, bounds)
        return same if sign == "==" else given.formulas.negation(same)
    given.formulas.expand(len(terms))
    cases = (given.formulas.comparison(sign, term, other) for term in terms)
    return joined(Op.OR if sign[0] == outward else Op.AND, cases)


def channel(given: Arguments) -> Expr:
    """`x[i] = j` implies `y[j] = i`, with `y` as `x` if it is alone; or `x[i] = 1` at a value."""
    first, equals = given.take("list"), given.terms.equals
    ours = given.terms.listed(first.text)
    if given.count("value"):
        value = given.single(given.take("value"))
        flags = [equals(term, 1) for term in ours]
        only_there = (
            given.formulas.implication(flag, equals(value, place))
            for place, flag in enumerate(flags, first.start())
        )
        return joined(Op.AND, (_at(given, value, first.start(), flags), *only_there))
    second = given.take("list") if given.count("list") else first
    theirs = given.terms.listed(second.text)
    if len(ours) > len(theirs):
        raise InputError("the first list of <channel> is longer than the second; swap them")
    demands = (
        _at(given, term, second.start(), [equals(partner, place) for partner in theirs])
        for place, term in enumerate(ours, first.start())
    )
    return joined(Op.AND, demands)
