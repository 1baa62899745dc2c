"""Finds minimal sets of rules that leave no product. Lives in a solver process."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import LimitError
from pickwise.logic.encode import encode
from pickwise.model import Model
from pickwise.model.costs import Bound
from pickwise.runtime.deadline import Deadline
from pickwise.search.solver.refutation import Refutation, Refuter
from pickwise.search.solver.solver import Solver


class RuleSolver:
    """A solver whose rules can be left out: each holds only where its switch is assumed."""

    def __init__(self, model: Model) -> None:
        encoding = encode(model)
        self.solver = Solver(encoding)
        self.clauses = [encoding.expanded(block) for block in encoding.rules.values()]
        self.switches = [encoding.reserve(1) for _ in self.clauses]
        for switch, clauses in zip(self.switches, self.clauses, strict=True):
            self.solver.add([[-switch, *clause] for clause in clauses])
        self.solver.prefer(-switch for switch in self.switches)
        self._refuter = Refuter(self.solver, model.costs)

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
        assumptions = self.solver.restricted_to(allowed)
        test = Refutation(self._refuter, assumptions, bounds, deadline.within(patience)).core
        needed: list[int] = []
        untested: list[int] = []
        try:
            core = test(self.switches) or set()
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
