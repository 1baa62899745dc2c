import itertools
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver

from pickwise.logic import arithmetic, clauses, sums, tables
from pickwise.logic.encode import TRUE, encode
from pickwise.model import ANY, Expr, Model, Op, Rule, Table, Variable
from pickwise.model import expressions as ex
from tests.support.brute_force import assignments, holds, solutions, totals
from tests.support.random_models import models, random_expression

seeds = st.integers(0, 2**32)


def satisfying(encoding):
    """Each solution of the clauses, auxiliary variables included: its product and literals."""
    cnf = encoding.cnf()
    with Solver(name="minisat22") as solver:
        solver.append_formula([*cnf, *([v, -v] for v in range(1, encoding.variable_count + 1))])
        for literals in solver.enum_models():
            true = {TRUE, *literals}
            yield tuple([v in true for v in row].index(True) for row in encoding.values), true


def assert_same_products(model):
    assert sorted(product for product, _ in satisfying(encode(model))) == solutions(model)


def booleans(count):
    return tuple(Variable(f"b{i}") for i in range(count))


def integers(*ranges):
    return tuple(Variable(f"n{i}", tuple(map(str, r)), "integer") for i, r in enumerate(ranges))


@pytest.fixture(params=["as for small models", "as for large models"])
def either_way(request, monkeypatch):
    if request.param == "as for large models":
        monkeypatch.setattr(sums, "LARGEST_DIAGRAM", 0)
        monkeypatch.setattr(sums, "LONGEST_LISTED_RANGE", 0)
        monkeypatch.setattr(arithmetic, "MOST_PAIRS", 0)
        monkeypatch.setattr(tables, "MOST_PLAIN_ROWS", 0)
        monkeypatch.setattr(clauses, "LARGEST_PAIRWISE_GROUP", 3)
        monkeypatch.setattr(clauses, "DISTRIBUTION_DEPTH", 0)


@given(model=models() | models(boolean=True))
def test_each_product_has_exactly_one_solution(either_way, model):
    assert_same_products(model)


@given(seed=seeds)
def test_a_literal_is_equivalent_to_its_expression(either_way, seed):
    model = Model((*integers(range(-4, 4), [-7, 0, 2, 9]), *booleans(1)))
    encoding, rng = encode(model), random.Random(seed)
    conditions = [random_expression(rng, model.variables, 4) for _ in range(3)]
    literals = [encoding.literal_for(condition) for condition in conditions]
    found = list(satisfying(encoding))
    assert len(found) == 64
    for (product, true), (condition, literal) in itertools.product(
        found, zip(conditions, literals, strict=True)
    ):
        assert (literal in true) == holds(condition, model.variables, product)


@pytest.mark.parametrize("op", [Op.MUL, Op.DIV, Op.MOD])
def test_arithmetic_with_every_sign(either_way, op):
    result = Expr(op, (ex.value_of(0), ex.value_of(1)))
    rule = Rule(Expr(Op.EQ, (result, ex.value_of(2))))
    assert_same_products(Model(integers(range(-9, 10), range(-4, 5), range(-9, 10)), (rule,)))


@given(seed=seeds)
def test_wide_tables_and_the_formulas_that_spell_them_out(either_way, seed):
    rng = random.Random(seed)
    variables = integers(*(range(rng.randint(1, 4)) for _ in range(4)))
    wild = rng.choice([0, 0.2])
    rows = [
        [ANY if rng.random() < wild else rng.randrange(len(v.values)) for v in variables]
        for _ in range(rng.randint(8, 30))
    ]
    formula = ex.any_of(
        ex.all_of(ex.is_in(v, [at]) for v, at in enumerate(row) if at != ANY) for row in rows
    )
    table = Table((0, 1, 2, 3), np.array(rows, np.int32), rng.random() < 0.7)
    assert_same_products(Model(variables, (Rule(rng.choice([table, formula])),)))


@given(model=models(costs=1), low=st.none() | st.integers(0, 50), span=st.integers(0, 30))
def test_a_literal_for_a_range_of_totals(either_way, model, low, span):
    encoding, high = encode(model, rules=()), (low or 20) + span
    literal = encoding.literal_for_total(model.costs[0], low, high)
    found = dict(satisfying(encoding))
    for product in assignments(model):
        (total,) = totals(model, product)
        assert (literal in found[product]) == (total <= high and (low is None or total >= low))


def test_comparing_two_wide_ranges_takes_linear_space():
    rule = Rule(Expr(Op.LT, (ex.value_of(0), ex.value_of(1))))
    assert sum(map(len, encode(Model(integers(range(2000), range(2000)), (rule,))).cnf())) < 60_000


def test_feature_model_rules_need_no_auxiliary_variables():
    parent, *children = map(ex.literal, range(41))
    conditions = [
        ex.equivalent(parent, ex.any_of(children)),
        ex.implies(ex.all_of(children[:2]), ex.all_of(children[2:5])),
        ex.at_most(1, children),
    ]
    encoding = encode(Model(booleans(41), tuple(map(Rule, conditions))))
    assert encoding.variable_count == 41
    assert [len(block.clauses) for block in encoding.rules.values()] == [41, 3, 0]
    assert encoding.rules[2].groups == [list(range(2, 42))]


def test_deep_rules_and_long_sums_stay_small():
    nested = total = ex.literal(0)
    for index in range(1, 3000):
        nested = (ex.any_of if index % 2 else ex.all_of)((nested, ex.literal(index)))
        total = Expr(Op.ADD, (total, ex.literal(index)))
    rules = (Rule(nested), Rule(Expr(Op.LE, (total, ex.number(1500)))))
    assert len(encode(Model(booleans(3000), rules)).cnf()) < 30 * 3000
