"""Frontiers and exact answers under several bounds (Andersen et al. 2010, 5.2 and 5.2.5).

Each node gets a list of Pareto labels: the undominated totals of what lies below or around it.
A range has no dominance, only reachable sums. They are thinned as far as its width allows.
"""

from collections.abc import Sequence

import numpy as np

from pickwise.diagram.bounded import pareto_kernels as kernels
from pickwise.diagram.bounded.bounds import LeafBound, common_unit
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

FIRST_ARENA_ROWS = 2**15  # half a MiB for two costs: most queries never need more
SMALL_ARENA_ROWS_PER_SLOT = 16  # below this, a look at every slot costs more than packing frees
TABLE_CELLS = 2**20  # 8 MiB; a larger table misses the processor's cache, and merging wins
MOST_BEAM_WIDENING = 256  # keeps a widened beam far cheaper than no beam at all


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
        """Fill the lists of the steps' targets, making room in the arena as needed.

        Lists in slots below `keep_from` are given up once no later step reads them.
        """
        meter = kernels.Meter(work.left, work.stop.flag)
        table, done = np.empty(min(TABLE_CELLS, work.bytes // 64), np.int64), 0
        while True:
            before = done
            store = kernels.LabelStore(self.arena, self.spans, self._windows, self.beams, table)
            done, self._top = kernels.sweep(steps, done, one_suffices, store, self._top, meter)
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
    """Decides what meets the `essential` bounds, and how low a `minimised` cost can then be.

    With a `beam`, only about that many labels are kept for a node. Whatever is then found does
    fit, but unless `is_complete` something that fits may have been missed.

    With `near`, a label is kept only if its total of those amounts is at most `near.high` above
    the least of its slot. That keeps every product which is so near the least through some leaf.
    """

    def __init__(
        self,
        graph: Graph,
        bounds: Sequence[LeafBound],
        beam: int | None = None,
        minimised: LeafBound | None = None,
        near: LeafBound | None = None,
    ) -> None:
        self._graph = graph
        bounds = [bound for bound in (minimised, *bounds, near) if bound]
        bounds = sorted(bounds, key=lambda bound: not bound.is_range)
        windows = _open_windows(2 * graph.node_count, max(2, len(bounds)))
        rests = [_rests(graph, bound.amounts) for bound in bounds]
        for column, (bound, rest) in enumerate(zip(bounds, rests, strict=True)):
            window = windows[:, :, column]
            window[:, CEILING] = bound.high - rest[:, LOW]
            window[:, FLOOR] = (bound.low if bound.is_range else bound.high) - rest[:, HIGH]
            window[:, GAP] = bound.high - bound.low + 1 if bound.is_range else 0
            if bound is minimised:  # no total is as good as a lower one, however well it fits
                self._minimised = column, bound.amounts
                window[:, GAP] = bound.is_range
                if not bound.is_range:
                    window[:, FLOOR] = -INFINITY
            elif bound is near:  # a slot's own totals are the rest of its mirror image
                window[:, FLOOR], window[:, CEILING] = -INFINITY, rest[::-1, LOW] + bound.high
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
        spans = self._outsides(wanted, work, one_suffices=True)
        return spans[:, END] > spans[:, START]

    def lowest(self, wanted: Mask, work: Work) -> Amounts:
        """For each wanted leaf, the least total of the minimised cost; `INFINITY` if none fits."""
        column, amounts = self._minimised
        spans = np.ascontiguousarray(self._outsides(wanted, work, one_suffices=False))
        return _least_totals(spans, self._lists.arena, column, amounts)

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

    def _outsides(self, wanted: Mask, work: Work, one_suffices: bool) -> Integers:
        """For each wanted leaf, the span of the labels that complete it within the bounds."""
        graph, slots = self._graph, 2 * self._graph.node_count
        first_leaf = slots - len(wanted)
        steps = np.concatenate((graph.edges, graph.outside_steps(wanted)))
        self._lists.build(steps, first_leaf if one_suffices else slots, work, keep_from=first_leaf)
        return self._lists.spans[first_leaf:][::-1]


def _rests(graph: Graph, amounts: Amounts) -> Amounts:
    """For each slot, the lowest and highest total of whatever completes its labels."""
    inside = inside_extremes(graph, amounts)
    return np.concatenate((outside_extremes(graph, inside), inside[::-1]))


def _open_windows(slots: int, costs: int) -> Amounts:
    window = np.zeros((1, 3, costs), np.int64)
    window[0, FLOOR], window[0, CEILING] = -INFINITY, INFINITY
    return window.repeat(slots, axis=0)


@kernel
def _least_totals(spans: Integers, arena: Amounts, column: int, amounts: Amounts) -> Amounts:
    least = np.empty(len(spans), np.int64)
    for leaf in range(len(spans)):
        least[leaf] = INFINITY
        for row in range(spans[leaf, START], spans[leaf, END]):
            least[leaf] = min(least[leaf], amounts[leaf] + arena[row, column])
    return least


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
