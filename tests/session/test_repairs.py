import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.errors import ConflictError, InputError
from pickwise.model import Cost, Model, Rule, ValueCost, Variable
from pickwise.model import expressions as ex
from pickwise.runtime.stop import NEVER
from pickwise.session.demands import demands_of, state_of
from pickwise.session.questions.repairs import apply_repair, find_repairs
from pickwise.session.state import State
from tests.search.situations import Oracle, every_value, product_of, random_state
from tests.support.random_models import models, random_model

any_model = models(costs=2, solvable=True) | models(costs=1, solvable=True, boolean=True)
seeds = st.integers(0, 2**32)
engines = pytest.mark.parametrize("engine", ["diagram", "search"])


@pytest.fixture(autouse=True, scope="module")
def time_to_price_on_a_busy_machine():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pickwise.session.questions.repairs.PRICING_PATIENCE", 60)
        yield


def assert_best_repairs(space, oracle, state, wanted, limit):
    earlier = state.without_choice(wanted.choices[0][0]) if wanted.choices else state
    losses = oracle.losses(demands_of(wanted), earlier)
    minimal = {lost for lost in losses if not any(other < lost for other in losses)}
    repairs = find_repairs(space, state, wanted, limit, NEVER)
    found = [frozenset(demands_of(repair.given_up)) for repair in repairs]
    assert len(set(found)) == len(found) and set(found) <= minimal
    assert list(map(len, found)) == sorted(map(len, minimal))[:limit]
    for repair in repairs:
        plain = json.loads(json.dumps(repair.to_data()))
        assert apply_repair(space.outline, state, plain) == repair.state
        assert set(demands_of(wanted)) <= set(demands_of(repair.state))
        totals = oracle.fitting(demands_of(repair.state))
        assert totals
        lowest = zip(space.outline.costs, map(min, zip(*totals, strict=True)), strict=True)
        assert repair.costs == {cost.name: cost.to_number(total) for cost, total in lowest}
    ranks = [(repair.size, *repair.costs.values()) for repair in repairs]
    assert ranks == sorted(ranks)


@engines
@given(model=any_model, seed=seeds, limit=st.sampled_from([1, 3, 10]))
def test_each_repair_works_and_none_is_smaller(engine, model, seed, limit):
    space, oracle = product_of(model, engine).space, Oracle(model)
    state = random_state(model, seed, bounded=engine == "diagram")
    for pick in random.Random(seed).choices(every_value(model), k=5):
        assert_best_repairs(space, oracle, state, State((pick,)), limit)


@engines
@given(seed=seeds)
def test_a_state_from_a_version_with_other_rules_is_repaired(engine, seed):
    model = random_model(seed, costs=2, solvable=True, boolean=seed % 2)
    old_version = Model(model.variables, (), model.costs)
    state = random_state(old_version, seed, bounded=engine == "diagram")
    assert_best_repairs(product_of(model, engine).space, Oracle(model), state, State(), 5)


@pytest.fixture
def session():
    """A tow bar rules out having both the sports pack and the panorama roof."""
    variables = tuple(map(Variable, ("tow", "sport", "roof")))
    rule = Rule(ex.negation(ex.all_of(map(ex.literal, range(3)))))
    prices = tuple(ValueCost(i, (0, amount)) for i, amount in enumerate((5, 20, 30)))
    product = product_of(Model(variables, (rule,), (Cost("price", per_value=prices),)), "diagram")
    return product.session({"choices": {"sport": True, "roof": True}})


def test_a_conflict_carries_repairs_that_undo_reverses_in_one_step(session):
    before = session.state
    with pytest.raises(ConflictError) as refusal:
        session.set("tow", True)
    assert list(map(str, refusal.value.repairs)) == [
        "give up roof = true (price from 25)",
        "give up sport = true (price from 35)",
    ]
    session.apply(refusal.value.repairs[0])
    assert session.domains() == {"tow": ["true"], "sport": ["true"], "roof": ["false"]}
    session.undo()
    assert session.state == before


def test_search_gives_repairs_without_prices_when_those_take_too_long(session, monkeypatch):
    searched = product_of(session.space.model, "search").session(session.to_data())
    assert [repair.costs["price"] for repair in searched.repairs("tow", True)] == [25, 35]
    monkeypatch.setattr("pickwise.session.questions.repairs.PRICING_PATIENCE", 0)
    assert [repair.costs for repair in searched.repairs("tow", True)] == [{}, {}]


def test_a_refused_bound_has_repairs_unless_nothing_can_meet_it(session):
    with pytest.raises(ConflictError) as refusal:
        session.bound("price", max=20)
    assert [repair.give_up["choices"] for repair in refusal.value.repairs] == [{"roof": "true"}]
    with pytest.raises(ConflictError) as refusal:
        session.bound("price", max=-1)
    assert refusal.value.repairs == []


@pytest.mark.parametrize(
    "repair", [[], {"take": {}}, {"give_up": {"choices": {"x": 1}}, "take": {}}]
)
def test_a_malformed_repair_is_refused(session, repair):
    with pytest.raises(InputError):
        session.apply(repair)


def test_a_state_is_its_demands(session):
    state = session.state.with_exclusion(0, 1).with_bound(0, 1, None)
    assert state_of(demands_of(state)) == state
