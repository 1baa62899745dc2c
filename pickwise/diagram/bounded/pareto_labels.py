"""Labels for several costs: lists of undominated totals (Andersen et al. 2010, 5.2 and 5.2.5).

A range has no dominance, only reachable sums. They are thinned as far as its width allows.
"""

from collections.abc import Sequence

import numpy as np

from pickwise.diagram.bounded import pareto_kernels as kernels
from pickwise.diagram.bounded.bounds import Bound, common_unit
from pickwise.diagram.bounded.pareto_kernels import (
    CEILING,
    END,
    FLOOR,
    GAP,
    MOST,
    START,
    WAS_CUT,
    Integers,
)
from pickwise.diagram.extremes import HIGH, INFINITY, LOW, inside_extremes, outside_extremes
from pickwise.diagram.graph import Amounts, Graph, Mask, Steps
from pickwise.diagram.work import Work
from pickwise.runtime.kernel import kernel

FIRST_ARENA_ROWS = 2**15
SMALL_ARENA_ROWS_PER_SLOT = 16
TABLE_CELLS = 2**20
MOST_BEAM_WIDENING = 256


class _Lists:
    """One list of labels for each slot. At first only leaves and the root's outside have one."""

    def __init__(self, graph: Graph, costs: Sequence[Amounts], windows: Amounts) -> None:
        leaf_count = len(graph.leaves)
        self._windows = windows
        self.beams = np.zeros((len(windows), 2), np.int64)
        self.beams[:, MOST] = INFINITY
        self._top = leaf_count + 1
        self.arena = np.empty((self._top + FIRST_ARENA_ROWS, windows.shape[2]), np.int64)
        self.arena[: self._top] = 0
        for column, amounts in enumerate(costs):
            self.arena[:leaf_count, column] = amounts
        self.spans = np.zeros((len(windows), 2), np.int64)
        self.spans[:leaf_count, START] = np.arange(leaf_count)
        self.spans[:leaf_count, END] = np.arange(1, leaf_count + 1)
        self.spans[graph.node_count : graph.node_count + 1] = leaf_count, leaf_count + 1

    def __getitem__(self, slot: int) -> Amounts:
        return self.arena[self.spans[slot, START] : self.spans[slot, END]]

    def build(self, steps: Steps, one_suffices: int, work: Work, keep_from: int = 0) -> None:
        """Lists in slots below `keep_from` are given up once no later step reads them."""
        table, done = np.empty(min(TABLE_CELLS, work.bytes // 64), np.int64), 0
        while True:
            before = done
            done, self._top = kernels.sweep(
                steps,
                done,
                self._windows,
                self.beams,
                one_suffices,
                self.spans,
                self.arena,
                self._top,
                table,
                work.left,
                work.stop.flag,
            )
            work.spend()
            if done == len(steps):
                return
            is_needed = np.arange(len(self.spans)) >= keep_from
            is_needed[steps[done:, 1:]] = True
            work.spend(len(steps) - done)
            self._make_room(is_needed, done == before, work)

    def _make_room(self, is_needed: Mask, is_stuck: bool, work: Work) -> None:
        rows, row_bytes = len(self.arena), self.arena[0].nbytes
        self.spans[~is_needed] = 0
        sizes = self.spans[:, END] - self.spans[:, START]
        if is_stuck:
            work.require_bytes((rows + 1) * row_bytes)
        target = self.arena
        # Small arenas always grow: packing them again and again would cost more than the sweep.
        if is_stuck or 4 * sizes.sum() > rows or rows < SMALL_ARENA_ROWS_PER_SLOT * len(sizes):
            larger = min(4 * rows, work.bytes // row_bytes)
            if larger > rows:
                target = np.empty((larger, self.arena.shape[1]), np.int64)
        slots = np.flatnonzero(sizes)
        slots = slots[np.argsort(self.spans[slots, START], kind="stable")]
        self._top = _move_lists(self.spans, slots, self.arena, target)
        self.arena = target


def frontier(graph: Graph, first: Amounts, second: Amounts, work: Work) -> Amounts:
    """The Pareto-optimal pairs of totals, ascending in the first."""
    unit = common_unit(first)
    lists = _Lists(graph, (first // unit, second), _open_windows(graph.node_count, 2))
    lists.build(graph.edges, graph.node_count, work, keep_from=graph.root)
    return lists[graph.root] * (unit, 1)


class ParetoLabels:
    """Decides what meets the `essential` bounds.

    With a `beam`, only about that many labels are kept for a node. Whatever is then found does
    fit, but unless `is_complete` something that fits may have been missed.
    """

    def __init__(self, graph: Graph, bounds: Sequence[Bound], beam: int | None = None) -> None:
        self._graph = graph
        bounds = sorted(bounds, key=lambda bound: not bound.is_range)
        windows = _open_windows(2 * graph.node_count, max(2, len(bounds)))
        rests = [_rests(graph, bound.amounts) for bound in bounds]
        for column, (bound, rest) in enumerate(zip(bounds, rests, strict=True)):
            window = windows[:, :, column]
            window[:, CEILING] = bound.high - rest[:, LOW]
            window[:, FLOOR] = (bound.low if bound.is_range else bound.high) - rest[:, HIGH]
            window[:, GAP] = bound.high - bound.low + 1 if bound.is_range else 0
        self._lists = _Lists(graph, [bound.amounts for bound in bounds], windows)
        if beam and bounds[0].is_range:
            # To hit a narrow range, more sums must be kept where the rest can make up for little.
            leeway = np.maximum(1, rests[0][:, HIGH] - rests[0][:, LOW])
            self._lists.beams[:, MOST] = beam * np.minimum(
                leeway.max() // leeway, MOST_BEAM_WIDENING
            )
        elif beam:
            self._lists.beams[:, MOST] = beam

    @property
    def is_complete(self) -> bool:
        return not self._lists.beams[:, WAS_CUT].any()

    def fitting(self, wanted: Mask, work: Work) -> Mask:
        """Those of the wanted leaves that are in a product that meets the bounds."""
        graph = self._graph
        first_leaf = 2 * graph.node_count - len(wanted)
        steps = np.concatenate((graph.edges, graph.outside_steps(wanted)))
        self._lists.build(steps, first_leaf, work, keep_from=first_leaf)
        spans = self._lists.spans[first_leaf:][::-1]
        return spans[:, END] > spans[:, START]

    def product(self, work: Work) -> Graph | None:
        """A product that meets the bounds."""
        graph, lists = self._graph, self._lists
        lists.build(graph.edges, graph.root, work)
        if not len(lists[graph.root]):
            return None
        wanted = np.full(graph.node_count, -1, np.int64)
        wanted[graph.root] = lists.spans[graph.root, START]
        is_used = np.zeros(len(graph.edges), np.bool_)
        kernels.trace(graph.edges, lists.spans, lists.arena, wanted, is_used)
        return graph.along(is_used)


def _rests(graph: Graph, amounts: Amounts) -> Amounts:
    """For each slot, the lowest and highest total of whatever completes its labels."""
    inside = inside_extremes(graph, amounts)
    return np.concatenate((outside_extremes(graph, inside), inside[::-1]))


def _open_windows(slots: int, costs: int) -> Amounts:
    window = np.zeros((1, 3, costs), np.int64)
    window[0, FLOOR], window[0, CEILING] = -INFINITY, INFINITY
    return window.repeat(slots, axis=0)


@kernel
def _move_lists(spans: Integers, slots: Integers, source: Amounts, target: Amounts) -> int:
    """Pack these slots' lists at the start of `target`, and return its top.

    It may be `source` itself, since the slots come in the order of their lists.
    """
    top = 0
    for slot in slots:
        start, end = spans[slot, START], spans[slot, END]
        for row in range(end - start):
            for cost in range(source.shape[1]):
                target[top + row, cost] = source[start + row, cost]
        spans[slot, START], spans[slot, END] = top, top + end - start
        top += end - start
    return top
