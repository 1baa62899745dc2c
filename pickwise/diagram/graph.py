"""The part of a diagram that a query works on, and valid domains (Hadzic et al. 2007).

Restricting a diagram drops every edge that lies on no remaining product. What is left needs no
test for dead ends, so each further query is a plain sweep over fewer edges.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.diagram import Diagram
from pickwise.kernel import kernel

Mask = NDArray[np.bool_]
Amounts = NDArray[np.int64]

# Rows of (target, a, b), each saying that the target includes the combination of a and b.
# Rows are sorted by target, and both operands are below it. Unsigned indices spare the kernels
# a test for negative ones.
Steps = NDArray[np.uint32]


@dataclass(frozen=True, slots=True, eq=False)
class Graph:
    """`edges` are (parent, left, right), numbered as in `Diagram`; the last node is the root.

    Every edge lies on some product, and `leaves` marks the leaves that do.
    """

    edges: Steps
    leaves: Mask
    node_count: int

    @classmethod
    def of(cls, diagram: Diagram) -> "Graph":
        inner = np.arange(diagram.leaf_count, diagram.node_count, dtype=np.int32)
        edges = np.column_stack(
            (inner.repeat(np.diff(diagram.starts)), diagram.left, diagram.right)
        )
        return cls.trimmed(edges, np.ones(diagram.leaf_count, np.bool_), diagram.node_count)

    @classmethod
    def trimmed(cls, edges: NDArray[np.integer], leaves: Mask, node_count: int) -> "Graph":
        """The products that can be made of these edges and leaves."""
        kept, reached = _trim(np.ascontiguousarray(edges, np.uint32), leaves, node_count)
        return cls(kept.copy(), reached.copy(), node_count)  # a view would hold on to more memory

    @property
    def is_empty(self) -> bool:
        return not len(self.edges)

    @property
    def root(self) -> int:
        return self.node_count - 1

    @property
    def nbytes(self) -> int:
        return self.edges.nbytes + self.leaves.nbytes

    def restricted(self, allowed: Mask) -> "Graph":
        """The products that use only allowed values."""
        leaves = self.leaves.copy()
        leaves[: len(allowed)] &= allowed
        return self.trimmed(self.edges, leaves, self.node_count)

    def along(self, is_kept: Mask) -> "Graph":
        """The products that use only these edges. Inner nodes may get new numbers."""
        edges = self.edges.compress(is_kept, axis=0)
        if len(edges) == len(self.edges):
            return self
        return self.trimmed(edges, self.leaves, self.node_count).compact()

    def compact(self) -> "Graph":
        """The same graph with its inner nodes numbered without gaps."""
        if self.is_empty:
            return self
        numbers, edges = np.arange(self.node_count, dtype=np.uint32), np.empty_like(self.edges)
        return Graph(edges, self.leaves, _renumber(self.edges, len(self.leaves), numbers, edges))

    def outside_steps(self, wanted: Mask) -> Steps:
        """The downward sweep toward the wanted leaves, as steps to follow those of `edges`.

        A node's inside is what lies below it, and its outside is the rest of the products that
        pass through it. Slot `n` holds the inside of node `n`. The outsides follow in reverse,
        from the root's in slot `node_count` to that of node 0 in the last.
        """
        is_wanted = np.zeros(self.node_count, np.bool_)
        is_wanted[: len(wanted)] = wanted
        steps = np.empty((2 * len(self.edges), 3), np.uint32)
        count = _outside_steps(self.edges, is_wanted, np.zeros(self.node_count, np.int64), steps)
        return steps[:count]


@kernel
def _trim(edges: Steps, leaves: Mask, node_count: int) -> tuple[Steps, Mask]:
    """Upward, list the edges that lead to a product; downward, keep those the root leads to."""
    alive, live, count = np.empty(node_count, np.bool_), np.empty(len(edges), np.uint32), 0
    reached = np.empty(node_count, np.bool_)
    for node in range(node_count):
        alive[node] = reached[node] = False
    for leaf in range(len(leaves)):
        alive[leaf] = leaves[leaf]
    for e in range(len(edges)):
        if alive[edges[e, 1]] & alive[edges[e, 2]]:
            alive[edges[e, 0]] = True
            live[np.uint64(count)] = e
            count += 1
    reached[-1] = alive[-1]
    kept, start = np.empty((count, 3), np.uint32), count
    for back in range(count):
        edge = live[np.uint64(count - 1 - back)]
        parent, left, right = edges[edge, 0], edges[edge, 1], edges[edge, 2]
        if reached[parent]:
            reached[left] = reached[right] = True
            start -= 1
            row = np.uint64(start)
            kept[row, 0], kept[row, 1], kept[row, 2] = parent, left, right
    return kept[start:], reached[: len(leaves)]


@kernel
def _renumber(edges: Steps, leaf_count: int, numbers: NDArray[np.uint32], renumbered: Steps) -> int:
    """`numbers` starts as each node's own. Returns the new number of nodes."""
    last, previous = leaf_count - 1, -1
    for e in range(len(edges)):
        last += edges[e, 0] != previous
        previous = edges[e, 0]
        renumbered[e, 0] = numbers[edges[e, 0]] = last
        renumbered[e, 1], renumbered[e, 2] = numbers[edges[e, 1]], numbers[edges[e, 2]]
    return last + 1


@kernel
def _outside_steps(edges: Steps, is_wanted: Mask, places: NDArray[np.int64], steps: Steps) -> int:
    """A counting sort of the edges by child, for the children with a wanted leaf below them."""
    for e in range(len(edges)):
        parent, left, right = edges[e, 0], edges[e, 1], edges[e, 2]
        is_wanted[parent] |= is_wanted[left] | is_wanted[right]
        places[left] += is_wanted[left]
        places[right] += is_wanted[right]
    count = 0
    for node in range(len(places) - 1, -1, -1):
        places[node], count = count, count + places[node]
    last_slot = 2 * len(places) - 1
    for e in range(len(edges)):
        for side in range(1, 3):
            child = edges[e, side]
            if is_wanted[child]:
                row = places[child]
                steps[row, 0] = last_slot - child
                steps[row, 1] = last_slot - edges[e, 0]
                steps[row, 2] = edges[e, 3 - side]
                places[child] += 1
    return count
