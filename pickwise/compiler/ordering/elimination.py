"""Variable orders from a min-fill elimination tree of the constraint graph.

Once a variable's ancestors in that tree have values, its subtrees are independent.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.problem.graph import ConstraintGraph, variable_weights
from pickwise.compiler.storage.pool import Words
from pickwise.runtime.kernel import kernel

# Exact min-fill is cubic, so larger graphs first lose their vertices of least degree.
MAX_CORE = 2000
# A seed raises each score by up to this share: enough to reorder near ties, never to hide a hub.
_BLUR = 0.5
_TOP = -1


@dataclass(frozen=True)
class EliminationTree:
    order: list[int]  # depth first, smaller subtrees first
    bags: list[int]  # of each variable, numbered in that order; a chain within one clique is one
    sizes: list[int]  # of each variable's subtree
    width: int  # the most neighbours that a variable had when it was eliminated


class _Forest(NamedTuple):
    """Elimination trees, whose roots are the children of `_TOP`."""

    children: dict[int, list[int]]
    sizes: dict[int, int]  # of each subtree
    bags: dict[int, set[int]]  # the neighbours that a variable had when it was eliminated


class _Core(NamedTuple):
    """The graph that min-fill works on, with each vertex's running scores."""

    adjacent: NDArray[np.bool_]
    weights: NDArray[np.float64]
    fill: NDArray[np.float64]  # the weight of the edges that its neighbours lack among themselves
    degree: NDArray[np.float64]  # the weight of its neighbours


def elimination_tree(
    graph: ConstraintGraph, bits: Sequence[float], seed: int = 0, centred: bool = False
) -> EliminationTree:
    """A tree in which each edge of the graph joins a variable to one of its ancestors.

    `bits` weighs each variable. Seeds above 0 blur the scores, for a different tree. A `centred`
    one has the same width, but starts at the bag that leaves the most even subtrees.
    """
    neighbours = [set(graph[variable]) for variable in range(len(graph))]
    sequence = _peel([set(around) for around in neighbours], bits, variable_weights(graph), seed)
    forest = _eliminate(neighbours, sequence)
    if centred:
        forest = _eliminate(neighbours, _ending_at_centre(forest, sequence))
    children, sizes, bags = forest

    order: list[int] = []
    numbers = [0] * len(sequence)
    stack = [(root, _TOP) for root in sorted(children[_TOP], key=lambda root: -sizes[root])]
    while stack:
        variable, parent = stack.pop()
        shares_bag = parent != _TOP and len(bags[variable]) == len(bags[parent]) + 1
        numbers[variable] = numbers[parent] if shares_bag else len(order)
        order.append(variable)
        below = sorted(children[variable], key=lambda child: -sizes[child])
        stack += [(child, variable) for child in below]
    width = max(map(len, bags.values()))
    return EliminationTree(order, numbers, [sizes[v] for v in range(len(order))], width)


def _eliminate(neighbours: list[set[int]], sequence: list[int]) -> _Forest:
    """The tree that a sequence gives."""
    neighbours = list(neighbours)
    forest = _Forest({v: [] for v in [_TOP, *sequence]}, dict.fromkeys([_TOP, *sequence], 1), {})
    rank = {variable: at for at, variable in enumerate(sequence)}
    forest.bags[_TOP] = set()
    for variable in sequence:
        later = {other for other in neighbours[variable] if rank[other] > rank[variable]}
        parent = min(later, key=rank.__getitem__, default=_TOP)
        if later:
            neighbours[parent] = neighbours[parent] | later
        forest.children[parent].append(variable)
        forest.sizes[parent] += forest.sizes[variable]
        forest.bags[variable] = later
    return forest


def _ending_at_centre(forest: _Forest, sequence: list[int]) -> list[int]:
    """A sequence with the same bags, in which the largest tree ends at its centroid."""
    children, sizes, bags = forest
    path = [_TOP]
    half = max((sizes[root] for root in children[_TOP]), default=0) / 2
    while heavy := [child for child in children[path[-1]] if sizes[child] > half]:
        path.append(max(heavy, key=sizes.__getitem__))
    # From the centroid up to the old root, each variable ranks by the first bag that holds it.
    rank = {variable: at for at, variable in enumerate(sequence)}
    top: dict[int, None] = {}
    for variable in reversed(path[1:]):
        top |= dict.fromkeys(
            [*sorted(bags[variable], key=rank.__getitem__, reverse=True), variable]
        )
    return [variable for variable in sequence if variable not in top] + list(top)[::-1]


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
