"""The candidate variable orders for a BDD, and a cheap estimate that ranks them."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from pickwise.compiler.ordering.cluster_order import cluster_order
from pickwise.compiler.ordering.elimination import elimination_tree
from pickwise.compiler.ordering.partition_order import has_partitioner, partition_order
from pickwise.compiler.problem.graph import constraint_graph
from pickwise.compiler.problem.parts import bits_for
from pickwise.compiler.problem.subproblem import Subproblem

# A hub is in this many times as many scopes as the average variable, or in all: it must stand
# well out, since each one on top multiplies the width of all that lies below.
_HUB_FACTOR = 5
_MAX_HUBS = 8  # for the same reason
_LEAST_HUB_SCOPES = 3  # a variable in two is only a link of a chain
_MAX_CLUSTERED = 3000  # variables; clustering and partitioning are slow beyond this


def tree_order(problem: Subproblem) -> list[int]:
    """Depth first through a min-fill elimination tree."""
    return elimination_tree(problem.graph, [bits_for(size) for size in problem.part.sizes]).order


def hub_order(problem: Subproblem) -> list[int]:
    """The hubs of the rules and of the costs on top, then a tree order of what they leave."""
    hubs = dict.fromkeys(_hubs(problem.part.rule_scopes) + _hubs(problem.part.cost_scopes))
    count = len(problem.part.sizes)
    rest = ([variable for variable in scope if variable not in hubs] for scope in problem.scopes)
    below = elimination_tree(constraint_graph(count, rest), [1] * count).order
    return list(hubs | dict.fromkeys(below))


def _hubs(scopes: Sequence[Sequence[int]]) -> list[int]:
    uses = Counter(variable for scope in set(map(frozenset, scopes)) for variable in scope)
    busiest = uses.most_common(_MAX_HUBS)
    least = min(_HUB_FACTOR * uses.total() / max(len(uses), 1), len(set(map(frozenset, scopes))))
    return [variable for variable, count in busiest if count >= max(least, _LEAST_HUB_SCOPES)]


ORDERS: dict[str, Callable[[Subproblem], list[int]]] = {
    "hub": hub_order,
    "tree": tree_order,
    "partition": lambda problem: partition_order(problem.scopes, hub_order(problem)),
    "cluster": lambda problem: cluster_order(problem.graph)[0],
    "author": lambda problem: list(range(len(problem.part.sizes))),
}


def ranked_orders(problem: Subproblem) -> dict[str, list[int]]:
    """The distinct candidates by name, the most promising first."""
    names = list(ORDERS)
    if len(problem.part.sizes) > _MAX_CLUSTERED:
        names = ["hub", "tree", "author"]
    elif not has_partitioner():
        names.remove("partition")
    distinct: dict[tuple[int, ...], str] = {}
    for name in names:
        distinct.setdefault(tuple(ORDERS[name](problem)), name)
    ranked = sorted(distinct, key=lambda order: estimate(problem, order))
    return {distinct[order]: list(order) for order in ranked}


def estimate(problem: Subproblem, order: Sequence[int]) -> float:
    """The mean squared number of bits that a cut must remember for the constraints below it."""
    places = np.argsort(order).tolist()
    needed_until = list(range(len(order)))
    for scope in set(problem.scopes):
        last = max((places[variable] for variable in scope), default=0)
        for variable in scope:
            needed_until[places[variable]] = max(needed_until[places[variable]], last)
    bits = np.log2(problem.part.sizes)[list(order)]
    widths = np.cumsum(bits - np.bincount(needed_until, bits, len(order)))
    return float(np.mean(widths**2))
