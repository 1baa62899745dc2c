"""A graph cut down to its choices, for sweeps whose every step is dear.

Most nodes have a single edge, and only add fixed amounts to what lies below. Here all such amounts
move up to the nearest edge of a fork, a node with several edges. Each of those edges gets one leaf,
which stands for the leaves that taking it fixes. The products and their totals stay the same.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.bounded.bounds import LeafBound
from pickwise.diagram.extremes import INFINITY
from pickwise.diagram.graph import Amounts, Graph, Mask, Steps
from pickwise.runtime.kernel import kernel

Integers = NDArray[np.int64]

NOTHING, ROOT_LEAF = 0, 1  # the first two leaves: one adds nothing, one what all products share


class Contraction:
    """The contracted `graph`, and which of its leaves stand for a `wanted` one."""

    def __init__(self, graph: Graph, wanted: Mask) -> None:
        self._original = graph
        self._edge_leaves, leaf_count = _number_leaves(graph.edges)
        edges = _contract(graph.edges, self._edge_leaves, graph.node_count, leaf_count)
        self.graph = Graph(edges, np.ones(leaf_count, np.bool_), int(edges[-1, 0]) + 1)
        self.wanted = self._gathered(wanted.astype(np.int64)) > 0

    def bound(self, bound: LeafBound) -> LeafBound:
        """The same bound, on the new leaves."""
        return replace(bound, amounts=self._gathered(bound.amounts))

    def least_by_leaf(self, totals: Amounts) -> Amounts:
        """For each original leaf, the least total among the leaves that stand for it."""
        graph = self._original
        least = _spread_least(graph.edges, self._edge_leaves, graph.node_count, totals)
        return least[: len(graph.leaves)]

    def _gathered(self, amounts: Amounts) -> Amounts:
        graph, gathered = self._original, np.zeros(len(self.graph.leaves), np.int64)
        _gather(graph.edges, self._edge_leaves, graph.node_count, amounts, gathered)
        return gathered


@kernel
def _number_leaves(edges: Steps) -> tuple[Integers, int]:
    """A new leaf for each edge of a fork, and `NOTHING` for the others; and how many there are."""
    leaves, count = np.zeros(len(edges), np.int64), ROOT_LEAF + 1
    for e in range(len(edges)):
        follows = e > 0 and edges[e - 1, 0] == edges[e, 0]
        if follows or (e + 1 < len(edges) and edges[e + 1, 0] == edges[e, 0]):
            leaves[e], count = count, count + 1
    return leaves, count


@kernel
def _contract(edges: Steps, edge_leaves: Integers, node_count: int, leaf_count: int) -> Steps:
    """The new edges. A node's core is the new node for the choices below it, or `NOTHING`."""
    cores, below = np.zeros(node_count, np.int64), np.empty(len(edges), np.int64)
    new, count = np.empty((len(edges) + leaf_count, 3), np.uint32), 0
    node, first = leaf_count - 1, 0
    for e in range(len(edges)):
        parent, left, right = edges[e, 0], cores[edges[e, 1]], cores[edges[e, 2]]
        below[e] = max(left, right)
        if left != NOTHING and right != NOTHING:
            below[e] = node = node + 1
            new[count, 0], new[count, 1], new[count, 2] = node, left, right
            count += 1
        if edge_leaves[e] == NOTHING:
            cores[parent], first = below[e], e + 1
        elif e + 1 == len(edges) or edges[e + 1, 0] != parent:
            cores[parent] = node = node + 1
            for edge in range(first, e + 1):
                new[count, 0], new[count, 1], new[count, 2] = node, edge_leaves[edge], below[edge]
                count += 1
            first = e + 1
    new[count, 0], new[count, 1], new[count, 2] = node + 1, ROOT_LEAF, cores[-1]
    return new[: count + 1]


@kernel
def _gather(
    edges: Steps, edge_leaves: Integers, node_count: int, amounts: Amounts, gathered: Amounts
) -> None:
    """Add up the amounts of the leaves that each new leaf stands for."""
    fixed = np.zeros(node_count, np.int64)
    for leaf in range(len(amounts)):
        fixed[leaf] = amounts[leaf]
    for e in range(len(edges)):
        total = fixed[edges[e, 1]] + fixed[edges[e, 2]]
        if edge_leaves[e] == NOTHING:
            fixed[edges[e, 0]] = total
        else:
            gathered[edge_leaves[e]] = total
    gathered[ROOT_LEAF] = fixed[-1]


@kernel
def _spread_least(edges: Steps, edge_leaves: Integers, node_count: int, totals: Amounts) -> Amounts:
    least = np.empty(node_count, np.int64)
    for node in range(node_count):
        least[node] = INFINITY
    least[-1] = totals[ROOT_LEAF]
    for e in range(len(edges) - 1, -1, -1):
        total = least[edges[e, 0]] if edge_leaves[e] == NOTHING else totals[edge_leaves[e]]
        least[edges[e, 1]] = min(least[edges[e, 1]], total)
        least[edges[e, 2]] = min(least[edges[e, 2]], total)
    return least
