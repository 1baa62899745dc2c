"""A part keeps its products in each of its forms."""

from hypothesis import given

from pickwise.compiler.problem.cnf import to_cnf
from pickwise.compiler.problem.graph import constraint_graph
from pickwise.compiler.problem.multi_valued import to_part
from pickwise.compiler.problem.parts import whole
from pickwise.compiler.problem.sorting import sort_variables
from pickwise.compiler.simplify.groups import recover_groups
from pickwise.model import Expr, Model, Op, Rule, Variable
from pickwise.model import expressions as ex
from tests.compiler.products import (
    assert_compiles_exactly,
)
from tests.compiler.support import (
    any_models,
    through_a_bdd,
)
from tests.support.random_models import (
    clause,
    enumeration,
)


def test_an_edge_weighs_as_much_as_the_constraints_that_share_it():
    graph = constraint_graph(4, [(0, 1, 2), (1, 0), (0, 1)])
    assert graph == {0: {1: 3, 2: 1}, 1: {0: 3, 2: 1}, 2: {0: 1, 1: 1}, 3: {}}


@given(any_models)
def test_groups_as_multi_valued_variables_keep_the_products(model):
    def compile_it():
        cnf = recover_groups(to_cnf(whole(model)))
        return through_a_bdd(model, to_part(cnf), cnf.settled)

    assert_compiles_exactly(model, compile_it)


def test_arithmetic_keeps_its_variables_and_logic_becomes_clauses():
    variables = (*(Variable(name) for name in "abc"), enumeration("x", 3), enumeration("y", 3))
    rules = clause(1, -3), Expr(Op.LT, (ex.value_of(3), ex.value_of(4)))
    model = Model(variables, tuple(map(Rule, rules)))
    assert sort_variables(whole(model)) == ([1], [[0, 2]], [[3, 4]])
