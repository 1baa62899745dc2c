import pytest

from pickwise.model import Table
from tests.formats import samples
from tests.formats.solvers.xcsp.instances import where
from tests.formats.support import numbers, priced, read, refusal


def version2(constraints, definitions="", domain="-1..2", limits=""):
    variables = "".join(f'<variable name="{name}" domain="D"/>' for name in "xyz")
    return f"""<instance><domains><domain name="D">{domain}</domain></domains>
        <variables>{variables}</variables>{definitions}
        <constraints {limits}>{constraints}</constraints></instance>"""


def with_relations(*relations, **settings):
    """Each is (scope, attributes, tuples)."""
    defined = "".join(
        f'<relation name="R{n}" arity="{len(scope.split())}" {attributes}>{tuples}</relation>'
        for n, (scope, attributes, tuples) in enumerate(relations)
    )
    used = "".join(
        f'<constraint scope="{r[0]}" reference="R{n}"/>' for n, r in enumerate(relations)
    )
    return version2(used, f"<relations>{defined}</relations>", **settings)


def test_domains_keep_their_order():
    assert read(samples.XCSP2).variables[0].values == ("2", "-1", "0", "1")


def test_relations():
    model = read(
        with_relations(
            ("x y", 'semantics="supports"', "0 1|1 1|\n2 -1|7 7"),
            ("z y z", 'semantics="conflicts"', "0 1 0|1 1 2"),
            ("x", 'semantics="conflicts"', ""),
        )
    )
    pairs = {(0, 1), (1, 1), (2, -1)}
    assert numbers(model) == where(lambda x, y, z: (x, y) in pairs and (z, y) != (0, 1))
    assert (model.rules[0].text, model.rules[0].location.line) == ("R0(x, y)", 4)


@pytest.mark.parametrize(
    ("body", "holds"),
    [
        ("eq(add(A,B,1),mul(C,2))", lambda a, b, c: a + b + 1 == 2 * c),
        ("gt(abs(sub(A,B)), neg(C))", lambda a, b, c: abs(a - b) > -c),
        ("eq(div(A,B),mod(C,2))", lambda a, b, c: b and int(a / b) == c - 2 * int(c / 2)),
        ("ge(min(A,B),max(C,pow(A,2)))", lambda a, b, c: min(a, b) >= max(c, a * a)),
        ("xor(lt(A,B),iff(le(B,C),ne(A,0)))", lambda a, b, c: (a < b) != ((b <= c) == (a != 0))),
        ("eq(if(or(false,not(eq(A,1))),B,C),2)", lambda a, b, c: (c if a == 1 else b) == 2),
        ("imp(in(A,set(0,2)),and(eq(dist(B,C),1),true))", lambda a, b, c: a % 2 or abs(b - c) == 1),
        ("ne(A,B,sqr(C))", lambda a, b, c: len({a, b, c * c}) == 3),
    ],
)
def test_predicates(body, holds):
    predicate = f"""<predicates><predicate name="P"><parameters>int A int B int C</parameters>
        <expression><functional>{body}</functional></expression></predicate></predicates>"""
    call = '<constraint scope="x y z" reference="P"><parameters>x y z</parameters></constraint>'
    assert numbers(read(version2(call, predicate))) == where(holds)


@pytest.mark.parametrize(
    ("name", "parameters", "holds"),
    [
        ("allDifferent", None, lambda x, y, z: len({x, y, z}) == 3),
        ("alldifferent", "[ x y 1 ]", lambda x, y, z: len({x, y, 1}) == 3),
        ("weightedSum", "[ {2 x} {-1 y} ] <gt/> 1", lambda x, y, z: 2 * x - y > 1),
        ("element", "x [ y 2 ] z", lambda x, y, z: x > 0 and (y, 2)[x - 1] == z),
        (
            "cumulative",
            "[ {x 2 <nil/> 1} {y 1 z 2} ] 2",
            lambda x, y, z: z == y + 1 and y not in (x, x + 1),
        ),
    ],
)
def test_global_constraints(name, parameters, holds):
    inside = f"<parameters>{parameters}</parameters>" if parameters else ""
    constraint = f'<constraint scope="x y z" reference="global:{name}">{inside}</constraint>'
    assert numbers(read(version2(constraint))) == where(holds)


