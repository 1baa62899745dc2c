"""Finds the row that names a sheet's columns, below any titles."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Sequence

from pickwise.formats.sheets.cells import Page, Row, filled, width_of

IsHeader = Callable[[Sequence[str]], bool]

SAMPLE_ROWS = 60  # a printed page: a header stands on the first


def heading_key(heading: str) -> str:
    """Headings match whatever their case, and whether words are joined by spaces, _ or -."""
    return re.sub(r"[\s_-]+", " ", heading).strip().casefold()


def find_header(page: Page, is_header: IsHeader | None) -> tuple[int, int, Row]:
    """Which rows the header takes, as a slice, and its headings."""
    start = _header_index(page.rows, is_header)
    for top in range(max(start - 1, 0), min(start + 1, len(page.rows) - 1)):
        (line, upper), (_, lower) = page.rows[top : top + 2]
        if headings := _two_tiers(upper, lower, page.merged.get(line, [])):
            return top, top + 2, (page.rows[start][0], headings)
    return start, start + 1, page.rows[start]


def _header_index(rows: Sequence[Row], is_header: IsHeader | None) -> int:
    sample = [cells for _, cells in rows[:SAMPLE_ROWS]]
    for index, cells in enumerate(sample):
        if is_header and is_header(cells):
            return index
    widths = Counter(map(filled, sample))
    usual = max(widths, key=lambda width: (width > 1, widths[width], width))
    widest = max(map(width_of, sample))
    for index, cells in enumerate(sample):
        if filled(cells) >= usual or _lacks_some_headings(cells, widest):
            return index
    return 0


def _lacks_some_headings(cells: Sequence[str], width: int) -> bool:
    """Unlike a title, it reaches the last column, and its gaps are few or all at its start."""
    count = filled(cells)
    is_dense = 2 * count > width or all(cells[width - count : width])
    return count > 1 and width_of(cells) == width and is_dense


def _two_tiers(upper: Sequence[str], lower: Sequence[str], merged: list[range]) -> list[str]:
    """The headings where `Size` is merged above `Width` and `Height`; nothing for other rows."""
    pairs = list(itertools.zip_longest(upper, lower, fillvalue=""))
    groups = {at: upper[span[0]] for span in merged for at in span if at < len(pairs)}
    others = [pair for at, pair in enumerate(pairs) if at not in groups]
    if filled(upper) < 2 or not groups or not all(pairs[at][1] for at in groups):
        return []
    if any(above and below and above != below for above, below in others):
        return []
    counts = Counter(lower)
    return [
        f"{groups[at]} {below}" if at in groups and counts[below] > 1 else below or above
        for at, (above, below) in enumerate(pairs)
    ]
