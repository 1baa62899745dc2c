"""Checks a diagram from outside before any query sees it: Numba checks no index and no sum.

What cannot be checked cheaply is that the edges of a node share no product. A diagram that breaks
this gives wrong counts, but harms nothing.
"""

import math
import os
from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.cases import MOST_CASES, Case
from pickwise.diagram.diagram import Diagram
from pickwise.diagram.extremes import MAX_REACH
from pickwise.model import Model
from pickwise.runtime.kernel import kernel

MAX_NODES = 2**30  # two slots a node, and the nodes that ranking adds, must fit 32 bits


def find_fault(diagram: Diagram, outline: Model) -> str | None:
    """Say what is wrong with the diagram, if anything."""
    constants, starts = diagram.constants, diagram.starts.astype(np.int64)
    if diagram.value_count != outline.offsets[-1] or constants.shape[1] != len(outline.costs):
        return "the diagram does not belong to its model"
    if not len(constants) or constants[0].any():
        return "the unit leaf is missing"
    if len(starts) < 2 or diagram.node_count > MAX_NODES or len(diagram.right) != len(diagram.left):
        return "the arrays do not fit together"
    if starts[0] != 0 or starts[-1] != diagram.edge_count or (np.diff(starts) <= 0).any():
        return "a node's edges are out of place"
    parents = np.arange(diagram.leaf_count, diagram.node_count).repeat(np.diff(starts))
    if any(((ends < 0) | (ends >= parents)).any() for ends in (diagram.left, diagram.right)):
        return "an edge leads to no earlier node"
    if not _cases_are_sound(diagram.cases, outline):
        return "its derived totals do not fit its model"
    return _find_fault_in_products(diagram, outline, parents)


def _cases_are_sound(cases: Sequence[Case], outline: Model) -> bool:
    """Whether they are all combinations of some classes of values, and fit the costs."""
    if not cases:
        return True
    combinations = {tuple(sorted(case.picks + case.free_picks)) for case in cases}
    classes: dict[int, set[tuple[int, ...]]] = {}
    for variable, positions in (pick for picks in combinations for pick in picks):
        classes.setdefault(variable, set()).add(positions)
    sizes = {index: len(variable.values) for index, variable in enumerate(outline.variables)}
    costs = len(outline.costs)
    return (
        len(cases) == len(combinations) == math.prod(map(len, classes.values())) <= MOST_CASES
        and all([variable for variable, _ in picks] == sorted(classes) for picks in combinations)
        and all(
            all(some) and sorted(chain(*some)) == list(range(sizes.get(variable, 0)))
            for variable, some in classes.items()
        )
        and all(len(case.weights) == costs for case in cases)
        and all(len(row) == costs for case in cases for row in case.weights if row is not None)
        and all(abs(w) <= MAX_REACH for case in cases for row in case.weights for w in row or ())
    )


def _find_fault_in_products(
    diagram: Diagram, outline: Model, parents: NDArray[np.int64]
) -> str | None:
    # Each variable gets a random mark. If the marks add up alike along every edge of a node, and
    # to the sum of all at the root, then every product has one value of each variable.
    marks = np.frombuffer(os.urandom(8 * len(outline.variables)), np.uint64)
    scopes = np.zeros(diagram.node_count, np.uint64)
    scopes[: diagram.value_count] = marks.repeat(np.diff(outline.offsets))
    # Sizes are added as doubles, which grow to infinity rather than wrap around.
    leaves, sizes = np.zeros((2, diagram.node_count))
    leaves[: diagram.leaf_count] = 1
    amounts = np.abs(diagram.constants.astype(np.float64)).max(axis=1, initial=0)
    sizes[diagram.value_count : diagram.leaf_count] = amounts
    edges = np.column_stack((parents, diagram.left, diagram.right)).astype(np.uint32)
    if not _measure(edges, scopes, leaves, sizes) or scopes[-1] != marks.sum():
        return "a product lacks a variable or has one twice"
    if leaves.max() > 8 * (diagram.edge_count + diagram.leaf_count):
        return "a product is larger than the diagram"
    if sizes.max() > MAX_REACH / 4:
        return "a total is out of range"
    return None


@kernel
def _measure(
    edges: NDArray[np.uint32],
    scopes: NDArray[np.uint64],
    leaves: NDArray[np.float64],
    sizes: NDArray[np.float64],
) -> bool:
    """Find each node's scope, and the most leaves and amounts in any of its products."""
    for e in range(len(edges)):
        parent, left, right = edges[e, 0], edges[e, 1], edges[e, 2]
        scope = scopes[left] + scopes[right]
        if leaves[parent] and scopes[parent] != scope:
            return False
        scopes[parent] = scope
        leaves[parent] = max(leaves[parent], leaves[left] + leaves[right])
        sizes[parent] = max(sizes[parent], sizes[left] + sizes[right])
    return True
