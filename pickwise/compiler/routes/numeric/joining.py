"""Joins a block of many states to the option logic, which was compiled without knowing of it.

To the logic, each test of the numbers is a variable of its own. A node that has some of these
below it is copied once for each way in which the block's states settle them, and equal copies are
one. Where all of them meet, each state is paired with its copy.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.routes.numeric.classes import Indices, classes_of
from pickwise.compiler.routes.numeric.nodes import Nodes
from pickwise.diagram.graph import Graph, Steps
from pickwise.runtime.kernel import kernel

DEAD = -1
NO_TESTS, ALL_TESTS = 0, 1  # the first two scopes; a node of either has just one copy
CELLS_PER_EDGE = 4  # of the tables, which take a third of an edge's memory each and far less time


class NumberTest(NamedTuple):
    """A variable of the logic: its leaves, and the position that each state gives it."""

    leaves: range
    positions: Indices


class _Scopes(NamedTuple):
    """The sets of tests below nodes. A view is a class of states that a set cannot split."""

    of_node: Nodes
    views: NDArray[np.int32]  # for each scope, the view of each state
    examples: Nodes  # a state of each view, scope by scope
    starts: Indices  # of each scope in `examples`


def joined(
    logic: Graph, tests: Sequence[NumberTest], states: range, unit: int, most_edges: int
) -> Graph | None:
    """The logic with the leaves `states` in place of two or more tests, or None if too large."""
    scopes = _scopes(logic, tests, CELLS_PER_EDGE * most_edges // len(states))
    if scopes is None:
        return None
    places = np.append(0, np.diff(scopes.starts)[scopes.of_node].cumsum())
    if places[-1] > CELLS_PER_EDGE * most_edges:
        return None
    copies = np.full(places[-1], DEAD, np.int32)
    copies[places[: len(logic.leaves)]] = np.arange(len(logic.leaves))
    for test in tests:
        scope = scopes.of_node[test.leaves[0]]
        seen = test.positions[scopes.examples[scopes.starts[scope] : scopes.starts[scope + 1]]]
        for position, leaf in enumerate(test.leaves):
            copies[places[leaf] : places[leaf + 1]] = np.where(seen == position, unit, DEAD)
    edges = np.empty((most_edges, 3), np.uint32)  # memory is taken only as it is written
    count = _copy(logic.edges, scopes, places, copies, len(logic.leaves), states[0], unit, edges)
    if count < 0:
        return None
    root = max(int(copies[-1]), len(logic.leaves))
    kept = edges[: count * (copies[-1] != DEAD)]
    return Graph.trimmed(kept, np.ones(len(logic.leaves), np.bool_), root + 1)


def _scopes(logic: Graph, tests: Sequence[NumberTest], most: int) -> _Scopes | None:
    """Every product below a node has the same variables, so one edge tells the node's scope."""
    count = len(tests[0].positions)
    numbers, sets = {0: NO_TESTS, 2 ** len(tests) - 1: ALL_TESTS}, [0] * logic.node_count
    views, examples = [np.zeros(count, np.int32)] * 2, [np.zeros(1, np.int64)] * 2

    def add(scope: int, columns: Sequence[NDArray[np.integer]]) -> None:
        numbers[scope], classes = len(numbers), classes_of(columns, count)
        views.append(classes.of_row.astype(np.int32))
        examples.append(classes.examples)

    for bit, test in enumerate(tests):
        sets[test.leaves.start : test.leaves.stop] = [1 << bit] * len(test.leaves)
        add(1 << bit, [test.positions])
    is_first = np.diff(logic.edges[:, 0], prepend=np.uint32(0)) > 0
    for parent, left, right in logic.edges[is_first].tolist():
        sets[parent] = scope = sets[left] | sets[right]
        if scope not in numbers:
            if len(numbers) > most:
                return None
            add(scope, [views[numbers[sets[child]]] for child in (left, right)])
    of_node = np.fromiter(map(numbers.__getitem__, sets), np.int32, len(sets))
    starts = np.cumsum([0, *map(len, examples)], dtype=np.int64)
    return _Scopes(of_node, np.array(views), np.concatenate(examples).astype(np.int32), starts)