PRICES = with_relations(
    ("x", 'semantics="soft" defaultCost="2"', "10:0|1|-4:2"),
    ("x y", 'semantics="soft" defaultCost="0"', "111:1 2 | 1 0|5:0 0|111:2 2"),
    ("y z", 'semantics="soft" defaultCost="0"', "82:"),
    limits='initialCost="1000" maximalCost="9223372036854775807"',
)


def test_a_price_file():
    model = read(version2(""), costs=[PRICES])
    alone, together = {0: 10, 1: 10, 2: -4}, {(1, 2): 111, (1, 0): 111, (2, 2): 111, (0, 0): 5}
    assert priced(model) == {
        (str(x), str(y), str(z)): (1000 + alone.get(x, 2) + together.get((x, y), 0),)
        for x, y, z in where(lambda *_: True)
    }
    (price,) = model.costs
    assert (price.name, len(price.per_value), model.rules) == ("price", 1, ())
    assert [(type(t.condition), t.amount) for t in price.conditional] == [(Table, 111), (Table, 5)]


def test_the_maximal_cost_forbids_tuples_and_totals():
    soft = [
        ("x", 'semantics="soft" defaultCost="9"', "1:0|5:1"),
        ("y", 'semantics="soft" defaultCost="4"', "infinity:-1|0|0:2"),
    ]
    model = read(with_relations(*soft, limits='maximalCost="9"'))
    assert {row[:2]: totals for row, totals in priced(model).items()} == {
        ("0", "1"): (5,),
        ("0", "2"): (1,),
        ("1", "2"): (5,),
    }


def test_a_price_file_must_fit_its_model():
    assert "there is no variable 'x'" in refusal("variable bool a;", costs=[PRICES])
    assert "'x' has no value '2'" in refusal(version2("", domain="0 1"), costs=[PRICES])
    assert "with soft relations" in refusal(version2(""), costs=[version2("")])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (version2('<constraint scope="x" reference="global:among"/>'), "'among' is not supported"),
        (version2('<constraint scope="x" reference="R"/>'), "there is no relation or predicate"),
        (with_relations(("x y", 'semantics="supports"', "1 2|1")), "'1' should have 2 values"),
        (with_relations(("x", 'semantics="soft"', "1:0|2:0")), "has two different costs"),
    ],
)
def test_what_is_refused(text, message):
    assert message in refusal(text)


def test_a_domain_may_have_names():
    hard = "x y", 'semantics="supports"', "0-0.5 oak | 7 7 | 7 pine"
    soft = "x z", 'semantics="soft"', "4: 7 oak"
    model = read(with_relations(hard, soft, domain="0-0.5 oak 7"))
    assert model.variables[0].values == ("0-0.5", "oak", "7")
    assert priced(model) == {
        (x, y, z): (4 * ((x, z) == ("7", "oak")),)
        for x, y in [("0-0.5", "oak"), ("7", "7")]
        for z in model.variables[2].values
    }


DIFFERENT = '<constraint scope="x y" reference="global:allDifferent"/>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (version2("", domain="1-5"), "expected a whole number, found '1-5'"),
        (version2("", domain="1, 2"), "expected a whole number, found '1,'"),
        (version2(DIFFERENT, domain="a b"), "the values of 'x' are names"),
        (with_relations(("x", 'semantics="supports"', "0|l")), "'x' has no value 'l'"),
        (version2(f"</constraints><constraints>{DIFFERENT}"), "more than one <constraints>"),
    ],
    ids=lambda value: value[-30:],
)
def test_what_would_be_misread_is_refused(text, message):
    assert message in refusal(text)
