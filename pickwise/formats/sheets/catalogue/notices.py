"""Tells a catalogue's owner which rows were passed over, and which were kept in doubt."""

import logging
from collections.abc import Iterable

from pickwise.errors import Location
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.cells import Row

_NAMED_ROWS = 10  # of one kind; a screen holds these, and the rest are given by their lines
_LISTED_LINES = 100  # line numbers in one warning; a longer list is not read

_log = logging.getLogger(__name__)


def row_text(row: Row) -> str:
    return quoted(", ".join(filter(None, row[1])))


def warn_of(name: str, rows: Iterable[Row], verdict: str) -> None:
    """One warning a row. `verdict` follows the row's text."""
    rows = sorted(rows)
    for row in rows[:_NAMED_ROWS]:
        _log.warning("%s: %s %s", Location(name, row[0]), row_text(row), verdict)
    if rest := [str(line) for line, _ in rows[_NAMED_ROWS:]]:
        lines = ", ".join(rest[:_LISTED_LINES]) + ", ..." * (len(rest) > _LISTED_LINES)
        _log.warning("%s: each of %d more rows (lines %s) %s", name, len(rest), lines, verdict)
