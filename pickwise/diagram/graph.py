"""What some choices leave of a diagram, which gives the valid domains (Hadzic et al. 2007).

Restricting a diagram copies the edges that lie on some remaining product. The copy needs no test
for dead ends, so each further sweep is plain and passes fewer edges.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.diagram import Diagram
from pickwise.runtime.kernel import kernel

Mask = NDArray[np.bool_]
Amounts = NDArray[np.int64]

# Rows of (target, a, b), each saying that the target includes the combination of a and b.
# Rows are sorted by target, and both operands are below it. Unsigned indices spare the kernels
# a test for negative ones.
Steps = NDArray[np.uint32]
Rows = NDArray[np.uint32]


@dataclass(frozen=True, slots=True, eq=False)
class Graph:
    """A set of products, as the edges of a diagram that lie on them.

    `edges` are (parent, left, right). Leaves are numbered as in `Diagram`; the root is last.
    Every edge and inner node lies on some product, and `leaves` marks the leaves that do.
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
        return cls(*_trim(np.ascontiguousarray(edges, np.uint32), leaves, leaves, node_count))

    @property
    def is_empty(self) -> bool:
        return not len(self.edges)

    @property
    def root(self) -> int:
        return self.node_count - 1

    @property
    def nbytes(self) -> int:
        return self.edges.nbytes + self.leaves.nbytes

    def with_leaves(self, count: int) -> "Graph":
        """The same products, with so many unused leaves after the others."""
        edges = self.edges + np.uint32(count) * (self.edges >= len(self.leaves))
        return Graph(
            edges, np.append(self.leaves, np.zeros(count, np.bool_)), self.node_count + count
        )

    def restricted(self, allowed: Mask) -> "Graph":
        """The products that use only allowed values."""
        return Graph(*_trim(self.edges, self.leaves, allowed, self.node_count))

    def along(self, is_kept: Mask) -> "Graph":
        """The products that use only these edges."""
        edges = self.edges.compress(is_kept, axis=0)
        if len(edges) == len(self.edges):
            return self
        return self.trimmed(edges, self.leaves, self.node_count)

    def edges_of(self, subset: "Graph") -> Steps:
        """The edges, as they are numbered here, of the products made of a subset's leaves."""
        return self.edges[_live_rows(self.edges, self.leaves, subset.leaves, self.node_count)[0]]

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
def _trim(edges: Steps, leaves: Mask, allowed: Mask, node_count: int) -> tuple[Steps, Mask, int]:
    """Copy the live edges as a `Graph`'s fields, renumbering nodes to keep later sweeps short."""
    rows, reached = _live_rows(edges, leaves, allowed, node_count)
    kept, numbers = np.empty((len(rows), 3), np.uint32), np.empty(node_count, np.uint32)
    for leaf in range(len(leaves)):
        numbers[leaf] = leaf
    last, previous = len(leaves) - 1, -1
    for e in range(len(rows)):
        parent, left, right = edges[rows[e], 0], edges[rows[e], 1], edges[rows[e], 2]
        last, previous = last + (parent != previous), parent
        kept[e, 0], kept[e, 1], kept[e, 2] = last, numbers[left], numbers[right]
        numbers[parent] = last
    return kept, reached[: len(leaves)].copy(), last + 1


@kernel
def _live_rows(edges: Steps, leaves: Mask, allowed: Mask, node_count: int) -> tuple[Rows, Mask]:
    """The edges and the nodes that lie on a product of allowed leaves.

    Upward, list the edges that lead to a product; downward, keep those the root leads to.
    `allowed` may end before the leaves do.
    """
    alive, reached = np.zeros(node_count, np.bool_), np.zeros(node_count, np.bool_)
    for leaf in range(len(leaves)):
        alive[leaf] = leaves[leaf]
    for leaf in range(len(allowed)):
        alive[leaf] &= allowed[leaf]
    rows, count = np.empty(len(edges), np.uint32), 0
    for e in range(len(edges)):
        if alive[edges[e, 1]] & alive[edges[e, 2]]:
            alive[edges[e, 0]] = True
            rows[np.uint64(count)] = e
            count += 1
    reached[-1], start = alive[-1] and count > 0, count
    for back in range(count):
        row = rows[np.uint64(count - 1 - back)]
        if reached[edges[row, 0]]:
            reached[edges[row, 1]] = reached[edges[row, 2]] = True
            start -= 1
            rows[np.uint64(start)] = row
    return rows[start:count], reached


@kernel
def _outside_steps(edges: Steps, is_wanted: Mask, places: NDArray[np.int64], steps: Steps) -> int:
    """Write a step for each child with a wanted leaf below it, by a counting sort on the child."""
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
