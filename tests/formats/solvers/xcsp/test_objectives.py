import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.errors import LimitError
from tests.formats.solvers.xcsp.instances import version3
from tests.formats.support import priced, read, refusal

VALUES = (-7, 0, 2, 9)


def instance(objectives):
    array = f'<array id="x" size="[3]">{" ".join(map(str, VALUES))}</array>'
    return version3("", array, f"<objectives>{objectives}</objectives>")


def check(objectives, totals):
    expected = {}
    for row in itertools.product(VALUES, repeat=3):
        try:
            expected[tuple(map(str, row))] = totals(*row)
        except ZeroDivisionError:
            continue
    assert priced(read(instance(objectives))) == expected


OPERATORS = {
    "add": lambda a, b: a + b,
    "sub": lambda a, b: a - b,
    "mul": lambda a, b: a * b,
    "div": lambda a, b: int(a / b),
    "mod": lambda a, b: a - b * int(a / b),
    "dist": lambda a, b: abs(a - b),
    "min": min,
    "max": max,
    "lt": lambda a, b: int(a < b),
    "eq": lambda a, b: int(a == b),
}
LEAVES = st.sampled_from(
    [(f"x[{n}]", lambda *x, n=n: x[n]) for n in range(3)]
    + [(str(n), lambda *x, n=n: n) for n in (-3, 0, 2)]
)


def call(name, left, right):
    return f"{name}({left[0]}, {right[0]})", lambda *x: OPERATORS[name](left[1](*x), right[1](*x))


def calls(operands):
    return st.builds(call, st.sampled_from(list(OPERATORS)), operands, operands)


@given(calls(st.recursive(LEAVES, calls, max_leaves=3)))
def test_the_total_is_the_value_of_any_expression(expression):
    text, value = expression
    check(f"<minimize>{text}</minimize>", lambda *x: (value(*x),))


@pytest.mark.parametrize(
    ("kind", "totals"),
    [
        ("sum", lambda terms: (sum(terms),)),
        ("product", lambda terms: (math.prod(terms),)),
        ("minimum", lambda terms: (min(terms),)),
        ("maximum", lambda terms: (max(terms),)),
        ("nValues", lambda terms: (len(set(terms)),)),
        ("lex", tuple),
    ],
)
def test_each_type_with_and_without_coefficients(kind, totals):
    check(f'<minimize type="{kind}"> x[] </minimize>', lambda *x: totals(x))
    weighted = "<list>x[0] gt(x[1],x[2]) x[2]</list><coeffs>-1 7 x[1]</coeffs>"
    check(
        f'<minimize type="{kind}">{weighted}</minimize>',
        lambda a, b, c: totals([-a, 7 * (b > c), b * c]),
    )


def test_what_is_to_be_maximized_keeps_its_sign_with_a_warning(caplog):
    check("<minimize>x[0]</minimize><maximize>add(x[1],3)</maximize>", lambda a, b, c: (a, b + 3))
    (warning,) = caplog.messages
    assert "'objective2' is to be maximized" in warning


def test_terms_of_one_variable_need_no_conditional_amounts():
    (cost,) = read(instance("<minimize>sub(mul(3,add(sqr(x[0]),x[1])),4)</minimize>")).costs
    assert (cost.base, len(cost.per_value), cost.conditional) == (-4, 2, ())


def test_what_is_refused():
    assert "no type of objective 'mean'" in refusal(instance('<minimize type="mean">1</minimize>'))
    tower = "sqr(" * 60 + "x[0]" + ")" * 60
    assert "digits" in refusal(instance(f"<minimize>{tower}</minimize>"), error=LimitError)
