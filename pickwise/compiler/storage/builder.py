"""Builds a diagram bottom-up, sharing equal nodes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.storage.pool import Pool, Words, intern, new_pool, pack, require_room, unpack
from pickwise.diagram.diagram import Diagram
from pickwise.runtime.kernel import kernel

# An inner node is a sequence of packed edges. Leaves start with a negative word instead.
_VALUE, _CONSTANT = -1, -2
_PENDING_WORDS = 2 * 66  # for `all_of`, whose stack has at most one pair for each bit of a key


class Builder(NamedTuple):
    """A diagram under construction. Values are nodes 0 up to `unit`, as in the finished one."""

    nodes: Pool
    unit: int
    cost_count: int
    scratch: Words


class InnerNodes(NamedTuple):
    """The edges of a finished diagram, as kernels take them."""

    starts: NDArray[np.int32]
    left: NDArray[np.int32]
    right: NDArray[np.int32]


def new_builder(value_count: int, cost_count: int, edge_room: int) -> Builder:
    """A builder that holds the leaves, and has room for so many edges and words of amounts."""
    room = edge_room + 2 * value_count + cost_count + 2
    scratch = np.empty(cost_count + _PENDING_WORDS, np.int64)
    builder = Builder(new_pool(room, room), value_count, cost_count, scratch)
    _add_leaves(builder)
    return builder


@kernel
def _add_leaves(builder: Builder) -> None:
    leaf = np.empty(2, np.int64)
    for value in range(builder.unit):
        leaf[0], leaf[1] = _VALUE, value
        intern(builder.nodes, leaf, len(leaf))
    constant(builder, np.zeros(builder.cost_count, np.int64))


@kernel
def constant(builder: Builder, amounts: Words) -> int:
    """The leaf that chooses nothing and adds these amounts."""
    builder.scratch[0] = _CONSTANT
    for cost in range(len(amounts)):
        builder.scratch[1 + cost] = amounts[cost]
    return intern(builder.nodes, builder.scratch, 1 + len(amounts))


@kernel
def edge_to(builder: Builder, left: int, right: int) -> int:
    """An edge for `either`. A node that only wraps one edge is seen through."""
    if left == builder.unit:
        left, right = right, left
    if right == builder.unit:
        start = builder.nodes.starts[left]
        if builder.nodes.starts[left + 1] == start + 1 and builder.nodes.words[start] >= 0:
            return int(builder.nodes.words[start])
    return pack(left, right)


@kernel
def either(builder: Builder, edges: Words, count: int) -> int:
    """The union of `edges[:count]`. Callers list equal unions in the same order."""
    if count == 1:
        left, right = unpack(edges[0])
        if right == builder.unit:
            return left
    return intern(builder.nodes, edges, count)


@kernel
def both(builder: Builder, left: int, right: int) -> int:
    """The node that joins two nodes which share no variable."""
    if left == builder.unit:
        return right
    if right == builder.unit:
        return left
    builder.scratch[0] = pack(left, right)
    return intern(builder.nodes, builder.scratch, np.int64(1))  # type: ignore[arg-type]


@kernel
def all_of(builder: Builder, factors: Words, count: int) -> int:
    """Combine `factors[:count]`, each a packed (key, node), in ascending order of distinct keys.

    They are paired as in a binary trie of the keys. So two lists that differ in one factor
    share all but a logarithmic number of nodes.
    """
    if count == 0:
        return builder.unit
    pending = builder.scratch  # a stack of (node, distance to the next key), from word 1
    depth = 0
    node = builder.unit
    for at in range(count):
        key, node = unpack(factors[at])
        distance = key ^ unpack(factors[at + 1])[0] if at + 1 < count else 1 << 40
        while depth > 0 and pending[2 * depth + 1] < distance:
            node = both(builder, pending[2 * depth], node)
            depth -= 1
        depth += 1
        pending[2 * depth], pending[2 * depth + 1] = node, distance
    return node


@kernel
def graft(builder: Builder, nodes: Words, inner_nodes: InnerNodes) -> int:
    """Copy a diagram in. `nodes` has room for all its nodes, and says what its leaves become."""
    starts, left, right = inner_nodes
    first = len(nodes) - len(starts) + 1
    edges = np.empty(len(left), np.int64)
    for inner in range(len(starts) - 1):
        count = 0
        for edge in range(starts[inner], starts[inner + 1]):
            edges[count] = edge_to(builder, nodes[left[edge]], nodes[right[edge]])
            count += 1
        nodes[first + inner] = either(builder, edges, count)
    return int(nodes[-1])


@kernel
def _reachable(pool: Pool, root: int, marks: NDArray[np.bool_]) -> None:
    marks[root] = True
    for node in range(root, -1, -1):
        if marks[node] and pool.words[pool.starts[node]] >= 0:
            for at in range(pool.starts[node], pool.starts[node + 1]):
                left, right = unpack(pool.words[at])
                marks[left] = marks[right] = True


def finish(builder: Builder, root: int) -> Diagram:
    """The diagram below `root`, without the nodes that it does not reach."""
    pool, unit = builder.nodes, builder.unit
    if pool.words[pool.starts[root]] < 0:
        root = intern(pool, np.array([root << 32 | unit], np.int64), 1)
    require_room(pool)
    kept = np.zeros(root + 1, np.bool_)
    kept[: unit + 1] = True
    _reachable(pool, root, kept)

    starts, lengths = pool.starts[: root + 1], np.diff(pool.starts[: root + 2])
    tags = pool.words[starts]
    inner = kept & (tags >= 0)
    constants = starts[kept & (tags == _CONSTANT)]
    order = np.concatenate([np.flatnonzero(kept & ~inner), np.flatnonzero(inner)])
    renumbered = np.zeros(root + 1, np.int32)
    renumbered[order] = np.arange(len(order))
    edges = pool.words[: pool.starts[root + 1]][np.repeat(inner, lengths)]
    return Diagram(
        value_count=unit,
        constants=pool.words[constants[:, None] + np.arange(1, builder.cost_count + 1)],
        starts=np.append(0, np.cumsum(lengths[inner])).astype(np.int32),
        left=renumbered[edges >> 32],
        right=renumbered[edges & 0xFFFFFFFF],
    )
