"""Turns an MDD into a diagram, cutting it wherever all paths from a node meet again.

What lies above such a meeting point is independent of what lies below. An MDD repeats the
upper segment once for each lower one; here it is stored once and combined with each.
"""

from typing import NamedTuple

import numpy as np

from pickwise.compiler.routes.mdd.mdd import TRUE_NODE, Mdd
from pickwise.compiler.storage.builder import (
    Builder,
    all_of,
    both,
    constant,
    edge_to,
    either,
    finish,
    new_builder,
)
from pickwise.compiler.storage.pool import Words, is_full, pack, require_room
from pickwise.diagram.diagram import Diagram
from pickwise.runtime.kernel import kernel

# A long set of values is a tree of blocks, which sets that overlap can share.
_BLOCK = 8  # values: few enough that blocks recur, and enough to keep the tree low
_LONGEST_FLAT_SET = 2 * _BLOCK  # a shorter set would gain less than its blocks cost
_MOST_SKIPPED_BLOCKS = 2 * 65  # a run of layers takes at most two blocks from each level of `free`


class _Cuts(NamedTuple):
    """Where the MDD is cut, and the nodes that are built for what lies between the cuts."""

    meeting: Words  # for each MDD node, the nearest node that all its paths pass
    segment: Words  # the built node for what lies between the two
    chain_end: Words  # the end of the last chain of segments that was built from this node
    chain: Words
    free: Words  # a binary tree over the layers: any values at all for that block of layers
    path: Words  # scratch


class _Edges(NamedTuple):
    """What each edge of the MDD becomes in the diagram."""

    leaves: Words  # the leaf of its value
    constants: Words  # the leaf of its amounts
    bundles: Words  # equal for edges with the same target and amounts


def factor(mdd: Mdd, root: int, always: Words, offsets: Words, edge_room: int) -> Diagram:
    """The diagram of an MDD, or `OverAllowanceError` if it has over `edge_room` edges.

    `always` is added to every product; `offsets` numbers the values of each variable.
    """
    # Amounts get room of their own: with many costs, one leaf is longer than a small diagram.
    amount_room = (1 + len(always)) * (1 + int(mdd.amounts.any(axis=1).sum()))
    builder = new_builder(int(offsets[-1]), len(always), edge_room + amount_room)
    constants = _constants(builder, mdd.amounts)
    # Edges of one node with the same target and amounts become one edge with a set of values.
    bundles = np.unique(mdd.targets << 32 | constants, return_inverse=True)[1]

    node_count, layer_count = len(mdd.layers), len(mdd.order)
    cuts = _Cuts(
        meeting=np.full(node_count, -1, np.int64),
        segment=np.full(node_count, -1, np.int64),
        chain_end=np.full(node_count, -1, np.int64),
        chain=np.full(node_count, -1, np.int64),
        free=np.full(2 << layer_count.bit_length(), builder.unit, np.int64),
        path=np.empty(layer_count + _MOST_SKIPPED_BLOCKS, np.int64),
    )
    firsts = offsets[mdd.order]
    _build_free(builder, firsts, mdd.sizes, cuts.free)
    _find_meetings(mdd, cuts.meeting)
    leaves = np.repeat(np.append(firsts, 0)[mdd.layers], np.diff(mdd.starts)) + mdd.values
    _build_segments(builder, mdd, _Edges(leaves, constants, bundles), cuts)
    require_room(builder.nodes)
    above = both(builder, constant(builder, always), _skip(builder, cuts, 0, mdd.layers[root]))
    return finish(builder, both(builder, above, _chain(builder, cuts, root, TRUE_NODE)))


@kernel
def _constants(builder: Builder, amounts: Words) -> Words:
    nodes = np.empty(len(amounts), np.int64)
    for edge in range(len(amounts)):
        nodes[edge] = constant(builder, amounts[edge])
    return nodes


