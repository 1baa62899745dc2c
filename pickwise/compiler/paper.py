"""The `paper` strategy: column 8 of Table 1 in Narodytska and Walsh 2007."""

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.ordering.cluster_order import cluster_order
from pickwise.compiler.ordering.constraint_order import constraint_order
from pickwise.compiler.problem.graph import constraint_graph
from pickwise.compiler.problem.parts import CompiledPart, Meaning, Part
from pickwise.compiler.routes.bdd.backends import choose_backend
from pickwise.compiler.routes.bdd.build import Recipe, compile_by_bdd
from pickwise.compiler.simplify.units import propagate_units
from pickwise.compiler.storage.allowance import Allowance, nodes_within


def compile_paper(model: Part, monitor: Monitor) -> tuple[list[CompiledPart], Meaning]:
    """Compile a model as one BDD. Also returns the leaves that every product has.

    The paper also deletes pure literals first; that would lose solutions, so we do not.
    """
    with monitor.phase("simplify"):
        part, settled = propagate_units(model)
    with monitor.phase("order"):
        graph = constraint_graph(len(part.sizes), part.rule_scopes + part.cost_scopes)
        order, groups = cluster_order(graph)
        sequence = constraint_order(graph, part.rule_scopes, order)
    backend = choose_backend(monitor.options.backend, sifts=True)
    recipe = Recipe(order, backend, sifts=True, groups=groups, sequence=sequence)
    allowance = Allowance(nodes_within(monitor.options.memory_limit))
    return [compile_by_bdd(part, recipe, allowance, monitor)], settled
