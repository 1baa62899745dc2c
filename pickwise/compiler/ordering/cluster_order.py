"""Algorithm 2 of Narodytska and Walsh 2007: a variable order and sifting groups from clusters."""

from statistics import fmean

from pickwise.compiler.ordering.markov_clusters import markov_clusters
from pickwise.compiler.problem.graph import ConstraintGraph, subgraph, variable_weights

GROUP_PROJECTION = 0.35  # the paper's: a cluster that keeps more of its weight sifts as a group


def cluster_order(graph: ConstraintGraph) -> tuple[list[int], list[list[int]]]:
    """The order, and the clusters that are tight enough to be sifted as groups."""
    hubs, clusters, graph = _clusters_without_hubs(graph)
    weights = variable_weights(graph)
    ranked = [(projection(graph, weights, c), _inner_order(graph, weights, c)) for c in clusters]
    ranked.sort(key=lambda entry: -entry[0])
    order = hubs + [variable for _, cluster in ranked for variable in cluster]
    return order, [cluster for share, cluster in ranked if share > GROUP_PROJECTION]


def _clusters_without_hubs(
    graph: ConstraintGraph,
) -> tuple[list[int], list[list[int]], ConstraintGraph]:
    """While one cluster holds over half of all variables, take out its heaviest (section 5)."""
    half = len(graph) / 2
    hubs: list[int] = []
    while True:
        clusters = markov_clusters(graph)
        largest = max(clusters, key=len, default=[])
        if len(largest) <= max(half, 1):
            return hubs, clusters, graph
        weights = variable_weights(graph)
        heaviest = max(weights[variable] for variable in largest)
        central = [variable for variable in largest if weights[variable] == heaviest]
        hubs += central
        gone = set(central)
        graph = subgraph(graph, [variable for variable in graph if variable not in gone])


def projection(graph: ConstraintGraph, weights: dict[int, int], cluster: list[int]) -> float:
    """The mean share of a member's edge weight that stays inside the cluster."""
    inside = variable_weights(subgraph(graph, cluster))
    return fmean(inside[member] / weights[member] if weights[member] else 1 for member in cluster)


def _inner_order(graph: ConstraintGraph, weights: dict[int, int], cluster: list[int]) -> list[int]:
    centre = max(cluster, key=weights.__getitem__)

    def rank(variable: int) -> tuple[bool, int, int, int]:
        to_centre = graph[centre].get(variable, 0)
        around = sum(weights[neighbour] for neighbour in graph[variable])
        return variable != centre, -to_centre, -weights[variable], -around

    return sorted(cluster, key=rank)
