"""The orders of Narodytska and Walsh 2007."""

from hypothesis import given

from pickwise.compiler.ordering.cluster_order import cluster_order
from pickwise.compiler.ordering.constraint_order import constraint_order
from pickwise.compiler.ordering.markov_clusters import markov_clusters
from pickwise.compiler.problem.graph import constraint_graph
from tests.compiler.support import (
    cliques,
    scope_lists,
)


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
