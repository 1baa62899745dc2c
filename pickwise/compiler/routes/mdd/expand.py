"""Puts conditional costs on edges by copying nodes (Andersen, Hadzic and Pisinger 2010, 3.4).

A copy is a node together with the costs that are still undecided on the way to it. Those are a
shared linked list of (node of a condition, cost, amount), topmost node first.
"""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from pickwise.compiler.routes.mdd.mdd import FALSE_NODE, TRUE_NODE, Mdd, mdd_from_edges
from pickwise.compiler.storage.allowance import BYTES_PER_NODE, OverAllowanceError
from pickwise.compiler.storage.pool import (
    Pool,
    Words,
    intern,
    is_full,
    new_pool,
    require_room,
    size_of,
)
from pickwise.runtime.kernel import kernel

_END = 0  # the empty list
_CELLS_PER_EDGE = 4  # lists share their tails, so an edge adds only a few cells at the head


def expand(
    mdd: Mdd, root: int, terms: Iterable[tuple[int, int, int]], cost_count: int, node_room: int
) -> tuple[Mdd, int, Words]:
    """The MDD with the costs on its edges, its root, and the amounts that every product pays.

    `terms` are (condition's node, cost, amount).
    """
    owed: Counter[int] = Counter()
    always = np.zeros(cost_count, np.int64)
    for node, cost, amount in terms:
        if node == TRUE_NODE:
            always[cost] += amount
        elif node != FALSE_NODE:
            owed[node * cost_count + cost] += amount

    # An edge has a word for each cost, so with many costs it takes the memory of several nodes.
    affordable = node_room * BYTES_PER_NODE // (8 * (3 + cost_count))
    edge_room = len(mdd.values) + 2 + min(node_room, affordable)
    cell_room = _CELLS_PER_EDGE * edge_room + len(owed) + 1
    cells, copies = new_pool(cell_room, 3 * cell_room), new_pool(edge_room, 2 * edge_room)
    head = intern(cells, np.array([TRUE_NODE, 0, _END], np.int64), 3)
    for key, amount in sorted(owed.items()):
        head = intern(cells, np.array([key, amount, head], np.int64), 3)
    intern(copies, np.array([TRUE_NODE, _END], np.int64), 2)
    new_root = intern(copies, np.array([root, head], np.int64), 2)

    edges = np.empty((edge_room, 3 + cost_count), np.int64)
    layers = np.empty(edge_room, np.int64)
    count = _unfold(mdd, cells, copies, len(owed), layers, edges)
    require_room(cells, copies)
    if count < 0:
        raise OverAllowanceError
    layers, roots = layers[: size_of(copies)], np.array([new_root])
    expanded, roots = mdd_from_edges(mdd.order, mdd.sizes, layers, edges[:count], roots)
    return expanded, int(roots[0]), always


@kernel
def _unfold(
    mdd: Mdd, cells: Pool, copies: Pool, term_count: int, copy_layers: Words, edges: Words
) -> int:
    """Write the edges of every copy, and return their number or -1 if they do not fit."""
    _, sizes, layers, starts, values, targets, _ = mdd
    cost_count = edges.shape[1] - 3
    key_count = len(layers) * cost_count
    moves = np.empty((2, len(values) * cost_count), np.int64)
    merged = np.empty((2, term_count + 1), np.int64)
    words = np.empty(3, np.int64)
    copy_layers[TRUE_NODE] = len(sizes)
    count, copy = 0, 1
    while copy < size_of(copies) and not is_full(cells):
        node, rest = copies.words[2 * copy], copies.words[2 * copy + 1]
        layer = copy_layers[copy] = min(layers[node], layers[cells.words[3 * rest] // cost_count])

        # Each undecided cost at this layer moves on, by value, to a node further down.
        move_count = 0
        while layers[cells.words[3 * rest] // cost_count] == layer:
            condition, cost = divmod(cells.words[3 * rest], cost_count)
            for edge in range(starts[condition], starts[condition + 1]):
                moves[0, move_count] = values[edge] * key_count + targets[edge] * cost_count + cost
                moves[1, move_count] = cells.words[3 * rest + 1]
                move_count += 1
            rest = cells.words[3 * rest + 2]
        _sort_moves(moves, move_count)

        is_skipped = layers[node] > layer
        turns = sizes[layer] if is_skipped else starts[node + 1] - starts[node]
        for turn in range(turns - 1, -1, -1):
            value = turn if is_skipped else values[starts[node] + turn]
            if count == len(edges):
                return -1
            for cost in range(cost_count):
                edges[count, 3 + cost] = 0
            # Merge this value's moves, topmost first, into the rest of the list.
            length, tail = 0, rest
            while move_count and moves[0, move_count - 1] >= value * key_count:
                move_count -= 1
                key = moves[0, move_count] - value * key_count
                amount = moves[1, move_count]
                if key < cost_count:
                    edges[count, 3 + key] += amount
                elif key < key_count:
                    while cells.words[3 * tail] >= key:
                        merged[0, length] = cells.words[3 * tail]
                        merged[1, length] = cells.words[3 * tail + 1]
                        length, tail = length + 1, cells.words[3 * tail + 2]
                    if length == 0 or merged[0, length - 1] != key:
                        merged[0, length], merged[1, length] = key, 0
                        length += 1
                    merged[1, length - 1] += amount
            for at in range(length - 1, -1, -1):
                if merged[1, at]:
                    words[0], words[1], words[2] = merged[0, at], merged[1, at], tail
                    tail = intern(cells, words, len(words))
            words[0], words[1] = node if is_skipped else targets[starts[node] + turn], tail
            edges[count, 0], edges[count, 1] = copy, value
            edges[count, 2] = intern(copies, words, len(words) - 1)
            count += 1
        copy += 1
    return count


@kernel
def _sort_moves(moves: Words, count: int) -> None:
    """Shell sort by the first row. Numba's own sort would add seconds to the first compile."""
    gap = count
    while gap > 1:
        gap = gap // 3 + 1 if gap > 2 else 1
        for start in range(gap, count):
            key, amount, at = moves[0, start], moves[1, start], start
            while at >= gap and moves[0, at - gap] > key:
                moves[0, at], moves[1, at] = moves[0, at - gap], moves[1, at - gap]
                at -= gap
            moves[0, at], moves[1, at] = key, amount
