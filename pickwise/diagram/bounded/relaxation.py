"""Lagrangian relaxation: floors under a cost's lowest totals, from penalties for passing bounds.

A product's weight is its cost, plus a penalty for each unit of each bounded cost. Within the bounds
the penalties add up to no more than they do at the bounds, so a heavy product cannot be cheap.
"""

from collections.abc import Sequence

import numpy as np

from pickwise.diagram.bounded.bounds import LeafBound
from pickwise.diagram.bounded.screening import LARGEST_WEIGHT, LONGER, SHORTER, Probe
from pickwise.diagram.extremes import INFINITY, reach, span
from pickwise.diagram.graph import Amounts, Graph, Mask
from pickwise.diagram.work import Work

PROBES_PER_TUNING = 12  # together about as dear as the sweep that they shorten
FIRST_STRIDE = 0.7  # a penalty doubles or halves at first: its start is only a guess


class Relaxation:
    """Penalties for the `sides`, tuned to lift the floors of some leaves."""

    weights: Amounts  # of each leaf
    scale: int  # the weight of one unit of the cost

    def __init__(self, graph: Graph, amounts: Amounts, sides: Sequence[LeafBound]) -> None:
        self._graph = graph
        self._costs = np.array([amounts, *(side.amounts for side in sides)])
        self._maxima = np.array([side.high for side in sides], np.int64)
        magnitude = max(1, sum(reach(graph, row) for row in self._costs))
        self._largest = max(1, min(LARGEST_WEIGHT, INFINITY // (4 * magnitude)))
        widths = np.array([1.0 + high - low for low, high in (span(graph, r) for r in self._costs)])
        self._shares = widths[0] / widths

    def tune(self, leaves: Mask, work: Work) -> None:
        """Raise the penalty of each side that these leaves' lightest products mostly miss."""
        strides, leaning = np.full(len(self._maxima), FIRST_STRIDE), np.zeros(len(self._maxima))
        for _ in range(PROBES_PER_TUNING):
            work.spend(4 * len(self._graph.edges))
            totals = self._probe()[:, leaves]
            excess = (totals[1:] - self._maxima[:, None]).mean(axis=1)
            before, leaning = leaning, np.sign(excess)
            strides *= np.where(leaning * before < 0, SHORTER, LONGER)
            self._shares[1:] *= np.exp(leaning * strides)
            # Beyond these a penalty rounds to nothing, or the cost does.
            self._shares.clip(1 / (2 * self._largest), self._largest, out=self._shares)

    def floors(self, slack: int) -> Amounts:
        """For each leaf, a floor for the products that outweigh its lightest by over `slack`."""
        floors: Amounts = (self._lightest + slack - self._penalty_at_bounds) // self.scale + 1
        return floors

    def _probe(self) -> Amounts:
        """Take up the current penalties, and give the totals of each leaf's lightest product."""
        factors = np.rint(self._shares * (self._largest / self._shares.max())).astype(np.int64)
        factors[0] = self.scale = max(1, int(factors[0]))
        self.weights = factors @ self._costs
        totals = Probe(self._graph, self.weights, self._costs).totals
        self._lightest = factors @ totals
        self._penalty_at_bounds = int(factors[1:] @ self._maxima)
        return totals
