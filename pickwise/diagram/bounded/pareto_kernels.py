"""The hot loops that build lists of Pareto labels, for `pareto_labels.py`.

A label is a row of partial totals, one for each cost. Every list of labels is sorted and lies in
one `arena`; `spans[slot]` holds its start and end. A slot's `window` has three rows:

- CEILING: a label above it cannot meet the maximum, whatever completes it;
- FLOOR: for a range, a label below it cannot meet the minimum. For a plain maximum, a label at or
  below it is safe: it meets the maximum whatever completes it;
- GAP: 0 for a plain maximum. For a range, a label between two others that are at most this far
  apart is not needed, since a range that holds it holds one of them too. Ranges come first.

A slot's `beam` holds the MOST labels that it may keep, and whether its list WAS_CUT to that.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.extremes import INFINITY
from pickwise.diagram.graph import Amounts, Mask, Steps
from pickwise.runtime.kernel import inner_kernel, lean_kernel

Integers = NDArray[np.int64]

FLOOR, CEILING, GAP = 0, 1, 2
START, END = 0, 1
MOST, WAS_CUT = 0, 1
INTERRUPTED = -1  # out of room, out of steps, or asked to stop

# Filling a table indexed by the first cost beats merging lists, unless it would be this sparse.
CELLS_PER_SUM = 4
# Thinning is quadratic, so a list first doubles, and a very short one is left until the end.
UNTHINNED_LABELS = 32
# Steps of work that it takes to cut a shifted list to its window, however short the result.
BISECTION_STEPS = 4


class LabelStore(NamedTuple):
    """All lists of labels, with each slot's window and beam."""

    arena: Amounts
    spans: Integers
    windows: Amounts
    beams: Integers
    table: Amounts  # scratch room for `_by_table`


class Meter(NamedTuple):
    """A query's `Work` as kernels see it. Each array has one cell."""

    steps_left: Integers
    stop: Integers


class Run(NamedTuple):
    """The rows of the arena that hold one list."""

    start: int
    end: int


@lean_kernel
def sweep(
    steps: Steps, first: int, one_suffices: int, store: LabelStore, top: int, meter: Meter
) -> tuple[int, int]:
    """Build the targets' lists from step `first` on; return the next step and the arena's top.

    For slots from `one_suffices` on it only matters whether there is any label.
    """
    arena, spans = store.arena, store.spans
    while first < len(steps) and not _must_end(meter):
        target, last = np.int64(steps[first, 0]), first + 1
        while last < len(steps) and steps[last, 0] == target:
            last += 1
        window, group = store.windows[target], steps[first:last]
        is_test = bool(target >= one_suffices)
        low, cells, sums = _extent(group, spans, arena, window)
        is_dense = 0 < cells <= min(len(store.table), CELLS_PER_SUM * sums)
        if is_dense and _has_two_columns(window) and not is_test:
            end = _by_table(group, store, top, low, cells, meter)
        else:
            end = _by_merging(group, store, top, is_test, meter)
        if end == INTERRUPTED:
            break
        zero = top - top  # a literal 0 would have Numba compile `_useful` a second time
        start, end = _useful(arena, top, end, zero, zero, window)
        first, top = last, _cut(arena, start, end, store.beams[target])
        spans[target, START], spans[target, END] = start, top
    return first, top


@inner_kernel
def _must_end(meter: Meter) -> bool:
    return bool(meter.steps_left[0] < 0 or meter.stop[0] != 0)


@inner_kernel
def _has_two_columns(window: Amounts) -> bool:
    """Whether the second cost is the last and is no range, which allows linear passes."""
    return bool(window.shape[1] == 2 and window[GAP, 1] == 0)


