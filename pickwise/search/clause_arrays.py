"""Clauses in flat arrays. Here variable `v` is the literal `2 * v`, and its negation is next."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.logic.encode import Clause


class ClauseArrays(NamedTuple):
    """Clauses as kernels take them.

    Clause `c` is `literals[starts[c]:starts[c + 1]]`, and `uses` lists each literal's clauses.
    """

    starts: NDArray[np.int32]
    literals: NDArray[np.int32]
    use_starts: NDArray[np.int32]
    uses: NDArray[np.int32]
    units: NDArray[np.int32]  # the literals that are clauses by themselves


def coded(literals: Sequence[int] | NDArray[np.int32]) -> NDArray[np.int32]:
    signed = np.asarray(literals, np.int32)
    codes: NDArray[np.int32] = 2 * np.abs(signed) + (signed < 0)
    return codes


def clause_arrays_of(clauses: Sequence[Clause], variable_count: int) -> ClauseArrays:
    sizes = np.fromiter(map(len, clauses), np.int32, len(clauses))
    literals = coded(np.fromiter(itertools.chain.from_iterable(clauses), np.int32))
    owners = np.arange(len(clauses), dtype=np.int32).repeat(sizes)
    use_counts = np.bincount(literals, minlength=2 * variable_count + 2)
    return ClauseArrays(
        np.cumsum(np.append(0, sizes), dtype=np.int32),
        literals,
        np.cumsum(np.append(0, use_counts), dtype=np.int32),
        owners[np.argsort(literals, kind="stable")],
        literals[sizes[owners] == 1],
    )
