"""The language as CLab has it."""

import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.model import Op, Table
from tests.formats import samples
from tests.formats.support import numbers, products, read, refusal

PRINTER = """\
// Description: A printer
TYPE
  user {Visitor, Employee}; paper {A3, A4, A5}; printer {Simple, Advanced}; ink {Color, Black};
Variable
  user User; paper Papersize; printer Printer; ink Ink;
rule
  ((Printer == Simple) >> (Papersize != A3));
  ((Printer == Simple) >> (Ink == Black));
  ((Papersize == A3) >> (Ink == Black));
  ((User == Visitor) >> (Printer == Simple));
"""

LEVELS = [
    ["||", "|"],
    ["&&", "&"],
    ["==", "!="],
    ["<", "<=", ">", ">="],
    [">>"],
    ["+", "-"],
    [*"*/%"],
]


def in_c(sign, a, b):
    if sign in "/%":
        return int(a / b) if sign == "/" else a - b * int(a / b)
    logic = {"|": bool(a or b), "&": bool(a and b), ">>": bool(not a or b)}
    results = {"==": a == b, "!=": a != b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b}
    results |= {"+": a + b, "-": a - b, "*": a * b, "||": logic["|"], "&&": logic["&"], **logic}
    return int(results[sign])


def random_formula(rng, depth):
    """Text with as few brackets as C allows, its level of precedence, and its value."""
    if depth == 0 or rng.random() < 0.15:
        word = rng.choice(["x", "y", "b", "0", "1", "2"])
        return word, 9, lambda values: values[word] if word in values else int(word)
    left, left_level, first = random_formula(rng, depth - 1)
    if rng.random() < 0.2:
        sign = rng.choice("!-")
        text = sign + (left if left_level >= 8 else f"({left})")
        return text, 8, lambda values: -first(values) if sign == "-" else int(not first(values))
    right, right_level, second = random_formula(rng, depth - 1)
    level = rng.randrange(len(LEVELS))
    sign = rng.choice(LEVELS[level])
    left = left if left_level >= level else f"({left})"
    right = right if right_level > level else f"({right})"
    return f"{left} {sign} {right}", level, lambda v: in_c(sign, first(v), second(v))


@given(st.integers(0, 2**32))
def test_expressions_mean_what_they_do_in_c(seed):
    rng = random.Random(seed)
    for _ in range(5):
        text, _, value = random_formula(rng, 4)

        def holds(x, y, b, value=value):
            try:
                return value({"x": x, "y": y, "b": b})
            except ZeroDivisionError:
                return False

        model = read(f"type t [-2..2]; variable t x, y; bool b; rule {text};")
        everything = itertools.product(range(-2, 3), range(-2, 3), (0, 1))
        assert numbers(model) == {row for row in everything if holds(*row)}, text


def test_the_printer_of_the_thesis():
    model = read(PRINTER)
    assert len(products(model)) == 9
    assert model.display.description == "A printer"
    assert model.rules[1].text == "((Printer == Simple) >> (Ink == Black))"
    assert str(model.rules[1].location) == "model:8:3"


def test_implication_binds_like_a_shift():
    assert numbers(read("variable bool a, b, c; rule a && b >> c;")) == {
        (1, 0, 0),
        (1, 0, 1),
        (1, 1, 1),
    }


@pytest.mark.parametrize("text", ["variable rule", "type variable rule", "type\nvariable\nrule\n"])
def test_sections_may_be_empty(text):
    assert products(read(text)) == {()}


def test_odd_names():
    model = read(
        """type t {4x4, "two words", a', 007}; u {a'}; variable t x', "my ""y""\"; u 1st;
        rule x' == 4x4 || x' == 007; "two words" == "my ""y""\"; 1st == a';"""
    )
    assert [v.name for v in model.variables] == ["x'", 'my "y"', "1st"]
    assert products(model) == {("4x4", "two words", "a'"), ("007", "two words", "a'")}


def test_a_value_goes_before_a_variable_of_the_same_name():
    model = read("type t {a, b}; variable t a, b; rule a == b; a == b && b == a;")
    assert products(model) == {("b", "a")}


