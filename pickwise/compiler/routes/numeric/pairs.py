"""Works out formulas for all pairs of two blocks' states, and gives the results as runs.

One block gives the rows. Along a row the states of the other follow in order, and neighbours with
equal results form a run. Where runs are long, interval arithmetic settles whole tiles of a row, so
that the work follows the number of runs rather than of pairs.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pickwise.compiler.routes.numeric.classes import Indices
from pickwise.model import Expr
from pickwise.model.calculating.arrays import Array, Calculator
from pickwise.model.calculating.intervals import Ends

CELLS_AT_ONCE = 2**16  # arrays of this size stay in the processor's cache
SAMPLED_CELLS = 2**17  # two such arrays: a sample must cost little beside the merge itself
TILES = 16  # a tile that intervals cannot settle is cut into so many
LONG_RUN = 32  # from this mean length on, tiles beat working out every pair
RUNS_AT_ONCE = 2**19  # bounds the unsorted runs that tiles leave


class Runs(NamedTuple):
    rows: Indices
    firsts: Indices
    lasts: Indices
    results: Sequence[Array]


class Pairs:
    """The first of the calculator's roots tells which pairs are valid; only those give runs."""

    def __init__(
        self,
        calculator: Calculator,
        rows: dict[Expr, Array],
        cells: dict[Expr, Array],
        shape: tuple[int, int],
    ) -> None:
        """`rows` and `cells` hold the leaves of the two blocks, and `shape` their sizes."""
        self._calculator = calculator
        self._rows, self._cells = rows, cells
        self._height, self._width = shape
        self._tiles: dict[tuple[Expr, int], Ends] = {}
        picked = min(self._height, max(2, SAMPLED_CELLS // self._width))
        sample = (np.arange(picked) * 2 + 1) * self._height // (2 * picked)
        found = self._whole_rows(sample)
        self._sample = found if picked == self._height else None
        self.expected_runs = len(found.rows) * self._height // picked
        self.uses_tiles = LONG_RUN * (len(found.rows) + picked) < picked * self._width

    def runs(self, spend: Callable[[int, int], None]) -> Runs:
        """`spend` hears of the cells worked out and of the runs found, and may raise."""
        if self._sample:
            spend(self._height * self._width, len(self._sample.rows))
            return self._sample
        runs_per_row = self.expected_runs // self._height + 1
        step = (
            RUNS_AT_ONCE // (TILES * runs_per_row)
            if self.uses_tiles
            else CELLS_AT_ONCE // self._width
        )
        parts = []
        for start in range(0, self._height, max(step, 1)):
            rows = np.arange(start, min(start + max(step, 1), self._height))
            parts.append(
                self._tiled_rows(rows, spend) if self.uses_tiles else self._whole_rows(rows)
            )
            spend(0 if self.uses_tiles else len(rows) * self._width, len(parts[-1].rows))
        return _concatenated(parts)

    def _whole_rows(self, rows: Indices) -> Runs:
        results = self._calculator.at(
            lambda leaf: self._rows[leaf][rows, None] if leaf in self._rows else self._cells[leaf]
        )
        return _runs_of(results, rows, np.zeros_like(rows), self._width)

    def _tiled_rows(self, rows: Indices, spend: Callable[[int, int], None]) -> Runs:
        size = 1
        while size * TILES < self._width:
            size *= TILES
        found = _concatenated(list(self._settle(rows, np.zeros_like(rows), size, spend)))
        order = np.argsort(found.rows * self._width * TILES + found.firsts)
        order = order[found.firsts[order] < self._width]
        rows, firsts, lasts = (array[order] for array in found[:3])
        results = [array[order] for array in found.results]
        is_first = np.ones(len(rows), np.bool_)
        is_first[1:] = (rows[1:] != rows[:-1]) | (firsts[1:] != lasts[:-1] + 1)
        for array in results:
            is_first[1:] |= array[1:] != array[:-1]
        lasts = np.minimum(lasts[np.roll(is_first, -1)], self._width - 1)
        return Runs(rows[is_first], firsts[is_first], lasts, [x[is_first] for x in results])

    def _settle(
        self, rows: Indices, parents: Indices, size: int, spend: Callable[[int, int], None]
    ) -> Iterator[Runs]:
        """Look at the tiles of `size` cells within one parent tile in each of these rows."""
        for start in range(0, len(rows), CELLS_AT_ONCE // TILES):
            some = slice(start, start + CELLS_AT_ONCE // TILES)
            yield from self._settle_some(rows[some], parents[some], size, spend)

    def _settle_some(
        self, rows: Indices, parents: Indices, size: int, spend: Callable[[int, int], None]
    ) -> Iterator[Runs]:
        def ends(leaf: Expr) -> Ends:
            if leaf in self._rows:
                return (known := self._rows[leaf][rows, None]), known
            low, high = self._tile_ends(leaf, size)
            return (least := low[parents]), least if high is low else high[parents]

        spend(len(rows) * TILES * (1 if size == 1 else 4), 0)
        if size == 1:
            results = self._calculator.at(lambda leaf: ends(leaf)[0])
            yield _runs_of(results, rows, parents * TILES, TILES)
            return
        shape = len(rows), TILES
        (surely, maybe), *bounds = self._calculator.within(ends)
        is_settled = np.broadcast_to(surely != 0, shape)
        for low, high in bounds:
            is_settled = is_settled & (low == high)
        tiles = parents[:, None] * TILES + np.arange(TILES)
        at, firsts = np.nonzero(is_settled), tiles[is_settled] * size
        results = [np.broadcast_to(low, shape)[at] for low, _ in bounds]
        yield Runs(rows[at[0]], firsts, firsts + size - 1, results)
        is_open = ~is_settled & (maybe != 0) & (tiles * size < self._width)
        yield from self._settle(rows[np.nonzero(is_open)[0]], tiles[is_open], size // TILES, spend)

    def _tile_ends(self, leaf: Expr, size: int) -> Ends:
        """A leaf's least and greatest in each tile, with a row for each parent tile."""
        if (leaf, size) not in self._tiles:
            values = np.pad(self._cells[leaf], (0, -self._width % (size * TILES)), "edge")
            tiles = values.reshape(-1, TILES, size)
            low = tiles.min(axis=2)
            self._tiles[leaf, size] = low, tiles.max(axis=2) if size > 1 else low
        return self._tiles[leaf, size]


def _runs_of(results: Sequence[Array], rows: Indices, offsets: Indices, width: int) -> Runs:
    """The valid runs of a table whose rows start at these offsets."""
    shape = len(rows), width
    is_first = np.zeros(shape, np.bool_)
    is_first[:, 0] = True
    for array in results:
        if array.shape[-1] > 1:
            is_first[:, 1:] |= array[..., 1:] != array[..., :-1]
    starts = np.flatnonzero(is_first)
    lengths = np.diff(starts, append=is_first.size)
    at = np.divmod(starts, width)
    if not (is_valid := np.broadcast_to(results[0], shape)[at] != 0).all():
        lengths, at = lengths[is_valid], (at[0][is_valid], at[1][is_valid])
    firsts = offsets[at[0]] + at[1]
    kept = [np.broadcast_to(array, shape)[at] for array in results[1:]]
    return Runs(rows[at[0]], firsts, firsts + lengths - 1, kept)


def _concatenated(parts: Sequence[Runs]) -> Runs:
    rows, firsts, lasts = (np.concatenate([part[field] for part in parts]) for field in (0, 1, 2))
    results = zip(*(part.results for part in parts), strict=True)
    return Runs(rows, firsts, lasts, list(map(np.concatenate, results)))
