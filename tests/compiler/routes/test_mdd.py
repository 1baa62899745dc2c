"""What becomes of an MDD: long edges, pushed amounts and shared sets of values."""

import numpy as np

from pickwise.model import ConditionalCost, Cost, Expr, Model, Op, Rule, Table, Variable
from pickwise.model import expressions as ex
from tests.compiler.products import (
    assert_part_is_exact,
    count_of,
    products_of,
)
from tests.compiler.support import (
    by_bdd,
)
from tests.support.random_models import (
    enumeration,
)


def test_a_long_edge_costs_no_node_for_each_path_that_skips():
    size = 400
    rule = Rule(ex.equivalent(ex.literal(0), ex.literal(size - 1)))
    model = Model(tuple(Variable(f"x{i}") for i in range(size)), (rule,))
    diagram = by_bdd(model, range(size)).diagram
    assert count_of(diagram) == 2 ** (size - 1)
    assert diagram.edge_count < 3.1 * size  # two for each variable, one to join it


def test_pushing_costs_merges_copies_that_differ_by_a_constant():
    """Whichever version is chosen, the option costs 7 more: one node serves them all."""
    versions = 50
    terms = tuple(
        ConditionalCost(Table((0, 1), np.array([[version, taken]], np.int32)), version + 7 * taken)
        for version in range(versions)
        for taken in (0, 1)
    )
    model = Model(
        (enumeration("version", versions), Variable("option")),
        (),
        (Cost("price", conditional=terms),),
    )
    assert_part_is_exact(model, lambda: by_bdd(model, [0, 1]))
    assert by_bdd(model, [0, 1]).diagram.edge_count <= versions + 3


def test_long_value_sets_share_their_blocks():
    size = 200
    variables = tuple(Variable(name, tuple(map(str, range(size))), "integer") for name in "xy")
    model = Model(variables, (Rule(Expr(Op.LT, (ex.value_of(0), ex.value_of(1)))),))
    compiled = by_bdd(model, [0, 1])
    pairs = [(x, size + y) for x in range(size) for y in range(x + 1, size)]
    assert [values for values, _ in products_of(compiled.diagram)] == pairs
    assert compiled.diagram.edge_count < len(pairs) / 4
