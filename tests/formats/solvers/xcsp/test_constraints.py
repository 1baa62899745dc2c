"""Each form of each XCSP3 constraint, against its definition in plain Python."""

import itertools
import operator
import re

import pytest

from pickwise import compile_model
from tests.formats.solvers.xcsp.instances import version3
from tests.formats.support import numbers, products, read, refusal

DOMAINS = [(0, 1, 2, 3), (2, 0, 1), (-1, 0, 1, 2), (1, 3, 0, 2)]
VARIABLES = '<array id="x" size="[4]">{}</array>'.format(
    "".join(f'<domain for="x[{n}]">{" ".join(map(str, d))}</domain>' for n, d in enumerate(DOMAINS))
)
ORDERS = {name: getattr(operator, name) for name in ("lt", "le", "ge", "gt")}
CONDITIONS = {
    **{
        f"({name},{word})": lambda n, d, name=name, word=word: getattr(operator, name)(
            n, 2 if word == "2" else d
        )
        for name in (*ORDERS, "eq", "ne")
        for word in ("2", "d")
    },
    "(in,1..2)": lambda n, d: n in (1, 2),
    "( notin, {0, 2} )": lambda n, d: n not in (0, 2),
    "(in,set(0,2))": lambda n, d: n in (0, 2),
}


def xml(short):
    """`tag | child: text | ...`, where a to d stand for the four variables."""
    short = re.sub(r"\b[a-d]\b", lambda m: f"x[{'abcd'.index(m[0])}]", short)
    head, *children = (part.strip() for part in short.split("|"))
    inside = ""
    for child in children:
        opener, colon, text = child.partition(":")
        inside += f"<{opener}>{text}</{opener.split()[0]}>" if colon else child
    return f"<{head}>{inside}</{head.split()[0]}>"


def check(short, holds):
    expected = {row for row in itertools.product(*DOMAINS) if holds(*row)}
    model = read(version3(xml(short), VARIABLES))
    assert numbers(model) == expected, short
    return model, expected


def item(items, index, start=0):
    return dict(enumerate(items, start)).get(index)


def places(items, wanted, start=0):
    return [at for at, each in enumerate(items, start) if each == wanted]


def spelled(*row):
    return "".join("-" if n < 0 else str(n) for n in row)


