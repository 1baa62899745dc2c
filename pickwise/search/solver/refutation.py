"""Shows which assumptions leave no product within some bounds. Lives in a solver process.

Raising a lower bound on a cost past its limit is far quicker than refuting a sum in clauses. Two
bounds are mostly refuted in the same way, by a weighted sum of both. Clauses settle the rest.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pickwise.model import Cost
from pickwise.model.costs import Bound
from pickwise.runtime.deadline import Deadline
from pickwise.search.solver.maxsat import Core, Counters, Descent
from pickwise.search.solver.penalties import Penalties
from pickwise.search.solver.solver import Solver

Mixture = tuple[tuple[int, int], ...]  # a sum of costs, each given by its index and a factor

SHARES = 32  # how finely two costs are weighed against each other: five bisections at the most


class Side(NamedTuple):
    """The total of a cost, times `sign`, is at most `most`."""

    cost: int
    sign: int
    most: int


class Refuter:
    """The solver and the encoded costs that all refutations on one model share."""

    def __init__(self, solver: Solver, costs: Sequence[Cost]) -> None:
        self.solver = solver
        self.costs = costs
        self.counters = Counters(solver)
        self.penalties: Callable[[Mixture], Penalties] = functools.cache(
            lambda mixture: Penalties.of_costs(solver, [(costs[i], f) for i, f in mixture])
        )


class Refutation:
    """One set of assumptions and bounds, to be tested under various switches."""

    def __init__(
        self, refuter: Refuter, assumptions: list[int], bounds: Sequence[Bound], deadline: Deadline
    ) -> None:
        self._refuter = refuter
        self._solver = refuter.solver
        self._assumptions = assumptions
        self._bounds = bounds
        self._deadline = deadline
        self._sides = [Side(cost, 1, high) for cost, _, high in bounds if high is not None]
        self._sides += [Side(cost, -1, -low) for cost, low, _ in bounds if low is not None]
        self._cores: list[Core] = []
        self._share = SHARES // 2  # the first side's, in the last mixture that refuted

    def core(self, switches: list[int]) -> set[int] | None:
        """Assumed literals that suffice for a conflict, or None if there is a product."""
        assumed = self._assumptions + switches
        if len(self._sides) == 1:
            return self._descend(assumed, [1])[0]
        if len(self._sides) == len(self._bounds) == 2:
            return self._by_mixtures(assumed)
        return self._by_clauses(assumed)

    def _by_mixtures(self, assumed: list[int]) -> set[int] | None:
        """Bisect on the shares, toward the side that the lightest product misses."""
        first, second = (self._penalties(side).weights.total() or 1 for side in self._sides)
        low, high, share = 0, SHARES, self._share
        while low < share < high:
            core, missed = self._descend(assumed, [share * second, (SHARES - share) * first])
            if core is not None:
                self._share = share
            if not any(missed):
                return core
            low, high = (share, high) if missed[0] else (low, share)
            share = (low + high) // 2
        return self._by_clauses(assumed)

    def _descend(
        self, assumed: list[int], factors: list[int]
    ) -> tuple[set[int] | None, list[bool]]:
        """A core if the weighted sum is refuted, else which sides the best product misses."""
        weighted = list(zip(factors, self._sides, strict=True))
        mixture = self._refuter.penalties(tuple((s.cost, f * s.sign) for f, s in weighted))
        room = sum(factor * side.most for factor, side in weighted) - mixture.floor
        if room < 0:
            return set(), []
        sides = [(self._penalties(side), side.most) for side in self._sides]
        descent, missed = Descent(self._refuter.counters, mixture.weights, assumed, self._cores), []
        for solved in descent.steps(self._deadline):
            if descent.bound > room:
                return descent.used, []
            if solved:
                assignment = self._solver.assignment()
                missed = [penalties.total(assignment) > most for penalties, most in sides]
                if not any(missed):
                    break
        return None, missed

    def _by_clauses(self, assumed: list[int]) -> set[int] | None:
        solved = self._solver.solve(self._ranges + assumed, self._deadline)
        return None if solved else set(self._solver.core())

    @functools.cached_property
    def _ranges(self) -> list[int]:
        solver, costs = self._solver, self._refuter.costs
        return [
            solver.plain(solver.encoding.literal_for_total(costs[cost], low, high))
            for cost, low, high in self._bounds
        ]

    def _penalties(self, side: Side) -> Penalties:
        return self._refuter.penalties(((side.cost, side.sign),))
