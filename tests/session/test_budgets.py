"""Domains under bounds: exact, approximate, limited and cancelled."""

import random
import threading
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pickwise
from pickwise.diagram.bounded import budget as budgets
from pickwise.diagram.bounded import pareto_labels as labels
from pickwise.diagram.bounded.screening import Screen
from pickwise.runtime.stop import NEVER, Stop
from pickwise.session import solution_space as spaces
from pickwise.session.state import State
from tests.diagram.building import free_model, free_product
from tests.session.reference import Reference, cases

TINY_ARENA = {"FIRST_ARENA_ROWS": 4, "SMALL_ARENA_ROWS_PER_SLOT": 0}


def without_screening():
    """The cheap tests settle most small cases, which would leave the labels untested."""
    return mock.patch.object(Screen, "probes", lambda self, work: iter(()))


def assert_exact(case):
    space, expected = case.product.space, case.reference.within(case.state)
    budget = space.budget(case.state, NEVER)
    assert budget.exact
    assert space.naming.domains(budget.fits) == expected.domains()
    assert space.is_feasible(case.state, NEVER) == bool(expected.rows)


@pytest.mark.parametrize("costs", [1, 2, 3, 4])
@given(data=st.data())
def test_maxima_minima_and_ranges_are_exact(costs, data):
    assert_exact(data.draw(cases(costs=costs, bounded=True, feasible=False)))


@pytest.mark.parametrize("costs", [1, 2, 3])
@given(data=st.data())
def test_labels_alone_are_exact_even_in_a_tiny_arena(costs, data):
    with without_screening(), mock.patch.multiple(labels, **TINY_ARENA):
        assert_exact(data.draw(cases(costs=costs, bounded=True, feasible=False)))


@pytest.mark.parametrize("costs", [1, 2, 3])
@given(data=st.data())
def test_narrow_beams_lose_nothing(costs, data):
    with without_screening(), mock.patch.object(budgets, "BEAMS", (2, 2, 3, None)):
        assert_exact(data.draw(cases(costs=costs, bounded=True, feasible=False)))


