"""The best products within bounds. A single product is a `Graph` with one edge for each node."""

from collections.abc import Iterator, Sequence

import numpy as np

from pickwise.diagram.bounded.bounds import LeafBound, common_unit, split_off
from pickwise.diagram.bounded.budget import find, lightest
from pickwise.diagram.extremes import LOW, span
from pickwise.diagram.graph import Amounts, Graph
from pickwise.diagram.work import Work


def total(product: Graph, amounts: Amounts) -> int:
    return span(product, amounts)[LOW]


def meets(product: Graph, bounds: Sequence[LeafBound]) -> bool:
    return all(bound.low <= total(product, bound.amounts) <= bound.high for bound in bounds)


def ranked(
    graph: Graph, bounds: Sequence[LeafBound], objective: Amounts, work: Work
) -> Iterator[Graph]:
    """Yield the products that meet the bounds, from the lowest total of `objective` up."""
    floor = split_off(bounds, objective)[0].low
    while not graph.is_empty:
        work.spend(8 * len(graph.edges))
        best = lightest(graph, objective)
        if not meets(best, bounds):
            floor = max(floor, total(best, objective))
            within = _lightest_within(graph, bounds, objective, floor, work)
            if within is None:
                return
            best = within
        yield best
        floor = total(best, objective)
        graph = _without(graph, best)


def _lightest_within(
    graph: Graph, bounds: Sequence[LeafBound], objective: Amounts, floor: int, work: Work
) -> Graph | None:
    """The best product within the bounds. It gallops up from `floor`: tight bounds are quick."""
    own, others = split_off(bounds, objective)
    best, graph = find(graph, bounds, work)
    if best is None:
        return None
    ceiling, stride = total(best, objective), common_unit(objective)
    while floor < ceiling:
        goal = min(floor + stride - 1, (floor + ceiling) // 2)
        better, narrowed = find(graph, [LeafBound(objective, own.low, goal), *others], work)
        if better is None:
            floor, stride = goal + 1, 4 * stride
        else:
            best, graph, ceiling = better, narrowed, total(better, objective)
    return best


def _without(graph: Graph, product: Graph) -> Graph:
    """All products but one.

    Each node on the product gets two new ones: its share of that product, and all the rest. The
    rest takes another edge, or differs on the left, or agrees on the left and differs on the right.
    """
    path = graph.edges_of(product)
    parent, left, right = path.T
    nothing = graph.node_count
    share, rest = np.arange(nothing), np.full(nothing, nothing)
    share[parent] = nothing + 1 + 2 * np.arange(len(parent))
    rest[parent] = share[parent] + 1
    taken = np.zeros((nothing, 3), np.uint32)
    taken[parent] = path
    owners = graph.edges[:, 0]
    others = graph.edges[rest[owners] != nothing]
    others = others[(others != taken[others[:, 0]]).any(axis=1)]
    added = np.concatenate(
        [
            np.column_stack((share[parent], share[left], share[right])),
            np.column_stack((rest[others[:, 0]], others[:, 1:])),
            np.column_stack((rest[parent], rest[left], right)),
            np.column_stack((rest[parent], share[left], rest[right])),
        ]
    ).astype(np.uint32)
    edges = np.concatenate((graph.edges, added[np.argsort(added[:, 0], kind="stable")]))
    return Graph.trimmed(edges, graph.leaves, int(rest[graph.root]) + 1)
