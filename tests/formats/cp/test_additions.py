"""What Pickwise adds to CP."""

import itertools
from decimal import Decimal

import pytest
from hypothesis import given

from pickwise.errors import LimitError
from pickwise.formats import read_model
from pickwise.model import Display, Expr, Op
from pickwise.model import expressions as ex
from pickwise.model.rules import holds
from pickwise.model.total import total_of
from tests.formats import samples
from tests.formats.support import numbers, priced, products, read, refusal
from tests.support import brute_force, random_models

COLOURS = "variable {red, green, blue} a, b; {blue, red, white} c; rule "


@pytest.mark.parametrize(
    ("rule", "holds"),
    [
        ("x in {0, 2}", lambda x, y, z: x in (0, 2)),
        ("x + y not in [1..z] || x in {y, z}", lambda x, y, z: not 1 <= x + y <= z or x in (y, z)),
        ("all_different(x, y, z)", lambda x, y, z: len({x, y, z}) == 3),
        ("all_different(x + 1, y, 2)", lambda x, y, z: len({x + 1, y, 2}) == 3),
        ("all_equal(x, y, z)", lambda x, y, z: x == y == z),
        ("at_least(2, x, y > 1, z == 0)", lambda x, y, z: bool(x) + (y > 1) + (z == 0) >= 2),
        ("at_most(1, x, y, z)", lambda x, y, z: bool(x) + bool(y) + bool(z) <= 1),
        ("exactly(z, x == 1, y == 1)", lambda x, y, z: (x == 1) + (y == 1) == z),
        ("if x == 1 then y == 2 else z == 0", lambda x, y, z: y == 2 if x == 1 else z == 0),
        ("if x then y == 2 && z", lambda x, y, z: not x or (y == 2 and z)),
        ("if x then if y then z else !z", lambda x, y, z: not x or bool(y) == bool(z)),
        (
            "(if x then 1 else if y then 2 else 0) == z",
            lambda x, y, z: (1 if x else 2 * bool(y)) == z,
        ),
        ("x == 1 => y == 1 => z == 1", lambda x, y, z: x != 1 or y != 1 or z == 1),
        ("x == 1 || y <=> z", lambda x, y, z: bool(x == 1 or y) == bool(z)),
        ("x * 0.5 + y / 4.0 >= 0.75", lambda x, y, z: x / 2 + y / 4 >= 0.75),
        ("1.0 * x / (y - 1) < -0.5", lambda x, y, z: y != 1 and x / (y - 1) < -0.5),
        ("(if x then 0.5 else 2) * y == 1 && true", lambda x, y, z: x and y == 2),
    ],
)
def test_operators_and_functions(rule, holds):
    model = read(f"variable [0..2] x, y, z; rule {rule};")
    assert numbers(model) == {row for row in itertools.product(range(3), repeat=3) if holds(*row)}


@pytest.mark.parametrize(
    ("rule", "holds"),
    [
        ("a == b", lambda a, b, c: a == b),
        ("a != c", lambda a, b, c: a != c),
        ("a in {red, blue} && c not in {white}", lambda a, b, c: a != "green" and c != "white"),
        ("all_different(a, b, c)", lambda a, b, c: len({a, b, c}) == 3),
        ("all_equal(a, b, c)", lambda a, b, c: a == b == c),
        ("a >= green && a < b", lambda a, b, c: (a, b) == ("green", "blue")),
        (
            "allow (a, c) {(red, *), ({green, blue}, white),}",
            lambda a, b, c: a == "red" or c == "white",
        ),
        (
            "forbid (b, a) {(red, green), (*, blue)}",
            lambda a, b, c: a != "blue" and (b, a) != ("red", "green"),
        ),
    ],
)
def test_enumerations_are_compared_by_name(rule, holds):
    everything = products(read(COLOURS))
    assert products(read(f"{COLOURS}{rule};")) == {row for row in everything if holds(*row)}


