"""The constraints that add up or count: `sum`, `count`, `nValues` and `cardinality`."""

from collections import defaultdict
from collections.abc import Sequence

from pickwise.errors import InputError
from pickwise.formats.draft.expressions import joined
from pickwise.formats.solvers.xcsp.version3.arguments import Arguments
from pickwise.model import Expr, Op


def weighted_sum(given: Arguments) -> Expr:
    return given.meets(joined(Op.ADD, given.weighted()))


def count(given: Arguments) -> Expr:
    return given.meets(_occurrences(given, given.listed(), given.listed("values")))


def n_values(given: Arguments) -> Expr:
    return given.meets(distinct_count(given, given.listed(), given.optional("except")))


def cardinality(given: Arguments) -> Expr:
    """Each value occurs as often as a number, a variable or a range says."""
    terms, listed = given.listed(), given.take("values")
    values, occurs = given.terms.listed(listed.text), given.terms.words(given.take("occurs").text)
    if len(occurs) != len(values):
        raise InputError(f"<occurs> should list {len(values)} here, but lists {len(occurs)}")
    demands = [
        given.inside(word, given.comparer(_occurrences(given, terms, [value])))
        for value, word in zip(values, occurs, strict=True)
    ]
    if listed.attributes.get("closed", "").lower() in ("true", "1"):
        demands += (given.terms.among(term, values) for term in terms)
    return joined(Op.AND, demands)


def _occurrences(given: Arguments, terms: Sequence[Expr], values: Sequence[Expr]) -> Expr:
    return joined(Op.ADD, (given.terms.among(term, values) for term in terms))


def distinct_count(given: Arguments, terms: Sequence[Expr], exempt: Sequence[Expr] = ()) -> Expr:
    """How many different values the terms take, apart from the exempt ones."""
    if any(t.op is not Op.VALUE for t in terms) or any(e.op is not Op.NUMBER for e in exempt):
        repeats = (given.terms.among(t, [*exempt, *terms[:at]]) for at, t in enumerate(terms))
        return joined(Op.ADD, map(given.formulas.negation, repeats))
    takers = defaultdict(list)  # plain variables need no comparisons with each other
    for term in terms:
        for number in given.terms.draft.variables[term.number].numbers:
            takers[number].append(given.terms.equals(term, number))
    for value in exempt:
        takers.pop(value.number, None)
    return joined(Op.ADD, (joined(Op.OR, atoms) for atoms in takers.values()))
