"""The depth-first search that splits residuals, as one kernel for each step.

A frame is a residual that is being split by one decision, false first. Each of its two branches
is entered, has the residuals that it leaves compiled one by one, and is left. Frames take the
place of recursion, so that the search can pause for a look at the clock.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.routes.split.decisions import (
    DECISION_FIELDS,
    NO_CLAUSE,
    Guide,
    assume,
    choose_clause,
    choose_variable,
    toggle_cut,
)
from pickwise.compiler.routes.split.links import Links, new_links
from pickwise.compiler.routes.split.propagate import OPEN, Constraints, Ints, propagate
from pickwise.compiler.routes.split.residuals import (
    END,
    HEADER,
    SIZE,
    SLOT,
    Residuals,
    load,
    new_residuals,
    remove_settled,
    take_apart,
    unload,
)
from pickwise.compiler.storage.builder import Builder, all_of, edge_to, either
from pickwise.compiler.storage.pool import Pool, Words, intern, is_full, new_pool, pack, size_of
from pickwise.runtime.kernel import inner_kernel, kernel, lean_kernel

NOTHING = -1  # the node or edge of a residual that has no solution
DONE, OUT_OF_ROOM = 0, -1  # what `advance` returns in place of a depth

_WORK_PER_SLICE = 2_000_000  # members of residuals: some hundredths of a second between pauses
_WORK_PER_BRANCH = 50  # besides those, so that a slice of tiny residuals is no longer
_KEY_WORDS_PER_NODE = 8  # with the node itself, this stays within `BYTES_PER_NODE`

_FRAME_FIELDS = (
    "residual",  # its place on the stack of residuals
    "number",  # its number among the known residuals
    *DECISION_FIELDS,
    "is_entered",  # whether the current branch has been assumed
    "has_failed",  # whether the branch has turned out to have no solution
    "next",  # the branch's residuals that still need a node lie from here up to `top`
    "top",
    "factors_end",  # the branch's factors, like its trail, start where the frame above ends
    "trail_end",
    "false_edge",  # the result of the first branch
)
_FRAME = np.dtype((np.record, [(field, np.int64) for field in _FRAME_FIELDS]))
Frame = Any  # a record of that type


class Search(NamedTuple):
    """All that a paused search keeps, apart from its depth and the nodes that it has built."""

    frames: NDArray[np.void]
    states: NDArray[np.int8]  # of each literal
    trail: Ints  # the literals that hold, in the order of their assignment
    residuals: Residuals
    links: Links
    guide: Guide
    known: Pool  # the keys of the residuals met so far
    known_nodes: Ints
    edges: Words  # scratch


def new_search(constraints: Constraints, guide: Guide, node_room: int) -> Search:
    """A search at depth 1, about to assume the extra variable that follows the ranked ones.

    Frame 0 stands for a branch that left the whole CNF, so its one factor becomes the root.
    """
    count = len(guide.ranks)
    links = new_links(constraints, count + 1)
    residuals = new_residuals(links, count + 1, node_room)
    whole_size = residuals.stack[END]
    frames = np.zeros(count + len(constraints.literals) + 3, _FRAME)  # each cut drops a literal
    frames[0].top, frames[0].factors_end = whole_size, 1
    frames[1].variable, frames[1].branch = count, 1
    frames[1].clause, frames[1].false_edge = NO_CLAUSE, NOTHING
    return Search(
        frames=frames,
        states=np.zeros(2 * count + 2, np.int8),
        trail=np.empty(count + 1, np.int32),
        residuals=residuals,
        links=links,
        guide=guide,
        known=new_pool(node_room, _KEY_WORDS_PER_NODE * node_room),
        known_nodes=np.empty(node_room + 1, np.int32),
        edges=np.empty(2, np.int64),
    )


def root_of(search: Search) -> int:
    """The node of the whole CNF once the search is done, or `NOTHING`."""
    return int(search.residuals.factors[0])


@kernel
def add_free_nodes(builder: Builder, variable_count: int) -> None:
    """Build "either value" of each variable, as the nodes that follow the unit."""
    edges = np.empty(2, np.int64)
    for variable in range(variable_count):
        for truth in range(2):
            edges[truth] = pack(2 * variable + truth, builder.unit)
        either(builder, edges, len(edges))


@lean_kernel
def advance(constraints: Constraints, builder: Builder, search: Search, depth: int) -> int:
    """Search on for one slice of work. Returns the depth to resume at, `DONE` or `OUT_OF_ROOM`."""
    frames, residuals = search.frames, search.residuals
    work = 0
    while depth != DONE and work < _WORK_PER_SLICE:
        above, frame = frames[depth - 1], frames[depth]
        if not frame.is_entered:
            if not _has_room(residuals, above, frame):
                return OUT_OF_ROOM
            _enter_branch(constraints, search, above, frame, builder.unit + 1)
            work += _WORK_PER_BRANCH + residuals.stack[frame.residual + SIZE]
        elif not frame.has_failed and frame.next < frame.top:
            number, is_new = _look_up_next(search, frame)
            if is_full(search.known) or is_full(builder.nodes):
                return OUT_OF_ROOM
            if is_new:
                depth += 1
                frames[depth].residual, frames[depth].number = frame.next, number
                _decide(constraints, search, frames[depth])
            else:
                _accept_next(residuals, frame, search.known_nodes[number])
        else:
            edge = _branch_edge(builder, residuals.factors, above, frame)
            _leave_branch(search.states, search.trail, above, frame)
            if frame.clause != NO_CLAUSE:  # the second branch alone has it cut
                toggle_cut(constraints, search.links, residuals, frame)
            if not frame.branch:
                frame.false_edge, frame.branch = edge, 1
            else:
                node = _join_branches(builder, search.edges, frame.false_edge, edge)
                search.known_nodes[frame.number] = node
                _accept_next(residuals, above, np.int32(node))  # type: ignore[arg-type]
                depth -= 1
    return depth


@inner_kernel
def _has_room(residuals: Residuals, above: Frame, frame: Frame) -> bool:
    """Whether all that a branch may leave fits."""
    size = residuals.stack[frame.residual + SIZE]
    stack_fits = above.top + size * residuals.words_per_member <= len(residuals.stack)
    return bool(stack_fits and above.factors_end + size <= len(residuals.factors))


@inner_kernel
def _enter_branch(
    constraints: Constraints, search: Search, above: Frame, frame: Frame, first_free: int
) -> None:
    """Assume the frame's branch, propagate it, and find the residuals that this leaves."""
    states, residuals, start = search.states, search.residuals, above.trail_end
    end = assume(constraints, states, search.trail, start, frame)
    frame.trail_end, is_consistent = propagate(constraints, states, search.trail, start, end)
    frame.is_entered, frame.has_failed, frame.next = True, not is_consistent, above.top
    if is_consistent:
        count, ends = load(residuals, frame.residual), (above.top, above.factors_end)
        remove_settled(search.links, residuals, search.trail[start : frame.trail_end])
        frame.top, frame.factors_end = take_apart(
            constraints, search.links, states, residuals, count, ends, first_free
        )
        unload(residuals, count)


