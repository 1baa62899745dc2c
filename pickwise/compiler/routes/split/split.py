"""Compiles a CNF by splitting on its hub variables, again and again.

After each split (OR) the rest falls into independent residuals (AND). Each residual picks its own
next variable, and one that was met before is reused (Darwiche 2004). The hubs are the top of
an elimination tree, much as in Korhonen and Järvisalo 2021.
"""

from collections.abc import Callable, Sequence

import numpy as np

from pickwise.compiler.problem.cnf import Cnf, no_solution
from pickwise.compiler.problem.parts import CompiledPart
from pickwise.compiler.routes.split.decisions import Guide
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
from pickwise.compiler.storage.builder import finish, new_builder
from pickwise.compiler.storage.pool import require_room, size_of


def split(
    cnf: Cnf,
    order: Sequence[int],
    guide: Guide,
    node_room: int,
    on_slice: Callable[[int], None],
) -> CompiledPart:
    """Compile a CNF, splitting as the guide says. That numbers the variables as in `order`.

    `order` should keep related variables close, so that factors are shared. `on_slice` gets
    the number of nodes so far, and may raise to end the search.
    """
    count = cnf.variable_count
    if not all(cnf.clauses):
        raise no_solution()
    # One extra variable, always true, sets off the unit clauses and means what is settled.
    clauses = [clause if len(clause) > 1 else [*clause, -count - 1] for clause in cnf.clauses]
    places = np.append(np.argsort(order), count).astype(np.int32)
    constraints = new_constraints(clauses, cnf.groups, places)

    builder = new_builder(2 * count + 2, 0, node_room + 2 * count + 2)
    add_free_nodes(builder, count)
    search = new_search(constraints, guide, node_room)
    depth = 1
    while (depth := advance(constraints, builder, search, depth)) != DONE:
        if depth == OUT_OF_ROOM:
            raise OverAllowanceError
        on_slice(size_of(builder.nodes))
    require_room(builder.nodes, search.known)
    root = root_of(search)
    del search  # its keys take as much memory as finishing will
    if root == NOTHING:
        raise no_solution()
    meanings = [cnf.meanings[sign * (v + 1)] for v in order for sign in (-1, 1)]
    return CompiledPart(finish(builder, root), [*meanings, (), cnf.settled])
