"""Finish for me, against enumeration."""

from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pickwise
from tests.diagram.building import free_model, free_product
from tests.session.reference import cases


@pytest.mark.parametrize("costs", [1, 2, 3])
@given(data=st.data(), maximize=st.booleans(), bounded=st.booleans())
def test_the_k_best_are_distinct_within_the_bounds_and_optimal(costs, data, maximize, bounded):
    case = data.draw(cases(costs=costs, bounded=bounded))
    expected, session = case.reference.within(case.state), case.session()
    best = session.best("c0", 4, maximize=maximize)
    products = [expected.product_of(configuration) for configuration in best]
    ranking = sorted((sums[0] for sums in expected.rows.values()), reverse=maximize)
    assert len(set(products)) == len(products)
    assert [expected.rows[product][0] for product in products] == ranking[:4]
    assert session.complete("c0", maximize=maximize) == best[0]


@given(cases(costs=2, bounded=True))
def test_the_completion_keeps_the_most_defaults_and_is_then_the_cheapest(case):
    defaults = [case.rng.choice([None, *range(len(v.values))]) for v in case.model.variables]
    variables = (replace(v, default=d) for v, d in zip(case.model.variables, defaults, strict=True))
    model = replace(case.model, variables=tuple(variables))
    case.product = pickwise.Product.from_diagram(model, case.product.diagram, case.product.report)
    expected = case.reference.within(case.state)

    def rank(product):
        kept = sum(position == default for position, default in zip(product, defaults, strict=True))
        return -kept, expected.rows[product][0]

    assert rank(expected.product_of(case.session().complete())) == min(map(rank, expected.rows))


@given(cases(costs=2, bounded=True))
def test_every_point_of_the_frontier_has_its_product(case):
    session, expected = case.session(), case.reference.agreeing(case.state)
    for point in session.frontier()["points"][::5]:
        configuration = session.at_point(point)
        expected.product_of(configuration)
        assert list(configuration.costs.values()) == point


@pytest.mark.parametrize(
    ("bounds", "ways"),
    [
        ({"c0": {"max": 3}}, {0: 1, 1: 40, 2: 780, 3: 9880}),
        ({"c0": {"min": 38, "max": 39}}, {38: 780, 39: 40}),
        ({"c0": {"max": 3}, "c1": {"min": 1}}, {1: 5, 2: 780 - 595, 3: 9880 - 6545}),
    ],
)
def test_samples_are_uniform_where_hardly_any_product_is_within_the_bounds(bounds, ways):
    model = free_model([[0, 1]] * 40, [[0, 1]] * 5 + [[0, 0]] * 35)
    drawn = free_product(model).session({"bounds": bounds}).sample(1500, seed=1)
    seen = Counter(configuration.costs["c0"] for configuration in drawn)
    assert seen.keys() <= ways.keys()
    for total, count in ways.items():
        expected = len(drawn) * count / sum(ways.values())
        assert abs(seen[total] - expected) <= 4 * expected**0.5 + 1


def test_asking_for_more_than_there_are_gives_all():
    best = free_product(free_model([[0, 1], [0, 2, 4]])).session().best("c0", 100)
    assert [configuration.costs["c0"] for configuration in best] == [0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("ask", "error"),
    [
        (lambda s: s.best("c0", 0), pickwise.InputError),
        (lambda s: s.best("c0", 10**6), pickwise.LimitError),
        (lambda s: s.best("price"), pickwise.InputError),
        (lambda s: s.complete(maximize=True), pickwise.InputError),
        (lambda s: s.sample(-1), pickwise.InputError),
        (lambda s: s.sample(seed=[1]), pickwise.InputError),
        (lambda s: s.at_point([1]), pickwise.InputError),
        (lambda s: s.at_point([0, 0]), pickwise.ConflictError),
        (lambda s: s.frontier(["c0", "c0"]), pickwise.InputError),
        (lambda s: s.budget(epsilon=-1), pickwise.InputError),
    ],
)
def test_bad_questions_are_refused(ask, error):
    with pytest.raises(error):
        ask(free_product(free_model([[0, 1]], [[1, 0]])).session())
