"""Cheap tests that settle most values under several bounds, before any Pareto label is built.

A probe finds the lightest product through each edge, for one weighted sum of the bounded costs.
If that is heavier than the same sum of the bounds, the edge is of no use. If the lightest product
with some value meets every bound, the value fits. With one bound, one probe settles everything.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.bounds import Bound
from pickwise.diagram.extremes import INFINITY, reach
from pickwise.diagram.graph import Amounts, Graph, Mask, Steps
from pickwise.diagram.work import Work
from pickwise.kernel import kernel

# Labels for three or more costs are so much dearer that it pays to look longer for a good mixture.
PROBES_FOR_PAIRS = 4
PROBES_FOR_MORE = 20


class Probe:
    """The lightest product through each edge and leaf, and its total for each row of `costs`."""

    def __init__(self, graph: Graph, weights: Amounts, costs: Amounts) -> None:
        self.graph = graph
        self.through = np.empty(len(graph.edges), np.int64)
        # For each node, the lightest edge down from it and the lightest edge up to a parent.
        self._links = np.full((2, graph.node_count), -1, np.int64)
        self._down, self._up = self._links
        sums = np.full((2, graph.node_count), INFINITY, np.int64)
        sums[0, : len(weights)] = weights
        _link_lightest(graph.edges, sums[0], sums[1], self._down, self._up, self.through)
        self.totals = np.empty_like(costs)
        for amounts, totals in zip(costs, self.totals, strict=True):
            _add_along(graph.edges, self._down, self._up, amounts, sums[0], sums[1], totals)

    def product(self, leaf: int | None = None) -> Graph:
        """The lightest product of all, or of those with this leaf."""
        edges, down = self.graph.edges, self._down.copy()
        node = self.graph.root if leaf is None else leaf
        while node != self.graph.root:
            edge = self._up[node]
            node = int(edges[edge, 0])
            down[node] = edge
        return Graph.trimmed(edges[down[down >= 0]], self.graph.leaves, self.graph.node_count)


class Screen:
    """Narrows `graph` without losing a product that meets the bounds; `fits` grows meanwhile."""

    def __init__(self, graph: Graph, bounds: Sequence[Bound]) -> None:
        self.graph = graph
        self.fits = np.zeros_like(graph.leaves)
        sides = [*bounds, *(bound.negated() for bound in bounds if bound.is_range)]
        self._costs = np.array([side.amounts for side in sides])
        self._maxima = np.array([side.high for side in sides], np.int64)
        self._excess = np.zeros_like(self._costs)  # by side and leaf, in the last probe
        self._can_mix = len(bounds) > 1
        self._is_pair = len(bounds) == 2
        self.mixture: Bound | None = None  # the last one probed: it follows from the bounds

    @property
    def undecided(self) -> Mask:
        return self.graph.leaves & ~self.fits

    def probes(self, work: Work) -> Iterator[Probe]:
        """Run one probe after another, for as long as some leaf is undecided."""
        for multipliers in self._multipliers():
            work.spend(2 * len(self.graph.edges))
            probe = Probe(self.graph, multipliers @ self._costs, self._costs)
            self._excess = probe.totals - self._maxima[:, None]
            self.fits |= self.graph.leaves & (self._excess <= 0).all(axis=0)
            self.graph = self.graph.along(probe.through <= multipliers @ self._maxima)
            yield probe
            if not self.undecided.any():
                return

    def run(self, work: Work) -> None:
        for _ in self.probes(work):
            pass

    def _multipliers(self) -> Iterator[Amounts]:
        """Each side alone, then mixtures that lean toward the sides that were missed."""
        overshoot = np.ones(len(self._costs))
        for alone in np.eye(len(self._costs), dtype=np.int64):
            yield alone
            overshoot = np.maximum(overshoot, np.abs(self._excess[:, self.undecided]).mean(axis=1))
        if not self._can_mix:
            return
        magnitude = reach(self.graph, np.abs(self._costs).max(axis=0))
        magnitude = max(magnitude, int(np.abs(self._maxima).max()), 1)
        largest = min(2**20, INFINITY // (2 * len(self._costs) * magnitude))
        weights, strides, leaning = 1 / overshoot, np.full(len(overshoot), 0.3), 0 * overshoot
        for _ in range(PROBES_FOR_PAIRS if self._is_pair else PROBES_FOR_MORE):
            multipliers = np.rint(weights / weights.max() * largest).astype(np.int64)
            self.mixture = Bound(multipliers @ self._costs, high=int(multipliers @ self._maxima))
            yield multipliers
            missed = self._excess[:, self.undecided].mean(axis=1) / overshoot
            before, leaning = (
                leaning,
                np.sign(missed - np.average(missed, weights=weights * overshoot)),
            )
            strides *= np.where(leaning * before < 0, 0.5, 1.1)
            weights *= np.exp(leaning * strides)


@kernel
def _link_lightest(
    edges: Steps,
    inside: Amounts,
    outside: Amounts,
    down: NDArray[np.int64],
    up: NDArray[np.int64],
    through: Amounts,
) -> None:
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
def _add_along(
    edges: Steps,
    down: NDArray[np.int64],
    up: NDArray[np.int64],
    amounts: Amounts,
    inside: Amounts,
    outside: Amounts,
    totals: Amounts,
) -> None:
    """Add up one cost along the links. The totals of unused leaves mean nothing."""
    for node in range(len(inside)):
        if node < len(amounts):
            inside[node] = amounts[node]
        elif down[node] >= 0:
            inside[node] = inside[edges[down[node], 1]] + inside[edges[down[node], 2]]
    for node in range(len(outside) - 1, -1, -1):
        e = up[node]
        if e >= 0:
            sibling = inside[edges[e, 1]] + inside[edges[e, 2]] - inside[node]
            outside[node] = outside[edges[e, 0]] + sibling
        else:
            outside[node] = 0
    for leaf in range(len(amounts)):
        totals[leaf] = outside[leaf] + amounts[leaf]
