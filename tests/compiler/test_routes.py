"""Each way of compiling a part, in any variable order, against brute force."""

import random
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.problem.cnf import to_cnf
from pickwise.compiler.problem.parts import whole
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import Guide, SplitAttempt
from pickwise.compiler.routes.bdd.build import Recipe, compile_by_bdd
from pickwise.compiler.routes.rows import compile_rows, is_catalogue
from pickwise.compiler.routes.split.split import split
from pickwise.compiler.storage.allowance import Allowance, OverAllowanceError
from pickwise.model import ConditionalCost, Cost, Expr, Model, Op, Rule, Table, Variable
from pickwise.model import expressions as ex
from tests.compiler.products import assert_part_is_exact, products_of
from tests.compiler.test_pipeline import count_of, every_backend, queens
from tests.random_models import models

ALLOWANCE = Allowance(100_000)
seeds = st.integers(0, 2**32)


def shuffled(count, seed):
    return random.Random(seed).sample(range(count), count)


def by_bdd(model, order, backend="oxidd", allowance=ALLOWANCE):
    monitor = Monitor(CompileOptions(sift_threshold=2))
    return compile_by_bdd(whole(model), Recipe(order, backend, sifts=True), allowance, monitor)


def enumeration(name, size):
    return Variable(name, tuple(map(str, range(size))), "enumeration")


@every_backend
@given(models(costs=2), seeds)
def test_a_bdd_in_any_order(backend, model, seed):
    order = shuffled(len(model.variables), seed)
    assert_part_is_exact(model, lambda: by_bdd(model, order, backend))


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


@given(seeds)
def test_a_catalogue_from_its_rows(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 4, rng.integers(1, 5))

    def table(rows):
        scope = rng.permutation(len(sizes))
        cells = rng.integers(0, sizes[scope], (rows, len(sizes)), dtype=np.int32)
        return Table(tuple(scope.tolist()), cells)

    costs = tuple(
        Cost(name, conditional=tuple(ConditionalCost(table(4), amount) for amount in (-3, 5, 8)))
        for name in "ab"[: seed % 3]
    )
    variables = tuple(enumeration(f"v{at}", size) for at, size in enumerate(sizes))
    model = Model(variables, (Rule(table(rng.integers(0, 20))),), costs)
    assert is_catalogue(whole(model))
    assert_part_is_exact(model, lambda: compile_rows(whole(model), shuffled(len(sizes), seed)))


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


@every_backend
def test_an_attempt_gives_up_at_its_allowance(backend):
    with pytest.raises(OverAllowanceError):
        by_bdd(queens(7), range(7), backend, Allowance(50))
    with pytest.raises(OverAllowanceError):
        by_bdd(queens(7), range(7), backend, Allowance(10**6, seconds=0))
    with pytest.raises(OverAllowanceError):
        SplitAttempt(0, "bags", Allowance(50)).run(
            Subproblem(whole(queens(7))), Monitor(CompileOptions())
        )


def test_long_value_sets_share_their_blocks():
    size = 200
    variables = tuple(Variable(name, tuple(map(str, range(size))), "integer") for name in "xy")
    model = Model(variables, (Rule(Expr(Op.LT, (ex.value_of(0), ex.value_of(1)))),))
    compiled = by_bdd(model, [0, 1])
    pairs = [(x, size + y) for x in range(size) for y in range(x + 1, size)]
    assert [values for values, _ in products_of(compiled.diagram)] == pairs
    assert compiled.diagram.edge_count < len(pairs) / 4
