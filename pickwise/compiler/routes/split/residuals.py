"""Finds the independent residuals that remain of a CNF once some variables have values.

A residual is a record on a stack. After its header comes the key by which it is known again: an
index with a bit for each word that holds a member, those words, and where its clauses were cut.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.routes.split.bits import SHIFT, bit_of, lowest_bit, words_for
from pickwise.compiler.routes.split.links import Links
from pickwise.compiler.routes.split.propagate import FAILS, Constraints, Ints
from pickwise.compiler.storage.pool import Words, pack
from pickwise.runtime.kernel import inner_kernel

# The header: where the residual's node goes among the factors, where its record ends, and how
# many members it has.
SLOT, END, SIZE, HEADER = range(4)

# The stack holds only the residuals along the current path, which shrink as it descends.
_STACK_WORDS_PER_NODE = 8


class Residuals(NamedTuple):
    """The residuals and factors along the search's current path, and scratch to find more.

    The sets of members are empty between uses, apart from `cut`.
    """

    words_per_member: int  # the most room that a member needs on the stack
    stack: Words
    factors: Words  # packed (variable, node): what each open branch will join
    cut: Words  # the clauses that are cut
    members: Words  # of the residual at hand
    assigned: Words  # those of its variables that a branch gave values
    found: Words  # the members of the new residual so far
    found_index: Words
    listed: Ints  # the words of `members`, in ascending order
    queue: NDArray[np.uint32]


def new_residuals(links: Links, variable_count: int, node_room: int) -> Residuals:
    """A stack with the whole CNF as its one residual, whose node will be factor 0."""
    member_count = len(links.row_starts) - 1
    is_member = np.ones(member_count, np.bool_)
    is_member[variable_count : links.first_constraint] = False
    members = _as_words(is_member)
    index = _as_words(np.ones(len(members), np.bool_))
    end = HEADER + len(index) + len(members)
    whole = np.concatenate([[0, end, member_count], index, members])
    words_per_member = HEADER + len(index) + 2
    room = end + 2 * words_per_member * member_count + _STACK_WORDS_PER_NODE * node_room
    stack = np.empty(room, np.int64)
    stack[:end] = whole
    factors = np.empty(2 * member_count + 2 + node_room, np.int64)
    factors[0] = 0
    return Residuals(
        words_per_member,
        stack,
        factors,
        cut=np.zeros_like(members),
        members=np.zeros_like(members),
        assigned=np.zeros_like(members),
        found=np.zeros_like(members),
        found_index=np.zeros_like(index),
        listed=np.empty(len(members), np.int32),
        queue=np.empty(member_count, np.uint32),
    )


def _as_words(flags: NDArray[np.bool_]) -> Words:
    padded = np.zeros(64 * words_for(len(flags)), np.bool_)
    padded[: len(flags)] = flags
    return np.packbits(padded, bitorder="little").view("<i8").astype(np.int64)


@inner_kernel
def load(residuals: Residuals, residual: int) -> int:
    """Fill `members` and `listed` from a record, and return how many words it has."""
    stack, index_length = residuals.stack, len(residuals.found_index)
    count = 0
    for part in range(index_length):
        index = stack[residual + HEADER + part]
        while index:
            residuals.listed[count] = word = (part << SHIFT) + lowest_bit(index)
            residuals.members[word] = stack[residual + HEADER + index_length + count]
            index, count = index & (index - 1), count + 1
    return count


@inner_kernel
def unload(residuals: Residuals, count: int) -> None:
    for at in range(count):
        residuals.members[residuals.listed[at]] = 0


@inner_kernel
def remove_settled(links: Links, residuals: Residuals, trail: Ints) -> None:
    """Take the variables of these literals out of `members`, with the clauses that they satisfy."""
    members = residuals.members
    for at in range(len(trail)):
        variable, truth = trail[at] >> 1, trail[at] & 1
        members[variable >> SHIFT] &= ~bit_of(variable)
        residuals.assigned[variable >> SHIFT] |= bit_of(variable)
        for entry in range(links.row_starts[variable], links.row_starts[variable + 1]):
            members[links.words[entry]] &= ~(
                links.masks[entry] & links.satisfied[2 * entry + truth]
            )


@inner_kernel
def take_apart(
    constraints: Constraints,
    links: Links,
    states: NDArray[np.int8],
    residuals: Residuals,
    word_count: int,
    ends: tuple[int, int],
    first_free: int,
) -> tuple[int, int]:
    """Push what `members` falls apart into, and list the factors in the order of their variables.

    A variable with a value is its literal's leaf, a free one is node `first_free + variable`,
    and a new residual keeps a slot open. Takes and returns the ends of the stack and the factors.
    """
    members, assigned, stack = residuals.members, residuals.assigned, residuals.stack
    top, factor_count = ends
    for at in range(word_count):
        word = np.int64(residuals.listed[at])
        if word << SHIFT >= links.first_constraint:
            break
        while members[word] | assigned[word]:
            variable = (word << SHIFT) + lowest_bit(members[word] | assigned[word])
            node = 0
            if assigned[word] & bit_of(variable):
                assigned[word] ^= bit_of(variable)
                node = 2 * variable + (states[2 * variable] == FAILS)
            else:
                size = _spread(links, residuals, variable)
                if size == 1:
                    node = first_free + variable
                else:
                    stack[top + SLOT], stack[top + SIZE] = factor_count, size
                    stack[top + END] = _push_found(constraints, links, residuals, top + HEADER)
                    top = stack[top + END]
            residuals.factors[factor_count] = pack(variable, node)
            factor_count += 1
    return top, factor_count


@inner_kernel
def _spread(links: Links, residuals: Residuals, seed: int) -> int:
    """Move all that is linked to a variable from `members` to `found`, and count it.

    A variable that is linked to nothing is only removed.
    """
    members, found, queue = residuals.members, residuals.found, residuals.queue
    members[seed >> SHIFT] ^= bit_of(seed)
    queue[0], done, count = seed, 0, 1
    while done < count:  # unsigned places spare a test for negative ones
        member = queue[np.uint64(done)]
        done += 1
        for entry in range(links.row_starts[member], links.row_starts[np.uint64(member + 1)]):
            word = links.words[np.uint64(entry)]
            reached = links.masks[np.uint64(entry)] & members[word]
            if reached:
                members[word] ^= reached
                found[word] |= reached
                residuals.found_index[word >> SHIFT] |= bit_of(np.int64(word))
                while reached:
                    queue[np.uint64(count)] = (np.int64(word) << SHIFT) + lowest_bit(reached)
                    reached &= reached - 1
                    count += 1
    if count > 1:
        found[seed >> SHIFT] |= bit_of(seed)
        residuals.found_index[seed >> (2 * SHIFT)] |= bit_of(seed >> SHIFT)
    return count


@inner_kernel
def _push_found(constraints: Constraints, links: Links, residuals: Residuals, start: int) -> int:
    """Write the key of `found` on the stack, empty the set, and return where the key ends.

    A clause has just those of its literals whose variables are members. If it was cut ahead of one
    of them, the key names the place of the first.
    """
    stack, found, words = residuals.stack, residuals.found, residuals.queue
    count, end = 0, start + len(residuals.found_index)
    for part in range(len(residuals.found_index)):
        index = residuals.found_index[part]
        stack[start + part], residuals.found_index[part] = index, 0
        while index:
            words[count] = (part << SHIFT) + lowest_bit(index)
            stack[end] = found[words[count]]
            index, count, end = index & (index - 1), count + 1, end + 1
    for at in range(count):
        cut = found[words[at]] & residuals.cut[words[at]]
        while cut:
            clause = (np.int64(words[at]) << SHIFT) + lowest_bit(cut) - links.first_constraint
            for place in range(constraints.ends[clause], constraints.starts[clause + 1]):
                variable = np.int64(constraints.literals[place] >> 1)
                if found[variable >> SHIFT] & bit_of(variable):
                    stack[end], end = place, end + 1
                    break
            cut &= cut - 1
    for at in range(count):
        found[words[at]] = 0
    return end
