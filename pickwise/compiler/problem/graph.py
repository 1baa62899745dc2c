"""The weighted primal constraint graph (Narodytska and Walsh 2007, section 2)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations

import networkx as nx

# A longer scope becomes a star around its first variable: its clique would be quadratic.
MAX_CLIQUE = 400
# Up to this length a clique is cheap, and tells an elimination tree more than one extra vertex.
LONGEST_SHORT_CLAUSE = 32


def constraint_graph(variable_count: int, scopes: Iterable[Sequence[int]]) -> nx.Graph:
    """The graph of variables that share a scope. An edge weighs as many scopes as hold it."""
    weights: Counter[tuple[int, ...]] = Counter()
    for scope, count in Counter(tuple(sorted(scope)) for scope in scopes).items():
        is_short = len(scope) <= MAX_CLIQUE
        pairs = combinations(scope, 2) if is_short else ((scope[0], other) for other in scope[1:])
        weights.update(pairs if count == 1 else dict.fromkeys(pairs, count))
    graph = nx.empty_graph(variable_count)
    graph.add_weighted_edges_from((*pair, weight) for pair, weight in weights.items())
    return graph


def clause_graph(variable_count: int, scopes: Iterable[Sequence[int]]) -> nx.Graph:
    """Like the constraint graph, but each long scope is an extra vertex next to its variables.

    However long a clause or a group is, one bit says all that its other variables need to know.
    """
    links: list[Sequence[int]] = []
    for scope in scopes:
        if len(scope) <= LONGEST_SHORT_CLAUSE:
            links.append(scope)
        else:
            links += ((variable, variable_count) for variable in scope)
            variable_count += 1
    return constraint_graph(variable_count, links)


def variable_weights(graph: nx.Graph) -> dict[int, int]:
    """The total weight of each variable's edges."""
    return dict(graph.degree(weight="weight"))
