"""The weighted primal constraint graph (Narodytska and Walsh 2007, section 2)."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import combinations

from pickwise.compiler.problem.cnf import Cnf

# For each variable, its neighbours and the weights of the edges to them.
ConstraintGraph = dict[int, dict[int, int]]

# A longer scope becomes a star around its first variable: its clique would be quadratic.
MAX_CLIQUE = 400
# The search cannot cut a group, so up to this length a clique tells an elimination tree more.
LONGEST_GROUP_CLIQUE = 32


def constraint_graph(variable_count: int, scopes: Iterable[Sequence[int]]) -> ConstraintGraph:
    """The graph of variables that share a scope. An edge weighs as many scopes as hold it."""
    weights: Counter[tuple[int, ...]] = Counter()
    for scope, count in Counter(tuple(sorted(scope)) for scope in scopes).items():
        is_short = len(scope) <= MAX_CLIQUE
        pairs = combinations(scope, 2) if is_short else ((scope[0], other) for other in scope[1:])
        weights.update(pairs if count == 1 else dict.fromkeys(pairs, count))
    graph: ConstraintGraph = {variable: {} for variable in range(variable_count)}
    for (one, other), weight in weights.items():
        graph[one][other] = graph[other][one] = weight
    return graph


def clause_graph(cnf: Cnf, longest_clique: int) -> ConstraintGraph:
    """Like the constraint graph, but each longer clause is an extra vertex next to its variables.

    However long a clause or a group is, one bit says all that its other variables need to know.
    """
    links: list[Sequence[int]] = []
    count = cnf.variable_count
    for at, scope in enumerate(cnf.scopes()):
        if len(scope) <= (longest_clique if at < len(cnf.clauses) else LONGEST_GROUP_CLIQUE):
            links.append(scope)
        else:
            links += ((variable, count) for variable in scope)
            count += 1
    return constraint_graph(count, links)


def subgraph(graph: ConstraintGraph, variables: Collection[int]) -> ConstraintGraph:
    """These variables, with the edges among them."""
    kept = dict.fromkeys(variables)
    return {v: {other: w for other, w in graph[v].items() if other in kept} for v in kept}


def variable_weights(graph: ConstraintGraph) -> dict[int, int]:
    """The total weight of each variable's edges."""
    return {variable: sum(around.values()) for variable, around in graph.items()}
