import pytest

from tests.formats.solvers.xcsp.instances import version3, where
from tests.formats.support import numbers, priced, products, read, refusal


@pytest.mark.parametrize(
    ("constraints", "holds"),
    [
        ("<intension><function> lt(x[0], x[2]) </function></intension>", lambda a, b, c: a < c),
        (
            "<extension><list>x[1]</list><conflicts> -1 1..2 </conflicts></extension>",
            lambda a, b, c: b == 0,
        ),
        (
            "<extension><list>x[]</list><supports>(0,*,1) (2, 2,2)</supports></extension>",
            lambda a, b, c: (a, c) == (0, 1) or a == b == c == 2,
        ),
        (
            "<block><group><intension> le(add(%0,%2),%1) </intension>"
            "<args> x[0..1] 1 </args><args> x[1] x[2] 0 </args></group></block>",
            lambda a, b, c: a < b <= c,
        ),
        (
            "<group><sum><list> %... </list><condition>(eq,%0)</condition></sum>"
            "<args> x[] </args></group>",
            lambda a, b, c: a == b + c,
        ),
        (
            "<group><intension>eq(%...)</intension><args>x[]</args></group>",
            lambda a, b, c: a == b == c,
        ),
        (
            "<sum><list>x[]</list><coeffs>2x2 x[0]</coeffs><condition>(in,1..3)</condition></sum>",
            lambda a, b, c: 1 <= 2 * a + 2 * b + a * c <= 3,
        ),
        ("<allDifferent> x[0] add(x[1], 1) </allDifferent>", lambda a, b, c: a != b + 1),
        (
            "<allDifferent><list> x[] </list><except> 0 </except></allDifferent>",
            lambda *row: all(row.count(n) < 2 for n in (-1, 1, 2)),
        ),
    ],
)
def test_constraints(constraints, holds):
    assert numbers(read(version3(constraints))) == where(holds)


def test_arrays():
    variables = """<array id="m" size="[2][2]"><domain for="m[0][]"> 1 2 </domain>
        <domain for="others"> 1..3 </domain></array><var id="a"> 5 </var><var id="b" as="a"/>"""
    model = read(version3("<allDifferent><matrix> m[][] </matrix></allDifferent>", variables))
    assert [v.name for v in model.variables] == [
        "m[0][0]",
        "m[0][1]",
        "m[1][0]",
        "m[1][1]",
        "a",
        "b",
    ]
    lower = {row[2:] for row in numbers(model) if row[0] == 1}
    assert lower == {(2, 1, 5, 5), (2, 3, 5, 5), (3, 1, 5, 5)}


def test_symbols():
    variables = '<var id="p" type="symbolic"> a b c </var><var id="q" type="symbolic"> c b </var>'
    table = "<extension><list>p q</list><conflicts>(a,c)</conflicts></extension>"
    model = read(version3(f"{table}<intension>or(eq(p,q),eq(p,a))</intension>", variables))
    assert products(model) == {("a", "b"), ("b", "b"), ("c", "c")}


def test_an_objective_is_a_cost():
    goal = '<minimize type="sum"><list>x[0..1]</list><coeffs>3 -1</coeffs></minimize>'
    model = read(version3("", more=f"<objectives>{goal}</objectives>"))
    assert priced(model)["2", "1", "0"] == (5,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (version3("<circuit> x[] </circuit>"), "2:22: the constraint <circuit> is not supported"),
        (version3('<intension reifiedBy="b">x[0]</intension>'), "'reifiedBy' is not supported"),
        (version3("<allDifferent> x[1..3] </allDifferent>"), "'x' has no index 1..3"),
        (version3("<intension>card(x[0])</intension>"), "the operator 'card' is not supported"),
        (version3("", '<var id="x"> 0..+infinity </var>'), "a domain must be finite"),
        (version3("", '<array id="x" size="[2]" startIndex="1">0 1</array>'), "'startIndex'"),
        (version3('<extension><list>x[0]</list><conflicts as="t"/></extension>'), "with 'as'"),
        (version3("<extension><list/><supports/></extension>"), "at least one variable"),
        (version3('<block reifiedBy="x[0]"/>'), "'reifiedBy' is not supported"),
        (version3("<group><clause>%0</clause><clause>1</clause></group>"), "then only <args>"),
        (version3("", '<var id="a">1</var></variables><variables>'), "more than one <variables>"),
    ],
    ids=lambda value: value[-30:],
)
def test_what_is_refused(text, message):
    assert message in refusal(text)


def test_a_cell_without_a_domain_is_no_variable_and_one_without_a_constraint_is_free():
    array = '<array id="x" size="[4]"><domain for="x[0] x[2..3]"> 0 1 </domain></array>'
    model = read(version3("<allEqual> x[0..2] </allEqual>", array))
    assert [v.name for v in model.variables] == ["x[0]", "x[2]", "x[3]"]
    assert numbers(model) == {(a, a, free) for a in (0, 1) for free in (0, 1)}
