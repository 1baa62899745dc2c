"""The orders that `auto` ranks."""

import itertools
import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.compiler.ordering import elimination
from pickwise.compiler.ordering.candidates import estimate, ranked_orders
from pickwise.compiler.ordering.elimination import elimination_tree
from pickwise.compiler.ordering.partition_order import has_partitioner, partition_order
from pickwise.compiler.problem.graph import constraint_graph
from pickwise.compiler.problem.parts import whole
from pickwise.compiler.problem.subproblem import Subproblem
from tests.compiler.support import (
    cliques,
    model_of,
    scope_lists,
)
from tests.support.random_models import (
    models,
)


def as_networkx(graph):
    return nx.from_dict_of_lists(graph)


@pytest.mark.parametrize("core", [2000, 4])
@given(scope_lists, st.integers(0, 2), st.booleans())
def test_every_edge_joins_a_variable_to_its_ancestor(core, scopes, seed, centred):
    graph = constraint_graph(12, scopes)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(elimination, "MAX_CORE", core)
        tree = elimination_tree(graph, [1] * 12, seed, centred)
    assert sorted(tree.order) == list(range(12))
    for edge in as_networkx(graph).edges:
        upper, lower = sorted(map(tree.order.index, edge))
        assert lower < upper + tree.sizes[tree.order[upper]]


@given(scope_lists)
def test_min_fill_adds_nothing_to_a_chordal_graph(scopes):
    chordal = nx.complete_to_chordal_graph(as_networkx(constraint_graph(12, scopes)))[0]
    for centred in (False, True):
        tree = elimination_tree(constraint_graph(12, chordal.edges), [1] * 12, centred=centred)
        assert tree.width == nx.chordal_graph_treewidth(chordal)


def test_a_centred_tree_starts_in_the_middle_of_a_path():
    path = constraint_graph(41, [(at, at + 1) for at in range(40)])
    assert elimination_tree(path, [1] * 41, centred=True).order[0] in (19, 20, 21)


@pytest.mark.skipif(not has_partitioner(), reason="Mt-KaHyPar has no wheel for this platform")
def test_bisection_puts_the_shared_variable_first():
    order = partition_order(cliques(range(9), range(8, 17)), range(17))
    assert order[0] == 8
    assert sorted([sorted(order[1:9]), sorted(order[9:])]) == [list(range(8)), list(range(9, 17))]


@given(models(costs=1))
def test_every_candidate_lists_each_variable_once(model):
    for order in ranked_orders(Subproblem(whole(model))).values():
        assert sorted(order) == list(range(len(model.variables)))


def test_a_scrambled_chain_is_ranked_last():
    chain = random.Random(1).sample(range(1, 41), 40)
    problem = Subproblem(whole(model_of(40, itertools.pairwise(chain))))
    assert list(ranked_orders(problem))[-1] == "author"
    assert estimate(problem, [variable - 1 for variable in chain]) <= 1
