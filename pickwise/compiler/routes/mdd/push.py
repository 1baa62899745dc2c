"""Pushes amounts toward the root, and merges the nodes that then agree."""

import numpy as np

from pickwise.compiler.routes.mdd.mdd import Mdd, mdd_from_edges
from pickwise.compiler.storage.pool import Pool, Words, intern, new_pool, size_of
from pickwise.runtime.kernel import kernel


def push(mdd: Mdd, root: int) -> tuple[Mdd, int, Words]:
    """The MDD with its amounts pushed up, its root, and the amounts that came out on top."""
    node_count, cost_count = len(mdd.layers), mdd.amounts.shape[1]
    width = 3 + cost_count
    nodes = new_pool(node_count, len(mdd.values) * width + 1)
    merged = np.zeros(node_count, np.int64)
    lifted = np.zeros((node_count, cost_count), np.int64)
    _push(mdd, nodes, merged, lifted)

    # The pool holds rows of (layer, value, target, amounts...), node after node.
    starts = nodes.starts[: size_of(nodes) + 1] // width
    edges = nodes.words[: starts[-1] * width].reshape(-1, width)
    layers = np.append(len(mdd.order), edges[starts[1:-1], 0])
    edges[:, 0] = np.repeat(np.arange(len(layers)), np.diff(starts))
    pushed, roots = mdd_from_edges(mdd.order, mdd.sizes, layers, edges, merged[root : root + 1])
    return pushed, int(roots[0]), lifted[root]


@kernel
def _push(mdd: Mdd, nodes: Pool, merged: Words, lifted: Words) -> None:
    """From the bottom up, lift each node's least amounts out of it, and number what is left."""
    _, sizes, layers, starts, values, targets, amounts = mdd
    cost_count = amounts.shape[1]
    width = 3 + cost_count
    rows = np.empty(width * len(values), np.int64)
    intern(nodes, rows, starts[0])  # TRUE_NODE, which has no edges
    for node in range(1, len(layers)):
        first, end = starts[node], starts[node + 1]
        for cost in range(cost_count):
            least = amounts[first, cost] + lifted[targets[first], cost]
            for edge in range(first, end):
                least = min(least, amounts[edge, cost] + lifted[targets[edge], cost])
            lifted[node, cost] = least

        is_redundant = end - first == sizes[layers[node]]
        for edge in range(first, end):
            at = (edge - first) * width
            rows[at], rows[at + 1], rows[at + 2] = layers[node], values[edge], merged[targets[edge]]
            is_redundant &= rows[at + 2] == rows[2]
            for cost in range(cost_count):
                extra = amounts[edge, cost] + lifted[targets[edge], cost] - lifted[node, cost]
                rows[at + 3 + cost] = extra
                is_redundant &= extra == 0
        merged[node] = rows[2] if is_redundant else intern(nodes, rows, (end - first) * width)