@pytest.mark.parametrize("table", ["allow from", "allow (c, a) from"])
def test_a_table_from_a_file(table):
    files = {"data/t.csv": "Colours we stock\n\nA;C\nRED;*\ngreen;white\n"}
    model = read(f'{COLOURS} b == a; {table} "data/t.csv";', files=files)
    assert {(a, c) for a, _, c in products(model)} == {
        *(("red", c) for c in ("blue", "red", "white")),
        ("green", "white"),
    }


def test_what_the_buyer_sees():
    model = read(
        """product "Cup" description "One." "Two." image "https://example.org/cup.png";
        variable section "Size";
          {s "Small" image "pictures/s.svg", l} size "Size" description "How big." default l;
          section "More"; bool lid hidden default true;
        rule named "A message.": lid; only_named: lid; "Only a message.": /* why */ lid;""",
        files={"pictures/s.svg": "<svg/>"},
    )
    size, lid = model.variables
    assert model.display == Display("Cup", "One. Two.", "https://example.org/cup.png")
    assert (size.display, size.section, size.default) == (Display("Size", "How big."), "Size", 1)
    assert size.value_displays == (Display("Small", image="pictures/s.svg"), Display())
    assert (lid.section, lid.hidden, lid.default, lid.location.line) == ("More", True, 1, 4)
    assert [(rule.name, rule.message, rule.text) for rule in model.rules] == [
        ("named", "A message.", "lid"),
        ("only_named", "", "lid"),
        ("", "Only a message.", "lid"),
    ]


def test_costs():
    model = read(samples.CP)
    assert model.costs[0].unit == "€"
    assert [term.label for term in model.costs[0].conditional] == ["Offer"]
    assert priced(model) == {
        ("small", "1", "false"): (3,),
        ("small", "1", "true"): (3,),
        ("small", "2", "false"): (4,),
        ("größer", "2", "false"): (4.5,),
        ("größer", "2", "true"): (4.25,),
    }


def test_a_rule_may_mention_a_total_that_a_sheet_adds_to():
    text = "variable bool a, b; rule total(price) in [0.1..0.3]; cost price; 0.1 when a;"
    model = read(text, costs=["variable,value,price\nb,true,0.2"])
    assert priced(model) == {
        ("true", "false"): (Decimal("0.1"),),
        ("false", "true"): (Decimal("0.2"),),
        ("true", "true"): (Decimal("0.3"),),
    }


def test_a_total_as_an_explicit_variable_and_in_another_cost():
    model = read(
        """variable [0..2] n; [0..9] grams; rule grams == total(weight);
        cost price; 5 when total(weight) > 4; cost weight; 3 per n;"""
    )
    assert priced(model) == {("0", "0"): (0, 0), ("1", "3"): (0, 3), ("2", "6"): (5, 6)}


@given(random_models.models(costs=1))
def test_a_total_as_an_expression_equals_the_total(model):
    total = total_of(model.costs[0], model.variables)
    for product in itertools.islice(brute_force.assignments(model), 0, None, 7):
        expected = ex.number(*brute_force.totals(model, product))
        assert holds(Expr(Op.EQ, (total, expected)), model.variables, product)


def test_includes_are_relative_to_their_file_and_read_once():
    files = {
        "parts/a.cp": 'include "../types.cp"; include "b.cp"; variable Bit a;',
        "parts/b.cp": 'include "../types.cp"; include "a.cp"; variable Bit b; rule a < b;',
        "types.cp": "type Bit [0..1];",
        "prices.csv": "variable,value,price\nb,1,7",
    }
    model = read('include "parts/a.cp"; cost from "prices.csv";', files=files)
    assert priced(model) == {("1", "0"): (7,)}
    assert model.rules[0].location.file == "parts/b.cp"


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("a < c;", "'a' and 'c' cannot be compared with '<'"),
        ("a in {red, gren};", "did you mean 'green'?"),
        ("alldifferent(a, b);", "did you mean 'all_different'?"),
        ("at_most(1);", "write this as in at_most(2, a, b, c)"),
        ("if a == red;", "the 'then' that belongs to this is missing"),
        ("allow (a, b) {(red)};", "a row needs one cell for each of 'a, b', not 1"),
        ("allow (a, a) {};", "two columns for one variable"),
        ('allow from "t.csv";', "t.csv:2:2: 'b' has no value 'blu'; did you mean 'blue'?"),
        ('include "tt.csv";', "there is no file 'tt.csv' with the model; did you mean 't.csv'?"),
        ("total(prize) > 1; cost price;", "there is no cost 'prize'; did you mean 'price'?"),
        ("cost price; 1 when total(price) > 1;", "'price' depends on its own total"),
        ("cost price; a {red: 1, red: 2};", "a = red has two different amounts of 'price'"),
        ('product image "t.csv";', "an image is a URL or a file that ends in"),
        ("cost price; 1 per a;", "'per' needs a number"),
        ("cost price; 1,50 when a == red;", "expected 'when'"),
    ],
)
def test_mistakes(statement, message):
    assert message in refusal(COLOURS + statement, files={"t.csv": "a,b\nred,blu"})


