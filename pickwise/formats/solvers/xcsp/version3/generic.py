"""The constraints that spell out what they allow: by formula, by table or as a clause."""

from pickwise.errors import InputError
from pickwise.formats.draft.expressions import joined
from pickwise.formats.solvers.xcsp.tuples import parse_tuples, spans, table_of
from pickwise.formats.solvers.xcsp.version3.arguments import Arguments
from pickwise.model import Condition, Expr, Op

_TESTS_PER_TERM = 100  # testing a number against a range takes time, but no memory


def intension(given: Arguments) -> Expr:
    return given.terms.expression(given.take("function").text)


def extension(given: Arguments) -> Condition:
    draft = given.terms.draft
    scope = [draft.index_of(name) for name in given.terms.words(given.take("list").text)]
    if not scope:
        raise InputError("<extension> needs at least one variable in its <list>")
    allowed = not given.count("conflicts")
    rows = given.take("supports" if allowed else "conflicts").text
    if len(scope) > 1 or "(" in rows:
        tuples = given.terms.tuples(rows.replace(",", " ").replace("(", " "), ")", len(scope))
    elif draft.variables[scope[0]].kind == "enumeration":
        tuples = parse_tuples(" ".join(rows.split()), " ", 1)
    else:
        ranges, numbers = spans(rows), draft.variables[scope[0]].numbers
        given.formulas.expand(len(ranges) * len(numbers) // _TESTS_PER_TERM)
        inside = (any(low <= n <= high for low, high in ranges) for n in numbers)
        return given.formulas.atom(scope[0], (at for at, x in enumerate(inside) if x == allowed))
    return table_of(draft, scope, tuples, allowed)


def instantiation(given: Arguments) -> Expr:
    """A star leaves its variable open."""
    variables, values = given.listed(), given.terms.words(given.take("values").text)
    if len(values) != len(variables):
        raise InputError(f"{len(values)} values do not fit a list of {len(variables)}")
    fixed = ((x, word) for x, word in zip(variables, values, strict=True) if word != "*")
    return joined(Op.AND, (given.terms.equals(x, given.terms.expression(w)) for x, w in fixed))


def clause(given: Arguments) -> Expr:
    return joined(Op.OR, given.listed())
