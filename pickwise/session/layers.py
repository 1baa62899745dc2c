"""The layered answer as deltas: what a client lacks, given what it was last sent."""

from typing import Any

import numpy as np

from pickwise.diagram.bounded.budget import Budget
from pickwise.diagram.engine import CostRanges
from pickwise.diagram.graph import Amounts, Mask
from pickwise.session.naming import frontier_data, numbers, numeral
from pickwise.session.solution_space import SolutionSpace


class SentLayers:
    """One client's view. Each method takes a layer that is about to be sent and gives its fields.

    Only references to the shared arrays are kept, and they are compared as arrays.
    """

    def __init__(self, space: SolutionSpace) -> None:
        self._outline = space.outline
        self._naming = space.naming
        self._valid: Mask | None = None
        self._ranges: CostRanges | None = None
        self._over_budget: Mask | None = None
        self._count: int | None = None
        self._frontier: tuple[tuple[int, int], Amounts] | None = None

    def domains(self, valid: Mask) -> dict[str, list[str]]:
        sent, self._valid = self._valid, valid
        if sent is None:
            return self._naming.domains(valid)
        return self._naming.domains_of(valid, valid != sent)

    def costs(self, ranges: CostRanges) -> dict[str, Any]:
        sent, self._ranges = self._ranges, ranges
        totals, changed = {}, {}
        for index, cost in enumerate(self._outline.costs):
            totals[cost.name] = numbers(cost, ranges.totals[index])
            values, differs = ranges.values[index], ranges.valid
            if sent is not None:
                moved = values != sent.values[index]
                differs = (differs != sent.valid) | (differs & (moved[:, 0] | moved[:, 1]))
            mask = ranges.valid & self._naming.with_siblings(differs)
            if entries := self._naming.by_value(mask, numbers(cost, values.compress(mask, axis=0))):
                changed[cost.name] = entries
        return {"totals": totals, "changed": changed}

    def count(self, count: int) -> dict[str, Any] | None:
        sent, self._count = self._count, count
        return None if count == sent else {"count": numeral(count)}

    def frontier(self, costs: tuple[int, int], points: Amounts) -> dict[str, Any] | None:
        sent, self._frontier = self._frontier, (costs, points)
        if sent and sent[0] == costs and np.array_equal(sent[1], points):
            return None
        return frontier_data(self._outline, costs, points)

    def budget(self, valid: Mask, budget: Budget) -> dict[str, Any]:
        over = valid & ~budget.fits
        sent, self._over_budget = self._over_budget, over
        changed = self._naming.domains_of(over, over if sent is None else over != sent)
        return {"changed": changed, "exact": budget.exact}
