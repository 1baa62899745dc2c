"""Generalised look-ahead with forward checking, as in the CLab# thesis (2006, chapters 2 and 3).

It evaluates the rules with the model's own code and uses no SAT encoding and no diagram, so it
checks those two, but not the readers. It learns nothing, and suits small models only.
"""

import functools
import heapq
import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from pickwise.model import Model
from pickwise.model.rules import conjuncts, holds, scope_of
from pickwise.runtime.deadline import Deadline

Domains = list[list[int]]
REMEMBERED_CHECKS = 200_000  # backtracking repeats them; this many take some tens of MiB


class Lookahead:
    """Finds valid values by backtracking over the variables in a fixed order."""

    def __init__(self, model: Model, order: str) -> None:
        self._model = model
        self._conditions = [part for rule in model.rules for part in conjuncts(rule.condition)]
        scopes = [scope_of(condition) for condition in self._conditions]
        count = len(model.variables)
        self._order = minimum_width(count, scopes) if order == "min-width" else list(range(count))
        depth = {variable: place for place, variable in enumerate(self._order)}
        self._scopes = [sorted(scope, key=depth.__getitem__) for scope in scopes]
        # A condition prunes its last variable as soon as the one before that has a value.
        self._triggered: list[list[int]] = [[] for _ in range(count)]
        for index, scope in enumerate(self._scopes):
            if len(scope) > 1:
                self._triggered[scope[-2]].append(index)
        self._product = [0] * count
        self._holds = functools.lru_cache(REMEMBERED_CHECKS)(self._evaluate)

    def is_feasible(self, deadline: Deadline, allowed: NDArray[np.bool_]) -> bool:
        return self._solve(self._domains(allowed), deadline) is not None

    def valid_values(self, deadline: Deadline, allowed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The thesis's Figure 2.11: one search for each value that no solution has shown yet."""
        domains, offsets = self._domains(allowed), self._model.offsets
        valid = np.zeros_like(allowed)
        for variable, domain in enumerate(domains):
            for position in domain:
                if not valid[offsets[variable] + position]:
                    domains[variable] = [position]
                    if product := self._solve(domains, deadline):
                        valid[offsets[:-1] + product] = True
            domains[variable] = [at for at in domain if valid[offsets[variable] + at]]
        return valid

    def _domains(self, allowed: NDArray[np.bool_]) -> Domains:
        spans = itertools.pairwise(self._model.offsets)
        domains = [np.flatnonzero(allowed[start:end]).tolist() for start, end in spans]
        for index, scope in enumerate(self._scopes):
            if len(scope) == 1:
                domains[scope[0]] = [at for at in domains[scope[0]] if self._holds(index, (at,))]
            elif not scope and not self._holds(index, ()):
                return [[]]
        return domains

    def _solve(self, start: Domains, deadline: Deadline) -> list[int] | None:
        if not all(start):
            return None
        domains, product = list(start), [0] * len(start)
        stack: list[Iterator[bool]] = []
        while len(stack) < len(self._order):
            stack.append(self._select_values(self._order[len(stack)], domains, product, deadline))
            while not next(stack[-1], False):
                stack.pop()
                if not stack:
                    return None
        return product

    def _select_values(
        self, variable: int, domains: Domains, product: list[int], deadline: Deadline
    ) -> Iterator[bool]:
        """Yield with each value in place that empties no later domain, and those pruned."""
        triggered = self._triggered[variable]
        before = {self._scopes[i][-1]: domains[self._scopes[i][-1]] for i in triggered}
        for position in domains[variable]:
            product[variable] = position
            deadline.check()
            if all(self._prune(index, domains, product) for index in triggered):
                yield True
            for future, domain in before.items():
                domains[future] = domain

    def _prune(self, index: int, domains: Domains, product: list[int]) -> bool:
        *earlier, future = self._scopes[index]
        known = [product[variable] for variable in earlier]
        domains[future] = [at for at in domains[future] if self._holds(index, (*known, at))]
        return bool(domains[future])

    def _evaluate(self, index: int, positions: tuple[int, ...]) -> bool:
        for variable, position in zip(self._scopes[index], positions, strict=True):
            self._product[variable] = position
        return holds(self._conditions[index], self._model.variables, self._product)


def minimum_width(count: int, scopes: Sequence[Sequence[int]]) -> list[int]:
    """Put the variable with the fewest neighbours last, remove it, and repeat (Figure 3.9)."""
    neighbours: list[set[int]] = [set() for _ in range(count)]
    for scope in scopes:
        for variable in scope:
            neighbours[variable].update(other for other in scope if other != variable)
    queue = sorted((len(others), variable) for variable, others in enumerate(neighbours))
    placed: dict[int, None] = {}
    while queue:
        _, variable = heapq.heappop(queue)
        if variable not in placed:
            placed[variable] = None
            for other in neighbours[variable]:
                neighbours[other].remove(variable)
                heapq.heappush(queue, (len(neighbours[other]), other))
    return list(reversed(placed))