@inner_kernel
def _look_up_next(search: Search, frame: Frame) -> tuple[int, bool]:
    """The number of the branch's next residual, and whether it is met for the first time."""
    known_count, stack, start = size_of(search.known), search.residuals.stack, frame.next + HEADER
    number = intern(search.known, stack[start:], stack[frame.next + END] - start)
    return number, number == known_count


@inner_kernel
def _decide(constraints: Constraints, search: Search, frame: Frame) -> None:
    """Choose what a new frame splits on. A clause that ties subtrees goes before any variable."""
    links, residuals = search.links, search.residuals
    count = load(residuals, frame.residual)
    frame.variable, border = choose_variable(links, residuals, count, search.guide)
    frame.branch, frame.clause = 0, NO_CLAUSE
    if border:
        choose_clause(constraints, links, residuals, count, border, frame)
    unload(residuals, count)


@inner_kernel
def _accept_next(residuals: Residuals, frame: Frame, node: int) -> None:
    """Make `node`, which stands for the branch's next residual, a factor of the branch."""
    residuals.factors[residuals.stack[frame.next + SLOT]] += node
    frame.next, frame.has_failed = residuals.stack[frame.next + END], node == NOTHING


@inner_kernel
def _branch_edge(builder: Builder, factors: Words, above: Frame, frame: Frame) -> int:
    """The edge that joins all factors of a finished branch."""
    if frame.has_failed:
        return NOTHING
    joined = all_of(builder, factors[above.factors_end :], frame.factors_end - above.factors_end)
    return edge_to(builder, joined, builder.unit)


@inner_kernel
def _leave_branch(states: NDArray[np.int8], trail: Ints, above: Frame, frame: Frame) -> None:
    """Take back all that the branch assigned."""
    for at in range(above.trail_end, frame.trail_end):
        states[trail[at]] = states[trail[at] ^ 1] = OPEN
    frame.is_entered = False


@inner_kernel
def _join_branches(builder: Builder, edges: Words, false_edge: int, true_edge: int) -> int:
    """The node that chooses between the branches that have a solution."""
    count = 0
    for edge in (false_edge, true_edge):
        if edge != NOTHING:
            edges[count] = edge
            count += 1
    return either(builder, edges, count) if count else NOTHING
