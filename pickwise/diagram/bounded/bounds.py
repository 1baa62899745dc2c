"""Bounds on totals, in the form that the kernels work with."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from pickwise.diagram.extremes import INFINITY, span
from pickwise.diagram.graph import Amounts, Graph


@dataclass(frozen=True, slots=True, eq=False)
class LeafBound:
    """A demand that a product's leaves have `amounts` that add up to between `low` and `high`."""

    amounts: Amounts
    low: int = -INFINITY
    high: int = INFINITY

    @property
    def is_range(self) -> bool:
        return self.low > -INFINITY and self.high < INFINITY

    def negated(self) -> "LeafBound":
        return LeafBound(-self.amounts, -self.high, -self.low)

    def coarsened(self, unit: int, loss: int = 0) -> "LeafBound":
        """The bound in multiples of `unit`, if rounding down takes at most `loss` off a total."""
        low = -((loss - self.low) // unit) if self.is_range else self.low
        return LeafBound(self.amounts // unit, low, self.high // unit)


def essential(graph: Graph, bounds: Iterable[LeafBound]) -> list[LeafBound] | None:
    """Equivalent bounds that each cut off some product; None if one plainly cuts off all.

    Each has a maximum, and the smallest amounts that mean the same.
    """
    if graph.is_empty:
        return None
    kept = []
    for bound in bounds:
        lowest, highest = span(graph, bound.amounts)
        if max(bound.low, lowest) > min(bound.high, highest):
            return None
        low = bound.low if bound.low > lowest else -INFINITY
        if bound.high < highest:
            kept.append(LeafBound(bound.amounts, low, bound.high))
        elif bound.low > lowest:
            kept.append(LeafBound(bound.amounts, low).negated())
    kept = [bound.coarsened(common_unit(bound.amounts)) for bound in kept]
    return kept if all(bound.low <= bound.high for bound in kept) else None


def sides_of(bounds: Sequence[LeafBound]) -> list[LeafBound]:
    """Essential bounds with each range once more, negated, so that the maxima say it all."""
    return [*bounds, *(bound.negated() for bound in bounds if bound.is_range)]


def common_unit(amounts: Amounts) -> int:
    return int(np.gcd.reduce(amounts)) or 1


def split_off(bounds: Iterable[LeafBound], amounts: Amounts) -> tuple[LeafBound, list[LeafBound]]:
    """What the bounds demand of this cost, and the bounds on other costs."""
    low, high, others = -INFINITY, INFINITY, []
    for bound in bounds:
        same = bound if np.array_equal(bound.amounts, amounts) else bound.negated()
        if np.array_equal(same.amounts, amounts):
            low, high = max(low, same.low), min(high, same.high)
        else:
            others.append(bound)
    return LeafBound(amounts, low, high), others
