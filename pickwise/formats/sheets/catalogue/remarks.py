"""Finds the headings, footnotes and units that stand among a catalogue's products."""

import itertools
import re
from collections import Counter
from collections.abc import Collection
from functools import cached_property

from pickwise.formats.sheets.catalogue.notices import warn_of
from pickwise.formats.sheets.cells import Row, filled
from pickwise.formats.sheets.header import SAMPLE_ROWS
from pickwise.formats.sheets.notation import readings
from pickwise.formats.sheets.sheets import Sheet

_FOOTNOTE = re.compile(
    r"(?:\*+\)?|[†‡¹²³⁴※#]|\(?[0-9]\)|\[[0-9]\]|\(\*\)) |"
    r"(?i:notes?|n\.?b\.?|source|hinweis|anmerkung|quelle|stand|remarque|nota|fuente) ?:"
)
_SET_OFF = re.compile(r"[*†‡¹²³⁴※©].*|[-=_~]{2}.*|.*:|.* .* .*[a-z][.!]|\w+: .*")
_UNIT = re.compile(r"(?:in )?[(\[]?(?:[^\W\d]{1,4}(?:/\w+)?|[$£¥€%°]C?)[)\]]?")
_RULE = re.compile(r"[-=_]{3,}|")


def remark_lines(sheet: Sheet, cost_columns: Collection[int]) -> set[int]:
    """The lines to pass over. Each gets a warning, and so does a row that is kept in doubt."""
    shapes = _Shapes(sheet, cost_columns)
    if not shapes.products:
        return set()
    remarks = [row for row in shapes.lone if shapes.is_remark(row)]
    remarks += shapes.footnotes() + shapes.rules_and_units()
    rows = dict(remarks)
    warn_of(sheet.name, rows.items(), "is a heading or a note, not a product, and is passed over")
    if not cost_columns and all(all(cells) for _, cells in shapes.products):
        doubtful = [row for row in shapes.lone if row[0] not in rows]
        warn_of(sheet.name, doubtful, "is read as a product; if it is a heading, delete it")
    return set(rows)


class _Shapes:
    """Compares the rows that have a single cell with those that are surely products."""

    def __init__(self, sheet: Sheet, cost_columns: Collection[int]) -> None:
        self._sheet = sheet
        self._costs = cost_columns
        self.lone: list[Row] = []
        self.products: list[Row] = []
        for row in sheet.rows:
            is_lone = filled(row[1]) == 1 and len(row[1]) > 1
            (self.lone if is_lone else self.products).append(row)
        self._columns: dict[int, tuple[Counter[str], int]] = {}

    @cached_property
    def _sparsest(self) -> int:
        return min(filled(cells) for _, cells in self.products)

    @cached_property
    def _last_line(self) -> int:
        """Where the table ends: at the first gap after its last product."""
        line, lone = self.products[-1][0], dict(self.lone)
        while line + 1 in lone:
            line += 1
        return line

    @cached_property
    def _has_gaps(self) -> bool:
        return any(b[0] - a[0] > 1 for a, b in itertools.pairwise(self.products))

    @cached_property
    def _heads_groups(self) -> bool:
        """Whether the table starts with a lone cell, and each has products below it."""
        lines = {line for line, _ in self.lone if line < self.products[-1][0]}
        are_apart = not any(line + 1 in lines for line in lines)
        return len(lines) > 1 and are_apart and self._sheet.rows[0][0] in lines

    def _column(self, column: int) -> tuple[Counter[str], int]:
        """The products' cells, and the most words that any has."""
        if column not in self._columns:
            counts = Counter(cells[column] for _, cells in self.products)
            self._columns[column] = counts, max(cell.count(" ") + 1 for cell in counts)
        return self._columns[column]

    def is_remark(self, row: Row) -> bool:
        line, cells = row
        column, cell = next((at, cell) for at, cell in enumerate(cells) if cell)
        if column in self._costs and readings(cell):
            return False  # perhaps a total
        known, most_words = self._column(column)
        if cell in known and not self._heads_groups:
            return False
        return bool(
            line in self._sheet.merged
            or _SET_OFF.fullmatch(cell)
            or _FOOTNOTE.match(cell)
            or cell.count(" ") > most_words
            or (line > self._last_line and not self._has_gaps)
            or (self._heads_groups and len(self.products) > len(self.lone))
            or self._sparsest > 2  # two cells short of any product
        )

    def footnotes(self) -> list[Row]:
        """Those at the end whose commas have spread them over several cells."""
        notes: list[Row] = []
        for row in reversed(self.products):
            is_priced = any(readings(row[1][column]) for column in self._costs)
            if is_priced or not _FOOTNOTE.match(row[1][0]):
                return notes
            notes.append(row)
        return []  # it is how this catalogue writes its products

    def rules_and_units(self) -> list[Row]:
        """Lines of dashes, and a second header that gives the units of columns of numbers."""
        rules = [row for row in self.products if all(map(_RULE.fullmatch, row[1]))]
        first, *below = self.products[:SAMPLE_ROWS]
        is_units = below[1:] and not all(first[1])
        for column, cell in enumerate(first[1]):
            if cell and is_units:
                is_units = bool(_UNIT.fullmatch(cell)) and all(
                    readings(c[column]) for _, c in below
                )
        return [first, *rules] if is_units else rules
