"""Cheap tests that settle most values under several bounds, before any Pareto label is built.

A probe finds the lightest product through each edge, for one weighted sum of the bounded costs.
If that is heavier than the same sum of the bounds, the edge is of no use. If the lightest product
with some value meets every bound, the value fits. With one bound, one probe settles everything.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.bounded.bounds import LeafBound, sides_of
from pickwise.diagram.extremes import INFINITY, reach
from pickwise.diagram.graph import Amounts, Graph, Mask, Steps
from pickwise.diagram.work import Work
from pickwise.runtime.kernel import kernel

# Labels for three or more costs are so much dearer that it pays to look longer for a good mixture.
PROBES_FOR_PAIRS = 4
PROBES_FOR_MORE = 20
# A mixture's weights are rounded to integers up to this: finer ones would prune no more.
LARGEST_WEIGHT = 2**20
# A side's share moves by a factor of e to its stride. As in Rprop, the stride halves after it has
# overshot and grows slowly until then.
FIRST_STRIDE, SHORTER, LONGER = 0.3, 0.5, 1.1


class _Links(NamedTuple):
    """For each node, its lightest edge down and up, and the totals along them."""

    down: NDArray[np.int64]
    up: NDArray[np.int64]
    inside: Amounts
    outside: Amounts


class Probe:
    """The lightest product through each edge and leaf, and its total for each row of `costs`."""

    def __init__(self, graph: Graph, weights: Amounts, costs: Amounts) -> None:
        self.graph = graph
        self.through = np.empty(len(graph.edges), np.int64)
        self.totals = np.empty_like(costs)
        self._links = _Links(*np.empty((4, graph.node_count), np.int64))
        _link_lightest(graph.edges, self._links, weights, self.through)
        _add_along(graph.edges, self._links, costs, self.totals)

    def product(self, leaf: int | None = None) -> Graph:
        """The lightest product of all, or of those with this leaf."""
        edges, down = self.graph.edges, self._links.down.copy()
        node = self.graph.root if leaf is None else leaf
        while node != self.graph.root:
            edge = self._links.up[node]
            node = int(edges[edge, 0])
            down[node] = edge
        return Graph.trimmed(edges[down[down >= 0]], self.graph.leaves, self.graph.node_count)


class Screen:
    """Probes that drop useless edges from `graph`, and mark in `fits` the leaves that fit."""

    def __init__(self, graph: Graph, bounds: Sequence[LeafBound]) -> None:
        self.graph = graph
        self.fits = np.zeros_like(graph.leaves)
        self.mixture: LeafBound | None = None  # the last sum probed: it follows from the bounds
        self._bound_count = len(bounds)
        sides = sides_of(bounds)
        self._costs = np.array([side.amounts for side in sides])
        self._maxima = np.array([side.high for side in sides], np.int64)
        self._excess = np.zeros(len(sides))  # the mean over undecided leaves, in the last probe

    @property
    def undecided(self) -> Mask:
        return self.graph.leaves & ~self.fits

    def probes(self, work: Work) -> Iterator[Probe]:
        """Run one probe after another, for as long as some leaf is undecided."""
        for mixture in self._mixtures():
            work.spend(4 * len(self.graph.edges))
            probe, self.mixture = Probe(self.graph, mixture.amounts, self._costs), mixture
            self.graph = self.graph.along(probe.through <= mixture.high)
            still_open = _judge(
                probe.totals, self._maxima, self.graph.leaves, self.fits, self._excess
            )
            yield probe
            if not still_open:
                return

    def run(self, work: Work) -> None:
        for _ in self.probes(work):
            pass

    def _mixtures(self) -> Iterator[LeafBound]:
        """Each side alone, then mixtures that lean toward the sides that were missed most."""
        scales = np.ones(len(self._costs))
        for amounts, maximum in zip(self._costs, self._maxima.tolist(), strict=True):
            yield LeafBound(amounts, high=maximum)
            scales = np.maximum(scales, np.abs(self._excess))
        if self._bound_count == 1:
            return
        magnitude = reach(self.graph, np.abs(self._costs).max(axis=0))
        magnitude = max(magnitude, *map(abs, self._maxima.tolist()), 1)
        largest = min(LARGEST_WEIGHT, INFINITY // (2 * len(self._costs) * magnitude))
        shares, leaning = np.ones_like(scales), np.zeros_like(scales)
        strides = np.full_like(scales, FIRST_STRIDE)
        for _ in range(PROBES_FOR_PAIRS if self._bound_count == 2 else PROBES_FOR_MORE):
            weights = shares / scales
            multipliers = np.rint(weights * (largest / weights.max())).astype(np.int64)
            yield LeafBound(multipliers @ self._costs, high=int(multipliers @ self._maxima))
            missed = self._excess / scales
            before, leaning = leaning, np.sign(missed - missed @ shares / shares.sum())
            strides *= np.where(leaning * before < 0, SHORTER, LONGER)
            shares *= np.exp(leaning * strides)


@kernel
def _link_lightest(edges: Steps, links: _Links, weights: Amounts, through: Amounts) -> None:
    """Fill the links, and the weight of the lightest product `through` each edge."""
    down, up, inside, outside = links
    for node in range(len(inside)):
        down[node] = up[node] = -1
        inside[node] = outside[node] = INFINITY
    for leaf in range(len(weights)):
        inside[leaf] = weights[leaf]
    for e in range(len(edges)):
        parent = edges[e, 0]
        weight, best, link = inside[edges[e, 1]] + inside[edges[e, 2]], inside[parent], down[parent]
        inside[parent], down[parent] = min(weight, best), e if weight < best else link
        through[e] = weight
    outside[-1] = 0
    for back in range(len(edges)):
        edge = len(edges) - 1 - back
        row = np.uint64(edge)
        through[row] += outside[edges[row, 0]]
        for child in (edges[row, 1], edges[row, 2]):
            weight, best, link = through[row] - inside[child], outside[child], up[child]
            outside[child], up[child] = min(weight, best), edge if weight < best else link


@kernel
def _add_along(edges: Steps, links: _Links, costs: Amounts, totals: Amounts) -> None:
    """Add up each cost along the links. The totals of unused leaves mean nothing."""
    down, up, inside, outside = links
    leaf_count = costs.shape[1]
    for cost in range(len(costs)):
        for leaf in range(leaf_count):
            inside[leaf] = costs[cost, leaf]
        for node in range(np.uint64(leaf_count), np.uint64(len(inside))):
            if down[node] >= 0:
                e = np.uint64(down[node])
                inside[node] = inside[edges[e, 1]] + inside[edges[e, 2]]
        for back in range(len(outside)):
            child = np.uint64(len(outside) - 1 - back)
            outside[child] = 0
            if up[child] >= 0:
                e = np.uint64(up[child])
                sibling = inside[edges[e, 1]] + inside[edges[e, 2]] - inside[child]
                outside[child] = outside[edges[e, 0]] + sibling
        for leaf in range(leaf_count):
            totals[cost, leaf] = outside[leaf] + inside[leaf]


@kernel
def _judge(
    totals: Amounts, maxima: Amounts, leaves: Mask, fits: Mask, excess: NDArray[np.float64]
) -> int:
    """Mark the leaves whose totals meet all maxima. Of the rest, give the count and mean excess."""
    count = 0
    for side in range(len(maxima)):
        excess[side] = 0
    for leaf in range(len(leaves)):
        if leaves[leaf] and not fits[leaf]:
            fits[leaf] = True
            for side in range(len(maxima)):
                fits[leaf] &= totals[side, leaf] <= maxima[side]
            if not fits[leaf]:
                count += 1
                for side in range(len(maxima)):
                    excess[side] += (totals[side, leaf] - maxima[side] - excess[side]) / count
    return count