@inner_kernel
def _extent(group: Steps, spans: Integers, arena: Amounts, window: Amounts) -> tuple[int, int, int]:
    """The lowest first cost among the sums, how many values it may take, and how many sums.

    Up to two shifted lists count as no sums at all, since one merge joins them.
    """
    low, high, sums, lists = INFINITY, -INFINITY, 0, 0
    for s in range(len(group)):
        a, a_end = spans[group[s, 1], START], spans[group[s, 1], END]
        b, b_end = spans[group[s, 2], START], spans[group[s, 2], END]
        if a < a_end and b < b_end:
            low = min(low, arena[a, 0] + arena[b, 0])
            high = max(high, arena[a_end - 1, 0] + arena[b_end - 1, 0])
            sums += (a_end - a) * (b_end - b)
            lists += min(a_end - a, b_end - b)
    if window[GAP, 0]:
        low = max(low, window[FLOOR, 0])
    return low, max(0, min(high, window[CEILING, 0]) - low + 1), sums * (lists > 2)


@inner_kernel
def _operands(group: Steps, s: int, spans: Integers) -> tuple[int, int, int, int]:
    """The start and end of the shorter list of a step, then those of the longer."""
    a, a_end = spans[group[s, 1], START], spans[group[s, 1], END]
    b, b_end = spans[group[s, 2], START], spans[group[s, 2], END]
    return (a, a_end, b, b_end) if a_end - a <= b_end - b else (b, b_end, a, a_end)


@inner_kernel
def _first_above(arena: Amounts, start: int, end: int, limit: int) -> int:
    """The first row whose first cost, which rises along a list, is above the limit."""
    if start == end or arena[end - 1, 0] <= limit:
        return end
    while start < end and arena[start, 0] <= limit:
        middle = (start + end) >> 1
        start, end = (middle + 1, end) if arena[middle, 0] <= limit else (start, middle)
    return start


@inner_kernel
def _first_within(arena: Amounts, start: int, end: int, limit: int) -> int:
    """The first row whose second cost, which falls along a Pareto list, is within the limit."""
    if start == end or arena[end - 1, 1] > limit:
        return end
    while start < end and arena[start, 1] > limit:
        middle = (start + end) >> 1
        start, end = (middle + 1, end) if arena[middle, 1] > limit else (start, middle)
    return start


@inner_kernel
def _useful(
    arena: Amounts, start: int, end: int, x: int, y: int, window: Amounts
) -> tuple[int, int]:
    """The stretch of a list that matters to the window once (x, y) is added to each label."""
    end = _first_above(arena, start, end, window[CEILING, 0] - x)
    if window[GAP, 0]:
        return _first_above(arena, start, end, window[FLOOR, 0] - x - 1), end
    if window.shape[1] == 2:
        # Of the labels that are safe in one cost, only the best in the other is needed.
        start = max(start, _first_above(arena, start, end, window[FLOOR, 0] - x) - 1)
        start = _first_within(arena, start, end, window[CEILING, 1] - y)
        end = min(end, _first_within(arena, start, end, window[FLOOR, 1] - y) + 1)
    return start, end


@inner_kernel
def _by_table(group: Steps, store: LabelStore, top: int, low: int, cells: int, meter: Meter) -> int:
    """Build a list as the lowest second cost for each first from `low` on. Returns its end."""
    arena, spans, table = store.arena, store.spans, store.table[:cells]
    window = store.windows[group[0, 0]]
    if top + len(table) > len(arena):
        return INTERRUPTED
    too_high = window[CEILING, 1] + 1
    for cell in range(len(table)):
        table[cell] = too_high
    for s in range(len(group)):
        a, a_end, b, b_end = _operands(group, s, spans)
        for row in range(a, a_end):
            x, y = arena[row, 0], arena[row, 1]
            start, end = _useful(arena, b, b_end, x, y, window)
            for other in range(np.uint64(start), np.uint64(end)):
                place = np.uint64(arena[other, 0] + x - low)
                table[place] = min(table[place], arena[other, 1] + y)
            meter.steps_left[0] -= BISECTION_STEPS + (end - start) // 2
            if _must_end(meter):
                return INTERRUPTED
    end, is_range = top, window[GAP, 0] > 0
    for cell in range(len(table)):
        y = table[cell]
        arena[np.uint64(end), 0], arena[np.uint64(end), 1] = low + cell, y
        end += y < too_high
        too_high = too_high if is_range else min(too_high, y)
    meter.steps_left[0] -= len(table)
    return _thin_range(arena, top, end, window[GAP, 0]) if is_range else end


