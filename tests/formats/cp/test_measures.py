"""Steps, attributes, definitions and amounts by example, and what their mistakes are told."""

from decimal import Decimal

import pytest

from pickwise.errors import InputError, LimitError, UnsupportedError
from pickwise.formats import read_model, write_model
from pickwise.formats.cp.writer import write_cp
from pickwise.model import Display
from pickwise.model.comparing import have_same_rules
from tests.formats.support import meaning, numbers, priced, products, read, refusal

SIZES = "variable [1..3] w; [0..2] h; {a (rate: 2), b (rate: 3)} kind;\n"


@pytest.mark.parametrize(
    ("declared", "values"),
    [
        ("[1500..1535 step 10]", "1500 1510 1520 1530"),
        ("[0.40..0.55 step 0.05]", "0.40 0.45 0.50 0.55"),
        ("[0.40..0.6 STEP 0.1]", "0.4 0.5 0.6"),
        ("[1..2 step 0.50]", "1.00 1.50 2.00"),
        ("[0.25..1.5 step 0.5]", "0.25 0.75 1.25"),
        ("[-0.5..0.5 step 0.5]", "-0.5 0.0 0.5"),
        ("[2..2 step 0.1]", "2.0"),
    ],
)
def test_values_have_the_decimals_of_their_step(declared, values):
    model = read(f'variable {declared} x unit "m"; rule x < 9000;')
    for each in (model, read(write_cp(model))):
        assert (each.variables[0].values, each.variables[0].unit) == (tuple(values.split()), "m")


def test_a_decimal_is_named_in_any_spelling():
    model = read(
        "variable [0.40..0.60 step 0.05] x default 0.5; [0.4..0.6 step 0.1] y;"
        "rule x in {0.4, 0.500, 0.55}; all_different(x, y); forbid (x) {(0.550)};"
        "cost c; x {0.5: 1}; 10 per x;"
    )
    assert model.variables[0].default == 2
    assert priced(model) == {
        **{("0.40", y): (4,) for y in ("0.5", "0.6")},
        **{("0.50", y): (6,) for y in ("0.4", "0.6")},
    }


def test_a_type_carries_attributes_beside_labels():
    model = read(
        'type Bulb { 4 "Dim" (lumen: 400), 9 (lumen: 901) "Bright" }; variable Bulb a, b;'
        "rule a.lumen / 2 + b.lumen == 850;"
    )
    assert numbers(model) == {(9, 4)}
    assert [shown.label for shown in model.variables[1].value_displays] == ["Dim", "Bright"]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("7 / 2", "3"),
        ("7 / 2.0", "3.5"),
        ("ceil(7 / 2.0) / 8", "0.5"),
        ("ceil(7 / 2.0) % 3", "1"),
        ("floor(-7 / 2.0)", "-4"),
        ("round(2.5) - round(-0.5)", "4"),
        ("round(1.005, 2)", "1.01"),
        ("round(1250, -2) / 7", "185"),
        ("ceil(1.231, 2)", "1.24"),
        ("max(1, 7, 3) / 2", "3"),
        ("min(1.5, 7) + abs(-0.25)", "1.75"),
    ],
)
def test_a_formula_without_decimals_is_exact(formula, value):
    assert set(priced(read(f"variable bool x; cost c; amount {formula};")).values()) == {
        (Decimal(value),)
    }


def test_each_amount_is_rounded_by_itself_and_fixed_amounts_are_not():
    model = read("variable [1..1] x; cost c decimals 0; base 0.25; amount x / 2.0; amount -1.5;")
    assert priced(model) == {("1",): (Decimal("-0.75"),)}


def test_an_amount_of_one_variable_stays_outside_the_diagram():
    (cost,) = read('variable [1..4] n; cost c; "Share": amount 3.0 / n when n != 3;').costs
    assert (cost.formulas, cost.decimals) == ((), 2)
    assert [(t.label, t.amounts) for t in cost.per_value] == [("Share", (300, 150, 0, 75))]


def test_only_an_amount_that_divides_by_zero_removes_the_product():
    assert len(products(read(SIZES + "cost c decimals 1; amount w / h when kind == a;"))) == 15
    assert len(products(read(SIZES + "cost c; amount if h > 0 then w / h else 0;"))) == 18
    assert len(products(read(SIZES + "define unused = w / h;"))) == 18
    (rule,) = read(SIZES + "cost price; amount w / h;").rules
    assert rule.message == "The price of this h would need a division by zero."
    assert (rule.text, rule.location.line) == ("amount w / h", 2)


def test_a_rule_sees_formulas_and_cost_sheets_in_a_total():
    model = read(
        SIZES + "rule total(gross) == 12.5; cost gross; amount 1.25 * total(net);"
        "cost net; amount w * h;",
        costs=["variable,value,net\nkind,b,4\n"],
    )
    assert products(model) == {("3", "2", "b")}


def test_a_definition_is_shown_if_it_says_how():
    model = read(
        SIZES + 'define inner = w * h; section "Size"; area "Area" unit "m²" = inner / 4.0;'
        "third decimals 1 = inner / 3.0;"
    )
    shown = [(q.name, q.display, q.unit, q.decimals, q.section) for q in model.quantities]
    assert shown == [
        ("area", Display("Area"), "m²", 2, "Size"),
        ("third", Display(), "", 1, "Size"),
    ]
    assert list(model.indices) == ["w", "h", "kind"]


def test_the_new_words_are_not_reserved():
    model = read(
        "type define {step, unit}; variable define grid, decimals; [1..2] amount, when, min, max;"
        "rule define: grid == step; min < max; decimals != unit; when == amount;"
        "cost round; amount {2: 5}; amount amount * when when when > 1;"
    )
    assert sorted(priced(model).values()) == [(0,), (9,)]
    assert meaning(read(write_cp(model))) == meaning(model)


