"""The one reader of CSV, TSV and xlsx: catalogues, cost sheets and tables all come through it."""

import bisect
import itertools
import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.files import limits
from pickwise.formats.files.source import located
from pickwise.formats.files.text import Text, quoted
from pickwise.formats.sheets.cells import Page, Row, check_is_value, filled, tidy_rows, width_of
from pickwise.formats.sheets.delimited import split_rows
from pickwise.formats.sheets.header import SAMPLE_ROWS, IsHeader, find_header, heading_key
from pickwise.formats.sheets.workbook import text_unless_workbook, worksheets

_LISTED_COLUMNS = 12  # as many as one line of a message holds
_BATCH_ROWS = 500  # few enough to be freed before the garbage collector walks them

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Sheet:
    """A rectangle of trimmed cells under a header, without empty rows or columns."""

    name: str
    header_line: int
    header: Sequence[str]
    columns: Sequence[int]  # where each column is in the file, from 1
    rows: Sequence[Row]
    delimiter: str
    short_lines: frozenset[int] = frozenset()  # where a delimited row ends before the header does
    titles: Sequence[Row] = ()  # the rows above the header
    merged: Mapping[int, list[range]] = field(default_factory=dict)  # as in `Page`

    def location(self, line: int, column: int) -> Location:
        return Location(self.name, line, self.columns[column])

    def find_column(self, *headings: str) -> int | None:
        """The column with the first of these headings that the sheet has."""
        keys = [heading_key(cell) for cell in self.header]
        for heading in headings:
            if heading in self.header:
                return self.header.index(heading)
            if heading_key(heading) in keys:
                return keys.index(heading_key(heading))
        return None

    def column_of(self, heading: str) -> int:
        if (column := self.find_column(heading)) is None:
            listed = f"; the columns are {', '.join(map(quoted, self.header[:_LISTED_COLUMNS]))}"
            message = f"there is no column {quoted(heading)}"
            message += suggest(heading, self.header) or listed
            raise InputError(message, Location(self.name, self.header_line))
        return column

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def with_merged_cells_spread(self) -> "Sheet":
        """A cell that is merged across columns counts in each of them, with a warning."""
        if not self.merged:
            return self
        rows = [(line, self._spread(line, list(cells))) for line, cells in self.rows]
        pairs = zip(self.rows, rows, strict=True)
        if lines := [line for (line, cells), (_, spread) in pairs if list(cells) != spread]:
            _log.warning(
                "%s: a cell that is merged across columns is read as the value of each%s",
                Location(self.name, lines[0]),
                f", here and in {len(lines) - 1:,} more of the rows" if lines[1:] else "",
            )
        return replace(self, rows=rows, merged={})

    def _spread(self, line: int, cells: list[str]) -> list[str]:
        for span in self.merged.get(line, ()):
            first, end = (bisect.bisect(self.columns, at) for at in (span.start, span.stop))
            if first < end:
                cells[first:end] = [cells[first]] * (end - first)
        return cells


def read_sheet(
    data: bytes,
    name: str,
    is_header: IsHeader | None,
    variable_columns: Callable[[Sheet], Iterable[int]] | None = None,
) -> Sheet:
    """Read the one table in a file.

    `is_header` tells the header from titles above it; without it, the row's width does.
    `variable_columns` names, given the first rows, those whose values count towards the limit.
    """
    page, delimiter = read_page(data, name, is_header, variable_columns)
    return table_of(page, is_header, name, delimiter)


def read_page(
    data: bytes,
    name: str,
    is_header: IsHeader | None,
    variable_columns: Callable[[Sheet], Iterable[int]] | None = None,
) -> tuple[Page, str]:
    """All rows of the page that holds a file's table, and the delimiter if it has one."""
    if not (text := text_unless_workbook(data, name)):
        page = only_page(worksheets(data, name), is_header, name)
        for line, column in page.doubtful_zeros[:1]:
            _log.warning(
                "%s: this formula stores 0, and may never have been calculated; "
                "to be sure, recalculate the workbook in a spreadsheet program and save it",
                Location(name, line, column),
            )
        return page, ""
    if variable_columns and text.content.count("\n") > limits.DOMAIN.most:
        _check_value_counts(text, is_header, variable_columns)
    delimiter, rows = split_rows(text)
    return only_page({"": Page(tidy_rows(rows, name))}, is_header, name), delimiter


