"""The `paper` strategy: column 8 of Table 1 in Narodytska and Walsh 2007."""

from pickwise.compiler.backends import choose_backend
from pickwise.compiler.bdd_route import Recipe, compile_by_bdd
from pickwise.compiler.budget import Budget, OverBudgetError, nodes_within
from pickwise.compiler.cluster_order import cluster_order
from pickwise.compiler.constraint_order import constraint_order
from pickwise.compiler.graph import constraint_graph
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.parts import Meaning, Part, Piece
from pickwise.compiler.units import propagate_units


def compile_paper(model: Part, monitor: Monitor) -> tuple[list[Piece], Meaning]:
    """The paper also deletes pure literals first; that would lose solutions, so we do not."""
    with monitor.phase("simplify"):
        part, settled = propagate_units(model)
    with monitor.phase("order"):
        graph = constraint_graph(len(part.sizes), part.rule_scopes + part.cost_scopes)
        order, groups = cluster_order(graph)
        sequence = constraint_order(graph, part.rule_scopes, order)
    backend = choose_backend(monitor.options.backend, sifts=True)
    recipe = Recipe(order, backend, sifts=True, groups=groups, sequence=sequence)
    budget = Budget(nodes_within(monitor.options.memory_limit))
    try:
        return [compile_by_bdd(part, recipe, budget, monitor)], settled
    except OverBudgetError:
        raise monitor.memory_error() from None
