"""Counts products and finds values' probabilities, as semirings (Andersen et al. 2010, 3.4.3)."""

import math

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.graph import Graph, Steps
from pickwise.diagram.work import Work
from pickwise.runtime.kernel import kernel

Reals = NDArray[np.float64]

LIMB_BITS = 32  # the product of two limbs, with its carries, fits 64 bits
WORD = 2**64


class Counts:
    """The exact count in each slot: as a double while that is exact, else in 32-bit limbs.

    In between, the double is near enough to tell the count from its remainder by `WORD`: each step
    adds a relative error of 2**-52 at most.
    """

    def __init__(self, graph: Graph, steps: Steps, slots: int, work: Work) -> None:
        self._small = np.zeros(slots)
        self._small[: len(graph.leaves)] = graph.leaves
        self._small[graph.node_count : graph.node_count + 1] = 1
        is_one = self._small > 0
        _add_products(steps, self._small)
        self._largest = float(self._small.max())
        self._is_near = self._largest * len(steps) * 2**-52 < WORD / 4
        if self._largest < 2**53:
            return
        if self._is_near:
            self._remainders = is_one.astype(np.uint64)
            _add_products(steps, self._remainders)
            return
        logs = np.where(is_one, 0.0, -np.inf)
        _add_log_products(steps, logs)
        bits = np.maximum(logs, 0) / math.log(2) + 1  # the spare bit covers rounding
        self._starts = np.concatenate(([0], (bits // LIMB_BITS + 1).astype(np.int64).cumsum()))
        work.require_bytes(int(self._starts[-1]) * LIMB_BITS // 8)
        self._limbs = np.zeros(self._starts[-1], np.uint32)
        self._limbs[self._starts[:-1][is_one]] = 1
        _add_long_products(steps, self._starts, self._limbs, work.stop.flag)
        work.stop.check()

    def __getitem__(self, slot: int) -> int:
        if self._largest < 2**53:
            return int(self._small[slot])
        if self._is_near:
            floor = int(self._small[slot]) - WORD // 2
            return floor + (int(self._remainders[slot]) - floor) % WORD
        limbs = self._limbs[self._starts[slot] : self._starts[slot + 1]]
        return int.from_bytes(limbs.astype("<u4", copy=False).tobytes(), "little")


def count(graph: Graph, work: Work) -> int:
    """The number of products."""
    return Counts(graph, graph.edges, graph.node_count, work)[graph.root]


def value_counts(graph: Graph, value_count: int, work: Work) -> list[int]:
    """For each value, the number of products that have it."""
    slots = 2 * graph.node_count
    counts = Counts(graph, _both_ways(graph, value_count), slots, work)
    return [counts[slots - 1 - value] for value in range(value_count)]


def log_marginals(graph: Graph, weights: Reals) -> Reals:
    """For each value, the logarithm of the summed weight of the products that have it.

    A product weighs as much as its values' weights multiplied. Those in `graph` are positive.
    """
    logs = np.full(2 * graph.node_count, -np.inf)
    logs[: len(graph.leaves)] = logs[graph.node_count] = 0
    np.log(weights, out=logs[: len(weights)], where=weights > 0)
    _add_log_products(_both_ways(graph, len(weights)), logs)
    marginals: Reals = logs[: len(weights)] + logs[::-1][: len(weights)]
    return marginals


def log_totals(graph: Graph, leaf_logs: Reals) -> Reals:
    """For each node, the logarithm of the summed weight of what lies below it."""
    logs = np.full(graph.node_count, -np.inf)
    logs[: len(leaf_logs)] = leaf_logs
    _add_log_products(graph.edges, logs)
    return logs


def _both_ways(graph: Graph, value_count: int) -> Steps:
    return np.concatenate((graph.edges, graph.outside_steps(graph.leaves[:value_count])))


@kernel
def _add_products(steps: Steps, counts: Reals | NDArray[np.uint64]) -> None:
    for s in range(len(steps)):
        counts[steps[s, 0]] += counts[steps[s, 1]] * counts[steps[s, 2]]


@kernel
def _add_log_products(steps: Steps, logs: Reals) -> None:
    for s in range(len(steps)):
        before, term = logs[steps[s, 0]], logs[steps[s, 1]] + logs[steps[s, 2]]
        if before > -math.inf:
            term = max(before, term) + math.log1p(math.exp(-abs(before - term)))
        logs[steps[s, 0]] = term


@kernel
def _add_long_products(
    steps: Steps, starts: NDArray[np.int64], limbs: NDArray[np.uint32], stop: NDArray[np.int64]
) -> None:
    """Add up long counts by schoolbook multiplication. Each target has room for its sum."""
    for s in range(len(steps)):
        if stop[0]:
            return
        target, a, b = np.int64(steps[s, 0]), np.int64(steps[s, 1]), np.int64(steps[s, 2])
        if starts[a + 1] - starts[a] > starts[b + 1] - starts[b]:
            a, b = b, a
        for shift in range(starts[a + 1] - starts[a]):
            factor, carry, source = np.uint64(limbs[starts[a] + shift]), np.uint64(0), starts[b]
            for place in range(starts[target] + shift, starts[target + 1]):
                if source < starts[b + 1]:
                    carry += factor * np.uint64(limbs[source])
                    source += 1
                elif not carry:
                    break
                carry += np.uint64(limbs[place])
                limbs[place] = np.uint32(carry)
                carry >>= np.uint64(LIMB_BITS)