@inner_kernel
def _by_merging(group: Steps, store: LabelStore, top: int, is_test: bool, meter: Meter) -> int:
    """Build a list by merging to and fro between the halves of the free room. Returns its end."""
    arena, spans = store.arena, store.spans
    window, beam = store.windows[group[0, 0]], store.beams[group[0, 0]]
    room = (len(arena) - top) // 2
    here, there, size, thinned = top + room, top, 0, 0
    is_pareto = _has_two_columns(window) and not window[GAP, 0]
    for s in range(len(group)):
        a, a_end, b, b_end = _operands(group, s, spans)
        for row in range(a, a_end):
            if is_test and size:
                break
            start, end = _useful(arena, b, b_end, arena[row, 0], arena[row, 1], window)
            meter.steps_left[0] -= BISECTION_STEPS + (start < end) * 2 * (size + end - start)
            if size + end - start > room or _must_end(meter):
                return INTERRUPTED
            if start == end:
                continue
            merged, shifted = Run(here, here + size), Run(start, end)
            if is_pareto:
                size = _merge_pareto(arena, merged, shifted, row, there) - there
            else:
                size = _merge_rows(arena, merged, shifted, row, there, window) - there
            here, there = there, here
            if not is_pareto and not is_test and size > 2 * thinned + UNTHINNED_LABELS:
                size = thinned = _thin(arena, here, here + size, window, meter) - here
            if (size if is_pareto else thinned) > 2 * beam[MOST]:
                size = thinned = _cut(arena, here, here + size, beam) - here
    if not is_pareto and not is_test and size != thinned:
        size = _thin(arena, here, here + size, window, meter) - here
    if here != top:
        for row in range(size):
            _copy(arena, here + row, top + row)
    return top + size


@inner_kernel
def _copy(arena: Amounts, source: int, target: int) -> None:
    for cost in range(arena.shape[1]):
        arena[np.uint64(target), cost] = arena[np.uint64(source), cost]


