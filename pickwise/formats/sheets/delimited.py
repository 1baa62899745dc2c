"""Splits CSV and its kin into rows, whichever delimiter they use."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from pickwise.errors import InputError, Location
from pickwise.formats.files import limits
from pickwise.formats.files.text import Text
from pickwise.formats.sheets.cells import Row
from pickwise.formats.sheets.header import SAMPLE_ROWS, IsHeader

_SAMPLE_CHARACTERS = 2**16  # below the length of a cell at which the csv module gives up
_DELIMITER_LINE = re.compile(r"\"?sep=(.)\"?[ \t]*(?=\n)", re.IGNORECASE)
_SPACE_AFTER_QUOTE = re.compile(r'"(?<=[^\s",;|]") +(?=[\t;,|\n]|\Z)')


def split_rows(text: Text) -> tuple[str, Iterator[Row]]:
    """The delimiter, and the rows as they are written."""
    delimiter, content = _delimiter_and_rest(text.content)
    limits.SHEET_CELLS.check(content.count(delimiter) + content.count("\n"), Location(text.name))
    return delimiter, _rows([content], delimiter, text.name)


def split_pieces(
    pieces: Iterator[str], name: str, is_header: IsHeader
) -> tuple[str, Iterator[Row]]:
    """The same for a text that comes in pieces of whole lines. Spaces may part its cells too."""
    delimiter, first = _delimiter_and_rest(next(pieces, ""))
    top = first.lstrip()[:_SAMPLE_CHARACTERS].partition("\n")[0]
    if delimiter not in first and not is_header([top.strip()]) and is_header(top.split()):
        delimiter = " "
    return delimiter, _rows(itertools.chain([first], pieces), delimiter, name)


def _delimiter_and_rest(text: str) -> tuple[str, str]:
    declared = _DELIMITER_LINE.match(text)
    return (declared[1], text[declared.end() :]) if declared else (_delimiter(text), text)


def _delimiter(text: str) -> str:
    """The one that gives the largest share of the first rows the same width."""
    sample = text.lstrip()[:_SAMPLE_CHARACTERS]

    def score(delimiter: str) -> tuple[float, bool]:
        reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        rows = list(itertools.islice(reader, SAMPLE_ROWS))
        widths = Counter(len(row) for row in rows if row[1:])
        # On a tie the commas are within cells, as decimal marks.
        return max(widths.values(), default=0) / (len(rows) or 1), delimiter in "\t;" and any(
            widths
        )

    return max(",\t;|", key=score)


def _rows(pieces: Iterable[str], delimiter: str, name: str) -> Iterator[Row]:
    tidied = (_SPACE_AFTER_QUOTE.sub('"', piece) for piece in pieces)
    lines = itertools.chain.from_iterable(map(io.StringIO, tidied))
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
