"""Makes a diagram's nodes, a whole array of them at a time."""

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.routes.numeric.classes import Indices, classes_of, order_by
from pickwise.diagram.diagram import Diagram
from pickwise.diagram.graph import Graph

Nodes = NDArray[np.int32]

UNIT = -1


class NodeStore:
    """Values are nodes from 0, and inner nodes follow. Constants count down from `UNIT`."""

    def __init__(self, value_count: int, cost_count: int) -> None:
        self.edge_count = 0
        self._value_count = self._next = value_count
        self._constants = [np.zeros((1, cost_count), np.int64)]
        self._constant_count = 1
        self._edges: list[Nodes] = []  # rows of parent, left and right

    def constants(self, amounts: NDArray[np.int64]) -> Nodes:
        """A leaf for each row of amounts."""
        of_row, examples = classes_of(amounts.T, len(amounts))
        leaves = (UNIT - self._constant_count - of_row).astype(np.int32)
        self._constants.append(amounts[examples])
        self._constant_count += len(examples)
        leaves[~amounts.any(axis=1)] = UNIT
        return leaves

    def unions(self, owners: Indices, count: int, left: Nodes, right: Nodes) -> Nodes:
        """`count` nodes, each the union of the edges that it owns. It owns one at least."""
        is_bare = np.bincount(owners, minlength=count) == 1
        bare = np.flatnonzero(is_bare[owners]) if is_bare.any() else owners[:0]
        bare = bare[(left[bare] == UNIT) | (right[bare] == UNIT)]  # these need no node
        is_new = np.ones(count, np.bool_)
        is_new[owners[bare]] = False
        nodes = (self._next - 1 + is_new.cumsum()).astype(np.int32)
        order = order_by(owners, count)
        if len(bare):
            nodes[owners[bare]] = np.where(left[bare] == UNIT, right[bare], left[bare])
            order = order[is_new[owners[order]]]
        self._add(nodes[owners[order]], left[order], right[order])
        return np.asarray(nodes, np.int32)

    def runs(self, members: Nodes, firsts: Indices, lasts: Indices) -> Nodes:
        """For each run of members, the node for any one of them.

        A run is cut in two where the highest bit of its ends differs, as in a segment tree. The
        halves are shared with other runs, so each further run takes about two edges.
        """
        size, nodes = len(members), members[firsts]
        if not len(long := np.flatnonzero(firsts != lasts)):
            return nodes
        wanted = (lasts[long] - firsts[long]).astype(np.int64) * size + firsts[long]
        of_run, examples = classes_of([wanted], len(wanted))
        levels = [wanted[examples]]
        while len(levels[-1]):
            halves = np.concatenate(_halves(levels[-1], size))
            levels.append(np.unique(halves[halves >= size]))
        keys = np.unique(np.concatenate(levels))  # the shorter runs come first
        made = (self._next + np.arange(len(keys))).astype(np.int32)

        def node_of(key: Indices) -> Nodes:
            return np.where(key < size, members[key % size], made[np.searchsorted(keys, key)])

        children = np.column_stack([node_of(half) for half in _halves(keys, size)]).ravel()
        self._add(made.repeat(2), children, np.full(len(children), UNIT, np.int32))
        nodes[long] = node_of(levels[0])[of_run]
        return nodes

    def graft(self, graph: Graph, leaves: Nodes) -> int:
        """Copy a graph in, with these nodes for its leaves, and give its root."""
        inner = (self._next + np.arange(graph.node_count - len(leaves))).astype(np.int32)
        self._add(*np.concatenate((leaves, inner))[graph.edges.T])
        return int(inner[-1])

    def all_of(self, factors: list[int]) -> int:
        nodes = np.array([UNIT, *factors], np.int32)
        while len(nodes) > 1:
            nodes = np.append(nodes, np.full(len(nodes) % 2, UNIT, np.int32))
            nodes = self.unions(
                np.arange(len(nodes) // 2), len(nodes) // 2, nodes[::2], nodes[1::2]
            )
        return int(nodes[0])

    def finish(self, root: int) -> Diagram:
        """The diagram below `root`, without the nodes and constants that it does not reach."""
        self._add(*np.array([[self._next], [root], [UNIT]], np.int32))
        values, constants = self._value_count, np.concatenate(self._constants)
        # Indexing from the end gives the constants their places, after the values.
        places = np.arange(self._next + len(constants), dtype=np.uint32)
        places[values : self._next] += len(constants)
        places[self._next :] = values + np.arange(len(constants))[::-1]
        edges = places[np.concatenate(self._edges)]
        self._edges.clear()
        graph = Graph.trimmed(edges, np.ones(values + len(constants), np.bool_), len(places))
        is_kept = np.ones(graph.node_count, np.bool_)
        is_kept[values + 1 : len(graph.leaves)] = graph.leaves[values + 1 :]
        numbers = (is_kept.cumsum() - 1).astype(np.int32)
        parents, left, right = graph.edges.T
        starts = np.searchsorted(
            parents, np.arange(len(graph.leaves), graph.node_count + 1, dtype=np.uint32)
        )
        kept = constants[is_kept[values : len(graph.leaves)]]
        return Diagram(values, kept, starts.astype(np.int32), numbers[left], numbers[right])

    def _add(self, parents: Nodes, left: Nodes, right: Nodes) -> None:
        if len(parents):
            self._edges.append(np.column_stack((parents, left, right)))
            self.edge_count += len(parents)
            self._next = int(parents[-1]) + 1


def _halves(keys: Indices, size: int) -> tuple[Indices, Indices]:
    """A run's key is `size * (last - first) + first`."""
    spread, first = np.divmod(keys, size)
    last = first + spread
    bit = np.frexp(first ^ last)[1] - 1
    middle = last >> bit << bit
    return (middle - 1 - first) * size + first, (last - middle) * size + middle