FORMS = {
    "instantiation | list: x[] | values: 1x2 * 3": lambda a, b, c, d: (a, b, d) == (1, 1, 3),
    "clause | a not(b)": lambda a, b, c, d: a or not b,
    "allEqual | x[0..1] add(c, 1)": lambda a, b, c, d: a == b == c + 1,
    "allEqual | list: x[] | except: 0": lambda *x: len(set(x) - {0}) < 2,
    "allEqual | list: a b | list: c d": lambda a, b, c, d: (a, b) == (c, d),
    "allDifferent | list: a b | list: c d | list: b a": lambda a, b, c, d: (
        len({(a, b), (c, d), (b, a)}) == 3
    ),
    "allDifferent | list: a b | list: c d | except: (0,0)(1,2)": lambda a, b, c, d: (
        (a, b) != (c, d) or (a, b) in [(0, 0), (1, 2)]
    ),
    "allDifferent | matrix: (a,b) (c,d) | except: 1": lambda a, b, c, d: all(
        p != q or p == 1 for p, q in [(a, b), (c, d), (a, c), (b, d)]
    ),
    'ordered case="strictlyDecreasing" | a b c': lambda a, b, c, d: a > b > c,
    "ordered | list: c b a | lengths: 1 d | operator: le": lambda a, b, c, d: c < b <= a - d,
    "lex | list: x[0..2] | list: 1 2 0 | operator: lt": lambda a, b, c, d: (a, b, c) < (1, 2, 0),
    "count | list: a b c | values: d 0 | condition: (eq,2)": lambda *x: (
        sum(n in (x[3], 0) for n in x[:3]) == 2
    ),
    "count | list: gt(a,b) add(c,d) | values: 1 | condition: (ge,1)": lambda a, b, c, d: (
        a > b or c + d == 1
    ),
    "nValues | list: x[] | except: 0 1 | condition: (eq,2)": lambda *x: len(set(x) - {0, 1}) == 2,
    "nValues | list: a add(b,c) 2 | except: 0 | condition: (eq,d)": lambda a, b, c, d: (
        len({a, b + c, 2} - {0}) == d
    ),
    "cardinality | list: a b c | values: 0 1 2 | occurs: 0..1x2 d": lambda *x: (
        x[:3].count(0) < 2 and x[:3].count(1) < 2 and x[:3].count(2) == x[3]
    ),
    'cardinality | list: a b c | values closed="true": 0 d | occurs: 1 1..2': lambda *x: (
        x[:3].count(0) == 1 and x[:3].count(x[3]) in (1, 2) and set(x[:3]) <= {0, x[3]}
    ),
    "element | list: a b c | value: d": lambda a, b, c, d: d in (a, b, c),
    "element | list: 2 0 2 | index: c | value: a": lambda a, b, c, d: item((2, 0, 2), c) == a,
    'element | list startIndex="1": a b | index: d | value: c': lambda a, b, c, d: (
        item((a, b), d, 1) == c
    ),
    'element | list: a b c | index rank="first": d | value: 1': lambda *x: (
        places(x[:3], 1)[:1] == [x[3]]
    ),
    'element | list startIndex="1": a b c | index rank="last": d | value: 1': lambda *x: (
        places(x[:3], 1, 1)[-1:] == [x[3]]
    ),
    "element | matrix: (1,2,0)(0,a,3) | index: b c | value: d": lambda a, b, c, d: (
        item(item([(1, 2, 0), (0, a, 3)], b) or (), c) == d
    ),
    'element | matrix startRowIndex="1" startColIndex="-1": (1,2)(0,a) | index: b c '
    "| condition: (eq,d)": lambda a, b, c, d: item(item([(1, 2), (0, a)], b, 1) or (), c, -1) == d,
    "minimum | list: a b c | index: d": lambda *x: x[3] in places(x[:3], min(x[:3])),
    'maximum | list startIndex="1": a b c | index rank="first": d | condition: (le,2)': lambda *x: (
        places(x[:3], max(x[:3]), 1)[0] == x[3] and max(x[:3]) <= 2
    ),
    "channel | x[]": lambda *x: all(item(x, j) == i for i, j in enumerate(x)),
    'channel | list startIndex="1": b a d': lambda a, b, c, d: all(
        item((b, a, d), j, 1) == i for i, j in enumerate((b, a, d), 1)
    ),
    'channel | list: a b | list startIndex="1": c d': lambda *x: x in [(1, 2, 0, 1), (2, 1, 1, 0)],
    "channel | list: a | list: b c d": lambda a, b, c, d: item((b, c, d), a) == 0,
    'channel | list startIndex="1": a b c | value: d': lambda *x: places(x[:3], 1, 1) == [x[3]],
    "regular | list: x[] | transitions: (p,0,p)(p,1,q) (q, 1, q)(q,2,r)(r,0,r) | start: p "
    "| final: q r": lambda *x: re.fullmatch("0*1+(20*)?", spelled(*x)),
    "regular | list: a b c d a | transitions: (p,0..3,p)(p,1,q)(q,{0,-1},r)(r,0,r)(r,1,r) "
    "| start: p | final: r": lambda *x: re.fullmatch("[0-3]*1[0-][01]*", spelled(*x, x[0])),
    "mdd | list: a b c | transitions: (n,2,o)(r,0,m)(r,1,n)(r,3,n)(m,2,o)(n,0,p)(o,0,t)(p,-1,t)"
    "(p,9,t)": lambda *x: re.match("[013]20|[13]0-", spelled(*x)),
    "slide | list: x[] | intension: le(add(%0,%1),%2)": lambda a, b, c, d: a + b <= c <= d - b,
    'slide | list offset="2": x[] | intension: lt(%0,%1)': lambda a, b, c, d: a < b and c < d,
    'slide circular="true" | list: a b c | intension: ne(%0,%1)': lambda *x: len(set(x[:3])) == 3,
    "group | <count><list>%...</list><values>%0</values><condition>(eq,%1)</condition></count> "
    "| args: 1 d x[0..1] add(c, 1)": lambda a, b, c, d: (a, b, c + 1).count(1) == d,
}


@pytest.mark.parametrize("short", FORMS, ids=lambda short: short[:60])
def test_each_form_reads_and_compiles_to_its_definition(short):
    model, expected = check(short, FORMS[short])
    assert compile_model(model).count() == len(expected) > 0