@pytest.mark.parametrize(("variables", "balanced"), [(300, False), (100, True)])
def test_long_lists_agree_with_each_values_own_frontier(variables, balanced):
    """Too many products to enumerate, and so many labels that the arena is packed in place."""
    rng = random.Random(1)
    costs = [
        [[0, rng.randrange(10**5) * rng.choice([1, 1, -1])] for _ in range(variables)]
        for _ in range(2)
    ]
    product = free_product(free_model(*costs), balanced)
    session = product.session({"choices": {"v1": 1}})
    points = session.frontier()["points"]
    x, y = (total + 50_000 for total in points[len(points) // 2])
    session.bound("c0", max=x)
    session.bound("c1", max=y)

    def fits(variable, position):
        own = product.space.frontier(session.state.with_choice(variable, position), (0, 1), NEVER)
        return (own <= (x, y)).all(axis=1).any()

    domains = session.domains()
    for index in range(2, variables, 3):
        assert domains[f"v{index}"] == [
            str(position) for position in (0, 1) if fits(index, position)
        ]


def test_a_range_is_not_two_independent_tests():
    session = free_product(free_model([[0, 3], [0, 10]])).session()
    session.bound("c0", min=2, max=4)
    assert session.domains() == {"v0": ["1"], "v1": ["0"]}
    with pytest.raises(pickwise.ConflictError):
        session.bound("c0", min=4, max=9)


def test_the_approximation_withholds_nothing_and_overshoots_by_at_most_epsilon():
    rng, inexact = random.Random(5), 0
    for _ in range(40):
        prices = [[rng.randint(-500, 9000) for _ in range(3)] for _ in range(5)]
        model = free_model(prices, [[rng.randint(0, 999) - p for p in row] for row in prices])
        reference, epsilon = Reference.of(model), rng.choice([0.05, 0.3, 1])
        price, weight = rng.choice(list(reference.rows.values()))
        state = State().with_bound(0, None, price).with_bound(1, None, weight)
        tolerance = int(epsilon * (price - min(reference.rows.values())[0]))
        fitting = reference.within(state).domains()
        tolerated = reference.within(state.with_bound(0, None, price + tolerance)).domains()
        answer = free_product(model).session(state.to_data(model)).budget(epsilon)
        for name, values in answer["domains"].items():
            assert set(fitting[name]) <= set(values) <= set(tolerated[name])
        assert answer["domains"] == fitting or not answer["exact"]
        inexact += answer["domains"] != fitting
    assert inexact > 3


@given(cases(costs=2, bounded=True))
def test_no_approximate_answer_withholds_a_value(case):
    with without_screening():
        offered = case.session().budget(0.5)["domains"]
    for name, values in case.reference.within(case.state).domains().items():
        assert set(values) <= set(offered[name])


def subset_sums(variables):
    """Each product has its own total and lies on the frontier: the worst case for labels."""
    rng = random.Random(1)
    amounts = [[0, rng.randrange(10**9)] for _ in range(variables)]
    total = sum(row[1] for row in amounts[::2])
    state = State().with_bound(0, None, total).with_bound(1, None, -total)
    return free_product(free_model(amounts, [[-a for a in row] for row in amounts])), state


def test_roomy_bounds_are_settled_however_long_the_frontier():
    product, tight = subset_sums(60)
    session = product.with_limits(steps=10**7).session()
    for cost, _, most in tight.bounds:
        session.bound(f"c{cost}", max=most + 10**8)
    assert all(values == ["0", "1"] for values in session.domains().values())


def test_a_slow_budget_streams_an_approximate_answer_first(monkeypatch):
    monkeypatch.setattr(spaces, "QUICK_STEPS", 2000)
    product, state = subset_sums(14)
    early, final = product.space.budgets(state, NEVER)
    assert (early.exact, final.exact) == (False, True)
    assert final.fits.sum() == 14 < early.fits.sum()
    assert (early.fits >= final.fits).all()


@pytest.mark.parametrize(
    ("limit", "named"), [({"memory": 1}, "memory limit"), ({"steps": 300_000}, "work limit")]
)
def test_past_a_limit_the_answer_says_so_and_no_bound_is_accepted_on_a_guess(limit, named):
    product, state = subset_sums(36)
    session = product.with_limits(**limit).session()
    with pytest.raises(pickwise.LimitError, match=named):
        session.frontier()
    with pytest.raises(pickwise.LimitError, match=named):
        session.restore(state.to_data(product.outline))
    assert session.state == State()
    *_, last = session.space.budgets(state, NEVER)
    assert not last.exact and named in last.note and last.fits.all()
    session.state = state
    assert named in session.budget()["note"]
    with pytest.raises(pickwise.LimitError, match="not exact"):
        session.domains()


def test_a_long_query_stops_when_another_thread_asks():
    rng = random.Random(1)
    amounts = [[0, rng.randrange(10**4)] for _ in range(1000)]
    product = free_product(free_model(amounts, [[-a for a in r] for r in amounts]), balanced=True)
    session = product.with_limits(steps=10**15).session(stop=Stop())
    threading.Timer(0.2, session.stop.set).start()
    with pytest.raises(pickwise.CancelledError):
        session.frontier()


def test_the_number_of_bounded_costs_is_limited():
    session = free_product(free_model(*[[[0, 1]]] * 9)).session()
    for cost in range(8):
        session.bound(f"c{cost}", max=0)
    with pytest.raises(pickwise.LimitError, match="at most 8 costs"):
        session.bound("c8", max=0)


def test_totals_of_fifteen_digits_stay_exact():
    big = 3 * 10**14
    model = free_model([[0, big], [1, big], [-big, 2]], [[big, 0], [big, 1], [0, -big]])
    session = free_product(model).session()
    session.bound("c0", max=big + 2)
    session.bound("c1", max=1)
    assert session.domains() == Reference.of(model).within(session.state).domains()
