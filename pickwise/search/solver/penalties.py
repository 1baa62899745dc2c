"""Amounts per value and per condition, as penalties on literals."""

import itertools
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pickwise.model import Cost
from pickwise.search.solver.solver import Assignment, Solver, truth_of


class Penalties:
    """A cost for the solver: `floor`, plus the `weights` of the literals that hold."""

    def __init__(self, solver: Solver) -> None:
        self.floor = 0
        self.weights: Counter[int] = Counter()
        self._solver = solver

    @classmethod
    def of_costs(cls, solver: Solver, mixture: Sequence[tuple[Cost, int]]) -> "Penalties":
        """For the sum of these costs, each times its factor."""
        penalties, encoding = cls(solver), solver.encoding
        per_value: dict[int, list[int]] = {}
        for cost, factor in mixture:
            penalties.floor += factor * cost.base
            for term in cost.per_value:
                amounts = per_value.setdefault(term.variable, [0] * len(term.amounts))
                amounts[:] = (a + factor * b for a, b in zip(amounts, term.amounts, strict=True))
            for pack in cost.conditional:
                penalties.add_literal(encoding.literal_for(pack.condition), factor * pack.amount)
        for variable, amounts in per_value.items():
            penalties.add_values(encoding.values[variable], amounts)
        return penalties

    def add_literal(self, literal: int, amount: int) -> None:
        if amount:
            self.floor += min(amount, 0)
            self.weights[self._solver.plain(literal if amount > 0 else -literal)] += abs(amount)

    def add_values(self, literals: Sequence[int], amounts: Sequence[int]) -> None:
        """For one variable: a penalty for each step up its sorted amounts.

        A conflict then says "this variable costs at least so much", which is far stronger than
        what it can say about single values.
        """
        encoding = self._solver.encoding
        ranked = sorted(zip(amounts, literals, strict=True), reverse=True)
        self.floor += ranked[-1][0]
        reaching: list[int] = []
        for (amount, literal), (lower, _) in itertools.pairwise(ranked):
            reaching.append(literal)
            if amount > lower:
                reaching = [encoding.literal_for_any(reaching)]
                self.add_literal(reaching[0], amount - lower)

    def total(self, assignment: Assignment) -> int:
        literals: NDArray[np.int32] = np.fromiter(self.weights, np.int32, len(self.weights))
        paid = itertools.compress(self.weights.values(), truth_of(literals, assignment).tolist())
        return self.floor + sum(paid)