@inner_kernel
def _cut(arena: Amounts, start: int, end: int, beam: Integers) -> int:
    """Keep evenly spaced labels of a list that is too long, with both its ends."""
    most = beam[MOST]
    if end - start <= most:
        return end
    for place in range(most):
        _copy(arena, start + place * (end - start - 1) // (most - 1), start + place)
    beam[WAS_CUT] = 1
    return int(start + most)


@inner_kernel
def _merge_pareto(arena: Amounts, merged: Run, shifted: Run, shift: int, out: int) -> int:
    """Write the undominated pairs of two lists, with the label `shift` added to the second."""
    (a, a_end), (b, b_end) = merged, shifted
    dx, dy, best = arena[shift, 0], arena[shift, 1], INFINITY
    while a < a_end and b < b_end:
        ax, ay = arena[np.uint64(a), 0], arena[np.uint64(a), 1]
        bx, by = arena[np.uint64(b), 0] + dx, arena[np.uint64(b), 1] + dy
        y = min(ay if ax <= bx else INFINITY, by if bx <= ax else INFINITY)
        arena[np.uint64(out), 0], arena[np.uint64(out), 1] = min(ax, bx), y
        a, b, out, best = a + (ax <= bx), b + (bx <= ax), out + (y < best), min(best, y)
    if a < a_end:
        b, b_end, dx, dy = a, a_end, 0, 0
    for row in range(np.uint64(b), np.uint64(b_end)):
        y = arena[row, 1] + dy
        arena[np.uint64(out), 0], arena[np.uint64(out), 1] = arena[row, 0] + dx, y
        out += y < best
    return out


@inner_kernel
def _merge_rows(
    arena: Amounts, merged: Run, shifted: Run, shift: int, out: int, window: Amounts
) -> int:
    """Write the distinct labels of two lists: of the second, plus `shift`, those in the window."""
    (a, a_end), (b, b_end) = merged, shifted
    for row in range(b, b_end):
        is_inside = True
        for cost in range(1, arena.shape[1]):
            total = arena[row, cost] + arena[shift, cost]
            is_inside &= total <= window[CEILING, cost]
            is_inside &= total >= window[FLOOR, cost] or not window[GAP, cost]
        if not is_inside:
            continue
        while a < a_end:
            order = 0
            for cost in range(arena.shape[1]):
                order = order or arena[a, cost] - arena[row, cost] - arena[shift, cost]
            if order > 0:
                break
            _copy(arena, a, out)
            a, out = a + 1, out + (order < 0)
        for cost in range(arena.shape[1]):
            arena[out, cost] = arena[row, cost] + arena[shift, cost]
        out += 1
    for row in range(a, a_end):
        _copy(arena, row, out + row - a)
    return out + a_end - a


@inner_kernel
def _thin(arena: Amounts, start: int, end: int, window: Amounts, meter: Meter) -> int:
    """Drop, in place, the labels that others stand in for. Returns the new end."""
    if _has_two_columns(window):
        return _thin_range(arena, start, end, window[GAP, 0])
    ranges = 0
    for cost in range(arena.shape[1]):
        ranges += window[GAP, cost] > 0
    kept = start
    for row in range(start, end):
        # A range may leave room only above a label or only below it: it needs a stand-in on each.
        is_needed = _must_end(meter)
        before, after = Run(kept - 1, start - 1), Run(row + 1, end)
        for sides in range(1 << ranges):
            is_needed = is_needed or not (
                _has_stand_in(arena, row, before, sides, window, meter)
                or (ranges > 0 and _has_stand_in(arena, row, after, sides, window, meter))
            )
        if is_needed:
            _copy(arena, row, kept)
            kept += 1
    return kept


@inner_kernel
def _has_stand_in(
    arena: Amounts, row: int, others: Run, sides: int, window: Amounts, meter: Meter
) -> bool:
    """Whether one of the others, which lead away from `row`, is no worse and on the given sides.

    For a range it must also lie in the same cell of a grid as wide as the gap.
    """
    for other in range(others.start, others.end, 1 if others.start > row else -1):
        meter.steps_left[0] -= 2
        stands_in = True
        for cost in range(arena.shape[1]):
            ours, theirs, gap = arena[row, cost], arena[other, cost], window[GAP, cost]
            if gap and ours // gap != theirs // gap:
                if cost == 0:
                    return False
                stands_in = False
            stands_in &= theirs >= ours if sides >> cost & 1 else theirs <= ours
        if stands_in:
            return True
    return False


@inner_kernel
def _thin_range(arena: Amounts, start: int, end: int, gap: int) -> int:
    """Drop the labels that a range on the first of two costs does not need. Returns the new end.

    In each stretch no wider than `gap`, it keeps the stairs down to the lowest second cost and up.
    """
    kept, lowest, run_end = start, start, -INFINITY
    for row in range(start, end):
        x, y = arena[row, 0], arena[row, 1]
        if x > run_end:
            lowest, run_end = kept, x + gap
        elif x == arena[kept - 1, 0]:
            continue
        elif y < arena[lowest, 1]:
            lowest = kept = lowest + 1
        else:
            while kept - 1 > lowest and arena[kept - 1, 1] >= y:
                kept -= 1
        arena[kept, 0], arena[kept, 1] = x, y
        kept += 1
    return kept


@lean_kernel
def trace(edges: Steps, spans: Integers, arena: Amounts, wanted: Integers, is_used: Mask) -> None:
    """Mark the edges of a product whose totals are the label in row `wanted[root]`."""
    for e in range(len(edges) - 1, -1, -1):
        parent, left, right = edges[e, 0], edges[e, 1], edges[e, 2]
        if wanted[parent] < 0:
            continue
        for a in range(spans[left, START], spans[left, END]):
            goal = wanted[parent]
            rest = arena[goal, 0] - arena[a, 0]
            start = _first_above(arena, spans[right, START], spans[right, END], rest - 1)
            for b in range(start, _first_above(arena, start, spans[right, END], rest)):
                adds_up = True
                for cost in range(1, arena.shape[1]):
                    adds_up &= arena[a, cost] + arena[b, cost] == arena[goal, cost]
                if adds_up:
                    wanted[left], wanted[right], is_used[e] = a, b, True
            if is_used[e]:
                wanted[parent] = -1
                break
