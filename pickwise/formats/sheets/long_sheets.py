"""Reads a sheet of any length in batches of rows. Only a workbook is held whole."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import IO

from pickwise.errors import Location
from pickwise.formats.files import limits
from pickwise.formats.files.streams import decoded_pieces, unpacked_pieces
from pickwise.formats.sheets.cells import Page, Row, tidy_cell, tidy_rows
from pickwise.formats.sheets.delimited import split_pieces
from pickwise.formats.sheets.header import SAMPLE_ROWS, IsHeader
from pickwise.formats.sheets.sheets import Sheet, as_wide_as, only_page, read_sheet, table_of
from pickwise.formats.sheets.workbook import is_workbook

BATCH_CELLS = 50_000  # enough for arrays to pay, and few enough to stay in the processor's cache


def read_long_sheet(
    stream: IO[bytes], name: str, is_header: IsHeader, encoding: str, warn: Callable[[str], None]
) -> tuple[Sheet, Iterator[Sequence[Row]]]:
    """The sheet with its first rows, and all its rows. Their cells still need `tidy_cell`."""
    pieces = unpacked_pieces(stream, name)
    first = next(pieces, b"")
    if is_workbook(first):
        data = bytearray(first)
        for piece in pieces:
            data += piece
            limits.BYTES.check(len(data), Location(name))
        sheet = read_sheet(bytes(data), name, is_header).with_merged_cells_spread()
        batches = _batches(iter(sheet.rows), len(sheet.header))
        return replace(sheet, rows=sheet.rows[:SAMPLE_ROWS]), batches
    texts = decoded_pieces(itertools.chain([first], pieces), name, encoding, warn)
    delimiter, rows = split_pieces(texts, name, is_header)
    filled = (row for row in rows if "".join(row[1]).strip())
    page = Page(tidy_rows(itertools.islice(filled, SAMPLE_ROWS + 1), name))
    start = table_of(only_page({"": page}, is_header, name), is_header, name, delimiter)
    header = next(cells for line, cells in page.rows if line == start.header_line)
    later = (_shaped(batch, start, header) for batch in _batches(filled, len(header)))
    return start, filter(None, itertools.chain([start.rows], later))


def _batches(rows: Iterator[Row], width: int) -> Iterator[list[Row]]:
    return iter(lambda: list(itertools.islice(rows, BATCH_CELLS // width + 1)), [])


def _shaped(batch: list[Row], start: Sheet, written: Sequence[str]) -> list[Row]:
    """The rows with the columns of the sheet's start. Most are so as they come."""
    header, first = written[: start.columns[-1]], start.columns[0] - 1
    is_plain = len(header) == len(start.header)
    rows: list[Row] = []
    for row in batch:
        line, cells = row
        if is_plain and len(cells) == len(header) and header[first] not in cells[first]:
            rows.append(row)
            continue
        tidy = [(line, list(map(tidy_cell, cells)))]
        for _, cells in as_wide_as(header, tidy, start.name, start.delimiter):
            rows.append((line, [cells[column - 1] for column in start.columns]))
    return rows
