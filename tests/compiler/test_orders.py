import itertools
import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.compiler.ordering import elimination
from pickwise.compiler.ordering.candidates import estimate, ranked_orders
from pickwise.compiler.ordering.cluster_order import cluster_order
from pickwise.compiler.ordering.constraint_order import constraint_order
from pickwise.compiler.ordering.elimination import elimination_tree
from pickwise.compiler.ordering.markov_clusters import markov_clusters
from pickwise.compiler.ordering.partition_order import has_partitioner, partition_order
from pickwise.compiler.problem.graph import constraint_graph
from pickwise.compiler.problem.parts import whole
from pickwise.compiler.problem.subproblem import Subproblem
from tests.compiler.test_simplify import model_of
from tests.random_models import models

scope_lists = st.lists(st.lists(st.integers(0, 11), max_size=4, unique=True), max_size=20)


def cliques(*members):
    return [pair for clique in members for pair in itertools.combinations(clique, 2)]


def test_an_edge_weighs_as_much_as_the_constraints_that_share_it():
    graph = constraint_graph(4, [(0, 1, 2), (1, 0), (0, 1)])
    assert sorted(graph.edges(data="weight")) == [(0, 1, 3), (0, 2, 1), (1, 2, 1)]
    assert 3 in graph


def test_algorithm_1_step_by_step():
    scopes = [(3, 4), (0, 1), (0, 5), (0, 1, 2), (0, 3), (4, 6), (7, 8), (1, 9)]
    order = constraint_order(constraint_graph(10, scopes), scopes, range(10))
    # Centre 0: the widest first, then no new variable, then the heavier of two. Then its
    # heaviest neighbour 1, back to 0 for 3, on to 4, and at last the other component.
    assert order == [3, 1, 4, 2, 7, 0, 5, 6]


@given(scope_lists)
def test_the_papers_orders_miss_nothing(scopes):
    graph = constraint_graph(12, scopes)
    order, groups = cluster_order(graph)
    assert sorted(order) == list(range(12))
    assert sorted(constraint_order(graph, scopes, order)) == list(range(len(scopes)))
    for group in groups:
        assert order[order.index(group[0]) :][: len(group)] == group


def test_mcl_parts_cliques_that_one_edge_joins():
    graph = constraint_graph(11, [*cliques(range(5), range(5, 10)), (4, 5)])
    assert markov_clusters(graph) == [[0, 1, 2, 3, 4], [5, 6, 7, 8, 9], [10]]


def test_algorithm_2_puts_isolated_clusters_and_centres_first():
    joined = [*cliques(range(4), range(4, 8)), (3, 4), (3, 1)]
    order, groups = cluster_order(constraint_graph(11, joined + cliques((8, 9, 10))))
    assert order == [8, 9, 10, 3, 1, 0, 2, 4, 5, 6, 7]
    assert groups == [[8, 9, 10], [3, 1, 0, 2], [4, 5, 6, 7]]


def test_a_hub_that_swallows_the_clusters_goes_to_the_top():
    spokes = [(9, other) for other in range(9)] * 5
    order, groups = cluster_order(
        constraint_graph(10, spokes + cliques((0, 1, 2), (3, 4, 5), (6, 7, 8)))
    )
    assert order[0] == 9
    assert sorted(map(sorted, groups)) == [[0, 1, 2], [3, 4, 5], [6, 7, 8]]


@pytest.mark.parametrize("core", [2000, 4])
@given(scope_lists, st.integers(0, 2))
def test_every_edge_joins_a_variable_to_its_ancestor(core, scopes, seed):
    graph = constraint_graph(12, scopes)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(elimination, "MAX_CORE", core)
        tree = elimination_tree(graph, [1] * 12, seed)
    assert sorted(tree.order) == list(range(12))
    for edge in graph.edges:
        upper, lower = sorted(map(tree.order.index, edge))
        depths = [tree.depths[variable] for variable in tree.order[upper : lower + 1]]
        assert min(depths[1:]) > depths[0]


@given(scope_lists)
def test_min_fill_adds_nothing_to_a_chordal_graph(scopes):
    graph = constraint_graph(
        12, nx.complete_to_chordal_graph(constraint_graph(12, scopes))[0].edges
    )
    assert elimination_tree(graph, [1] * 12).width == nx.chordal_graph_treewidth(graph)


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
