"""Finds the independent residuals that remain of a CNF once some variables have values.

A residual is a record on a stack: a header, its open variables, then its undecided constraints.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.routes.split.propagate import FAILS, HOLDS, OPEN, Constraints, Ints
from pickwise.compiler.storage.pool import Words, pack
from pickwise.runtime.kernel import lean_kernel

# The header: where the residual's node goes among the factors, and where its two lists end.
SLOT, VARIABLES_END, END, HEADER = range(4)


# The stack holds only the residuals along the current path, which shrink as it descends.
_STACK_WORDS_PER_NODE = 16
_MOST_STACK_WORDS = 2**30  # places on the stack are 32-bit numbers


class Residuals(NamedTuple):
    """The residuals and factors along the search's current path, and scratch to find more."""

    stack: Ints
    factors: Words  # packed (variable, node): what each open branch will join
    roots: Ints  # union-find over variables
    occurrences: Ints  # of each variable in undecided constraints
    variable_cursors: Ints  # first counts, then write positions, for each root
    constraint_cursors: Ints
    anchors: Ints  # an open variable of each undecided constraint, else -1


def new_residuals(variable_count: int, constraint_count: int, node_room: int) -> Residuals:
    """A stack with the whole CNF as its one residual, whose node will be factor 0."""
    whole = [0, HEADER + variable_count, HEADER + variable_count + constraint_count]
    whole += [*range(variable_count), *range(constraint_count)]
    first_branch = 3 * len(whole) + HEADER * variable_count
    deeper = min(_STACK_WORDS_PER_NODE * node_room, _MOST_STACK_WORDS)
    stack = np.empty(len(whole) + first_branch + deeper, np.int32)
    stack[: len(whole)] = whole
    factors = np.empty(2 * variable_count + 2 + node_room, np.int64)
    factors[0] = 0
    lengths = [variable_count] * 4 + [constraint_count]
    return Residuals(stack, factors, *(np.zeros(length, np.int32) for length in lengths))


@lean_kernel
def _connect(
    constraints: Constraints, states: NDArray[np.int8], residuals: Residuals, residual: int
) -> None:
    """Give each open variable the lowest variable of its new residual as its root."""
    starts, literals = constraints.starts, constraints.literals
    stack, _, roots, occurrences, variable_counts, constraint_counts, anchors = residuals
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


@lean_kernel
def take_apart(
    constraints: Constraints,
    states: NDArray[np.int8],
    residuals: Residuals,
    residual: int,
    ends: tuple[int, int],
    first_free: int,
) -> tuple[int, int]:
    """Push what remains of `residual`, and list its factors in the order of their variables.

    A variable with a value is its literal's leaf, a free one is node `first_free + variable`,
    and a new residual keeps a slot open. Takes and returns the ends of the stack and the factors.
    """
    _connect(constraints, states, residuals, residual)
    stack, factors, roots, occurrences, variable_cursors, constraint_cursors, anchors = residuals
    top, factor_count = ends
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


@lean_kernel
def write_key(
    constraints: Constraints, states: NDArray[np.int8], stack: Ints, residual: int, key: Words
) -> int:
    """Write the key by which a residual is known again, and return its length.

    It lists the variables, and the clauses that have lost a literal: the variables alone imply
    every other constraint. Ascending numbers are written as their gaps, seven bits to a byte.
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
