"""The lowest total of a cost for each value, among the products that meet all bounds.

For most values the cheapest product meets the bounds anyway, and one probe shows it. The rest are
settled by Pareto labels that keep every trade-off between the cost and the bounds.
"""

from collections.abc import Sequence

import numpy as np

from pickwise.diagram.bounded.bounds import LeafBound, common_unit, essential, sides_of, split_off
from pickwise.diagram.bounded.budget import BEAMS
from pickwise.diagram.bounded.contraction import Contraction
from pickwise.diagram.bounded.pareto_labels import ParetoLabels
from pickwise.diagram.bounded.relaxation import Relaxation
from pickwise.diagram.bounded.screening import Probe
from pickwise.diagram.extremes import HIGH, INFINITY, span
from pickwise.diagram.graph import Amounts, Graph, Mask
from pickwise.diagram.work import Work

# Above a minimum, totals are sought in ever wider windows. A window's sweep costs little more for
# being wider, so few large strides beat many small ones.
WINDOW_GROWTH = 16
# Lists for three or more costs grow steeply with the slack, so its strides are shorter.
SLACK_GROWTH = 2
FIRST_SLACK_SHARE = 256  # of the span of all weights; less settles too little to pay for a sweep


class LowestSearch:
    """Raises a floor under each value's total, until it is the lowest total within the bounds.

    The floors hold at any moment, so they are still of use when `run` meets a limit.
    """

    def __init__(
        self, graph: Graph, value_count: int, amounts: Amounts, bounds: Sequence[LeafBound]
    ) -> None:
        """Some product of `graph` must meet the bounds."""
        own, others = split_off(bounds, amounts)
        self._graph = graph
        self._value_count = value_count
        self._unit = common_unit(amounts)
        self._amounts = amounts // self._unit
        self._low = -(-own.low // self._unit)
        self._high = min(own.high // self._unit, span(graph, self._amounts)[HIGH])
        self._others = essential(graph, others) or []

        sides = sides_of(self._others)
        costs = np.array([self._amounts, *(side.amounts for side in sides)])
        probe = Probe(graph, self._amounts, costs)
        maxima = np.array([side.high for side in sides], np.int64)
        self._floors = np.where(graph.leaves, probe.totals[0], INFINITY)
        self._is_open = graph.leaves & (probe.totals[1:] > maxima[:, None]).any(axis=0)
        self._is_open[value_count:] = False  # nobody asks about the other leaves
        self._through = probe.through

    @property
    def floors(self) -> Amounts:
        """For each value; `INFINITY` for one that is known to be over budget."""
        floors = np.maximum(self._floors[: self._value_count], self._low)
        is_over = floors > self._high
        return np.where(is_over, INFINITY, np.where(is_over, 0, floors) * self._unit)

    def run(self, work: Work) -> None:
        """Make every floor exact, or raise `LimitError`."""
        self._meet_other_bounds(work)
        self._is_open = self._floors < self._low
        self._is_open[self._value_count :] = False
        self._meet_own_minimum(work)

    def _meet_other_bounds(self, work: Work) -> None:
        """Ignores the cost's own minimum, under which a cheaper label dominates no dearer one."""
        self._is_open &= self._floors <= self._high
        own = LeafBound(self._amounts, high=self._high)
        if len(self._others) > 1 and self._is_open.any():
            self._search_near_lightest(own, work)
        if self._is_open.any():
            self._settle(self._is_open.copy(), self._sweep(own, work)[0])

    def _search_near_lightest(self, own: LeafBound, work: Work) -> None:
        """Look only at products of nearly the least weight, in a relaxation of the bounds.

        That spares nearly all labels, and settles each value whose other products must be dearer.
        """
        relaxation = Relaxation(self._graph, self._amounts, sides_of(self._others))
        share = FIRST_SLACK_SHARE
        while self._is_open.any() and share > 1:
            relaxation.tune(self._is_open, work)
            lightest, heaviest = span(self._graph, relaxation.weights)
            slack = (heaviest - lightest) // share
            found, _ = self._sweep(own, work, near=LeafBound(relaxation.weights, high=slack))
            floors = np.maximum(self._floors, np.minimum(found, relaxation.floors(slack)))
            self._floors[self._is_open] = floors[self._is_open]
            self._is_open &= self._floors < np.minimum(found, self._high + 1)
            share //= SLACK_GROWTH

    def _meet_own_minimum(self, work: Work) -> None:
        """Look for the first total that each open value reaches from the minimum upward."""
        low, width = self._low, 1
        while self._is_open.any() and low <= self._high:
            window = LeafBound(self._amounts, low, min(low + width - 1, self._high))
            # A narrow beam proves a total the lowest only where the window holds no other.
            for beam in BEAMS if width == 1 else (None,):
                found, is_complete = self._sweep(window, work, beam)
                self._settle(self._is_open & (found < INFINITY), found)
                if is_complete or not self._is_open.any():
                    break
            low, width = window.high + 1, WINDOW_GROWTH * width
            self._floors[self._is_open] = low

    def _settle(self, leaves: Mask, totals: Amounts) -> None:
        self._floors[leaves] = totals[leaves]
        self._is_open &= ~leaves

    def _sweep(
        self, own: LeafBound, work: Work, beam: int | None = None, near: LeafBound | None = None
    ) -> tuple[Amounts, bool]:
        """The open values' lowest totals within `own` and the other bounds; and if none was cut."""
        work.spend(len(self._through))
        graph = self._graph.along(self._through <= own.high)
        if graph.is_empty:
            return np.full_like(self._floors, INFINITY), True
        forks = Contraction(graph, self._is_open)
        others = list(map(forks.bound, self._others))
        labels = ParetoLabels(
            forks.graph, others, beam, forks.bound(own), near and forks.bound(near)
        )
        return forks.least_by_leaf(labels.lowest(forks.wanted, work)), labels.is_complete
