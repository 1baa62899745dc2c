"""A multi-valued decision diagram with long edges and amounts on its edges."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.storage.pool import Words

TRUE_NODE = 0
FALSE_NODE = -1


class Mdd(NamedTuple):
    """An MDD in flat arrays, with a layer for each variable.

    Node 0 is `TRUE_NODE`, below the last layer; the others follow from the bottom layer up.
    Node `n` has the edges `starts[n]` up to `starts[n + 1]`, in the order of their values.
    """

    order: Words  # the variable of each layer
    sizes: Words  # its number of values
    layers: Words  # the layer of each node
    starts: Words
    values: Words
    targets: Words
    amounts: Words  # a row for each edge, a column for each cost


def mdd_from_edges(
    order: Words, sizes: Words, layers: Words, edges: Words, roots: Words
) -> tuple[Mdd, Words]:
    """Sort rows of (source, value, target, amounts...) into an MDD, and renumber `roots`.

    The nodes may be numbered in any way that keeps `TRUE_NODE` and `FALSE_NODE`.
    """
    used = np.append(TRUE_NODE, np.unique(edges[:, 0]))
    used = used[np.argsort(-layers[used], kind="stable")]
    numbers = np.full(len(layers) + 1, FALSE_NODE, np.int64)
    numbers[used] = np.arange(len(used))
    sources = numbers[edges[:, 0]]
    edges = edges[np.argsort(sources << 32 | edges[:, 1], kind="stable")]
    starts = np.append(0, np.cumsum(np.bincount(sources, minlength=len(used))))
    values, amounts = edges[:, 1].copy(), edges[:, 3:].copy()
    mdd = Mdd(order, sizes, layers[used], starts, values, numbers[edges[:, 2]], amounts)
    return mdd, numbers[roots]


def departures(rows: NDArray[np.integer[Any]]) -> Words:
    """The first column in which each sorted row differs from the one before: where a trie forks."""
    return np.append(-1, np.cumprod(rows[1:] == rows[:-1], axis=1).sum(axis=1))
