import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.problem.cnf import to_cnf
from pickwise.compiler.problem.parts import whole
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.split.decisions import Guide
from pickwise.compiler.routes.split.route import PATIENT_PLANS, PLANS, SplitAttempt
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
        # Subtrees that fit nothing make it cut clauses anywhere, and several times.
        ends = [at + random.Random(seed + at).choice([1, 2, 4, 99]) for at in range(len(order))]
        return split(cnf, order, Guide.of(ranks, ends), ALLOWANCE.nodes, lambda nodes: None)

    assert_part_is_exact(model, compile_it)


@given(models(costs=1), st.sampled_from([*PLANS, *PATIENT_PLANS]), st.booleans())
def test_splitting_along_a_tree_of_booleans_or_of_variables(model, plan, is_tabular):
    attempt, problem = SplitAttempt(1, plan, ALLOWANCE), Subproblem(whole(model))
    problem.is_tabular = is_tabular
    assert_part_is_exact(model, lambda: attempt.run(problem, Monitor(CompileOptions())))


def test_an_attempt_gives_up_when_its_nodes_are_spent():
    problem = Subproblem(whole(queens(7)))
    with pytest.raises(OverAllowanceError):
        SplitAttempt(0, PLANS[0], Allowance(50)).run(problem, Monitor(CompileOptions()))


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
    assert (
        count_of(split(cnf, order, Guide.of(order), ALLOWANCE.nodes, never_pauses).diagram) == count
    )


def test_the_search_resumes_where_it_paused():
    cnf, pauses = to_cnf(whole(queens(12))), []
    order = range(cnf.variable_count)
    assert count_of(split(cnf, order, Guide.of(order), 10**7, pauses.append).diagram) == 14200
    assert pauses


@given(seeds)
def test_long_clauses_over_several_words_count_as_without_cuts(seed):
    rng, count = random.Random(seed), 150
    clauses = [
        [v, rng.choice([-1, 1]) * rng.randint(max(1, v - 5), v - 1)] for v in range(2, count)
    ]
    clauses = rng.sample(clauses, 100) + [
        [rng.choice([-1, -1, 1]) * v for v in rng.sample(range(1, count + 1), rng.randint(3, 12))]
        for _ in range(4)
    ]
    cnf, monitor = cnf_of(count, clauses), Monitor(CompileOptions())
    order = range(cnf.variable_count)
    expected = count_of(split(cnf, order, Guide.of(order), 10**6, lambda nodes: None).diagram)
    cutting = SplitAttempt(0, PLANS[3], Allowance(10**6))
    assert count_of(cutting.run(Subproblem(cnf), monitor).diagram) == expected


def test_a_clause_that_ties_subtrees_adds_their_sizes():
    """Each of 40 hubs allows three options, and one option must be taken."""
    options = range(41, 161)
    cnf = cnf_of(160, [*([-option, 1 + option % 40] for option in options), list(options)])
    compiled = SplitAttempt(0, PLANS[0], ALLOWANCE).run(Subproblem(cnf), Monitor(CompileOptions()))
    assert count_of(compiled.diagram) == 9**40 - 2**40
    assert compiled.diagram.edge_count < 2000
