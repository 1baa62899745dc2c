"""Each simplification keeps the products exactly, and finds what it is there to find."""

import itertools
import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.compiler.auto.auto import SIMPLIFICATIONS
from pickwise.compiler.problem.cnf import to_cnf
from pickwise.compiler.problem.multi_valued import to_part
from pickwise.compiler.problem.parts import whole
from pickwise.compiler.simplify.equivalences import merge_equivalent
from pickwise.compiler.simplify.evident import merge_evident
from pickwise.compiler.simplify.factoring import factor_shared
from pickwise.compiler.simplify.groups import recover_groups
from pickwise.compiler.simplify.strengthen import drop_redundant, strengthen
from pickwise.compiler.simplify.units import propagate_units
from pickwise.runtime.deadline import Deadline
from tests.compiler.products import (
    assert_compiles_exactly,
    assert_part_is_exact,
    count_of,
)
from tests.compiler.support import (
    any_models,
    by_splitting,
    cnf_of,
    through_a_bdd,
)


@pytest.mark.parametrize("name", dict(SIMPLIFICATIONS))
@given(any_models)
def test_a_pass_alone_keeps_the_products(name, model):
    simplify = dict(SIMPLIFICATIONS)[name]
    assert_part_is_exact(
        model, lambda: by_splitting(simplify(to_cnf(whole(model)), Deadline(math.inf)))
    )


@given(any_models)
def test_passes_that_run_out_of_time_keep_the_products(model):
    def compile_it():
        cnf = to_cnf(whole(model))
        for _, simplify in SIMPLIFICATIONS:
            cnf = simplify(cnf, Deadline(-math.inf))
        return by_splitting(cnf)

    assert_part_is_exact(model, compile_it)


@given(any_models)
def test_merging_what_is_evident_keeps_the_products(model):
    assert_part_is_exact(model, lambda: by_splitting(merge_evident(to_cnf(whole(model)))))


@given(st.integers(0, 2**32))
def test_factoring_names_what_clauses_share_and_keeps_the_count(seed):
    rng = random.Random(seed)
    literals = [rng.choice([v, -v]) for v in rng.sample(range(1, 13), 12)]
    clauses = [[*literals[:4], -other] for other in literals[4:]]
    clauses += [[*literals[2:7], *rng.sample(literals[7:], 2)] for _ in range(5)]
    factored = factor_shared(cnf_of(12, clauses), Deadline(math.inf))
    assert factored.variable_count > 12
    assignments = map(set, itertools.product(*([v, -v] for v in range(1, 13))))
    expected = sum(not any(map(holding.isdisjoint, clauses)) for holding in assignments)
    assert count_of(by_splitting(factored).diagram) == expected


def test_units_and_chains_of_copies_go_without_a_solver():
    clauses = [[1], [-1, 2], [-3, 4], [3, -4], [4, 5], [-4, -5], [5, 6, 7]]
    assert merge_evident(cnf_of(7, clauses)).variable_count == 3


@given(any_models)
def test_unit_propagation_keeps_the_products(model):
    assert_compiles_exactly(model, lambda: through_a_bdd(model, *propagate_units(whole(model))))


def test_the_backbone_and_copies_go():
    # 1 follows from no unit clause, and 3 is the negation of 4 only by way of 5.
    clauses = [[1, 2], [1, -2], [-3, -4], [3, 5], [4, -5], [5, -4]]
    assert merge_equivalent(cnf_of(5, clauses), Deadline(math.inf)).variable_count == 2


def test_clauses_are_shortened_and_implied_ones_dropped():
    assert strengthen(cnf_of(3, [[1, 2, 3], [1, 2, -3]]), Deadline(math.inf)).clauses == [[1, 2]]
    chain = cnf_of(4, [[-1, 2], [-2, 3], [-1, 3, 4]])
    assert sorted(drop_redundant(chain, Deadline(math.inf)).clauses) == [[-2, 3], [-1, 2]]


@pytest.mark.parametrize(("demand", "values"), [([], 6), ([[1, 2, 3, 4, 5]], 5)])
def test_pairwise_exclusions_become_one_variable(demand, values):
    pairs = [[-a, -b] for a, b in itertools.combinations(range(1, 6), 2)]
    cnf = recover_groups(cnf_of(5, pairs + demand))
    assert cnf.clauses == demand
    assert to_part(cnf).sizes == [values]
