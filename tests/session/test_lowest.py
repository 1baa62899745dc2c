"""Lowest totals within the bounds: exact, or floors that say so."""

import random
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pickwise
from pickwise.diagram.bounded import lowest, pareto_labels
from pickwise.runtime.stop import NEVER
from tests.diagram.building import free_model, free_product
from tests.session.reference import Reference, cases, random_case


def expected_in(case):
    return case.reference.within(case.state).lowest()


@pytest.mark.parametrize("costs", [1, 2, 3, 4])
@given(data=st.data())
def test_maxima_minima_and_ranges_agree_with_enumeration(costs, data):
    case = data.draw(cases(costs=costs, bounded=True))
    assert case.session().lowest() == expected_in(case)


@pytest.mark.parametrize("costs", [1, 2, 3])
@given(data=st.data())
def test_narrow_beams_and_a_tiny_arena_lose_nothing(costs, data):
    case = data.draw(cases(costs=costs, bounded=True))
    tiny = mock.patch.multiple(pareto_labels, FIRST_ARENA_ROWS=4, SMALL_ARENA_ROWS_PER_SLOT=0)
    with tiny, mock.patch.multiple(lowest, BEAMS=(2, 3, None), WINDOW_GROWTH=3):
        assert case.session().lowest() == expected_in(case)


@given(cases(costs=2, bounded=True))
def test_values_that_are_over_budget_are_found_without_the_budget(case):
    space, state = case.product.space, case.state
    least = space.diagram.lowest(state.allowed(case.model), state.limits, NEVER)
    assert space.naming.domains(least.fits) == case.reference.within(state).domains()


@given(cases(costs=2))
def test_without_bounds_it_is_the_minima_of_the_costs(case):
    assert case.session().lowest() == case.reference.agreeing(case.state).lowest()


def test_past_a_limit_the_numbers_are_floors_and_say_so():
    too_low = 0
    for seed in range(60):
        case = random_case(seed, costs=2, bounded=True)
        steps = random.Random(seed).choice([1, 300, 3000])
        session = case.product.with_limits(steps=steps).session()
        session.state = case.state
        answer = session.lowest()
        for name, truth in expected_in(case).items():
            cost = answer[name]
            if "exact" not in cost:
                assert cost == truth
                continue
            assert cost["exact"] is False and "work limit" in cost["note"]
            assert cost["min"] <= truth["min"]
            for variable, totals in truth["values"].items():
                assert all(cost["values"][variable][v] <= total for v, total in totals.items())
            too_low += cost["values"] != truth["values"]
    assert too_low > 5


def test_a_minimum_is_reached_on_a_model_too_large_to_enumerate():
    rng = random.Random(2)
    product = free_product(free_model([[0, 10 * rng.randint(1, 900)] for _ in range(200)]))
    session = product.session({"bounds": {"c0": {"min": 400_001}}})
    cost = session.lowest()["c0"]
    assert cost["min"] == 400_010 and "exact" not in cost
    assert {total for totals in cost["values"].values() for total in totals.values()} == {400_010}


def test_a_third_cost_under_two_bounds_needs_few_labels(monkeypatch):
    """Too many products to enumerate, so each value is held to its own cheapest product."""
    rng = random.Random(3)
    costs = [[[rng.randint(-20, 80) for _ in range(3)] for _ in range(24)] for _ in range(3)]
    product = free_product(free_model(*costs)).with_limits(steps=10**8)
    state = {"bounds": {"c0": {"max": 600}, "c1": {"max": 600}}}
    cost = product.session(state).lowest()["c2"]
    assert "exact" not in cost
    for name in ("v0", "v11", "v23"):
        for value, total in cost["values"][name].items():
            session = product.session({**state, "choices": {name: value}})
            assert session.complete("c2").costs["c2"] == total
    monkeypatch.setattr(lowest, "FIRST_SLACK_SHARE", 1)
    assert "exact" in product.with_limits(steps=10**8).session(state).lowest()["c2"]


def test_totals_of_fifteen_digits_stay_exact():
    big = 3 * 10**14
    model = free_model([[0, big], [1, big], [-big, 2]], [[big, 0], [big, 1], [0, -big]])
    session = free_product(model).session({"bounds": {"c0": {"min": 2}, "c1": {"max": 1}}})
    assert session.lowest() == Reference.of(model).within(session.state).lowest()


@given(cases(costs=2, bounded=True))
def test_alternatives_can_be_priced_within_the_bounds(case):
    session = case.session()
    index = case.state.choices[0][0] if case.state.choices else 0
    name = case.model.variables[index].name
    truth = case.reference.within(case.state.without_choice(index)).lowest()
    plain = session.alternatives([name])[name]
    for value, offer in session.alternatives([name], lowest=True)[name].items():
        if plain[value]["over_budget"]:
            assert offer == plain[value]
        else:
            totals = {cost: entry["values"][name][value] for cost, entry in truth.items()}
            assert offer == {**plain[value], "lowest": totals, "exact": True}


def test_the_search_engine_refuses():
    product = pickwise.search_product(free_model([[0, 1]]), isolated=False)
    with pytest.raises(pickwise.UnsupportedError):
        product.session().lowest()
