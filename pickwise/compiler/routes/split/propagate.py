"""Unit propagation over clauses and at-most-one groups, in flat arrays.

Variable `v` has the literals `2 * v` (false) and `2 * v + 1` (true).
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.runtime.kernel import inner_kernel

Ints = NDArray[np.int32]

OPEN, HOLDS, FAILS = 0, 1, 2


class Constraints(NamedTuple):
    """Groups, longer clauses, then those of two literals, in flat arrays.

    The literals of each ascend, and the search moves a clause's end forward when it cuts it.
    A literal triggers the constraints that its truth can tighten.
    """

    group_count: int
    long_count: int  # with the groups
    starts: Ints
    ends: Ints
    literals: Ints
    trigger_starts: Ints
    triggers: Ints


def new_constraints(
    clauses: Sequence[Sequence[int]], groups: Sequence[Sequence[int]], places: Ints
) -> Constraints:
    """Lay constraints out for the kernels. `places` gives the new number of each variable."""
    lengths = np.array([len(constraint) for constraint in chain(groups, clauses)], np.int64)
    signed = np.fromiter(chain.from_iterable(chain(groups, clauses)), np.int32)
    literals = (2 * places[np.abs(signed) - 1] + (signed > 0)).astype(np.int32)
    owners = np.arange(len(lengths)).repeat(lengths)
    # Constraints on one subtree get neighbouring numbers, and so share words in a set.
    lasts = np.zeros(len(lengths), np.int32)
    np.maximum.at(lasts, owners, literals)
    kinds = np.where(np.arange(len(lengths)) < len(groups), 0, np.where(lengths > 2, 1, 2))
    order = np.lexsort((lasts, kinds))
    owners = np.argsort(order)[owners]
    by_owner = np.lexsort((literals, owners))
    literals, owners = literals[by_owner], owners[by_owner]
    starts = np.append(0, np.cumsum(lengths[order])).astype(np.int32)
    triggering = literals ^ (owners >= len(groups))
    return Constraints(
        group_count=len(groups),
        long_count=int(np.count_nonzero(kinds < 2)),
        starts=starts,
        ends=starts[1:].copy(),
        literals=literals,
        trigger_starts=np.cumsum(
            np.bincount(triggering + 1, minlength=2 * len(places) + 1), dtype=np.int32
        ),
        triggers=owners[np.argsort(triggering, kind="stable")].astype(np.int32),
    )


@inner_kernel
def propagate(
    constraints: Constraints, states: NDArray[np.int8], trail: Ints, done: int, end: int
) -> tuple[int, bool]:
    """Assign what `trail[done:end]` implies. Returns the new end, and whether nothing clashed."""
    group_count, _, starts, ends, literals, trigger_starts, triggers = constraints
    while done < end:
        cause = trail[done]
        done += 1
        for trigger in range(trigger_starts[cause], trigger_starts[cause + 1]):
            constraint = triggers[trigger]
            if constraint < group_count:
                for at in range(starts[constraint], ends[constraint]):
                    member = literals[at]
                    if states[member] == OPEN:
                        states[member], states[member ^ 1], trail[end] = FAILS, HOLDS, member ^ 1
                        end += 1
                    elif states[member] == HOLDS and member != cause:
                        return end, False
                continue
            last = -1
            for at in range(starts[constraint], ends[constraint]):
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