def test_rounding_a_division_of_integers_is_warned_of(caplog):
    read(SIZES + "rule ceil(w / 2) > 0;")
    assert "model:2:6: ceil() changes nothing here" in caplog.text


def test_a_long_chain_of_definitions_needs_no_stack():
    chain = "".join(f"d{n + 1} = max(d{n}, h) + 1;" for n in range(2000))
    assert len(products(read(f"{SIZES} define d0 = w; {chain} rule d2000 == 2001;"))) == 4


def test_formulas_tell_models_apart():
    first, second = (read(f"{SIZES} cost c; amount w * h * {x};") for x in ("kind.rate", "2"))
    assert have_same_rules(first, read(write_cp(first)))
    assert not have_same_rules(first, second)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("[0.5..2] x;", "2:1: a range of decimals needs a step, as in [0.5..2 step 0.1]"),
        ("[1..2 step 0] x;", "a step must be more than 0"),
        ("[0,5..2 step 0,5] x;", "write numbers as in 1200.50"),
        ("{p (r: 1), q} x;", "the value 'q' lacks the attribute 'r'"),
        ("{p (r: 1, r: 2)} x;", "the attribute 'r' is given twice"),
        ("rule kind.rat > 1;", "2:11: the values of 'kind' have no attribute 'rat'; did you mean"),
        ("rule w.rate > 1;", "give it as in { 1 (rate: 1), ... }"),
        ("define w = 1;", "'w' is declared twice"),
        ("define x = 1; variable bool x;", "'x' is declared twice"),
        ("define x = 1; x == 1;", "put the heading 'rule' above a rule"),
        ("define area = w; rule aera > 1;", "did you mean 'area'"),
        ("define x = kind;", "'kind' is neither a number nor true or false"),
        ("define x = x + 1;", "the definition 'x' depends on itself"),
        ("define x = total(c); cost c; amount x;", "depends on itself: x needs total(c) needs x"),
        ("cost c; amount total(d); cost d; amount total(c);", "'c' depends on its own total"),
        ('define x "Third" = w / 3.0;', "'x' would need rounding to be shown"),
        ("cost c; amount w * h / 3.0;", "2:9: this amount would need rounding; say to how many"),
        ("cost c; amount 1.0 / w;", "as in 'cost c decimals 2;'"),
        ("cost c decimals 2; cost c decimals 3;", "'c' already has 2 decimals"),
        ("cost c decimals -1;", "`decimals` must be from 0 to 15"),
        ("cost c; amount;", "expected a name, a number or '('"),
        ("cost c; 2 * w;", "or start a formula with 'amount'"),
        ("cost c; w * h;", "'amount 5 * w;'"),
        ("rule round(w, h) > 1;", "the places to round to must be a whole number"),
        ("rule abs(w, h) > 1;", "write this as in abs(a - b)"),
        ("rule grid(w, h) > 1;", 'write this as in grid("prices.csv", width, height)'),
        ("rule w * 0.5 % 2;", "'%' needs whole numbers"),
    ],
)
def test_mistakes(source, message):
    assert message in refusal(SIZES + source)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("[0..1000 step 0.000001] x;", "500,000 values"),
        ("cost c decimals 9; amount w * h * 1000000;", "could pass 15 digits"),
        ("cost c; amount w * 100000000; cost d; amount total(c) * total(c);", "'d' could pass 15"),
        ("define d0 = w;" + "".join(f"d{n + 1} = d{n} * d{n};" for n in range(99)), "100 digits"),
        ("define " + "".join(f"d{n} = d{n + 1};" for n in range(99)), "wait for a later one"),
    ],
)
def test_limits(source, message):
    assert message in refusal(SIZES + source, error=LimitError)


@pytest.mark.parametrize("rule", ["area < 6", "total(c) < 6"])
@pytest.mark.parametrize("suffix", ["cp", "json", "xml"])
def test_dropping_costs_keeps_the_products(suffix, rule, tmp_path):
    model = read(f"{SIZES} define area = w * h; rule {rule}; cost c; amount area + w / h;")
    write_model(model, tmp_path / f"bare.{suffix}", drop_costs=True)
    assert products(read_model(tmp_path / f"bare.{suffix}")) == products(model)


@pytest.mark.parametrize("suffix", ["xml", "cnf"])
def test_a_bare_format_says_what_it_loses(suffix, tmp_path):
    model = read(f'{SIZES} [1..2] d unit "m"; define half = ceil(w / 2.0); rule half == d; cost c;')
    with pytest.raises(UnsupportedError, match="'c' would be lost"):
        write_model(model, tmp_path / f"bare.{suffix}")
    notes = write_model(model, tmp_path / f"bare.{suffix}", drop_costs=True)
    assert "units; attributes of values; definitions" in notes[0]


def test_amounts_on_wide_numbers_are_written_as_they_were_stated():
    stated = ["0.11 per x;", "amount 25 when x > 5;", '"Both": 3.00 when x > 5 && y;']
    model = read(f'variable [0..99] x unit "mm"; bool y; cost c; {" ".join(stated)}')
    assert [line.strip() for line in write_cp(model).splitlines()[-3:]] == stated
    plain = read('variable [0..99] x unit "mm"; cost c; 25 when x > 5;')
    assert "25 when x > 5;" in write_cp(plain)
    assert meaning(read(write_cp(plain))) == meaning(plain)


def test_a_mistake_in_an_included_file_names_it():
    with pytest.raises(InputError, match=r"parts/a\.cp:1:12: there is no variable 'depth'"):
        read(SIZES + 'include "parts/a.cp";', files={"parts/a.cp": "define x = depth;"})
