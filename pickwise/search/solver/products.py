"""Finds products with the SAT solver. Lives in a solver process."""

import itertools

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import LimitError
from pickwise.logic.encode import encode
from pickwise.model import Model
from pickwise.runtime.deadline import Deadline
from pickwise.search.clause_arrays import ClauseArrays, clause_arrays_of
from pickwise.search.solver.maxsat import Counters, Descent
from pickwise.search.solver.penalties import Penalties
from pickwise.search.solver.solver import Assignment, Solver, truth_of

Mask = NDArray[np.bool_]


class ProductSolver:
    """Answers the search engine's questions: valid values, and the lightest product."""

    def __init__(self, model: Model) -> None:
        self._offsets = model.offsets.tolist()
        self.solver = Solver.with_rules(encode(model))
        self._counters = Counters(self.solver)
        self._costs = model.costs
        self._priced: dict[int, Penalties] = {}

    def clauses(self, deadline: Deadline) -> tuple[ClauseArrays, NDArray[np.int32]]:
        """The clauses, and the literal of each value."""
        arrays = clause_arrays_of(self.solver.clauses, self.solver.encoding.variable_count)
        return arrays, self.solver.value_literals

    def solution(self, deadline: Deadline, allowed: Mask) -> Assignment | None:
        found = self.solver.solve(self.solver.restricted_to(allowed), deadline)
        return self.solver.assignment() if found else None

    def settle(
        self, deadline: Deadline, allowed: Mask, unknown: Mask, most: int
    ) -> tuple[Mask, Mask, Assignment | None]:
        """Test unknown values until `most` solutions are found. Each marks all of its values.

        Returns the values found valid, those found invalid, and the last solution.
        """
        solver, literals = self.solver, self.solver.value_literals
        assumptions = solver.restricted_to(allowed)
        valid, invalid, assignment = np.zeros_like(unknown), np.zeros_like(unknown), None
        solver.prefer(np.concatenate((-literals, literals[unknown])).tolist())
        for value in np.flatnonzero(unknown).tolist():
            if valid[value]:
                continue
            if not solver.solve([*assumptions, int(literals[value])], deadline):
                invalid[value] = True
                continue
            assignment = solver.assignment()
            taken = truth_of(literals, assignment)
            solver.prefer((-literals[taken & unknown & ~valid]).tolist())
            valid |= taken
            if not (most := most - 1):
                break
        return valid, invalid, assignment

    def lightest(
        self, deadline: Deadline, allowed: Mask, weights: NDArray[np.int64], patience: float
    ) -> tuple[Mask, bool] | None:
        """The values of a product of least weight or, with False, of the best found in time."""
        solver, literals = self.solver, self.solver.value_literals
        penalties = self._penalties(allowed, weights)
        assumptions = solver.restricted_to(allowed)
        solver.prefer((-literals).tolist())  # where nothing else decides, an option is left out
        solver.prefer(-penalty for penalty in penalties.weights)
        if not solver.solve(assumptions, deadline):
            return None
        best = truth_of(literals, solver.assignment())
        descent = Descent(self._counters, penalties.weights, assumptions)
        try:
            for solved in descent.steps(deadline.within(patience)):
                found = truth_of(literals, solver.assignment()) if solved else best
                best = min(best, found, key=lambda values: int(weights[values].sum()))
                if weights[best].sum() == penalties.floor + descent.bound:
                    break
        except LimitError:
            return best, False
        return best, True

    def lowest_total(self, deadline: Deadline, allowed: Mask, cost: int) -> int:
        """The proven lowest total of a cost. Some product must be allowed."""
        solver = self.solver
        if cost not in self._priced:
            self._priced[cost] = Penalties.of_costs(solver, [(self._costs[cost], 1)])
        penalties = self._priced[cost]
        solver.prefer(-penalty for penalty in penalties.weights)
        descent = Descent(self._counters, penalties.weights, solver.restricted_to(allowed))
        for solved in descent.steps(deadline):
            if solved and penalties.total(solver.assignment()) == penalties.floor + descent.bound:
                break
        return penalties.floor + int(descent.bound)

    def _penalties(self, allowed: Mask, weights: NDArray[np.int64]) -> Penalties:
        penalties = Penalties(self.solver)
        literals, amounts = self.solver.value_literals.tolist(), weights.tolist()
        is_allowed = allowed.tolist()
        for start, end in itertools.pairwise(self._offsets):
            if left := [value for value in range(start, end) if is_allowed[value]]:
                penalties.add_values([literals[v] for v in left], [amounts[v] for v in left])
        return penalties
