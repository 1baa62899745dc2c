"""Reads the MDD out of a log-encoded BDD (Andersen, Hadzic and Pisinger 2010, 4.2)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pickwise.compiler.routes.bdd.backends import Backend, Function
from pickwise.compiler.routes.bdd.log_encoding import LogEncoding
from pickwise.compiler.routes.mdd.mdd import FALSE_NODE, TRUE_NODE, Mdd, mdd_from_edges
from pickwise.compiler.storage.allowance import OverAllowanceError
from pickwise.compiler.storage.pool import Words
from pickwise.runtime.kernel import kernel

_MOST_PENDING = 66  # a walk through a block keeps one branch for each bit, and codes have 64


class _Bdd(NamedTuple):
    """A copy of the BDD, with its levels in blocks: one for each layer of the MDD."""

    nodes: Words  # rows of (level, low, high)
    layers: Words  # of each node
    block_starts: Words  # the first level of each layer
    sizes: Words  # the number of values of each layer
    weights: Words  # what the bit at each level adds to a code


def extract(
    encoding: LogEncoding, functions: Sequence[Function], edge_room: int
) -> tuple[Mdd, Words]:
    """One MDD that holds all the functions, and the node of each."""
    backend = encoding.backend
    nodes, roots = _copy_nodes(backend, functions)
    order = np.array(sorted(encoding.bits, key=encoding.level_of), np.int64)
    blocks = [sorted(encoding.bits[variable], key=backend.level_of) for variable in order]
    bits = [bit for block in blocks for bit in block]
    # Sifting moves the bits within a block, so each level keeps its own place value.
    places = {bit: 1 << span.stop - 1 - bit for span in encoding.bits.values() for bit in span}
    weights = np.array([places[bit] for bit in bits], np.int64)
    block_starts = np.cumsum([0, *map(len, blocks)], dtype=np.int64)
    nodes[:, 0] = np.append(np.argsort(bits), len(bits))[nodes[:, 0]]
    layers = np.searchsorted(block_starts, nodes[:, 0], side="right") - 1
    sizes = np.array(encoding.sizes, np.int64)[order]

    is_entry = np.zeros(len(nodes) + 1, np.int64)
    is_entry[roots] = True
    edges = np.empty((edge_room, 3), np.int64)
    top_down = np.argsort(layers[1:], kind="stable") + 1
    bdd = _Bdd(nodes, layers, block_starts, sizes, weights)
    count = _walk_blocks(bdd, top_down, is_entry, edges)
    if count < 0:
        raise OverAllowanceError
    return mdd_from_edges(order, sizes, layers, edges[:count], roots)


def _copy_nodes(backend: Backend, functions: Sequence[Function]) -> tuple[Words, Words]:
    """Rows of (bit, low, high) with no complemented edge, and the row of each function."""
    numbers = {backend.true: TRUE_NODE, backend.false: FALSE_NODE}
    found: list[Function] = []

    def number(function: Function) -> int:
        known = numbers.setdefault(function, len(found) + 1)
        if known > len(found):
            found.append(function)
        return known

    roots = np.array([number(function) for function in functions], np.int64)
    cells = [-1, TRUE_NODE, TRUE_NODE]
    for function in found:
        bit, low, high = backend.branches(function)
        cells += bit, number(low), number(high)
    return np.array(cells, np.int64).reshape(-1, 3), roots


@kernel
def _walk_blocks(bdd: _Bdd, top_down: Words, is_entry: Words, edges: Words) -> int:
    """Write the MDD's edges, and return their number or -1 if they do not fit.

    From each node by which a block is entered, follow every code that does not end in false.
    """
    nodes, layers, block_starts, sizes, weights = bdd
    count = 0
    stack = np.empty((_MOST_PENDING, 3), np.int64)
    for source in top_down:
        if not is_entry[source]:
            continue
        layer = layers[source]
        stack[0, 0], stack[0, 1], stack[0, 2] = source, block_starts[layer], 0
        depth = 1
        while depth:
            depth -= 1
            node, level, code = stack[depth, 0], stack[depth, 1], stack[depth, 2]
            if node == FALSE_NODE or code >= sizes[layer]:
                continue
            if level == block_starts[layer + 1]:
                if count == len(edges):
                    return -1
                edges[count, 0], edges[count, 1], edges[count, 2] = source, code, node
                is_entry[node] = True
                count += 1
                continue
            for side in (1, 0):
                stack[depth, 0] = nodes[node, 1 + side] if nodes[node, 0] == level else node
                stack[depth, 1], stack[depth, 2] = level + 1, code + side * weights[level]
                depth += 1
    return count
