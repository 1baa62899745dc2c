"""Algorithm 1 of Narodytska and Walsh 2007: the order in which constraints are added."""

import heapq
from collections.abc import Iterator, Sequence

from pickwise.compiler.problem.graph import ConstraintGraph, variable_weights


def constraint_order(
    graph: ConstraintGraph, scopes: Sequence[Sequence[int]], variable_order: Sequence[int]
) -> list[int]:
    """Add all constraints of one central variable, then move on to its heaviest neighbour."""
    weights = variable_weights(graph)
    rank = {variable: (-weights[variable], at) for at, variable in enumerate(variable_order)}
    remaining: dict[int, set[int]] = {variable: set() for variable in graph}
    for index, scope in enumerate(scopes):
        for variable in scope:
            remaining[variable].add(index)
    unseen = [len(scope) for scope in scopes]
    heaviness = [sum(weights[variable] for variable in scope) for scope in scopes]
    added_variables: set[int] = set()
    order = [index for index, scope in enumerate(scopes) if not scope]

    def priority(index: int) -> tuple[int, int, int, int]:
        return unseen[index], len(scopes[index]), -heaviness[index], index

    def add(index: int) -> set[int]:
        """Returns the constraints whose priority changed."""
        order.append(index)
        changed: set[int] = set()
        for variable in scopes[index]:
            remaining[variable].remove(index)
            if variable not in added_variables:
                added_variables.add(variable)
                changed |= remaining[variable]
                for other in remaining[variable]:
                    unseen[other] -= 1
        return changed

    def exhaust(central: int) -> Iterator[int]:
        """Step 4, until no constraint is left. Returns the neighbours, heaviest first."""
        queue = sorted(map(priority, remaining[central]))
        while remaining[central]:
            index = heapq.heappop(queue)[-1]
            if index in remaining[central]:
                for other in add(index) & remaining[central]:
                    heapq.heappush(queue, priority(other))
        return iter(sorted(graph[central], key=rank.__getitem__))

    # The paper assumes a connected graph; each further connected set starts again at step 1.
    for first in sorted(graph, key=rank.__getitem__):
        if not remaining[first]:
            continue
        add(min(remaining[first], key=lambda index: (-len(scopes[index]), index)))
        stack = [exhaust(first)]
        while stack:
            central = next((variable for variable in stack[-1] if remaining[variable]), None)
            if central is None:
                stack.pop()
            else:
                stack.append(exhaust(central))
    return order
