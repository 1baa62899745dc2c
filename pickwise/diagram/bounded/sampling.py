"""Products drawn uniformly, also where only one in a billion is within the bounds.

Under bounds the draws lean toward them: a product's chance falls exponentially with its totals.
One that fits is then kept with the inverse of that chance, which makes all of them equally likely
again. How far the draws lean decides only how many are thrown away.
"""

import bisect
import functools
import itertools
import math
import random
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pickwise.diagram.bounded.bounds import LeafBound, essential, sides_of
from pickwise.diagram.bounded.screening import Screen
from pickwise.diagram.counting import Counts, Reals, log_totals
from pickwise.diagram.extremes import reach, span
from pickwise.diagram.graph import Graph
from pickwise.diagram.work import Work

Ends = list[list[int]]  # the left and right end of each edge of a node

STEPS_PER_DRAWN_LEAF = 400  # the walk is in Python, for its long integers
LEANING_ROUNDS = 40  # strides triple or halve, so these span any scale of amounts
MAX_EXPONENT = 1e6  # keeps the rounding of a chance to about one part in a billion


class Trials(NamedTuple):
    """Each outcome is the leaves of a product, or None for one that was thrown away.

    Every product within the bounds has the chance `exp(-log_rarity)` in each.
    """

    outcomes: Iterator[list[int] | None]
    log_rarity: float


def trials(
    graph: Graph, bounds: Sequence[LeafBound], generator: random.Random, work: Work
) -> Trials:
    """Draw products within the bounds, of which there must be one."""
    needed = essential(graph, bounds)
    if not needed:
        return _even_draws(graph, generator, work)
    screen = Screen(graph, needed)
    screen.run(work)
    return _bounded_draws(screen.graph, sides_of(needed), generator, work)


def _even_draws(graph: Graph, generator: random.Random, work: Work) -> Trials:
    counts = Counts(graph, graph.edges, graph.node_count, work)

    def chooser(node: int, ends: Ends) -> Callable[[], int]:
        marks = list(itertools.accumulate(counts[left] * counts[right] for left, right in ends))
        return lambda: bisect.bisect_right(marks, generator.randrange(marks[-1]))

    return Trials(_draws(graph, chooser, work), math.log(counts[graph.root]))


def _bounded_draws(
    graph: Graph, sides: Sequence[LeafBound], generator: random.Random, work: Work
) -> Trials:
    costs = np.array([side.amounts for side in sides])
    maxima = np.array([side.high for side in sides])
    slopes = _slopes(graph, sides, work)
    logs = log_totals(graph, -slopes @ costs)

    def chooser(node: int, ends: Ends) -> Callable[[], int]:
        marks = np.exp(logs[ends].sum(axis=1) - logs[node]).cumsum().tolist()
        return lambda: bisect.bisect_left(marks, generator.random() * marks[-1])

    def kept(leaves: list[int]) -> list[int] | None:
        room = maxima - costs[:, leaves].sum(axis=1)
        return leaves if room.min() >= 0 and generator.random() < math.exp(-slopes @ room) else None

    return Trials(map(kept, _draws(graph, chooser, work)), logs[graph.root] + slopes @ maxima)


def _slopes(graph: Graph, sides: Sequence[LeafBound], work: Work) -> Reals:
    """How fast chances fall with each side's total. Each takes longer strides while they pay."""
    costs = np.array([side.amounts for side in sides], np.float64)
    maxima = np.array([side.high for side in sides], np.float64)

    def log_waste(slopes: Reals) -> float:
        """The logarithm of the draws that one kept product takes, plus a constant."""
        work.spend(8 * len(graph.edges))
        return float(log_totals(graph, -slopes @ costs)[graph.root] + slopes @ maxima)

    steepest = [MAX_EXPONENT / max(1, reach(graph, side.amounts)) for side in sides]
    strides = [1 / (1 + high - low) for low, high in (span(graph, s.amounts) for s in sides)]
    slopes = np.zeros(len(sides))
    least = log_waste(slopes)
    for _, side in itertools.product(range(LEANING_ROUNDS), range(len(sides))):
        tried = slopes.copy()
        tried[side] = min(max(slopes[side] + strides[side], 0), steepest[side])
        if (waste := log_waste(tried)) < least:
            slopes, least = tried, waste
        strides[side] *= 3 if slopes is tried else -0.5
    return slopes


def _draws(
    graph: Graph, chooser: Callable[[int, Ends], Callable[[], int]], work: Work
) -> Iterator[list[int]]:
    """Yield products' leaves, by walks down from the root. `chooser` picks a node's edge."""
    starts = np.searchsorted(graph.edges[:, 0], np.arange(graph.node_count + 1))

    @functools.cache
    def fork(node: int) -> tuple[Ends, Callable[[], int] | None]:
        ends = graph.edges[starts[node] : starts[node + 1], 1:].tolist()
        return ends, chooser(node, ends) if len(ends) > 1 else None

    while True:
        leaves, pending = [], [graph.root]
        while pending:
            node = pending.pop()
            if node < len(graph.leaves):
                leaves.append(node)
            else:
                ends, choose = fork(node)
                pending += ends[choose() if choose else 0]
        work.spend(STEPS_PER_DRAWN_LEAF * len(leaves))
        yield leaves