@kernel
def _build_free(builder: Builder, firsts: Words, sizes: Words, free: Words) -> None:
    """Build the node for any value of each layer, and for each aligned block of layers."""
    half = len(free) // 2
    edges = np.empty(builder.unit, np.int64)
    for layer in range(len(sizes)):
        for value in range(sizes[layer]):
            edges[value] = pack(firsts[layer] + value, builder.unit)
        free[half + layer] = either(builder, edges, sizes[layer])
    for block in range(half - 1, 0, -1):
        free[block] = both(builder, free[2 * block], free[2 * block + 1])


@kernel
def _find_meetings(mdd: Mdd, meeting: Words) -> None:
    """For each node, find the nearest one below that all its paths pass."""
    starts, targets = mdd.starts, mdd.targets
    for node in range(1, len(mdd.layers)):
        common = targets[starts[node]]
        for edge in range(starts[node] + 1, starts[node + 1]):
            other = targets[edge]
            while other != common:
                if other > common:
                    other = meeting[other]
                else:
                    common = meeting[common]
        meeting[node] = common


@kernel
def _skip(builder: Builder, cuts: _Cuts, start: int, end: int) -> int:
    """Any values for the layers from `start` up to `end`: what a long edge skips."""
    count = 0
    while start < end:
        block, length = len(cuts.free) // 2 + start, 1
        while block % 2 == 0 and start + 2 * length <= end:
            block, length = block // 2, length * 2
        cuts.path[count] = pack(start, cuts.free[block])
        count, start = count + 1, start + length
    return all_of(builder, cuts.path, count)


@kernel
def _chain(builder: Builder, cuts: _Cuts, node: int, end: int) -> int:
    """The segments from `node` down to `end`, which all its paths pass."""
    count = 0
    while node != end and cuts.chain_end[node] != end:
        cuts.path[count] = node
        count, node = count + 1, cuts.meeting[node]
    built = builder.unit if node == end else cuts.chain[node]
    for at in range(count - 1, -1, -1):
        node = cuts.path[at]
        built = both(builder, cuts.segment[node], built)
        cuts.chain_end[node], cuts.chain[node] = end, built
    return built


@kernel
def _value_set(builder: Builder, leaves: Words, count: int, edges: Words) -> int:
    """Any of `leaves[:count]`; both arrays are overwritten. Long sets share aligned blocks."""
    keys = leaves
    for at in range(count):
        edges[at] = pack(leaves[at], builder.unit)
    while count > _LONGEST_FLAT_SET:
        start, block_count = 0, 0
        for end in range(1, count + 1):
            if end == count or keys[end] // _BLOCK != keys[start] // _BLOCK:
                block = either(builder, edges[start:], end - start)
                keys[block_count] = keys[start] // _BLOCK
                edges[block_count] = pack(block, builder.unit)
                start, block_count = end, block_count + 1
        count = block_count
    return either(builder, edges, count)


@kernel
def _build_segments(builder: Builder, mdd: Mdd, mdd_edges: _Edges, cuts: _Cuts) -> None:
    """From the bottom up, build what lies between each node and its meeting point."""
    layers, starts, targets = mdd.layers, mdd.starts, mdd.targets
    leaves, constants, bundles = mdd_edges
    first_of = np.full(len(bundles), -1, np.int64)
    next_of = np.empty(len(bundles), np.int64)
    members, edges = np.empty(builder.unit, np.int64), np.empty(builder.unit, np.int64)
    blocks = np.empty(builder.unit, np.int64)
    for node in range(1, len(layers)):
        for edge in range(starts[node + 1] - 1, starts[node] - 1, -1):
            next_of[edge], first_of[bundles[edge]] = first_of[bundles[edge]], edge
        count = 0
        for edge in range(starts[node], starts[node + 1]):
            member, size = first_of[bundles[edge]], 0
            first_of[bundles[edge]] = -1
            while member >= 0:
                members[size] = leaves[member]
                member, size = next_of[member], size + 1
            if size:
                choice = both(builder, _value_set(builder, members, size, blocks), constants[edge])
                skipped = _skip(builder, cuts, layers[node] + 1, layers[targets[edge]])
                below = _chain(builder, cuts, targets[edge], cuts.meeting[node])
                edges[count] = edge_to(builder, both(builder, choice, skipped), below)
                count += 1
        cuts.segment[node] = either(builder, edges, count)
        if is_full(builder.nodes):
            return
