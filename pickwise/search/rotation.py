"""Model rotation: turns a solution into one with a given literal, by mending what that breaks.

This is backtracking search in which a variable not yet assigned has its value in the known
solution. A probe therefore costs as much as it changes, however large the model is, where a
SAT solver assigns every variable. A probe may give up, but what it does say is certain.
"""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from pickwise.runtime.kernel import kernel
from pickwise.search.clause_arrays import ClauseArrays, clause_arrays_of

FOUND, REFUTED, GAVE_UP = 0, 1, 2
ANSWERS_PER_CREDIT = 32  # one call of the solver settles many values, so rotation must keep up
YES = cast(bool, np.True_)  # for a literal True, Numba would compile each kernel once more
SIZE, STEPS = 0, 1  # the entries of `Walk.counts`


class Walk(NamedTuple):
    """The state of a search from solution to solution. The first three arrays are by literal."""

    base: NDArray[np.bool_]  # holds in the known solution
    seen: NDArray[np.bool_]  # held in some solution of this walk
    assigned: NDArray[np.bool_]
    trail: NDArray[np.int32]  # the assigned literals, in order
    decisions: NDArray[np.int32]  # a place in the trail, and where the scan stood then
    counts: NDArray[np.int64]

    def move_to(self, solution: NDArray[np.bool_]) -> None:
        self.base[::2], self.base[1::2] = solution, ~solution


def walk_from(assignment: NDArray[np.bool_]) -> Walk:
    base = np.column_stack((assignment, ~assignment)).ravel()
    trail, decisions = np.empty(len(assignment), np.int32), np.empty((len(assignment), 3), np.int32)
    return Walk(base, np.zeros_like(base), np.zeros_like(base), trail, decisions, np.zeros(2, int))


@kernel
def _assign(assigned: NDArray[np.bool_], trail: NDArray[np.int32], size: int, literal: int) -> int:
    assigned[literal] = True
    trail[size] = literal
    return size + 1


@kernel
def _undo(walk: Walk, size: int) -> None:
    for place in range(size, walk.counts[SIZE]):
        walk.assigned[walk.trail[place]] = False
    walk.counts[SIZE] = size


@kernel
def _propagate(clauses: ClauseArrays, walk: Walk, head: int, eager: bool) -> bool:
    """Unit propagation; False on a conflict. Unless eager, only from what differs from the base."""
    starts, literals, use_starts, uses, _ = clauses
    base, assigned, trail = walk.base, walk.assigned, walk.trail
    size, steps, consistent = walk.counts[SIZE], 0, True
    while head < size and consistent:
        lost = trail[head] ^ 1
        head += 1
        if not (eager or base[lost]):
            continue
        for use in range(use_starts[lost], use_starts[lost + 1]):
            free, unit = 0, 0
            for at in range(starts[uses[use]], starts[uses[use] + 1]):
                steps += 1
                if not assigned[literals[at] ^ 1]:
                    unit = literals[at]
                    free += 2 if assigned[unit] else 1
                    if free > 1:
                        break
            if free == 0:
                consistent = False
                break
            if free == 1:
                size = _assign(assigned, trail, size, unit)
    walk.counts[SIZE] = size
    walk.counts[STEPS] += steps
    return consistent


@kernel
def _next_break(clauses: ClauseArrays, walk: Walk, place: int, skip: int) -> tuple[int, int, int]:
    """Scan on for a clause that the changes made false, and pick a literal to mend it with.

    Returns where the scan stands, and the literal: 0 if there is none, -1 if nothing is broken.
    """
    starts, literals, use_starts, uses, _ = clauses
    base, assigned = walk.base, walk.assigned
    while place < walk.counts[SIZE]:
        lost = walk.trail[place] ^ 1
        for use in range(use_starts[lost] + skip, use_starts[lost + 1] if base[lost] else 0):
            best, least = 0, len(uses) + 1
            for at in range(starts[uses[use]], starts[uses[use] + 1]):
                literal = literals[at]
                walk.counts[STEPS] += 1
                if assigned[literal ^ 1]:
                    continue
                if assigned[literal] or base[literal]:
                    break
                at_risk = use_starts[(literal ^ 1) + 1] - use_starts[literal ^ 1]
                if at_risk < least:
                    best, least = literal, at_risk
            else:
                return place, use - use_starts[lost], best
        place, skip = place + 1, 0
    return place, 0, -1


