"""The answers that ignore bounds, against enumeration."""

import gc
import math
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given

import pickwise
from pickwise.model import Cost, Model, Rule, ValueCost, Variable
from pickwise.model import expressions as ex
from tests.diagram.building import enumerated_product, free_model, free_product
from tests.session.reference import Reference, cases
from tests.support.random_models import models


@given(cases(costs=0))
def test_domains_and_counts(case):
    session, expected = case.session(), case.reference.agreeing(case.state)
    assert list(session.domains().items()) == list(expected.domains().items())
    assert session.count() == len(expected.rows)
    assert session.counts() == expected.by_value(len)


@given(cases(costs=3, bounded=True))
def test_bounds_change_neither_count_nor_costs_nor_frontier(case):
    session, expected = case.session(), case.reference.agreeing(case.state)
    assert session.count() == len(expected.rows)
    assert session.costs() == expected.costs()
    assert session.frontier() == {"costs": ["c0", "c1"], "points": expected.frontier()}
    assert session.frontier(["c2", "c0"])["points"] == expected.frontier(2, 0)


@pytest.mark.parametrize("strategy", ["auto", "paper"])
@given(model=models(costs=2, solvable=True))
def test_every_layer_of_a_compiled_and_stored_model(strategy, model):
    compiled = pickwise.compile_model(model, strategy=strategy, processes=1)
    session, expected = (
        pickwise.Product.from_bytes(compiled.to_bytes()).session(),
        Reference.of(model),
    )
    assert session.counts() == expected.by_value(len)
    assert session.costs() == expected.costs()
    assert session.frontier()["points"] == expected.frontier()
    middle = sorted(expected.rows.values())[len(expected.rows) // 2]
    for cost, total in zip(model.costs, middle, strict=True):
        session.bound(cost.name, max=cost.to_number(total))
        within = expected.within(session.state)
        assert session.domains() == within.domains()
        assert len({within.product_of(one) for one in session.best("c0", 3)}) == min(
            3, len(within.rows)
        )


@given(cases(costs=0))
def test_probabilities_follow_the_weights(case):
    expected = case.reference.agreeing(case.state)
    kept = case.rng.choice(list(expected.rows))
    weights = [
        [case.rng.choice([0.25, 1, 3, 0 if p != keep else 2]) for p in range(len(variable.values))]
        for variable, keep in zip(case.model.variables, kept, strict=True)
    ]

    def mass(rows):
        return sum(math.prod(weights[v][p] for v, p in enumerate(product)) for product in rows)

    named = {
        variable.name: dict(zip(variable.values, row, strict=True))
        for variable, row in zip(case.model.variables, weights, strict=True)
    }
    answer = case.session().probabilities(named)
    for name, shares in expected.by_value(lambda rows: mass(rows) / mass(expected.rows)).items():
        assert answer[name] == pytest.approx(shares)


@pytest.mark.parametrize(
    "weights", [{"v0": {0: -1}}, {"v0": {0: math.nan}}, {"v0": {0: 0, 1: 0}}, {"v0": 1}]
)
def test_weights_that_give_no_distribution_are_refused(weights):
    with pytest.raises(pickwise.InputError):
        free_product(free_model([[0, 1]])).session().probabilities(weights)


@pytest.mark.parametrize("balanced", [False, True])
@pytest.mark.parametrize("variables", [33, 34, 41, 55, 64, 66, 70, 700, 1500])
def test_counts_stay_exact_beyond_machine_words(variables, balanced):
    session = free_product(free_model([[0, 0, 0]] * variables), balanced).session()
    session.exclude("v1", 2)
    assert session.count() == 2 * 3 ** (variables - 1)
    assert session.counts()["v0"] == dict.fromkeys("012", 2 * 3 ** (variables - 2))
    assert session.probabilities()["v1"] == pytest.approx({"0": 0.5, "1": 0.5})


def test_samples_are_uniform_within_the_bounds_and_repeat_with_their_seed():
    model = free_model([[0, 1, 2], [0, 3], [0, 1, 5]])
    session = enumerated_product(model).session()
    session.bound("c0", min=2, max=6)
    expected = Reference.of(model).within(session.state)
    drawn = session.sample(300 * len(expected.rows), seed=1)
    tally = Counter(map(expected.product_of, drawn))
    assert tally.keys() == expected.rows.keys()
    assert all(230 < times < 370 for times in tally.values())
    assert session.sample(20, seed=1) == drawn[:20] != session.sample(20, seed=2)


@pytest.mark.parametrize(
    ("decimals", "shown"), [(0, [-5, 200]), (2, [-0.05, 2]), (20, [-5e-20, 2e-18])]
)
def test_totals_are_integers_where_they_are_whole(decimals, shown):
    cost = Cost("price", decimals, per_value=(ValueCost(0, (-5, 200)),))
    costs = enumerated_product(Model((Variable("a"),), (), (cost,))).session().costs()["price"]
    assert repr([costs["min"], costs["max"]]) == repr(shown)


def test_changing_an_answer_changes_no_later_one():
    session = free_product(free_model([[0, 1], [0, 1], list(range(9))])).session()
    expected = {name: list(values) for name, values in session.domains().items()}
    for values in session.domains().values():
        values.clear()
    assert session.domains() == expected


@given(cases(costs=1, bounded=True))
def test_alternatives_are_the_values_without_the_variables_own_choice(case):
    index = case.rng.randrange(len(case.model.variables))
    name, relaxed = case.model.variables[index].name, case.state.without_choice(index)
    fitting = case.reference.within(relaxed).domains()[name]
    prices = case.reference.agreeing(relaxed).costs()["c0"]["values"][name]
    assert case.session().alternatives([name]) == {
        name: {
            value: {"costs": {"c0": low}, "over_budget": value not in fitting}
            for value, (low, _) in prices.items()
        }
    }


def test_alternatives_of_a_boolean_bring_its_group():
    a, b = (replace(Variable(name), group="g") for name in "ab")
    either = Rule(ex.equivalent(ex.literal(0), ex.literal(1, False)))
    session = enumerated_product(Model((a, b), (either,))).session({"choices": {"a": True}})
    offers = session.alternatives(["b"])
    assert {name: list(values) for name, values in offers.items()} == {
        "a": ["false", "true"],
        "b": ["false", "true"],
    }


def test_naming_domains_never_turns_the_collector_off_for_good(monkeypatch):
    """Another thread may have it off when we look, and turn it on right after."""
    session = free_product(free_model([[0, 1]])).session()
    monkeypatch.setattr(gc, "isenabled", lambda: False)
    session.domains()
    monkeypatch.undo()
    assert gc.isenabled()


def test_only_booleans_form_a_group_of_alternatives():
    size = Variable("size", ("s", "m"), "enumeration", group="look")
    model = Model((size, Variable("red", group="look"), Variable("blue", group="look")))
    session = enumerated_product(model).session({"choices": {"size": "m", "red": True}})
    assert list(session.alternatives(["red"])) == ["red", "blue"]
    assert list(session.alternatives(["size"])) == ["size"]
