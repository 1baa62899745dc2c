import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pickwise
from pickwise.model import Cost, Model, Op, Rule, ValueCost, Variable
from pickwise.model import expressions as ex
from pickwise.search.reasons.reasons import Reasons
from tests.support import brute_force
from tests.support.random_measures import apply, measure, random_measures

WIDTH, LINEN = ex.value_of(0), ex.is_in(1, [1])
BLIND = Model(
    (
        replace(measure("width", 400, 261, 10), unit="mm"),
        Variable("fabric", ("voile", "linen"), "enumeration"),
    ),
    (
        Rule(ex.implies(LINEN, apply(Op.LE, WIDTH, 2400)), message="Linen is woven 2,400 mm wide."),
        Rule(
            apply(Op.OR, apply(Op.LE, WIDTH, 900), apply(Op.LE, 1100, WIDTH), LINEN),
            message="A seam would show",
        ),
    ),
    (Cost("price", 0, 0, (ValueCost(0, tuple(range(40, 301))),)),),
)


def session_on(model, engine="diagram"):
    is_compiled = engine == "diagram"
    product = (
        pickwise.compile_model(model)
        if is_compiled
        else pickwise.search_product(model, isolated=False)
    )
    product.space.reasons = Reasons(model, isolated=False)
    return product.session()


@pytest.mark.parametrize("engine", ["diagram", "search"])
def test_a_reason_says_what_the_number_can_be(engine):
    session = session_on(BLIND, engine)
    session.set("fabric", "linen")
    why = session.why("width", 2600)
    assert why.message == "Linen is woven 2,400 mm wide: the width can be 400 to 2,400 mm."
    assert why.to_data()["nearest"] == {"below": "2400", "above": None}
    assert str(why).endswith(why.message) and "nearest" not in why.to_data(numbers=False)
    session.choose({"fabric": "voile", "width": 500})
    why = session.why("width", 1000)
    assert why.message == "A seam would show: the width can be 400 to 900 or 1,100 to 3,000 mm."
    assert why.nearest == {"below": "900", "above": "1100"}
    assert session.why("fabric", "linen").nearest is None


def test_a_number_over_budget_gets_the_range_within_it():
    session = session_on(BLIND)
    session.bound("price", max=150)
    assert (
        session.why("width", 2000).message == "Within the budget, the width can be 400 to 1,500 mm."
    )


@pytest.mark.parametrize(
    ("value", "error", "below", "above"),
    [
        (1000, pickwise.ConflictError, "900", "1100"),
        (1005, pickwise.InputError, "900", "1100"),
        ("1234,5", pickwise.InputError, "1230", "1240"),
        (7, pickwise.InputError, None, "400"),
        (10**9, pickwise.InputError, "3000", None),
    ],
)
def test_a_refused_number_comes_with_the_nearest_possible_ones(value, error, below, above):
    session = session_on(BLIND)
    session.set("fabric", "voile")
    with pytest.raises(error, match=f"nearest possible .* {above or below}$") as refusal:
        session.set("width", value)
    assert refusal.value.nearest == {"below": below, "above": above}


@pytest.mark.parametrize("value", ["1.200", "1,200", "wide"])
def test_nothing_is_near_to_what_is_not_plainly_a_number(value):
    with pytest.raises(pickwise.InputError, match=r"400 to 3000 mm, in steps of 10$") as refusal:
        session_on(BLIND).set("width", value)
    assert refusal.value.nearest is None


@pytest.mark.parametrize("engine", ["diagram", "search"])
def test_a_repair_moves_a_measure(engine):
    session = session_on(BLIND, engine)
    session.set("width", 2600)
    with pytest.raises(pickwise.ConflictError) as refusal:
        session.set("fabric", "linen")
    (repair,) = refusal.value.repairs
    assert repair.moves == {"width": "2400"} and str(repair).startswith("move width to 2400")
    assert str(refusal.value.find_repairs(moves=False)[0]).startswith("give up width = 2600")
    session.apply(repair.to_data())
    assert session.to_data()["choices"] == {"width": "2400", "fabric": "linen"}


@settings(max_examples=settings().max_examples // 3)
@given(seed=st.integers(0, 2**32))
def test_nearest_values_and_moves_are_those_of_brute_force(seed):
    model, rng = random_measures(seed, costs=0), random.Random(seed)
    model = replace(model, variables=(replace(model.variables[0], unit="m"), *model.variables[1:]))
    first, second = model.variables[:2]
    products, session = brute_force.solutions(model), session_on(model)
    old, other = rng.choice(products)[:2]
    session.choose({first.name: first.values[old], second.name: second.values[other]})
    fitting = {product[0] for product in products if product[1] == other}
    for position in set(range(len(first.values))) - fitting:
        with pytest.raises(pickwise.ConflictError) as refusal:
            session.set(first.name, first.values[position])
        sides = (
            max((at for at in fitting if at < position), default=None),
            min((at for at in fitting if at > position), default=None),
        )
        assert list(refusal.value.nearest.values()) == [
            None if at is None else first.values[at] for at in sides
        ]
    for position in {product[1] for product in products}:
        fitting = sorted({product[0] for product in products if product[1] == position})
        closest = min(fitting, key=lambda at: abs(at - old))
        (repair,) = session.repairs(second.name, second.values[position])
        assert repair.moves == ({} if closest == old else {first.name: first.values[closest]})