@pytest.mark.parametrize("condition", CONDITIONS)
def test_each_condition_on_each_subject(condition):
    subjects = {
        "sum | list: a b c | coeffs: 1 -1 2": lambda a, b, c: a - b + 2 * c,
        "count | list: a b c | values: 0 2": lambda *x: x.count(0) + x.count(2),
        "nValues | list: a b c": lambda *x: len(set(x)),
        "minimum | list: a b add(c,1)": lambda a, b, c: min(a, b, c + 1),
        "maximum | list: a b c": max,
        "element | list: a 1 c | index: b": lambda a, b, c: (a, 1, c)[b],
    }
    for short, subject in subjects.items():
        check(
            f"{short} | condition: {condition}",
            lambda a, b, c, d, subject=subject: CONDITIONS[condition](subject(a, b, c), d),
        )


@pytest.mark.parametrize("name", ORDERS)
def test_each_order(name):
    before = ORDERS[name]
    check(
        f"ordered | list: a b c | operator: {name}",
        lambda a, b, c, d: before(a, b) and before(b, c),
    )
    check(
        f"lex | list: a b | list: c d | list: b a | operator: {name}",
        lambda a, b, c, d: before((a, b), (c, d)) and before((c, d), (b, a)),
    )
    check(
        f"lex | matrix: (a,b)(c,d) | operator: {name}",
        lambda a, b, c, d: before((a, b), (c, d)) and before((a, c), (b, d)),
    )


@pytest.mark.parametrize(
    ("short", "expected"),
    [
        ("instantiation | list: p q | values: oak ash", {"oak ash"}),
        ("allEqual | p q", {"oak oak"}),
        ("count | list: p q | values: oak | condition: (eq,1)", {"elm oak", "oak ash"}),
        ("nValues | list: p q | condition: (eq,1)", {"oak oak"}),
        ("mdd | list: p q | transitions: (r,elm,n)(n,ash,t)(n,elm,t)", {"elm ash"}),
    ],
)
def test_symbolic_variables(short, expected):
    variables = '<var id="p" type="symbolic">elm oak</var><var id="q" type="symbolic">oak ash</var>'
    assert set(map(" ".join, products(read(version3(xml(short), variables))))) == expected


def test_an_automaton_over_a_long_list_stays_small():
    no_two_ones = "regular | list: x[] | transitions: (p,0,p)(p,1,q)(q,0,p) | start: p | final: p q"
    model = read(version3(xml(no_two_ones), '<array id="x" size="[90]"> 0 1 </array>'))
    count, following = 1, 2
    for _ in range(90):
        count, following = following, count + following
    assert compile_model(model).count() == count


@pytest.mark.parametrize(
    ("short", "message"),
    [
        ("count | list: a | values: 1", "2:22: <count> needs a <condition>"),
        ("sum | list: a | index: b | condition: (eq,1)", "takes no further <index>"),
        ("nValues | list: a | list: b | condition: (eq,1)", "takes no further <list>"),
        ("element | list: a | value: 1 | condition: (eq,1)", "takes no further <value>"),
        ('element | list: a | index rank="best": b | value: 1', "found 'best'"),
        ("instantiation | list: a b | values: 1", "1 values do not fit a list of 2"),
        ("ordered | list: a b | operator: eq", "operators lt, le, ge and gt, found 'eq'"),
        ("ordered | list: a b | lengths: 1 1 | operator: le", "<lengths> should list 1"),
        ("lex | list: a b | list: c | operator: le", "<list> should list 2"),
        ("lex | matrix: (a,b)(c) | operator: le", "the same length"),
        ("lex | matrix: (a,b) c d | operator: le", "expected rows"),
        ("cardinality | list: a | values: 1 2 | occurs: 1", "<occurs> should list 2"),
        ("maximum | list: | condition: (eq,1)", "at least one term"),
        ("channel | list: a b | list: c", "longer than the second"),
        ("regular | list: a | transitions: (p,0) | start: p | final: p", "expected a transition"),
        ("regular | list: a | transitions: (p,0,p) | start: q | final: p", "<start> must name"),
        ("mdd | list: a | transitions: (r,0,t)(s,1,t)", "one root and one terminal"),
        ("mdd | list: a b | transitions: (r,0,t)", "must have 2 steps"),
        ('slide circular="true" | list: x[] | intension: eq(%0,%2)', "for pairs only"),
    ],
)
def test_what_is_refused(short, message):
    assert message in refusal(version3(xml(short), VARIABLES))
