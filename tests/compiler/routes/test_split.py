import itertools
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.problem.cnf import to_cnf
from pickwise.compiler.problem.parts import whole
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.split.route import Guide, SplitAttempt
from pickwise.compiler.routes.split.split import split
from pickwise.compiler.storage.allowance import Allowance, OverAllowanceError
from tests.compiler.products import (
    assert_part_is_exact,
    count_of,
)
from tests.compiler.support import (
    ALLOWANCE,
    cnf_of,
    queens,
    seeds,
    shuffled,
)
from tests.support.random_models import (
    models,
)


@given(models(costs=2) | models(costs=1, boolean=True), seeds)
def test_splitting_in_any_order(model, seed):
    def compile_it():
        cnf = to_cnf(whole(model))
        order, ranks = (shuffled(cnf.variable_count, seed + n) for n in (0, 1))
        return split(cnf, order, ranks, ALLOWANCE.nodes, lambda nodes: None)

    assert_part_is_exact(model, compile_it)


@given(models(costs=1), st.sampled_from(get_args(Guide)), st.booleans())
def test_splitting_along_a_tree_of_booleans_or_of_variables(model, guide, is_tabular):
    attempt, problem = SplitAttempt(1, guide, ALLOWANCE), Subproblem(whole(model))
    problem.is_tabular = is_tabular
    assert_part_is_exact(model, lambda: attempt.run(problem, Monitor(CompileOptions())))


def test_an_attempt_gives_up_when_its_nodes_are_spent():
    problem = Subproblem(whole(queens(7)))
    with pytest.raises(OverAllowanceError):
        SplitAttempt(0, "bags", Allowance(50)).run(problem, Monitor(CompileOptions()))


def test_a_residual_that_was_met_before_is_reused():
    """Split from one end, a chain leaves the same rests over and over: 10^20 in all."""
    length = 100
    cnf = cnf_of(length, itertools.pairwise(range(1, length + 1)))
    order = range(cnf.variable_count)

    def never_pauses(nodes):
        pytest.fail("the search took more than one slice")

    fewer, count = 1, 2
    for _ in range(length - 1):
        fewer, count = count, fewer + count
    assert count_of(split(cnf, order, order, ALLOWANCE.nodes, never_pauses).diagram) == count


def test_the_search_resumes_where_it_paused():
    cnf, pauses = to_cnf(whole(queens(11))), []
    order = range(cnf.variable_count)
    assert count_of(split(cnf, order, order, 10**6, pauses.append).diagram) == 2680
    assert pauses
