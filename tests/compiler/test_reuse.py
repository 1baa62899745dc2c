"""A diagram that is carried over gives the answers of brute force, or is not carried over."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pickwise
from pickwise.compiler.reuse import reuse_diagram
from pickwise.errors import InputError
from pickwise.formats import Source, read_source
from pickwise.repricing import reprice
from tests.support import brute_force
from tests.support.random_models import random_cost, random_model

KITE = """variable { red, blue } sail; { ash, carbon } spar; bool abroad; [1..4] tails;
rule sail == red => spar == ash;
cost net decimals 2; base 10; sail { blue: 2.50 }; "Pack": 3 when spar == carbon && tails > 2;
  "Tails": amount 0.75 * tails;
cost price decimals 2; amount total(net); amount 0.19 * total(net) when !abroad;
cost weight; spar { ash: 40 }; 7 when sail == blue && tails == 1;
cost drag; amount tails * (if sail == red then 2 else 3);
"""
HEADER = "variable,value,"


def read(text):
    return read_source(Source("kite.cp", {"kite.cp": text.encode()}))


def repriced(product, sheet):
    files = {"kite.pkw": product.to_bytes(), "new.csv": sheet.encode()}
    return pickwise.Product.from_bytes(reprice(Source("kite.pkw", files, ("new.csv",))))


def assert_answers_for(product, model):
    """Each cost's extremes with each value."""
    priced = [(each, brute_force.totals(model, each)) for each in brute_force.solutions(model)]
    costs = product.session().costs()
    assert (product.count(), list(costs)) == (len(priced), [cost.name for cost in model.costs])
    for at, cost in enumerate(model.costs):
        for index, variable in enumerate(model.variables):
            totals = {}
            for each, own in priced:
                totals.setdefault(variable.values[each[index]], []).append(cost.to_number(own[at]))
            expected = {value: [min(some), max(some)] for value, some in totals.items()}
            found = costs[cost.name]["values"][variable.name]
            assert {value: list(ends) for value, ends in found.items()} == expected


def carried(product, model):
    diagram = reuse_diagram(product.diagram, product.model, model)
    return diagram and pickwise.Product.from_diagram(model, diagram, product.report)


@pytest.fixture(scope="module")
def kite():
    return pickwise.compile_model(read(KITE))


@settings(max_examples=settings().max_examples // 4)
@given(st.integers(0, 2**32))
def test_random_amounts_costs_and_orders(seed):
    old, rng = random_model(seed, costs=2, solvable=True), random.Random(seed)
    fresh = [random_cost(rng, f"new{at}", old.variables, False) for at in range(3)]
    costs = [
        replace(c, base=f.base, per_value=f.per_value)
        for c, f in zip(old.costs, fresh[:2], strict=True)
    ]
    new = replace(old, costs=tuple(rng.sample([*costs, fresh[2]], rng.randint(1, 3))))
    assert_answers_for(carried(pickwise.compile_model(old), new), new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("blue: 2.50", "red: -30.01"),
        ("base 10;", "base 10; abroad { true: 9 };"),  # it only chose the tax before
        ("0.19", "0.07"),
        ("ash: 40", "ash: 40.125"),
        ("cost drag;", "cost drag; spar { ash: 0.5 };"),
        ("{ red, blue } sail", '{ red "Red", blue } sail "Sail" default blue'),
    ],
)
def test_what_no_diagram_holds_may_change(kite, old, new):
    model = read(KITE.replace(old, new))
    assert_answers_for(carried(kite, model), model)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("=> spar == ash", "=> spar == carbon"),
        ("red, blue", "blue, red"),
        ("[1..4]", "[2..5]"),
        ('"Pack": 3', '"Pack": 4'),
        ("then 2", "then 5"),
        ("cost drag;", "cost drag; amount total(weight) % 7;"),
    ],
)
def test_all_else_takes_a_compile(kite, old, new):
    assert carried(kite, read(KITE.replace(old, new))) is None


def test_a_sheet_replaces_amounts_keeps_the_others_and_adds_costs(kite, tmp_path):
    rows = "net,weight,drag,francs (CHF)\nsail,blue,0,,0.5,\nabroad,true,4,1.5,,8\n"
    product = repriced(kite, HEADER + rows)
    text = KITE.replace("sail { blue: 2.50 }", "abroad { true: 4 }")
    text = text.replace("cost weight;", "cost weight; abroad { true: 1.5 };")
    text += "sail { blue: 0.5 }; cost francs; abroad { true: 8 };"
    assert_answers_for(product, model := read(text))
    assert product.outline.costs[-1].unit == "CHF"
    state = {"choices": {"sail": "blue", "spar": "carbon", "abroad": True, "tails": 3}}
    assert (
        product.session(state).bill()
        == pickwise.search_product(model, isolated=False).session(state).bill()
    )
    pickwise.write_model(product.model, tmp_path / "kite.cp")
    assert_answers_for(product, pickwise.read_model(tmp_path / "kite.cp"))


def test_a_sheet_of_translations_is_taken_too(kite):
    session = repriced(kite, "text,de\nTails,Schwänze\n").session(language="de")
    session.choose({"sail": "red", "abroad": True, "tails": 4})
    assert {"label": "Schwänze", "amount": 3} in session.bill().lines["net"]


@pytest.mark.parametrize(
    ("more", "sheet", "complaint"),
    [
        ("", "net\nsail,green,1", "green"),
        ("", "net\nsail,red,0.001", "which has 2 decimals"),
        ("rule total(price) < 20;", "net\nsail,red,1", "may depend on the total of 'net'"),
        ("cost rate decimals 2; amount 100 / total(net);", "net\nsail,red,1", "relies on"),
        ("cost odd; amount total(weight) % 7;", "weight\nsail,red,1", "the diagram itself holds"),
    ],
)
def test_amounts_that_would_change_more_are_refused(kite, more, sheet, complaint):
    with pytest.raises(InputError, match=complaint):
        repriced(pickwise.compile_model(read(KITE + more)) if more else kite, HEADER + sheet)
