"""Groups the equal rows of a table that is given column by column."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.model.calculating.arrays import Array
from pickwise.model.expressions import LARGEST

Indices = NDArray[np.int64]

# Marking keys in a table beats sorting them, unless the table would be this much larger.
MOST_CELLS_PER_ROW = 8
FEW_TRUTHS = 16  # more Boolean columns are packed into bytes first


class Classes(NamedTuple):
    """Classes are numbered in the order of their rows, the first column counting most."""

    of_row: Indices
    examples: Indices  # one row of each class


def classes_of(columns: Iterable[Array], rows: int) -> Classes:
    keys, size = np.zeros(rows, np.int64), 1
    for column in _packed(list(columns)) if rows else ():
        low = int(column.min())
        width = int(column.max()) - low + 1
        if width == 1:
            continue
        if size * width >= LARGEST:
            keys, examples = _dense(keys, size)
            size = len(examples)
        if size * width >= LARGEST or column.dtype == object:
            distinct, column = np.unique(column, return_inverse=True)
            low, width = 0, len(distinct)
        keys *= width
        keys += column if not low else column - low
        size *= width
    return _dense(keys, size)


def order_by(classes: Indices, count: int) -> Indices:
    """The rows, class by class."""
    return np.argsort(classes.astype(np.uint16) if count <= 2**16 else classes, kind="stable")


def _packed(columns: list[Array]) -> Iterator[Array]:
    truths = [column for column in columns if column.dtype == np.bool_]
    if len(truths) <= FEW_TRUTHS:
        yield from columns
        return
    octets = np.packbits(np.array(truths), axis=0)
    octets = np.concatenate((octets, np.zeros((-len(octets) % 4, octets.shape[1]), np.uint8)))
    yield from np.ascontiguousarray(octets.T).view(">u4").T.astype(np.int64)
    yield from (column for column in columns if column.dtype != np.bool_)


def _dense(keys: Indices, size: int) -> Classes:
    if size > MOST_CELLS_PER_ROW * len(keys) + 1024:
        _, examples, of_row = np.unique(keys, return_index=True, return_inverse=True)
        return Classes(of_row, examples)
    table = np.full(size, -1, np.int64)
    table[keys] = np.arange(len(keys))
    used = np.flatnonzero(table >= 0)
    examples = table[used]
    table[used] = np.arange(len(used))
    return Classes(table[keys], examples)