@pytest.mark.parametrize(
    "word",
    [
        "cost",
        "include",
        "product",
        "section",
        "if",
        "then",
        "else",
        "in",
        "not",
        "allow",
        "forbid",
        "from",
        "total",
        "base",
        "when",
        "true",
        "default",
        "hidden",
        "all_different",
        "Type",
        "Rule",
    ],
)
def test_newer_keywords_are_still_good_names(word):
    model = read(
        f"variable bool {word}, b; rule {word} || b; b >> {word}; {word} - 1 == 0; {word};"
    )
    assert numbers(model) == {(1, 0), (1, 1)}
    model = read(f"type {word} {{{word}, b}}; variable {word} x, y; rule x == {word}; y != {word};")
    assert products(model) == {(word, "b")}


@pytest.mark.parametrize(
    "rule",
    [
        " || ".join(["a"] * 6000),
        "(" * 6000 + "a" + ")" * 6000,
        "(b && !b || " * 6000 + "a" + ")" * 6000,
        "!" * 6000 + "a",
        " + ".join(["a"] * 6000) + " > 0",
        "!a => " * 6000 + "a",
    ],
    ids=["long", "bracketed", "nested", "negated", "sum", "implications"],
)
def test_large_rules_do_not_overflow_the_stack(rule):
    assert numbers(read(f"variable bool a, b; rule {rule};")) == {(1, 0), (1, 1)}


def test_an_implication_becomes_a_flat_clause():
    (rule,) = read("variable bool a, b, c, d; rule a && !b => (c || d);").rules
    assert rule.condition.op is Op.OR
    assert [(atom.number, *atom.positions) for atom in rule.condition.args] == [
        (0, 0),
        (1, 1),
        (2, 1),
        (3, 1),
    ]


def test_a_long_list_of_combinations_becomes_a_table():
    rows = {(x, (x * x) % 7) for x in range(12)}
    rule = " || ".join(f"((x == {x}) && (y == {y}))" for x, y in rows)
    model = read(f"type t [0..12]; variable t x, y; rule {rule};")
    assert isinstance(model.rules[0].condition, Table)
    assert numbers(model) == rows


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("colour == blak;", "2:11: 'colour' has no value 'blak'; did you mean 'black'?"),
        ("color == black;", "2:1: there is no variable 'color'; did you mean 'colour'?"),
        ("colour == red >> n == 1;", "2:11: 'red' is a value, not a variable; '>>' binds more"),
        ("colour + 1;", "2:1: 'colour' is neither a number nor true or false"),
        ("n = 1;", "2:3: expected '==' to compare, found '='"),
        ("(n == 1;", "2:1: the ')' that belongs to this is missing"),
        ("n == 1);", "2:7: this ')' closes nothing"),
        ("n == 1\nn == 2;", "3:1: expected an operator or ';', found 'n'"),
        ("n == ;", "2:6: expected a name, a number or '(', found ';'"),
        ("n == 1", "2:7: expected ';', found the end of the text"),
        ('colour == "red;', "2:11: this quotation mark is not closed on its line"),
        ("n /* one", "2:3: this comment is never closed"),
        ("variable Color c;", "2:10: there is no type 'Color'; did you mean 'Colour'?"),
        ("variable bool n;", "2:15: 'n' is declared twice"),
        ("type t {a, a};", "2:12: the value 'a' is listed twice"),
        ("type t [3..1];", "2:8: the range is empty; did you mean [1..3]?"),
    ],
)
def test_a_mistake_gives_its_place_and_cause(rule, message):
    text = f"type Colour {{black, red}}; N [0..3]; variable Colour colour; N n; rule\n{rule}"
    assert f"model:{message}" in refusal(text)


def test_the_xml_form():
    model = read(samples.CLAB_XML)
    cups = [("small", "false"), ("größer", "false"), ("größer", "true")]
    assert products(model) == {(size, shots, milk) for size, milk in cups for shots in "12"}
    assert model.display.description == "Café"
    assert (model.rules[0].text, model.rules[0].location.line) == ("(size == small) >> !milk", 14)


def test_the_xml_form_nests_deeply():
    rule = "<not>" * 6001 + "<id>a</id>" + "</not>" * 6001
    variable = '<variable><varDecl varType="bool"><varName>a</varName></varDecl></variable>'
    assert numbers(read(f"<cp>{variable}<rule><ruleDecl>{rule}</ruleDecl></rule></cp>")) == {(0,)}


def test_mistakes_in_the_xml_form():
    misspelt = samples.CLAB_XML.replace("<id>milk", "<id>mlk")
    assert "17:19: there is no variable 'mlk'; did you mean 'milk'?" in refusal(misspelt)
    assert "there is no operator '^'" in refusal(samples.CLAB_XML.replace("&lt;", "^"))
