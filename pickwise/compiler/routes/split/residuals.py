"""Finds the independent residuals that remain of a CNF once some variables have values.

A residual is a record on a stack: a header, its open variables, then its undecided constraints.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.routes.split.propagate import FAILS, HOLDS, OPEN, Constraints, Ints
from pickwise.compiler.storage.pool import Words, pack
from pickwise.runtime.kernel import kernel

# The header: where the residual's node goes among the factors, and where its two lists end.
SLOT, VARIABLES_END, END, HEADER = range(4)


class Scratch(NamedTuple):
    roots: Ints  # union-find over variables
    occurrences: Ints  # of each variable in undecided constraints
    variable_cursors: Ints  # first counts, then write positions, for each root
    constraint_cursors: Ints
    anchors: Ints  # an open variable of each undecided constraint, else -1


def new_scratch(variable_count: int, constraint_count: int) -> Scratch:
    lengths = [variable_count] * 4 + [constraint_count]
    return Scratch(*(np.zeros(length, np.int32) for length in lengths))


@kernel
def _connect(
    constraints: Constraints, states: NDArray[np.int8], stack: Ints, residual: int, scratch: Scratch
) -> None:
    """Give each open variable the lowest variable of its new residual as its root."""
    starts, literals = constraints.starts, constraints.literals
    roots, occurrences, variable_counts, constraint_counts, anchors = scratch
    for at in range(residual + HEADER, stack[residual + VARIABLES_END]):
        variable = stack[at]
        roots[variable] = variable
        occurrences[variable] = variable_counts[variable] = constraint_counts[variable] = 0
    for at in range(stack[residual + VARIABLES_END], stack[residual + END]):
        constraint = stack[at]
        anchors[constraint] = root = -1
        open_count = 0
        for place in range(starts[constraint], starts[constraint + 1]):
            if states[literals[place]] == HOLDS:
                open_count = 0
                break
            open_count += states[literals[place]] == OPEN
        if open_count < 2:
            continue
        for place in range(starts[constraint], starts[constraint + 1]):
            if states[literals[place]] == OPEN:
                other = literals[place] >> 1
                occurrences[other] += 1
                while roots[other] != other:
                    roots[other] = roots[roots[other]]
                    other = roots[other]
                if root < 0:
                    root = other
                roots[max(root, other)] = root = min(root, other)
        anchors[constraint] = root
    for at in range(residual + HEADER, stack[residual + VARIABLES_END]):
        variable = stack[at]
        roots[variable] = roots[roots[variable]]
        variable_counts[roots[variable]] += 1
    for at in range(stack[residual + VARIABLES_END], stack[residual + END]):
        if anchors[stack[at]] >= 0:
            constraint_counts[roots[anchors[stack[at]]]] += 1


@kernel
def take_apart(
    constraints: Constraints,
    states: NDArray[np.int8],
    stack: Ints,
    residual: int,
    top: int,
    factors: Words,
    factor_count: int,
    first_free: int,
    scratch: Scratch,
) -> tuple[int, int]:
    """Push what remains of `residual`, and list its factors in the order of their variables.

    A variable with a value is its literal's leaf, a free one is node `first_free + variable`,
    and a new residual keeps a slot open. Returns the new tops of the stack and of the factors.
    """
    _connect(constraints, states, stack, residual, scratch)
    roots, occurrences, variable_cursors, constraint_cursors, anchors = scratch
    for at in range(residual + HEADER, stack[residual + VARIABLES_END]):
        variable = stack[at]
        if occurrences[variable] == 0:
            literal = 2 * variable + (states[2 * variable] == FAILS)
            is_free = states[literal] == OPEN
            factors[factor_count] = pack(variable, first_free + variable if is_free else literal)
            factor_count += 1
            continue
        root = roots[variable]
        if root == variable:
            variables_end = top + HEADER + variable_cursors[root]
            end = variables_end + constraint_cursors[root]
            stack[top + SLOT], stack[top + VARIABLES_END], stack[top + END] = (
                factor_count,
                variables_end,
                end,
            )
            variable_cursors[root], constraint_cursors[root] = top + HEADER, variables_end
            factors[factor_count] = pack(variable, 0)
            top, factor_count = end, factor_count + 1
        stack[variable_cursors[root]] = variable
        variable_cursors[root] += 1
    for at in range(stack[residual + VARIABLES_END], stack[residual + END]):
        if anchors[stack[at]] >= 0:
            root = roots[anchors[stack[at]]]
            stack[constraint_cursors[root]] = stack[at]
            constraint_cursors[root] += 1
    return top, factor_count


@kernel
def write_key(
    constraints: Constraints, states: NDArray[np.int8], stack: Ints, residual: int, key: Words
) -> int:
    """Equal keys mean equal CNFs: the variables, and the clauses that have lost a literal.

    The variables alone imply every other constraint of the residual. Ascending numbers are written
    as their gaps, seven bits to a byte. Returns the key's length.
    """
    clause_count, starts, literals = constraints[:3]
    length, word, shift, previous = 0, 0, 0, -1
    for at in range(residual + HEADER, stack[residual + END]):
        number = int(stack[at])
        if at >= stack[residual + VARIABLES_END]:
            if number >= clause_count:
                break
            place = starts[number]
            while place < starts[number + 1] and states[literals[place]] == OPEN:
                place += 1
            if place == starts[number + 1]:
                continue
            number += len(states) // 2
        gap, previous = number - previous, number
        while gap:
            word |= ((gap & 127) | (128 if gap > 127 else 0)) << shift
            gap, shift = gap >> 7, shift + 8
            if shift == 64:
                key[length] = word
                length, word, shift = length + 1, 0, 0
    key[length] = word
    return length + 1
