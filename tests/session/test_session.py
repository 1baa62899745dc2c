"""Changing the state."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal

import pytest

import pickwise
from pickwise.model import ConditionalCost, Cost, Model, Rule, ValueCost, Variable
from pickwise.model import expressions as ex
from tests.diagram.building import enumerated_product
from tests.session.reference import random_case, random_picks

SHIRT = Model(
    (
        Variable("color", ("black", "white", "red"), "enumeration"),
        Variable("size", ("small", "large"), "enumeration"),
        Variable("print"),
    ),
    (Rule(ex.implies(ex.literal(2), ex.is_in(0, [0])), name="prints need black"),),
    (Cost("price", 2, 1000, (ValueCost(1, (0, 250)), ValueCost(2, (0, 499)))),),
)


@pytest.fixture
def session():
    return enumerated_product(SHIRT).session()


def test_setting_again_replaces_the_choice(session):
    session.set("color", "red")
    session.set("color", "black")
    assert session.domains()["color"] == ["black"]
    assert session.count() == 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.set("print", 1), "print = true together with the choices so far"),
        (lambda s: s.set("size", "large"), "size = large is over budget"),
        (lambda s: s.exclude("color", "red"), "color other than red"),
        (lambda s: s.choose({"size": "small", "print": True}), "size = small, print = true"),
        (lambda s: s.bound("price", max=9.99), "at most 9.99; .* it is 10 to 12.5"),
        (lambda s: s.bound("price", min=12, max=11), "at least 12 and at most 11"),
        (lambda s: s.restore({"choices": {"color": "red", "print": "true"}}), "all of these"),
    ],
)
def test_a_refused_change_says_why_and_changes_nothing(session, change, message):
    session.set("color", "red")
    session.bound("price", max=12)
    before = session.to_data()
    with pytest.raises(pickwise.ConflictError, match=message) as refusal:
        change(session)
    assert session.to_data() == before
    assert session.undo() and session.to_data()["bounds"] == {}
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


def test_a_refusal_carries_repairs_and_undo_reverses_one(session):
    session.choose({"color": "red", "size": "large"})
    with pytest.raises(pickwise.ConflictError) as refusal:
        session.set("print", True)
    session.apply(refusal.value.repairs[0])
    assert session.to_data()["choices"] == {"size": "large", "print": "true"}
    session.undo()
    assert session.to_data()["choices"] == {"color": "red", "size": "large"}


def test_several_choices_may_swap_what_none_could_alone(session):
    session.choose({"color": "black", "print": True})
    session.choose({"color": "red", "print": False})
    assert session.count() == 2


def test_states_tell_choices_from_exclusions_from_consequences(session):
    session.exclude("color", "black")
    assert session.states()["color"]["state"] == "narrowed"
    assert session.states()["size"]["state"] == "open"
    session.set("color", "red")
    session.bound("price", max=12)
    assert session.states() == {
        "color": {
            "state": "chosen",
            "values": {"black": "excluded", "white": "not_chosen", "red": "chosen"},
        },
        "size": {"state": "forced", "values": {"small": "forced", "large": "over_budget"}},
        "print": {"state": "forced", "values": {"false": "forced", "true": "impossible"}},
    }
    assert session.budget()["over_budget"] == {"size": ["large"]}


@pytest.mark.parametrize(
    ("most", "sizes"),
    [
        (12.5, 2),
        ("12.50", 2),
        (Decimal("12.4999"), 1),
        (12.499999, 1),
        (10**400, 2),
        ("1e99999", 2),
    ],
)
def test_bounds_are_inclusive_and_exact(session, most, sizes):
    session.bound("price", max=most)
    assert len(session.domains()["size"]) == sizes


@pytest.mark.parametrize("most", [math.nan, math.inf, "12,5", "", True, [1]])
def test_a_bound_must_be_a_finite_number(session, most):
    with pytest.raises(pickwise.InputError, match="finite number"):
        session.bound("price", max=most)


@pytest.mark.parametrize(
    "state",
    [
        {"choice": {}},
        {"choices": ["color"]},
        {"choices": {"colour": "red"}},
        {"excluded": {"color": "red"}},
        {"bounds": {"price": 12}},
        {"bounds": {"price": {"most": 12}}},
    ],
)
def test_a_malformed_state_is_refused(session, state):
    with pytest.raises(pickwise.InputError):
        session.restore(state)


def test_history_is_bounded_and_skips_steps_that_change_nothing():
    session = enumerated_product(SHIRT).session({"choices": {"size": "small"}}, history=2)
    assert not session.can_undo
    for color in ("black", "white", "red", "red"):
        session.set("color", color)
    assert [session.undo() for _ in range(3)] == [True, True, False]
    assert session.domains()["color"] == ["black"]


def test_a_snapshot_is_independent(session):
    session.set("color", "red")
    snapshot = session.snapshot()
    assert snapshot.undo() and snapshot.count() == 8
    assert session.count() == 2 and session.can_undo and not session.can_redo


def test_a_session_moves_from_search_to_the_diagram_with_its_history():
    session = pickwise.search_product(SHIRT, isolated=False).session()
    session.set("print", True)
    assert session.complete().choices["color"] == "black"
    for ask in (session.count, session.costs, lambda: session.bound("price", max=20)):
        with pytest.raises(pickwise.UnsupportedError, match="need the compiled diagram"):
            ask()
    enumerated_product(SHIRT).adopt(session)
    assert session.count() == 2
    assert session.undo() and session.count() == 8
    with pytest.raises(pickwise.InputError, match="another model"):
        enumerated_product(Model((Variable("a"),))).adopt(session)


def test_a_session_is_adopted_only_under_the_same_rules(tmp_path):
    def product(name, rules, pack="a && b"):
        path = tmp_path / f"{name}.cp"
        path.write_text(f"variable bool a, b, c;\nrule {rules}\n")
        model = pickwise.read_model(path)
        path.write_text(f"variable bool a, b, c;\nrule {pack};\n")
        terms = (ConditionalCost(pickwise.read_model(path).rules[0].condition, 5),)
        model = replace(model, costs=(Cost("price", conditional=terms),))
        return pickwise.Product.from_bytes(enumerated_product(model).to_bytes())

    session = product("first", "a >> b; b >> c;").session({"choices": {"a": True}})
    for other in (
        product("stricter", "a >> b; b >> c; !a;"),
        product("looser", "a >> b;"),
        product("repriced", "a >> b; b >> c;", pack="a && c"),
    ):
        with pytest.raises(pickwise.InputError, match="other rules"):
            other.adopt(session)
        assert session.space is not other.space
    same = product("moved", "\n\n b >> c;  a >> b;")
    same.adopt(session)
    assert session.space is same.space and session.count() == 1


def test_threads_share_a_product():
    case = random_case(1)
    states = [random_picks(case.rng, case.reference) for _ in range(80)]

    def costs(state):
        return case.product.session(state.to_data(case.model)).costs()

    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(costs, states))
    assert answers == [case.reference.agreeing(state).costs() for state in states]
