"""One cost's lowest and highest totals through each node (Andersen et al. 2010, 3.2).

A cost is given as `amounts`, one for each leaf.
"""

import numpy as np

from pickwise.diagram.graph import Amounts, Graph, Steps
from pickwise.runtime.kernel import kernel

# The amounts of one product add up to at most MAX_REACH in size, whatever their signs. That leaves
# room to weigh several costs against each other, and to add two infinities.
MAX_REACH = 2**55
INFINITY = 2**61

LOW, HIGH = 0, 1


def inside_extremes(graph: Graph, amounts: Amounts) -> Amounts:
    """For each node, the lowest and highest total of what lies below it."""
    inside = np.empty((graph.node_count, 2), np.int64)
    _sweep_up(graph.edges, amounts, inside)
    return inside


def outside_extremes(graph: Graph, inside: Amounts) -> Amounts:
    """For each node, the lowest and highest total of the rest of a product that passes it."""
    outside = np.empty_like(inside)
    _sweep_down(graph.edges, inside, outside)
    return outside


def span(graph: Graph, amounts: Amounts) -> tuple[int, int]:
    """The lowest and highest total of all products."""
    low, high = inside_extremes(graph, amounts)[graph.root].tolist()
    return low, high


def reach(graph: Graph, amounts: Amounts) -> int:
    """The largest size that any partial sum within a product can have."""
    return span(graph, np.abs(amounts))[HIGH]


@kernel
def _sweep_up(edges: Steps, amounts: Amounts, inside: Amounts) -> None:
    for leaf in range(len(amounts)):
        inside[leaf, LOW] = inside[leaf, HIGH] = amounts[leaf]
    previous, low, high = -1, 0, 0
    for e in range(len(edges)):
        parent, left, right = edges[e, 0], edges[e, 1], edges[e, 2]
        fresh, previous = (parent != previous) * INFINITY, parent  # forgets without a branch
        low = min(low + fresh, inside[left, LOW] + inside[right, LOW])
        high = max(high - fresh, inside[left, HIGH] + inside[right, HIGH])
        inside[parent, LOW], inside[parent, HIGH] = low, high


@kernel
def _sweep_down(edges: Steps, inside: Amounts, outside: Amounts) -> None:
    for node in range(len(outside)):
        outside[node, LOW], outside[node, HIGH] = INFINITY, -INFINITY
    outside[-1, LOW] = outside[-1, HIGH] = 0
    for back in range(len(edges)):
        e = np.uint64(len(edges) - 1 - back)
        parent, left, right = edges[e, 0], edges[e, 1], edges[e, 2]
        low, high = outside[parent, LOW], outside[parent, HIGH]
        outside[left, LOW] = min(outside[left, LOW], low + inside[right, LOW])
        outside[left, HIGH] = max(outside[left, HIGH], high + inside[right, HIGH])
        outside[right, LOW] = min(outside[right, LOW], low + inside[left, LOW])
        outside[right, HIGH] = max(outside[right, HIGH], high + inside[left, HIGH])
