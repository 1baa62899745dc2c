"""The tests' own evaluator agrees with the model's, and with arithmetic done by hand."""

import pytest
from hypothesis import given

from pickwise.model import Expr, Op
from pickwise.model import expressions as ex
from pickwise.model.rules import holds
from tests.support import brute_force
from tests.support.random_models import models


@given(models(costs=2))
def test_both_find_the_same_products_and_totals(model):
    products = [
        product
        for product in brute_force.assignments(model)
        if all(holds(rule.condition, model.variables, product) for rule in model.rules)
    ]
    assert brute_force.solutions(model) == products
    for product in products:
        expected = tuple(cost.total(model.variables, product) for cost in model.costs)
        assert brute_force.totals(model, product) == expected


@pytest.mark.parametrize("evaluate", [holds, brute_force.holds])
@pytest.mark.parametrize(
    ("op", "left", "right", "results"),
    [
        (Op.DIV, -7, 2, [-3]),
        (Op.DIV, -7, -2, [3]),
        (Op.MOD, -7, 2, [-1]),
        (Op.MOD, 7, -2, [1]),
        (Op.DIV, 7, 0, []),
        (Op.MOD, 7, 0, []),
    ],
)
def test_division_truncates_and_fails_at_zero(evaluate, op, left, right, results):
    result = Expr(op, (ex.number(left), ex.number(right)))
    equal = [n for n in range(-9, 10) if evaluate(Expr(Op.EQ, (result, ex.number(n))), (), ())]
    assert equal == results
