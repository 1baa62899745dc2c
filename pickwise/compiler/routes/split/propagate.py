"""Unit propagation over clauses and at-most-one groups, in flat arrays.

Variable `v` has the literals `2 * v` (false) and `2 * v + 1` (true).
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.runtime.kernel import lean_kernel

Ints = NDArray[np.int32]

OPEN, HOLDS, FAILS = 0, 1, 2


class Constraints(NamedTuple):
    """Clauses, then groups, in flat arrays. A literal triggers those that its truth can tighten."""

    clause_count: int
    starts: Ints
    literals: Ints
    trigger_starts: Ints
    triggers: Ints


def new_constraints(
    clauses: Sequence[Sequence[int]], groups: Sequence[Sequence[int]], places: Ints
) -> Constraints:
    """Lay constraints out for the kernels. `places` gives the new number of each variable."""
    lengths = np.array([len(constraint) for constraint in chain(clauses, groups)], np.int64)
    signed = np.fromiter(chain.from_iterable(chain(clauses, groups)), np.int32)
    literals = (2 * places[np.abs(signed) - 1] + (signed > 0)).astype(np.int32)
    owners = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
    triggering = literals ^ (owners < len(clauses))
    return Constraints(
        clause_count=len(clauses),
        starts=np.append(0, np.cumsum(lengths)).astype(np.int32),
        literals=literals,
        trigger_starts=np.cumsum(
            np.bincount(triggering + 1, minlength=2 * len(places) + 1), dtype=np.int32
        ),
        triggers=owners[np.argsort(triggering, kind="stable")],
    )


@lean_kernel
def propagate(
    constraints: Constraints, states: NDArray[np.int8], trail: Ints, done: int, end: int
) -> tuple[int, bool]:
    """Assign what `trail[done:end]` implies. Returns the new end, and whether nothing clashed."""
    clause_count, starts, literals, trigger_starts, triggers = constraints
    while done < end:
        cause = trail[done]
        done += 1
        for trigger in range(trigger_starts[cause], trigger_starts[cause + 1]):
            constraint = triggers[trigger]
            if constraint >= clause_count:
                for at in range(starts[constraint], starts[constraint + 1]):
                    member = literals[at]
                    if states[member] == OPEN:
                        states[member], states[member ^ 1], trail[end] = FAILS, HOLDS, member ^ 1
                        end += 1
                    elif states[member] == HOLDS and member != cause:
                        return end, False
                continue
            last = -1
            for at in range(starts[constraint], starts[constraint + 1]):
                state = states[literals[at]]
                if state == HOLDS or (state == OPEN and last >= 0):
                    break
                if state == OPEN:
                    last = literals[at]
            else:
                if last < 0:
                    return end, False
                states[last], states[last ^ 1], trail[end] = HOLDS, FAILS, last
                end += 1
    return end, True