@pytest.mark.parametrize(
    ("rule", "kept"),
    [
        ("litres > 1.5", {"2", "1.6"}),
        ("litres < 2", {"1.6", "1.20"}),
        ("litres == 1.2", {"1.20"}),
        ("litres != 1.6", {"2", "1.20"}),
        ("litres in {2, 1.6}", {"2", "1.6"}),
        ("litres * 5 in [6..8]", {"1.6", "1.20"}),
        ("total(price) == 16; cost price; 10 per litres", {"1.6"}),
    ],
)
def test_decimal_values_count_as_numbers(rule, kept):
    model = read(f"variable {{2, 1.6, 1.20}} litres; rule {rule};")
    assert {litres for (litres,) in products(model)} == kept


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rule a -> b;", "write '=>' for 'if ... then'"),
        ("rule a <-> b;", "write '<=>'"),
        ("rule a and b;", "write '&&'"),
        ("rule not a;", "write '!'"),
        ("rule n =< 2;", "write '<='"),
        ("rule n => 2;", "write '>=' for 'at least'"),
        ("rule if (a) b;", "write 'if a then b else c'"),
        ("rule at_most(a, b);", "write this as in at_most(2, a, b, c)"),
        ("rule a => b // why\n n > 1;", "is the ';' missing at the end of the line before?"),
        ("rule price < 3; cost price;", "write total(price)"),
        ("# a remark", "a comment starts with //"),
        ("cost price; n {1: 2,50, 2: 3};", "write numbers as in 1200.50"),
        ("cost price; a: 3;", "write an amount as in 'a { value: 5 };'"),
        ("rules a;", "go on under the heading 'rule' or 'cost'"),
        ("bool 2;", "expected a name that is not a number"),
        ("bool c parent z;", "there is no variable 'z'"),
        ("bool c parent d, d parent c;", "'c' is among its own parents"),
    ],
)
def test_a_newcomer_is_told_what_to_write(text, message):
    assert message in refusal(f"variable bool a, b; [0..3] n;\n{text}")


def test_amounts_need_no_spaces_and_a_currency_sign_no_quotes():
    model = read("variable [1..2] n; cost price unit €; n {1:5,2:7};")
    assert (model.costs[0].unit, priced(model)) == ("€", {("1",): (5,), ("2",): (7,)})


def test_a_long_chain_of_totals_meets_a_limit():
    costs = "".join(f"cost c{n}; 1 when total(c{n + 1}) > 0;" for n in range(400))
    message = refusal(f"variable bool a; {costs} cost c400;", error=LimitError)
    assert "32 levels of costs" in message


def test_a_missing_image_is_warned_of(tmp_path, caplog):
    path = tmp_path / "cup.cp"
    path.write_text('variable bool lid image "lid.png";')
    assert read_model(path).variables[0].display.image == "lid.png"
    assert caplog.messages == [f"{path}:1:25: there is no image 'lid.png', so none is shown"]


def test_a_group_on_what_is_not_boolean_gets_a_warning(caplog):
    read("variable bool a group g; {x, y} b group g;")
    assert caplog.messages == ["model:1:33: only Booleans form a group, so 'b' is shown by itself"]
