"""Models with thousands of products compile exactly, and reach every route and pass."""

import functools
import itertools
import math
import re
from collections import Counter

import pytest
from hypothesis import settings

from pickwise.compiler.auto import auto
from pickwise.compiler.auto.auto import SIMPLIFICATIONS
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.pipeline import compile_diagram
from pickwise.compiler.problem.parts import whole
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.rows import RowsRoute
from pickwise.compiler.routes.table import ROUTES
from pickwise.compiler.simplify.units import propagate_units
from pickwise.runtime.deadline import Deadline
from tests.compiler.products import (
    assert_compiles_exactly,
    assert_part_is_exact,
    count_of,
    counts_of,
)
from tests.compiler.support import (
    ALLOWANCE,
    every_backend,
    needs_cudd,
    through_a_bdd,
)
from tests.support.random_models import (
    RANGES,
    catalogue,
    feature_tree,
    modular_range,
    random_range,
)

# Fewer examples, since a range takes far longer to enumerate than a tiny model.
every_seed = pytest.mark.parametrize("seed", range(max(1, settings.default.max_examples // 20)))


def compile_exactly(model, **options):
    diagram, report = compile_diagram(model, CompileOptions(processes=1, **options))
    assert_compiles_exactly(model, lambda: diagram)
    assert count_of(diagram) >= 2000
    return diagram, report


def winners(report):
    return [note for note in report.notes if "edges in" in note]


def shared_nodes(diagram):
    """How many nodes that stand for several products have several parents."""
    parents = Counter([*diagram.left.tolist(), *diagram.right.tolist()])
    counts = counts_of(diagram)
    return sum(uses > 1 and counts[node] > 2 for node, uses in parents.items())


def independent_joins(diagram):
    """How many edges have several products at each end."""
    counts = counts_of(diagram)
    ends = zip(diagram.left, diagram.right, strict=True)
    return sum(min(counts[left], counts[right]) > 2 for left, right in ends)


@every_seed
def test_a_feature_tree_is_simplified_by_every_pass_and_split(monkeypatch, seed):
    def size(cnf):
        return sum(map(len, cnf.clauses + cnf.groups))

    effective = set()

    def watched(name, simplify):
        def run(cnf, deadline):
            simpler = simplify(cnf, Deadline(math.inf))
            effective.update([name] * (size(simpler) < size(cnf)))
            return simpler

        return name, run

    monkeypatch.setattr(auto, "SIMPLIFICATIONS", [watched(*entry) for entry in SIMPLIFICATIONS])
    monkeypatch.setattr(auto, "merge_evident", lambda cnf: cnf)  # it leaves the solver too little
    diagram, report = compile_exactly(random_range(feature_tree, seed))
    assert effective == dict(SIMPLIFICATIONS).keys()
    assert winners(report)[0].startswith("splitting")
    assert shared_nodes(diagram) and independent_joins(diagram)


@every_seed
@every_backend
def test_modules_go_through_a_bdd_and_are_factored(backend, seed):
    diagram, report = compile_exactly(random_range(modular_range, seed), backend=backend)
    assert re.match(f"BDD in .* on {backend}", winners(report)[0])
    assert {"order", "conjoin", "extract", "expand costs", "factor"} <= report.phases.keys()
    assert shared_nodes(diagram) and independent_joins(diagram)


@every_seed
def test_a_catalogue_goes_through_its_trie_in_two_orders(seed):
    diagram, report = compile_exactly(random_range(catalogue, seed))
    assert [winner.split(",")[0] for winner in winners(report)] == ["trie of the rows"] * 2
    assert shared_nodes(diagram)


@needs_cudd
@every_seed
@pytest.mark.parametrize("kind", RANGES)
def test_the_papers_strategy_sifts(kind, seed):
    _, report = compile_exactly(random_range(kind, seed), strategy="paper", sift_threshold=20)
    assert any(step.nodes < step.nodes_before for step in report.steps)


@every_seed
def test_unit_propagation_settles_the_root_of_a_feature_tree(seed):
    model = random_range(feature_tree, seed)
    part, settled = propagate_units(whole(model))
    assert settled == (1,)
    assert_compiles_exactly(model, lambda: through_a_bdd(model, part, settled))


@pytest.mark.parametrize("kind", [feature_tree, modular_range])
@pytest.mark.parametrize("route", [route for route in ROUTES if route is not RowsRoute])
def test_every_attempt_that_a_route_proposes(route, kind):
    model = random_range(kind, 0)
    problem, monitor = Subproblem(whole(model)), Monitor(CompileOptions(sift_threshold=20))
    proposals = [route(problem, monitor).propose(turn, ALLOWANCE, leads=True) for turn in (0, 1)]
    attempts = {str(a): a for proposal in proposals for a in itertools.chain(*proposal)}
    assert len(attempts) >= 3
    for attempt in attempts.values():
        assert_part_is_exact(model, functools.partial(attempt.run, problem, monitor))
