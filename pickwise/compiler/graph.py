"""The weighted primal constraint graph (Narodytska and Walsh 2007, section 2)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations

import networkx as nx

# A longer scope becomes a star around its first variable: its clique would be quadratic.
MAX_CLIQUE = 400


def constraint_graph(
    variable_count: int, scopes: Iterable[Sequence[int]], max_clique: int = MAX_CLIQUE
) -> nx.Graph:
    """An edge's weight is the number of scopes that hold both of its variables."""
    weights: Counter[tuple[int, ...]] = Counter()
    for scope, count in Counter(tuple(sorted(scope)) for scope in scopes).items():
        is_short = len(scope) <= max_clique
        pairs = combinations(scope, 2) if is_short else ((scope[0], other) for other in scope[1:])
        weights.update(pairs if count == 1 else dict.fromkeys(pairs, count))
    graph = nx.empty_graph(variable_count)
    graph.add_weighted_edges_from((*pair, weight) for pair, weight in weights.items())
    return graph


def variable_weights(graph: nx.Graph) -> dict[int, int]:
    """The total weight of each variable's edges."""
    return dict(graph.degree(weight="weight"))
