"""Finds minimal sets of rules that leave no product. Lives in a solver process."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import LimitError
from pickwise.logic.encode import encode
from pickwise.model import Model
from pickwise.search.deadline import Deadline
from pickwise.search.maxsat import Core, Counters, Descent
from pickwise.search.penalties import Penalties
from pickwise.search.solver import Solver

Bound = tuple[int, int | None, int | None]  # a cost's index, its scaled minimum and maximum

# Given switches: those of them that suffice for a conflict, or None if there is no conflict.
Test = Callable[[list[int]], Collection[int] | None]


class RuleSolver:
    """Each rule holds only where its switch, a literal in `switches`, is assumed."""

    def __init__(self, model: Model) -> None:
        encoding = encode(model)
        self.solver = Solver(encoding)
        self.clauses = [encoding.expanded(block) for block in encoding.rules.values()]
        self.switches = [encoding.reserve(1) for _ in self.clauses]
        for switch, clauses in zip(self.switches, self.clauses, strict=True):
            self.solver.add([[-switch, *clause] for clause in clauses])
        self.solver.prefer(-switch for switch in self.switches)
        self._costs = model.costs
        self._counters = Counters(self.solver)
        self._penalties: dict[tuple[int, int], Penalties] = {}

    def warm_up(self, deadline: Deadline) -> None:
        self.solver.solve(self.switches, deadline)

    def clash(
        self,
        deadline: Deadline,
        allowed: NDArray[np.bool_],
        bounds: Sequence[Bound],
        patience: float,
    ) -> tuple[list[int], bool]:
        """Rules that leave no product of allowed values within the bounds, as all rules do.

        Also returns whether none of them can be left out, which may not be known after `patience`
        seconds. If by then not even one such set is known, no rule is named.
        """
        test = self._test(self.solver.restricted_to(allowed), bounds, deadline.within(patience))
        needed: list[int] = []
        untested: list[int] = []
        try:
            core = set(test(self.switches) or ())
            untested = [switch for switch in self.switches if switch in core]
            while untested:
                smaller = test(needed + untested[:-1])
                last = untested.pop()
                if smaller is None:
                    needed.append(last)
                else:
                    untested = [switch for switch in untested if switch in smaller]
        except LimitError:
            return self._rules(needed + untested), False
        return self._rules(needed), True

    def _rules(self, switches: list[int]) -> list[int]:
        return sorted(switch - self.switches[0] for switch in switches)

    def _test(self, assumptions: list[int], bounds: Sequence[Bound], deadline: Deadline) -> Test:
        match bounds:
            case [(cost, None, int(high))]:
                return self._test_by_descent(assumptions, self._signed(cost, 1), high, deadline)
            case [(cost, int(low), None)]:
                return self._test_by_descent(assumptions, self._signed(cost, -1), -low, deadline)
        solver = self.solver
        ranges = [
            solver.plain(solver.encoding.literal_for_total(self._costs[cost], low, high))
            for cost, low, high in bounds
        ]

        def test(switches: list[int]) -> set[int] | None:
            solved = solver.solve(assumptions + ranges + switches, deadline)
            return None if solved else set(solver.core())

        return test

    def _test_by_descent(
        self, assumptions: list[int], penalties: Penalties, most: int, deadline: Deadline
    ) -> Test:
        """Raising a lower bound past the limit is far quicker than refuting a sum in clauses."""
        cores: list[Core] = []

        def test(switches: list[int]) -> set[int] | None:
            if penalties.floor > most:
                return set()
            descent = Descent(self._counters, penalties.weights, assumptions + switches, cores)
            for solved in descent.steps(deadline):
                if penalties.floor + descent.bound > most:
                    return descent.used
                if solved and penalties.total(self.solver.assignment()) <= most:
                    break
            return None

        return test

    def _signed(self, index: int, sign: int) -> Penalties:
        if (index, sign) not in self._penalties:
            self._penalties[index, sign] = Penalties.of_cost(self.solver, self._costs[index], sign)
        return self._penalties[index, sign]
