"""A variable order by recursive bisection of the constraint hypergraph, with Mt-KaHyPar."""

import functools
import importlib.util
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

_SMALLEST_BISECTED = 12  # fewer variables or scopes make a small BDD in any order
_IMBALANCE = 0.4  # generous, since a narrow cut matters more than equal halves


@functools.cache
def has_partitioner() -> bool:
    return importlib.util.find_spec("mtkahypar") is not None


def partition_order(scopes: Sequence[Sequence[int]], fallback: Sequence[int]) -> list[int]:
    """Halve the constraints so that they share few variables; those come first, then each half.

    `fallback` lists all variables, and orders them wherever bisection does not.
    """
    rank = {variable: at for at, variable in enumerate(fallback)}
    placed: dict[int, None] = {}
    stack = [list(scopes)]
    while stack:
        open_scopes = {tuple(sorted(v for v in scope if v not in placed)) for scope in stack.pop()}
        remaining = sorted(scope for scope in open_scopes if scope)
        variables = {variable for scope in remaining for variable in scope}
        if min(len(variables), len(remaining)) >= _SMALLEST_BISECTED:
            halves = sorted(_bisect(remaining), key=len, reverse=True)
            if all(halves):
                one, other = ({v for scope in half for v in scope} for half in halves)
                variables = one & other
                stack += halves
        placed |= dict.fromkeys(sorted(variables, key=rank.__getitem__))
    return list(placed | dict.fromkeys(fallback))


@functools.cache
def _partitioner() -> tuple[Any, Any]:
    import mtkahypar

    library = mtkahypar.initialize(1, False)
    context = library.context_from_preset(mtkahypar.PresetType.DETERMINISTIC)
    context.set_partitioning_parameters(2, _IMBALANCE, mtkahypar.Objective.CUT)
    context.logging = False
    return library, context


def _bisect(scopes: Sequence[Sequence[int]]) -> list[list[Sequence[int]]]:
    users = defaultdict(list)
    for index, scope in enumerate(scopes):
        for variable in scope:
            users[variable].append(index)
    nets = [net for net in users.values() if len(net) > 1]
    if not nets:
        return [list(scopes), []]
    library, context = _partitioner()
    hypergraph = library.create_hypergraph(context, len(scopes), len(nets), nets)
    sides = hypergraph.partition(context).get_partition()
    return [[s for s, side in zip(scopes, sides, strict=True) if side == half] for half in (0, 1)]
