"""Variable orders from a min-fill elimination tree of the constraint graph.

Once a variable's ancestors in that tree have values, its subtrees are independent.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.problem.graph import variable_weights
from pickwise.compiler.storage.pool import Words
from pickwise.runtime.kernel import kernel

# Exact min-fill is cubic, so larger graphs first lose their vertices of least degree.
MAX_CORE = 2000
# A seed raises each score by up to this share: enough to reorder near ties, never to hide a hub.
_BLUR = 0.5


@dataclass(frozen=True)
class EliminationTree:
    order: list[int]  # depth first, smaller subtrees first
    depths: list[int]  # of each variable
    bag_depths: list[int]  # the same, but a chain of variables within one clique counts once
    width: int  # the most neighbours that a variable had when it was eliminated


class _Core(NamedTuple):
    """The graph that min-fill works on, with each vertex's running scores."""

    adjacent: NDArray[np.bool_]
    weights: NDArray[np.float64]
    fill: NDArray[np.float64]  # the weight of the edges that its neighbours lack among themselves
    degree: NDArray[np.float64]  # the weight of its neighbours


def elimination_tree(graph: nx.Graph, bits: Sequence[float], seed: int = 0) -> EliminationTree:
    """A tree in which each edge of the graph joins a variable to one of its ancestors.

    `bits` weighs each variable. Seeds above 0 blur the scores, for a different tree.
    """
    neighbours = [set(graph[variable]) for variable in range(len(graph))]
    ties = variable_weights(graph)
    sequence = _peel([set(around) for around in neighbours], bits, ties, seed)
    rank = {variable: at for at, variable in enumerate(sequence)}
    children: dict[int, list[int]] = {variable: [] for variable in [-1, *sequence]}
    sizes = dict.fromkeys(children, 1)
    widths = dict.fromkeys(children, 0)
    for variable in sequence:
        later = {other for other in neighbours[variable] if rank[other] > rank[variable]}
        parent = min(later, key=rank.__getitem__, default=-1)
        if later:
            neighbours[parent] |= later
        children[parent].append(variable)
        sizes[parent] += sizes[variable]
        widths[variable] = len(later)

    order, depths, bag_depths = [], [0] * len(sequence), [0] * len(sequence)
    stack = [(-1, -1, 0)]
    while stack:
        variable, depth, bag_depth = stack.pop()
        if variable >= 0:
            order.append(variable)
            depths[variable], bag_depths[variable] = depth, bag_depth
        for child in sorted(children[variable], key=lambda child: -sizes[child]):
            leaves_bag = widths[child] != widths[variable] + 1
            stack.append((child, depth + 1, bag_depth + leaves_bag))
    return EliminationTree(order, depths, bag_depths, max(widths.values()))


def _peel(
    neighbours: list[set[int]], bits: Sequence[float], ties: dict[int, int], seed: int
) -> list[int]:
    """The elimination sequence: by least degree down to the core, then by least fill."""
    sequence: list[int] = []
    core = set(range(len(neighbours)))
    queue = sorted((len(around), variable) for variable, around in enumerate(neighbours))
    while len(core) > MAX_CORE:
        degree, variable = heapq.heappop(queue)
        if variable in core and degree == len(neighbours[variable]):
            core.remove(variable)
            sequence.append(variable)
            for other in neighbours[variable]:
                neighbours[other] |= neighbours[variable]
                neighbours[other] -= {other, variable}
                heapq.heappush(queue, (len(neighbours[other]), other))

    # Of equal scores the first goes first, so hubs stay to the end and become the top.
    index = {variable: at for at, variable in enumerate(sorted(core, key=ties.__getitem__))}
    adjacent = np.zeros((len(core), len(core)), np.bool_)
    for variable, at in index.items():
        adjacent[at, [index[other] for other in neighbours[variable]]] = True
    variables = np.array(list(index), np.int64)
    blur = 1 + min(seed, 1) * _BLUR * np.random.default_rng(seed).random(len(core))
    weights = np.array(bits, np.float64)[variables]
    scores = _Core(adjacent, weights, np.zeros(len(core)), np.zeros(len(core)))
    sequence += variables[_min_fill(scores, blur)].tolist()
    return sequence


@kernel
def _min_fill(core: _Core, blur: NDArray[np.float64]) -> Words:
    """Order the vertices so that eliminating each adds the least weight of edges.

    A missing edge between two neighbours counts as the product of their weights.
    """
    adjacent, weights, fill, degree = core
    size = len(adjacent)
    around, sequence = np.empty(size, np.int64), np.empty(size, np.int64)
    for vertex in range(size):
        for first in range(_list_neighbours(adjacent, vertex, around)):
            degree[vertex] += weights[around[first]]
            for second in range(first):
                if not adjacent[around[first], around[second]]:
                    fill[vertex] += weights[around[first]] * weights[around[second]]

    for turn in range(size):
        best, least = 0, np.inf
        for vertex in range(size):
            score = fill[vertex] * blur[vertex]
            if score < least:
                best, least = vertex, score
        sequence[turn] = best
        count = _list_neighbours(adjacent, best, around)
        for first in range(count):
            for second in range(first):
                if not adjacent[around[first], around[second]]:
                    _connect(core, around[first], around[second])
        for other in around[:count]:
            # `best` is now simplicial: it missed just those neighbours that lie outside its own.
            fill[other] -= weights[best] * (
                degree[other] - degree[best] - weights[best] + weights[other]
            )
            degree[other] -= weights[best]
            adjacent[other, best] = adjacent[best, other] = False
        fill[best] = np.inf
    return sequence


@kernel
def _list_neighbours(adjacent: NDArray[np.bool_], vertex: int, around: Words) -> int:
    count = 0
    for other in range(len(adjacent)):
        if adjacent[vertex, other]:
            around[count] = other
            count += 1
    return count


@kernel
def _connect(core: _Core, one: int, other: int) -> None:
    """Add an edge, and bring the scores up to date."""
    adjacent, weights, fill, degree = core
    shared = 0.0
    for third in range(len(adjacent)):
        if adjacent[one, third] & adjacent[other, third]:
            shared += weights[third]
            fill[third] -= weights[one] * weights[other]
    fill[one] += weights[other] * (degree[one] - shared)
    fill[other] += weights[one] * (degree[other] - shared)
    degree[one] += weights[other]
    degree[other] += weights[one]
    adjacent[one, other] = adjacent[other, one] = True