def _check_value_counts(
    text: Text, is_header: IsHeader | None, variable_columns: Callable[[Sheet], Iterable[int]]
) -> None:
    """Refuse a column with too many values in one quick pass, before any row is kept."""
    delimiter, rows = split_rows(text)
    if not (first := tidy_rows(itertools.islice(rows, SAMPLE_ROWS), text.name)):
        return
    start = table_of(Page(first), is_header, text.name, delimiter)
    values = {column: set(start.cells(column)) for column in variable_columns(start)}
    for batch in _batches(rows):
        for column, seen in values.items():
            at = start.columns[column] - 1
            seen.update([cells[at].strip() for _, cells in batch if at < len(cells)])
            count = len(seen - {""}) if len(seen) > limits.DOMAIN.most else len(seen)
            limits.DOMAIN.check(count, start.location(start.header_line, column))


def _batches(rows: Iterator[Row]) -> Iterator[list[Row]]:
    return iter(lambda: list(itertools.islice(rows, _BATCH_ROWS)), [])


def only_page(pages: dict[str, Page], is_header: IsHeader | None, name: str) -> Page:
    """Cover pages and notes are passed over, but never a second table."""
    used = {title: page for title, page in pages.items() if page.rows}
    if not used:
        raise InputError("the file is empty", Location(name))
    fits = is_header or (lambda cells: filled(cells) > 1)
    tables = [t for t, page in used.items() if any(fits(c) for _, c in page.rows[:SAMPLE_ROWS])]
    if len(tables) > 1:
        listed = ", ".join(map(quoted, tables))
        message = f"several worksheets hold a table ({listed}); save the one you mean by itself"
        raise InputError(message, Location(name))
    return used[tables[0]] if tables else next(iter(used.values()))


def table_of(page: Page, is_header: IsHeader | None, name: str, delimiter: str) -> Sheet:
    start, end, (header_line, header) = find_header(page, is_header)
    header, body = header[: width_of(header)], page.rows[end:]
    rows = list(as_wide_as(header, body, name, delimiter))
    used = [at for at, cell in enumerate(header) if cell or any(c[at] for _, c in rows)]
    if len(used) < len(header):
        rows = [(line, [cells[at] for at in used]) for line, cells in rows]
    with located(Location(name, header_line)):
        _check_headings(header)
    return Sheet(
        name,
        header_line,
        header=[str(header[at]) for at in used],
        columns=[at + 1 for at in used],
        rows=rows,
        delimiter=delimiter,
        short_lines=frozenset(n for n, cells in body if delimiter and len(cells) < len(header)),
        titles=page.rows[:start],
        merged=page.merged,
    )


def as_wide_as(
    header: Sequence[str], body: Sequence[Row], name: str, delimiter: str
) -> Iterator[Row]:
    limits.SHEET_CELLS.check(len(header) * len(body), Location(name))
    for line, cells in body:
        if (width := width_of(cells)) > len(header):
            hint = "; put quotes around a cell with a comma in it" if delimiter == "," else ""
            message = f"{quoted(cells[width - 1])} is in a column without a heading{hint}"
            raise InputError(message, Location(name, line, width))
        if len(cells) != len(header):
            cells = [*cells[:width], *[""] * (len(header) - width)]
        if cells != header:  # files that were joined end to end repeat it
            yield line, cells


def _check_headings(header: Sequence[str]) -> None:
    for heading, count in Counter(header).items():
        check_is_value(heading)
        if heading and count > 1:
            raise InputError(f"two columns are headed {quoted(heading)}; rename one")
