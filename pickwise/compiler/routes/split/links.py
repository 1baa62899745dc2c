"""Which variables and constraints touch each other, as sparse rows of bits.

The *members* of a residual are its variables and its constraints of three or more literals. A
clause of two links its variables directly, and is undecided as long as both are open.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.routes.split.bits import BITS, SHIFT, Number, bit_of, words_for
from pickwise.compiler.routes.split.propagate import Constraints, Ints
from pickwise.compiler.storage.pool import Words
from pickwise.runtime.kernel import inner_kernel


class Links(NamedTuple):
    """Member `m` is linked to the bits `masks[e]` of word `words[e]`, for each `e` of its row.

    Variables come first. Constraint `c` is member `first_constraint + c`, in a word of its own.
    """

    first_constraint: int
    row_starts: Ints
    words: NDArray[np.uint32]
    masks: Words
    satisfied: Words  # at `2 * e + truth`: the bits of that mask which the variable then settles


def new_links(constraints: Constraints, variable_count: int) -> Links:
    first, long_count = BITS * words_for(variable_count), constraints.long_count
    literals, border = constraints.literals.astype(np.int64), constraints.starts[long_count]
    owners = first + np.arange(long_count).repeat(np.diff(constraints.starts[: long_count + 1]))
    variables, pairs = literals[:border] >> 1, (literals[border:] >> 1).reshape(-1, 2)
    sources = np.concatenate([variables, owners, pairs[:, 0], pairs[:, 1]])
    targets = np.concatenate([owners, variables, pairs[:, 1], pairs[:, 0]])
    keys, entries = np.unique(sources << 32 | targets >> SHIFT, return_inverse=True)
    bits = np.int64(1) << (targets & (BITS - 1))
    masks, satisfied = np.zeros(len(keys), np.int64), np.zeros(2 * len(keys), np.int64)
    np.bitwise_or.at(masks, entries, bits)
    np.bitwise_or.at(satisfied, 2 * entries[:border] + (literals[:border] & 1), bits[:border])
    row_starts = np.searchsorted(keys >> 32, np.arange(first + long_count + 1))
    words = keys & 0xFFFFFFFF
    return Links(first, row_starts.astype(np.int32), words.astype(np.uint32), masks, satisfied)


@inner_kernel
def toggle(links: Links, member: Number, other: Number) -> None:
    """Take `other` out of a member's row, or put it back."""
    entry = links.row_starts[member]
    while links.words[entry] != other >> SHIFT:
        entry += 1
    links.masks[entry] ^= bit_of(other)
