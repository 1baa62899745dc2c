"""Compiles every kernel ahead of time, so that no click waits for Numba."""

import functools

import numpy as np

from pickwise.diagram import counting
from pickwise.diagram.bounded import pareto_labels as labels
from pickwise.diagram.bounded.bounds import LeafBound
from pickwise.diagram.bounded.contraction import Contraction
from pickwise.diagram.bounded.screening import Screen
from pickwise.diagram.extremes import inside_extremes, outside_extremes
from pickwise.diagram.graph import Graph
from pickwise.diagram.work import Work, WorkLimits
from pickwise.runtime.stop import NEVER

BOOLEANS = 60  # enough that the count needs a remainder, and twice as many that it needs limbs


def warm_up_sweeps() -> None:
    """Load only the kernels for domains, counts and prices."""
    graph = _free_booleans(2)
    counting.count(graph, Work(WorkLimits(), NEVER))
    outside_extremes(graph, inside_extremes(graph, np.zeros(len(graph.leaves), np.int64)))


@functools.cache
def warm_up() -> None:
    """Load all query kernels. The first time on a machine compiles them, which takes seconds."""
    graph, work = _free_booleans(BOOLEANS), Work(WorkLimits(), NEVER)
    powers = np.zeros(len(graph.leaves), np.int64)
    powers[1:32:2] = 2 ** np.arange(16)  # enough distinct sums that the labels need more room
    graph.edges_of(graph)
    counting.value_counts(graph, 2 * BOOLEANS, work)
    counting.count(_free_booleans(2 * BOOLEANS), work)
    labels.frontier(graph, powers, -powers, work)
    labels.ParetoLabels(graph, [LeafBound(powers, 1, 2)]).product(work)
    labels.ParetoLabels(graph, [], minimised=LeafBound(powers, high=1)).lowest(graph.leaves, work)
    Contraction(graph, graph.leaves).least_by_leaf(np.zeros(graph.node_count, np.int64))
    Screen(graph, [LeafBound(powers, high=1)]).run(work)


def _free_booleans(count: int) -> Graph:
    unit = 2 * count
    values = np.arange(unit)
    edges = np.column_stack((unit + 1 + values // 2, values, unit + values // 2))
    return Graph.trimmed(edges, np.ones(unit + 1, np.bool_), unit + 1 + count)
