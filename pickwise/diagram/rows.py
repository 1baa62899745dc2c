"""Answers for many rows of values at once: whether each is possible, and its lowest total.

A sweep passes every edge. A row that gives most values leaves few, so the search here starts at
the root and goes on only below edges whose left end is still possible.
"""

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.cases import Case
from pickwise.diagram.diagram import Diagram
from pickwise.diagram.engine import leaf_amounts
from pickwise.diagram.extremes import INFINITY
from pickwise.diagram.graph import Amounts
from pickwise.model import ANY, Model
from pickwise.runtime.kernel import lean_kernel

Indices = NDArray[np.int32]
Rows = NDArray[np.int32]  # a column for each variable, with a value's position or `ANY`


class RowSearch:
    """Keeps its working arrays, so it serves one thread."""

    def __init__(self, diagram: Diagram, outline: Model) -> None:
        self._diagram = diagram
        self._offsets = offsets = outline.offsets
        self._amounts = leaf_amounts(diagram, outline)
        self._bases = np.array([cost.base for cost in outline.costs], np.int64)
        owners = np.arange(len(outline.variables), dtype=np.int32).repeat(np.diff(offsets))
        self._leaves = np.column_stack((owners, np.arange(len(owners)) - offsets[owners]))
        self._leaves = self._leaves.astype(np.int32)
        is_value = diagram.right < diagram.value_count  # the quickest to test, so it goes first
        self._left = np.where(is_value, diagram.right, diagram.left)
        self._right = np.where(is_value, diagram.left, diagram.right)
        self._nothing = np.zeros(diagram.leaf_count, np.int64)
        # For each node: its result, the row that it is for, its next edge, and the node above.
        self._notes = np.zeros((diagram.node_count, 4), np.int64)
        self._rows_seen = 0

    def are_possible(self, rows: Rows) -> NDArray[np.bool_]:
        return self._search(rows, self._nothing, np.ones(len(rows), np.bool_)) < INFINITY

    def lowest(self, rows: Rows, cost: int) -> Amounts:
        """Each row's lowest total. All of them must be possible."""
        is_whole = np.asarray((rows != ANY).all(axis=1))
        if not any(case.derivations[cost] for case in self._diagram.cases):
            return self._search(rows, self._amounts[cost], is_whole) + int(self._bases[cost])
        lowest = np.full(len(rows), INFINITY)
        for case in self._diagram.cases:
            agrees = np.ones(len(rows), np.bool_)
            for variable, positions in case.picks + case.free_picks:
                agrees &= np.isin(rows[:, variable], (ANY, *positions))
            if agrees.any():
                own = self._lowest_in(case, rows[agrees], cost, is_whole[agrees])
                lowest[agrees] = np.minimum(lowest[agrees], own)
        return lowest

    def _lowest_in(self, case: Case, rows: Rows, cost: int, is_whole: NDArray[np.bool_]) -> Amounts:
        derivation = case.derivations[cost]
        weights = (
            np.array(derivation.weights) if derivation else np.arange(len(self._bases)) == cost
        )
        amounts = weights @ self._amounts
        for variable, positions in case.picks + case.free_picks:
            own = amounts[self._offsets[variable] : self._offsets[variable + 1]]
            own[~np.isin(np.arange(len(own)), positions)] = INFINITY
        totals = self._search(rows, amounts, is_whole)
        if len(sums := totals[(is_in_case := totals < INFINITY)] + int(weights @ self._bases)):
            ends = int(sums.min()), int(sums.max())
            totals[is_in_case] = derivation.totals(sums, *ends) if derivation else sums
        return totals

    def _search(self, rows: Rows, amounts: Amounts, takes_any: NDArray[np.bool_]) -> Amounts:
        diagram, totals = self._diagram, np.empty(len(rows), np.int64)
        edges = diagram.starts, self._left, self._right
        given = np.ascontiguousarray(rows, np.int32), takes_any, self._rows_seen + 1
        _search(*edges, self._leaves, amounts, *given, self._notes, totals)
        self._rows_seen += len(rows)
        return totals


def warm_up() -> None:
    """Load the kernel."""
    unit, edge = np.zeros((1, 0), np.int64), np.zeros(1, np.int32)
    diagram = Diagram(0, unit, np.arange(2, dtype=np.int32), edge, edge)
    RowSearch(diagram, Model(())).are_possible(np.zeros((1, 0), np.int32))


_RESULT, _ROW, _EDGE, _ABOVE = range(4)


@lean_kernel
def _search(
    starts: Indices,
    left: Indices,
    right: Indices,
    leaves: Indices,
    amounts: Amounts,
    rows: Rows,
    takes_any: NDArray[np.bool_],
    first_number: int,
    notes: Amounts,
    totals: Amounts,
) -> None:
    """Each row's least sum or, where it `takes_any`, the first found; `INFINITY` if there is none.

    `leaves` has each value's variable and position.
    """
    leaf_count, root = len(amounts), len(notes) - 1
    for row in range(len(rows)):
        number, node = first_number + row, root
        notes[root, _RESULT], notes[root, _ABOVE] = INFINITY, -1
        notes[root, _EDGE] = starts[root - leaf_count]
        while node >= 0:
            edge, best, below = notes[node, _EDGE], notes[node, _RESULT], -1
            end = starts[node - leaf_count + 1]
            while edge < end and below < 0 and not (takes_any[row] and best < INFINITY):
                total = 0
                for side in range(2):
                    child = right[edge] if side else left[edge]
                    if child >= leaf_count:
                        if notes[child, _ROW] != number:
                            below = child
                            break
                        own = notes[child, _RESULT]
                    else:
                        own = amounts[child]
                        if child < len(leaves):
                            given = rows[row, leaves[child, 0]]
                            if given != ANY and given != leaves[child, 1]:
                                own = INFINITY
                    if own == INFINITY:
                        total = INFINITY
                        break
                    total += own
                if below < 0:
                    best, edge = min(best, total), edge + 1
            notes[node, _EDGE], notes[node, _RESULT] = edge, best
            if below < 0:
                notes[node, _ROW], node = number, notes[node, _ABOVE]
            else:
                notes[below, _RESULT], notes[below, _ABOVE] = INFINITY, node
                notes[below, _EDGE], node = starts[below - leaf_count], below
        totals[row] = notes[root, _RESULT]
