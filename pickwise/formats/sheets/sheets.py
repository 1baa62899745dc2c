"""The one reader of CSV, TSV and xlsx: catalogues, cost sheets and tables all come through it."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.files import limits
from pickwise.formats.files.amounts import Notation, Numeral
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.workbook import text_unless_workbook, worksheets

Row = tuple[int, Sequence[str]]  # its line, and its cells

_SAMPLE_ROWS = 60
_DELIMITER_LINE = re.compile(r"\"?sep=(.)\"?[ \t]*(?=\n)", re.IGNORECASE)
_SPACE_AFTER_QUOTE = re.compile(r'(?<=[^\s",;|]") +(?=[\t;,|\n]|\Z)')


def heading_key(heading: str) -> str:
    """Headings match whatever their case, and whether words are joined by spaces, _ or -."""
    return re.sub(r"[\s_-]+", " ", heading).strip().casefold()


@dataclass(frozen=True)
class Sheet:
    """A rectangle of trimmed cells under a header, without empty rows or columns."""

    name: str
    header_line: int
    header: Sequence[str]
    columns: Sequence[int]  # where each column is in the file, from 1
    rows: Sequence[Row]
    delimiter: str
    short_lines: Sequence[int]  # where a delimited row ends before the header does

    def location(self, line: int, column: int) -> Location:
        return Location(self.name, line, self.columns[column])

    def column_of(self, heading: str) -> int:
        if heading in self.header:
            return self.header.index(heading)
        keys = [heading_key(cell) for cell in self.header]
        if heading_key(heading) not in keys:
            listed = f"; the columns are {', '.join(map(quoted, self.header[:12]))}"
            message = f"there is no column {quoted(heading)}"
            message += suggest(heading, self.header) or listed
            raise InputError(message, Location(self.name, self.header_line))
        return keys.index(heading_key(heading))

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def notation(self, columns: Iterable[int]) -> Notation:
        # Where commas part the cells, the point is the decimal mark.
        cells = itertools.chain.from_iterable(map(self.cells, columns))
        return Notation(cells, prefers_point=self.delimiter == ",")


def read_sheet(data: bytes, name: str, is_header: Callable[[Sequence[str]], bool] | None) -> Sheet:
    """`is_header` tells the header from titles above it. Without it, the row's width does."""
    if text := text_unless_workbook(data, name):
        declared = _DELIMITER_LINE.match(text.content)
        content = text.content[declared.end() :] if declared else text.content
        delimiter = declared[1] if declared else _delimiter(content)
        pages = {"": _tidy(_split(content, delimiter, name), name)}
    else:
        delimiter, pages = "", {title: _tidy(rows, name) for title, rows in worksheets(data, name)}
    rows = _only_page(pages, is_header, name)
    start = _header_index(rows, is_header)
    return _rectangle(rows[start], rows[start + 1 :], name, delimiter)


def _delimiter(text: str) -> str:
    """The one that gives most of the first rows the same width."""

    def score(delimiter: str) -> tuple[int, int]:
        lines = io.StringIO(text.lstrip()[: 2**16])
        rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        widths = Counter(len(row) for row in itertools.islice(rows, _SAMPLE_ROWS) if row[1:])
        return max(widths.values(), default=0), delimiter in "\t;" and bool(widths)

    return max(",\t;|", key=score)


def _split(text: str, delimiter: str, name: str) -> Iterator[Row]:
    limits.SHEET_CELLS.check(text.count(delimiter) + text.count("\n"), Location(name))
    lines = io.StringIO(_SPACE_AFTER_QUOTE.sub("", text))
    line = 1
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        if "field limit" in str(error):
            limits.CELL_LENGTH.check(csv.field_size_limit() + 1, Location(name, line))
        message = f"a quoted cell is not closed properly ({error}); double the quotes inside a cell"
        raise InputError(message, Location(name, line)) from error


def _tidy(rows: Iterable[Row], name: str) -> list[Row]:
    tidy: list[Row] = []
    size = 0
    for line, cells in rows:
        size += len(cells) + 1
        limits.SHEET_CELLS.check(size, Location(name, line))
        trimmed = [cell if isinstance(cell, Numeral) else " ".join(cell.split()) for cell in cells]
        if any(trimmed):
            tidy.append((line, trimmed))
    return tidy


def _only_page(
    pages: dict[str, list[Row]], is_header: Callable[[Sequence[str]], bool] | None, name: str
) -> list[Row]:
    """Cover pages and notes are passed over, but never a second table."""
    filled = {title: rows for title, rows in pages.items() if rows}
    if not filled:
        raise InputError("the file is empty", Location(name))
    fits = is_header or (lambda cells: _filled(cells) > 1)
    tables = [t for t, rows in filled.items() if any(fits(c) for _, c in rows[:_SAMPLE_ROWS])]
    if len(tables) > 1:
        listed = ", ".join(map(quoted, tables))
        message = f"several worksheets hold a table ({listed}); save the one you mean by itself"
        raise InputError(message, Location(name))
    return filled[tables[0]] if tables else next(iter(filled.values()))


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _width(cells: Sequence[str]) -> int:
    """Without empty cells at the end."""
    return next(width for width in range(len(cells), 0, -1) if cells[width - 1])


def _header_index(rows: Sequence[Row], is_header: Callable[[Sequence[str]], bool] | None) -> int:
    sample = [cells for _, cells in rows[:_SAMPLE_ROWS]]
    for index, cells in enumerate(sample):
        if is_header and is_header(cells):
            return index
    widths = Counter(map(_filled, sample))
    usual = max(widths, key=lambda width: (width > 1, widths[width], width))
    widest = max(map(_width, sample))
    for index, cells in enumerate(sample):
        if _filled(cells) >= usual or _lacks_some_headings(cells, widest):
            return index
    return 0


def _lacks_some_headings(cells: Sequence[str], width: int) -> bool:
    """Unlike a title, it reaches the last column, and its gaps are few or all at its start."""
    filled = _filled(cells)
    is_dense = 2 * filled > width or all(cells[width - filled : width])
    return filled > 1 and _width(cells) == width and is_dense


def _rectangle(head: Row, body: Sequence[Row], name: str, delimiter: str) -> Sheet:
    header_line, header = head[0], head[1][: _width(head[1])]
    limits.SHEET_CELLS.check(len(header) * len(body), Location(name))
    rows = []
    for line, cells in body:
        if (width := _width(cells)) > len(header):
            hint = "; put quotes around a cell with a comma in it" if delimiter == "," else ""
            message = f"{quoted(cells[width - 1])} is in a column without a heading{hint}"
            raise InputError(message, Location(name, line, width))
        if cells[:width] != header:  # files that were joined end to end repeat it
            rows.append((line, [*cells[:width], *[""] * (len(header) - width)]))
    used = [at for at, cell in enumerate(header) if cell or any(c[at] for _, c in rows)]
    if len(used) < len(header):
        rows = [(line, [cells[at] for at in used]) for line, cells in rows]
    headings = [str(header[at]) for at in used]
    for heading, count in Counter(headings).items():
        if heading and count > 1:
            message = f"two columns are headed {quoted(heading)}; rename one"
            raise InputError(message, Location(name, header_line))
    short_lines = [line for line, cells in body if delimiter and len(cells) < len(header)]
    return Sheet(name, header_line, headings, [at + 1 for at in used], rows, delimiter, short_lines)
