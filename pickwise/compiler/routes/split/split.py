"""Compiles a CNF by splitting on its hub variables, again and again.

After each split (OR) the rest falls into independent residuals (AND). Each residual picks its own
next variable, and one that was met before is reused (Darwiche 2004). The hubs are the top of
an elimination tree, much as in Korhonen and Järvisalo 2021.
"""

from collections.abc import Callable, Sequence

import numpy as np

from pickwise.compiler.problem.cnf import Cnf, no_solution
from pickwise.compiler.problem.parts import CompiledPart
from pickwise.compiler.routes.split.propagate import new_constraints
from pickwise.compiler.routes.split.search import (
    DONE,
    NOTHING,
    OUT_OF_ROOM,
    add_free_nodes,
    advance,
    new_search,
    root_of,
)
from pickwise.compiler.storage.allowance import OverAllowanceError
from pickwise.compiler.storage.builder import both, finish, new_builder
from pickwise.compiler.storage.pool import require_room, size_of


def split(
    cnf: Cnf,
    order: Sequence[int],
    ranks: Sequence[int],
    node_room: int,
    on_slice: Callable[[int], None],
) -> CompiledPart:
    """Compile a CNF, always splitting on the variable of lowest rank that occurs most.

    `order` should keep related variables close, so that factors are shared. `on_slice` gets
    the number of nodes so far, and may raise to end the search.
    """
    count = cnf.variable_count
    # One extra variable, always true, sets off the unit clauses and means what is settled.
    clauses = [clause if len(clause) > 1 else [*clause, -count - 1] for clause in cnf.clauses]
    places = np.append(np.argsort(order), count).astype(np.int32)
    constraints = new_constraints(clauses, cnf.groups, places)

    builder = new_builder(2 * count + 2, 0, node_room + 2 * count + 2)
    add_free_nodes(builder, count)
    search = new_search(constraints, np.array(ranks, np.int64)[list(order)], node_room)
    depth = 1
    while (depth := advance(constraints, builder, search, depth)) != DONE:
        if depth == OUT_OF_ROOM:
            raise OverAllowanceError
        on_slice(size_of(builder.nodes))
    require_room(builder.nodes, search.known)
    if root_of(search) == NOTHING:
        raise no_solution()
    meanings = [cnf.meanings[sign * (v + 1)] for v in order for sign in (-1, 1)]
    root = both(builder, 2 * count + 1, root_of(search))
    return CompiledPart(finish(builder, root), [*meanings, (), cnf.settled])