@kernel
def _mend(clauses: ClauseArrays, walk: Walk, start: int, head: int, eager: bool, steps: int) -> int:
    """Extend the trail to a solution. It is scanned from `start` and propagated from `head`."""
    last_step = walk.counts[STEPS] + steps
    place, skip, depth = start, 0, 0
    while walk.counts[STEPS] < last_step:
        literal = 0
        if _propagate(clauses, walk, head, eager):
            place, skip, literal = _next_break(clauses, walk, place, skip)
        if literal < 0:
            return FOUND
        if literal:
            head = walk.counts[SIZE]
            walk.decisions[depth, 0] = head
            walk.decisions[depth, 1] = place
            walk.decisions[depth, 2] = skip
            depth += 1
        elif depth:
            depth -= 1
            head, place, skip = walk.decisions[depth]
            literal = walk.trail[head] ^ 1
            _undo(walk, head)
        else:
            return REFUTED
        walk.counts[SIZE] = _assign(walk.assigned, walk.trail, head, literal)
    return GAVE_UP


@kernel
def _assume(walk: Walk, literals: NDArray[np.int32]) -> bool:
    for literal in literals:
        if walk.assigned[literal ^ 1]:
            return False
        if not walk.assigned[literal]:
            walk.counts[SIZE] = _assign(walk.assigned, walk.trail, walk.counts[SIZE], literal)
    return True


@kernel
def _adopt(walk: Walk, start: int) -> None:
    for literal in walk.trail[start : walk.counts[SIZE]]:
        walk.base[literal] = walk.seen[literal] = True
        walk.base[literal ^ 1] = False


@kernel
def fix(clauses: ClauseArrays, walk: Walk, literals: NDArray[np.int32], steps: int) -> int:
    """Assign the literals and what follows from them for good, and move to a base with them."""
    start = walk.counts[SIZE]
    if not (_assume(walk, literals) and _propagate(clauses, walk, start, YES)):
        return REFUTED
    fixed = walk.counts[SIZE]
    outcome = _mend(clauses, walk, start, fixed, YES, steps)
    if outcome == FOUND:
        _adopt(walk, start)
    _undo(walk, fixed)
    return outcome


@kernel
def probe(
    clauses: ClauseArrays,
    walk: Walk,
    literals: NDArray[np.int32],
    eager: bool,
    steps: int,
    move: bool,
) -> int:
    """Look for a solution with the literals and, if asked to `move`, make it the base."""
    start = walk.counts[SIZE]
    possible = _assume(walk, literals)
    outcome = _mend(clauses, walk, start, start, eager, steps) if possible else REFUTED
    if outcome == FOUND and move:
        _adopt(walk, start)
    _undo(walk, start)
    return outcome


@kernel
def rotate(
    clauses: ClauseArrays,
    walk: Walk,
    wanted: NDArray[np.int32],
    eager: bool,
    steps: int,
    credit: int,
) -> int:
    """Probe for each literal not yet seen, and fix the negation of those that cannot hold.

    Each answer earns back some of the `credit` of steps. When that has run out, the solver
    would do better: this then returns early, with the number of literals done.
    """
    spent_by = walk.counts[STEPS] + credit
    for index in range(len(wanted)):
        if walk.counts[STEPS] > spent_by:
            return index
        if walk.seen[wanted[index]] or walk.assigned[wanted[index] ^ 1]:
            continue
        literal = wanted[index : index + 1]
        outcome = probe(clauses, walk, literal, eager, steps, YES)
        if outcome != GAVE_UP:
            spent_by += credit // ANSWERS_PER_CREDIT
        if outcome == REFUTED:
            size = walk.counts[SIZE]
            walk.counts[SIZE] = _assign(walk.assigned, walk.trail, size, literal[0] ^ 1)
            _propagate(clauses, walk, size, YES)
    return len(wanted)


def warm_up() -> None:
    """Compile the kernels, or load them from the cache, so that no query waits for that."""
    clauses, walk = clause_arrays_of([[1]], 1), walk_from(np.ones(2, np.bool_))
    fix(clauses, walk, clauses.units, 1)
    rotate(clauses, walk, clauses.units, True, 1, 1)