@kernel
def _copy(
    edges: Steps,
    scopes: _Scopes,
    places: Indices,
    copies: Nodes,
    node_count: int,
    first_state: int,
    unit: int,
    made: Steps,
) -> int:
    """Fill each node's `copies`, from its place on. Returns the edges made, or -1 if too many."""
    states = scopes.views.shape[1]
    known = np.empty((4 * states, 2), np.int64)  # by hash: where a copy's edges start and end
    results, count, end = np.empty(states, np.int32), 0, 0
    while end < len(edges):
        start, node = end, edges[end, 0]
        meets = False  # whether the tests all meet here, and not further down
        while end < len(edges) and edges[end, 0] == node:
            meets |= not _has_all_below(edges, end, scopes)
            end += 1
        scope = scopes.of_node[node]
        views = states * meets if scope == ALL_TESTS else places[node + 1] - places[node]
        known[: 4 * views] = 0
        for view in range(views):
            if count + end - start > len(made):
                return -1
            state = view if scope == ALL_TESTS else scopes.examples[scopes.starts[scope] + view]
            first = count
            for e in range(start, end):
                if not _has_all_below(edges, e, scopes):
                    count = _add(edges, e, state, scopes, places, copies, node_count, made, count)
            results[view] = _shared(made, first, count, unit, known[: 4 * views])
            if results[view] == node_count:
                node_count += 1
            else:
                count = first
        if scope != ALL_TESTS:
            copies[places[node] : places[node + 1]] = results[:views]
            continue
        if count + views + end - start > len(made):
            return -1
        first = count
        for state in range(views):
            if results[state] != DEAD:
                made[count, 0], made[count, 1] = node_count, first_state + state
                made[count, 2] = results[state]
                count += 1
        for e in range(start, end):
            if _has_all_below(edges, e, scopes):
                count = _add(edges, e, 0, scopes, places, copies, node_count, made, count)
        if count > first:
            copies[places[node]] = node_count
            node_count += 1
    return count


@kernel
def _has_all_below(edges: Steps, e: int, scopes: _Scopes) -> bool:
    left, right = scopes.of_node[edges[e, 1]], scopes.of_node[edges[e, 2]]
    return bool(left == ALL_TESTS or right == ALL_TESTS)


@kernel
def _add(
    edges: Steps,
    e: int,
    state: int,
    scopes: _Scopes,
    places: Indices,
    copies: Nodes,
    parent: int,
    made: Steps,
    count: int,
) -> int:
    """Copy an edge as a state sees it, if it is alive then. Returns the new count."""
    left, right = edges[e, 1], edges[e, 2]
    first = copies[places[left] + scopes.views[scopes.of_node[left], state]]
    second = copies[places[right] + scopes.views[scopes.of_node[right], state]]
    if first == DEAD or second == DEAD:
        return count
    made[count, 0], made[count, 1], made[count, 2] = parent, first, second
    return count + 1


@kernel
def _shared(made: Steps, first: int, end: int, unit: int, known: Indices) -> int:
    """The node for these edges: none, a child, an earlier copy, or else their own parent."""
    if first == end:
        return DEAD
    if first + 1 == end and (made[first, 1] == unit or made[first, 2] == unit):
        return int(np.int64(made[first, 1]) + np.int64(made[first, 2]) - unit)
    digest = 0
    for e in range(first, end):
        digest = (digest * 1_000_003 + int(made[e, 1]) * 8191 + int(made[e, 2])) % (2**31 - 1)
    slot = digest * 48_271 % len(known)
    while known[slot, 1]:
        other, is_same = known[slot, 0], known[slot, 1] - known[slot, 0] == end - first
        for e in range((end - first) * is_same):
            is_same &= (
                made[first + e, 1] == made[other + e, 1]
                and made[first + e, 2] == made[other + e, 2]
            )
        if is_same:
            return int(made[other, 0])
        slot = (slot + 1) % len(known)
    known[slot, 0], known[slot, 1] = first, end
    return int(made[first, 0])
