"""Compiles a CNF by splitting on its hub variables, again and again.

After each split (OR) the rest falls into independent residuals (AND). Each residual picks its own
next variable, and one that was met before is reused (Darwiche 2004). The hubs are the top of
an elimination tree, much as in Korhonen and Järvisalo 2021.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.problem.cnf import Cnf, no_solution
from pickwise.compiler.problem.parts import CompiledPart
from pickwise.compiler.routes.split.propagate import (
    FAILS,
    HOLDS,
    OPEN,
    Constraints,
    Ints,
    flatten,
    propagate,
)
from pickwise.compiler.routes.split.residuals import (
    END,
    HEADER,
    SLOT,
    VARIABLES_END,
    Scratch,
    new_scratch,
    take_apart,
    write_key,
)
from pickwise.compiler.storage.allowance import OverAllowanceError
from pickwise.compiler.storage.builder import (
    Builder,
    all_of,
    both,
    edge_to,
    either,
    finish,
    new_builder,
)
from pickwise.compiler.storage.pool import (
    Pool,
    Words,
    intern,
    is_full,
    new_pool,
    pack,
    require_room,
    size_of,
)
from pickwise.runtime.kernel import kernel

_NOTHING = -1  # the node or edge of a residual that has no solution
_WORK_PER_SLICE = 5_000_000
_KEY_WORDS_PER_NODE = 8
_STACK_WORDS_PER_NODE = 16

# A frame is a residual being split. Its current branch left the residuals from _NEXT to _TOP.
_RESIDUAL, _KEY, _LITERAL, _TRAIL, _NEXT, _TOP, _FACTORS, _FAILED, _FIRST_EDGE = range(9)
# The search stops after each slice of work, and resumes from these.
_DEPTH, _TRAIL_END, _ROOT = range(3)
_RUNNING, _DONE, _OVERFLOW = range(3)


class _Search(NamedTuple):
    states: NDArray[np.int8]
    trail: Ints
    stack: Ints
    factors: Words
    frames: Words
    known: Pool
    known_nodes: Ints
    key: Words
    registers: Words
    ranks: Words


def split(
    cnf: Cnf,
    order: Sequence[int],
    ranks: Sequence[int],
    node_room: int,
    on_slice: Callable[[int], None],
) -> CompiledPart:
    """A residual splits on the variable of lowest rank; among those, on the one that occurs most.

    `order` should keep related variables close, so that factors are shared. `on_slice` gets
    the number of nodes so far, and may raise to end the search.
    """
    count = cnf.variable_count
    # One extra variable, always true, sets off the unit clauses and means what is settled.
    clauses = [clause if len(clause) > 1 else [*clause, -count - 1] for clause in cnf.clauses]
    places = np.append(np.argsort(order), count).astype(np.int32)
    constraints = flatten(clauses, cnf.groups, places)
    constraint_count = len(constraints.starts) - 1

    builder = new_builder(2 * count + 2, 0, node_room + 2 * count + 2)
    whole = [0, HEADER + count, HEADER + count + constraint_count]
    whole += [*range(count), *range(constraint_count)]
    stack_room = 4 * len(whole) + HEADER * count + min(_STACK_WORDS_PER_NODE * node_room, 2**30)
    search = _Search(
        states=np.zeros(2 * count + 2, np.int8),
        trail=np.empty(count + 1, np.int32),
        stack=np.empty(stack_room, np.int32),
        factors=np.empty(2 * count + 1 + node_room, np.int64),
        frames=np.zeros((count + 3, 9), np.int64),
        known=new_pool(node_room, _KEY_WORDS_PER_NODE * node_room),
        known_nodes=np.empty(node_room, np.int32),
        key=np.empty(len(whole), np.int64),
        registers=np.array([0, 0, _NOTHING], np.int64),
        ranks=np.array(ranks, np.int64)[list(order)],
    )
    search.stack[: len(whole)] = whole
    search.frames[0, _TOP] = len(whole)
    scratch = new_scratch(count, constraint_count)
    while (status := _advance(constraints, builder, search, scratch)) == _RUNNING:
        on_slice(size_of(builder.nodes))
    require_room(builder.nodes, search.known)
    if status == _OVERFLOW:
        raise OverAllowanceError
    if search.registers[_ROOT] == _NOTHING:
        raise no_solution()
    meanings = [cnf.meanings[sign * (v + 1)] for v in order for sign in (-1, 1)]
    root = both(builder, 2 * count + 1, int(search.registers[_ROOT]))
    return CompiledPart(finish(builder, root), [*meanings, (), cnf.settled])


@kernel
def _advance(constraints: Constraints, builder: Builder, search: _Search, scratch: Scratch) -> int:
    """One slice of a depth-first search, with frames in place of recursion."""
    states, trail, stack, factors, frames, known, known_nodes, key, registers, ranks = search
    depth, trail_end = registers[_DEPTH], registers[_TRAIL_END]
    edges = np.empty(2, np.int64)
    must_branch = depth == 0
    if must_branch:
        _add_free_nodes(builder, len(ranks))
        depth = 1
        frames[depth, _LITERAL] = len(states) - 1

    work = 0
    while must_branch or work < _WORK_PER_SLICE:
        residual, first_factor = frames[depth, _RESIDUAL], frames[depth - 1, _FACTORS]
        if must_branch:  # assign the literal, and see which residuals that leaves
            must_branch, top, size = (
                False,
                frames[depth - 1, _TOP],
                stack[residual + END] - residual,
            )
            variable_count = stack[residual + VARIABLES_END] - residual - HEADER
            if top + 3 * size > len(stack) or first_factor + variable_count > len(factors):
                return _OVERFLOW
            work += 50 + size
            literal = trail[trail_end] = frames[depth, _LITERAL]
            states[literal], states[literal ^ 1], frames[depth, _TRAIL] = HOLDS, FAILS, trail_end
            trail_end, is_consistent = propagate(
                constraints, states, trail, trail_end, trail_end + 1
            )
            frames[depth, _FAILED], frames[depth, _NEXT] = not is_consistent, top
            if is_consistent:
                frames[depth, _TOP], frames[depth, _FACTORS] = take_apart(
                    constraints,
                    states,
                    stack,
                    residual,
                    top,
                    factors,
                    first_factor,
                    builder.unit + 1,
                    scratch,
                )
            continue

        if not frames[depth, _FAILED] and frames[depth, _NEXT] < frames[depth, _TOP]:
            # The branch's next residual is known already, or gets a frame of its own.
            residual, known_count = frames[depth, _NEXT], size_of(known)
            number = intern(known, key, write_key(constraints, states, stack, residual, key))
            if is_full(known) or is_full(builder.nodes):
                return _OVERFLOW
            if number == known_count:
                depth, must_branch = depth + 1, True
                frames[depth, _RESIDUAL], frames[depth, _KEY] = residual, number
                frames[depth, _LITERAL] = 2 * _hub(stack, residual, ranks, scratch.occurrences)
                continue
            node = int(known_nodes[number])
        else:
            # The branch is complete: go on to the other one, or close the frame.
            edge = _NOTHING
            if not frames[depth, _FAILED]:
                factor_count = frames[depth, _FACTORS] - first_factor
                product = all_of(builder, factors[first_factor:], factor_count)
                edge = edge_to(builder, product, builder.unit)
            while trail_end > frames[depth, _TRAIL]:
                trail_end -= 1
                states[trail[trail_end]] = states[trail[trail_end] ^ 1] = OPEN
            if frames[depth, _LITERAL] % 2 == 0:
                frames[depth, _FIRST_EDGE], must_branch = edge, True
                frames[depth, _LITERAL] += 1
                continue
            node = _join(
                builder, edges, frames[depth, _FIRST_EDGE] if depth > 1 else _NOTHING, edge
            )
            if depth == 1:
                registers[_ROOT] = node
                return _DONE
            known_nodes[frames[depth, _KEY]] = node
            depth -= 1

        # `residual` has its node, which becomes a factor of the branch that left it.
        frames[depth, _NEXT] = stack[residual + END]
        frames[depth, _FAILED] = node == _NOTHING
        factors[stack[residual + SLOT]] += node
    registers[_DEPTH], registers[_TRAIL_END] = depth, trail_end
    return _RUNNING


@kernel
def _add_free_nodes(builder: Builder, variable_count: int) -> None:
    """Either value of each variable, as the nodes that follow the unit."""
    edges = np.empty(2, np.int64)
    for variable in range(variable_count):
        for truth in range(2):
            edges[truth] = pack(2 * variable + truth, builder.unit)
        either(builder, edges, len(edges))


@kernel
def _hub(stack: Ints, residual: int, ranks: Words, occurrences: Ints) -> int:
    best = stack[residual + HEADER]
    for at in range(residual + HEADER, stack[residual + VARIABLES_END]):
        other = stack[at]
        if (ranks[other], occurrences[best]) < (ranks[best], occurrences[other]):
            best = other
    return int(best)


@kernel
def _join(builder: Builder, edges: Words, first: int, second: int) -> int:
    count = 0
    for edge in (first, second):
        if edge != _NOTHING:
            edges[count] = edge
            count += 1
    return either(builder, edges, count) if count else _NOTHING
