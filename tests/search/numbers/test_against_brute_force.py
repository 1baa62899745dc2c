import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pickwise
from pickwise.model import Model, Op, Rule, Variable
from pickwise.model import expressions as ex
from pickwise.runtime.deadline import Deadline
from pickwise.search.engine import SearchEngine
from pickwise.search.numbers import choice, products, program
from pickwise.search.numbers.program import Program
from pickwise.search.numbers.questions import Question
from pickwise.search.numbers.rule_sets import NumberRules
from pickwise.search.numbers.witnesses import Witnesses
from tests.search.test_engine import as_masks, assert_exact
from tests.support import brute_force
from tests.support.random_measures import apply, measure, random_measures
from tests.support.random_models import models

seeds = st.integers(0, 2**32)
few = settings(max_examples=settings().max_examples // 3)


@pytest.fixture(autouse=True)
def every_number_is_wide(monkeypatch):
    monkeypatch.setattr(choice, "MOST_CALCULATED_VALUES", 0)
    monkeypatch.setattr(choice, "MOST_LISTED_VALUES", 0)
    monkeypatch.setattr(products, "FEW_VALUES", 3)
    monkeypatch.setattr(program, "FEW_VALUES", 4)


def everything(model):
    return np.ones(model.offsets[-1], bool)


@few
@given(model=seeds.map(random_measures) | models(), seed=seeds)
def test_valid_values(model, seed):
    assert_exact(SearchEngine(model, isolated=False), model, seed)


@pytest.mark.parametrize("op", sorted(ex.DIVISIONS))
@pytest.mark.parametrize("divisors", [(-3, 7), (2, 3), (-4, 2), (5, 1)])
def test_every_division_has_its_one_result(op, divisors):
    variables = (measure("a", -7, 15), measure("b", *divisors), measure("result", -9, 19))
    division = apply(op, ex.value_of(0), ex.value_of(1))
    model = Model(variables, (Rule(apply(Op.EQ, division, ex.value_of(2))),))
    made = Program(variables)
    question = Question(made, everything(model), [made.switch_for(model.rules[0].condition)])
    expected = brute_force.solutions(model)
    for product in expected:
        allowed = as_masks(model, [product])[0]
        assert Question(made, allowed, [made.switch_for(model.rules[0].condition)]).solve(
            Deadline(9)
        )
    question.constraints.add_forbidden_assignments(made.positions, expected)
    assert question.solve(Deadline(9)) is None


@few
@given(seed=seeds)
def test_lightest_products_and_lowest_totals(seed):
    model, rng = random_measures(seed), np.random.default_rng(seed)
    engine, found = SearchEngine(model, isolated=False), brute_force.solutions(model)
    weights = rng.integers(0, 3, model.offsets[-1])
    product, is_proven = engine.lightest(everything(model), weights)
    assert is_proven and product in found
    assert weights[model.offsets[:-1] + product].sum() == (as_masks(model, found) @ weights).min()
    lowest = np.min([brute_force.totals(model, product) for product in found], axis=0).tolist()
    assert [engine.lowest_total(everything(model), at, Deadline(30)) for at in range(3)] == lowest


@few
@given(seed=seeds)
def test_a_clash_names_rules_of_which_none_can_go(seed):
    model, rng = random_measures(seed, costs=2), random.Random(seed)
    allowed = everything(model)
    allowed[rng.sample(range(model.offsets[1]), model.offsets[1] // 2)] = False

    def totals(rules):
        kept = replace(model, rules=tuple(model.rules[index] for index in rules))
        found = (p for p in brute_force.solutions(kept) if allowed[p[0]])
        return [brute_force.totals(model, product)[1] for product in found]

    most = min(totals(range(len(model.rules))), default=10**9) - 1
    rules, minimal = NumberRules(model).clash(Deadline(30), allowed, [(1, None, most)], 30)
    assert minimal and not any(total <= most for total in totals(rules))
    for spared in rules:
        assert min(totals(set(rules) - {spared})) <= most


@few
@given(seed=seeds)
def test_check_finds_what_it_finds_with_clauses(monkeypatch, seed):
    model = random_measures(seed, costs=1)
    *shown, last = model.variables
    model = replace(model, variables=(*shown, replace(last, hidden=True)))

    def findings():
        return [
            (f.kind, f.variable, f.kind == "redundant_rule" and f.rules)
            for f in pickwise.check_model(model)
        ]

    with_numbers = findings()
    with monkeypatch.context() as patch:
        patch.setattr(choice, "MOST_CALCULATED_VALUES", 100)
        assert findings() == with_numbers


def test_one_solution_of_a_sum_is_spread_over_every_possible_total():
    units = [measure(f"unit{at}", 300, 701) for at in range(4)]
    total = apply(Op.ADD, *map(ex.value_of, range(1, 5)))
    rule = Rule(apply(Op.EQ, ex.value_of(0), total))
    model = Model((measure("wall", 1000, 4001), *units, Variable("other")), (rule,))
    seen, solution = ~everything(model), np.array([200, 0, 0, 0, 0, 1])
    Witnesses(model).spread(solution, 0, everything(model), seen, Deadline(30))
    assert (np.flatnonzero(seen[:4001]) + 1000).tolist() == list(range(1200, 4001))
