"""Every query that a diagram answers, over masks of allowed values and scaled bounds."""

import copy
import itertools
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from pickwise.diagram import counting
from pickwise.diagram.bounded import optimise
from pickwise.diagram.bounded import pareto_labels as labels
from pickwise.diagram.bounded.bounds import LeafBound
from pickwise.diagram.bounded.budget import Budget, find, fitting_values
from pickwise.diagram.bounded.lowest import LowestSearch
from pickwise.diagram.bounded.sampling import Trials, trials
from pickwise.diagram.cases import Weights
from pickwise.diagram.counting import Reals
from pickwise.diagram.diagram import Diagram
from pickwise.diagram.extremes import INFINITY, MAX_REACH, inside_extremes, outside_extremes, span
from pickwise.diagram.graph import Amounts, Graph, Mask
from pickwise.diagram.work import MAX_BOUNDED_COSTS, Work, WorkLimits
from pickwise.errors import LimitError
from pickwise.model import Model
from pickwise.runtime.cache import Cache
from pickwise.runtime.stop import Stop

CostBounds = Mapping[int, tuple[int | None, int | None]]

GRAPH_CACHE_BYTES = 16 * 2**20  # a state's layers come moments apart, so few graphs need to stay


@dataclass(frozen=True, slots=True, eq=False)
class CostRanges:
    """Lowest and highest totals: `totals[cost]`, and `values[cost, value]` where it is `valid`."""

    totals: Amounts
    values: Amounts
    valid: Mask


@dataclass(frozen=True, slots=True, eq=False)
class Lowest:
    """Lowest totals within the bounds: `totals[cost]`, and `values[cost, value]` where it `fits`.

    `notes[cost]` names a limit that was reached. That cost's numbers may then be too low.
    """

    totals: Amounts
    values: Amounts
    fits: Mask
    notes: Mapping[int, str]

    @property
    def exact(self) -> bool:
        return not self.notes


@dataclass(frozen=True, slots=True)
class Found:
    """A whole product: each variable's value position, and each cost's total."""

    positions: tuple[int, ...]
    totals: tuple[int, ...]


class DiagramEngine:
    """Answers queries from a diagram, for all sessions and threads of a product.

    Queries for counts, totals, frontiers and samples expect that `allowed` leaves some product.
    """

    name = "diagram"

    def __init__(self, diagram: Diagram, outline: Model, limits: WorkLimits) -> None:
        self.diagram = diagram
        self.limits = limits
        self._offsets = outline.offsets
        self._value_count = diagram.value_count
        self._bases = [cost.base for cost in outline.costs]
        self._amounts = leaf_amounts(diagram, outline)
        self._whole = Graph.of(diagram)
        self._graphs: Cache[Graph] = Cache(GRAPH_CACHE_BYTES)
        self._latest = np.ones(diagram.value_count, np.bool_), self._whole

    @property
    def nbytes(self) -> int:
        diagram = self.diagram
        arrays = (diagram.constants, diagram.starts, diagram.left, diagram.right, self._amounts)
        return self._whole.nbytes + sum(array.nbytes for array in arrays)

    def graph(self, allowed: Mask) -> Graph:
        """The products that are made of allowed values.

        A click mostly narrows the state before it, and then only that state's edges need a look.
        """
        key = allowed.tobytes()
        graph = self._graphs.get(key) if False in key else self._whole
        if graph is None:
            earlier, wider = self._latest
            is_widened = np.count_nonzero(allowed > earlier)  # quicker than `any`
            graph = (self._whole if is_widened else wider).restricted(allowed)
            self._graphs.put(key, graph, graph.nbytes + len(key))
        if not graph.is_empty:
            self._latest = allowed.copy(), graph
        return graph

    def is_feasible(self, allowed: Mask, stop: Stop) -> bool:
        return not self.graph(allowed).is_empty

    def valid_values(self, allowed: Mask, stop: Stop) -> Mask:
        return self.graph(allowed).leaves[: self._value_count]

    def fits(self, allowed: Mask, bounds: CostBounds, stop: Stop) -> bool:
        """Whether some product meets the bounds."""
        graph = self.graph(allowed)
        if graph.is_empty or not bounds:
            return not graph.is_empty
        return find(graph, self._bounds(bounds), self._work(stop))[0] is not None

    def find(self, allowed: Mask, bounds: CostBounds, stop: Stop) -> Found | None:
        """Any product that meets the bounds."""
        product, _ = find(self.graph(allowed), self._bounds(bounds), self._work(stop))
        return self._found(product) if product else None

    def budget(
        self,
        allowed: Mask,
        bounds: CostBounds,
        stop: Stop,
        epsilon: float = 0.0,
        max_steps: int | None = None,
    ) -> Budget:
        """The values of the products that meet the bounds."""
        graph, work = self.graph(allowed), self._work(stop, max_steps)
        return fitting_values(graph, self._value_count, self._bounds(bounds), epsilon, work)

    def lowest(
        self, allowed: Mask, bounds: CostBounds, stop: Stop, max_steps: int | None = None
    ) -> Lowest:
        """Each cost's lowest totals within the bounds, which some product must meet."""
        graph, work, sides = self.graph(allowed), self._work(stop, max_steps), self._bounds(bounds)
        floors = np.empty((len(self._bases), self._value_count), np.int64)
        notes = {}
        for cost, amounts in enumerate(self._amounts):
            stop.check()
            search = LowestSearch(graph, self._value_count, amounts, sides)
            try:
                search.run(work)
            except LimitError as error:
                notes[cost] = error.message
            floors[cost] = search.floors
        fits = np.asarray((floors < INFINITY).all(axis=0))
        floors[:, ~fits] = INFINITY
        if not self._value_count:  # one product, which has no value to carry its total
            return Lowest(
                np.array(self.totals(allowed), np.int64).reshape(-1, 2)[:, 0], floors, fits, {}
            )
        floors += np.array(self._bases, np.int64)[:, None]
        # Every variable's floors bound the total. They differ only if a limit was reached.
        totals = np.minimum.reduceat(floors, self._offsets[:-1], axis=1).max(axis=1)
        return Lowest(totals, np.maximum(floors, totals[:, None]), fits, notes)

    def count(self, allowed: Mask, stop: Stop) -> int:
        return counting.count(self.graph(allowed), self._work(stop))

    def value_counts(self, allowed: Mask, stop: Stop) -> list[int]:
        return counting.value_counts(self.graph(allowed), self._value_count, self._work(stop))

    def probabilities(self, allowed: Mask, weights: Reals) -> Reals:
        """Each value's chance. Some product of allowed values must have a positive weight."""
        logs = counting.log_marginals(self.graph(allowed & (weights > 0)), weights)
        starts, sizes = self._offsets[:-1], np.diff(self._offsets)
        shares = np.exp(logs - np.maximum.reduceat(logs, starts).repeat(sizes))
        normalised: Reals = shares / np.add.reduceat(shares, starts).repeat(sizes)
        return normalised

    def totals(self, allowed: Mask) -> list[tuple[int, int]]:
        """The lowest and highest total of each cost."""
        graph = self.graph(allowed)
        spans = (span(graph, amounts) for amounts in self._amounts)
        return [(b + low, b + high) for b, (low, high) in zip(self._bases, spans, strict=True)]

    def cost_ranges(self, allowed: Mask) -> CostRanges:
        graph, end = self.graph(allowed), self._value_count
        totals = np.empty((len(self._bases), 2), np.int64)
        values = np.empty((len(self._bases), end, 2), np.int64)
        for cost, base in enumerate(self._bases):
            inside = inside_extremes(graph, self._amounts[cost])
            totals[cost] = inside[graph.root] + base
            values[cost] = inside[:end] + outside_extremes(graph, inside)[:end] + base
        return CostRanges(totals, values, graph.leaves[:end])

    def frontier(self, allowed: Mask, costs: tuple[int, int], stop: Stop) -> Amounts:
        first, second = (self._amounts[cost] for cost in costs)
        points = labels.frontier(self.graph(allowed), first, second, self._work(stop))
        points += [self._bases[cost] for cost in costs]
        return points

    def best(
        self,
        allowed: Mask,
        bounds: CostBounds,
        objective: int | Amounts,
        k: int,
        stop: Stop,
        maximize: bool = False,
        max_steps: int | None = None,
    ) -> list[Found]:
        """The `k` best products within the bounds, by a cost or by an amount for each value."""
        amounts = self._amounts[objective] if isinstance(objective, int) else self._pad(objective)
        products = optimise.ranked(
            self.graph(allowed),
            self._bounds(bounds),
            -amounts if maximize else amounts,
            self._work(stop, max_steps),
        )
        return [self._found(product) for product in itertools.islice(products, k)]

    def nearest_within(
        self, allowed: Mask, bounds: CostBounds, preferred: Mask, stop: Stop
    ) -> Found | None:
        """The product within the bounds with the most preferred values, then the least cost."""
        graph, objective = self.graph(allowed), self._pad(-preferred.astype(np.int64))
        if graph.is_empty:
            return None
        if self._bases:
            low, high = span(graph, self._amounts[0])
            if (high - low + 1) * int(preferred.sum()) < MAX_REACH // 2:
                objective = objective * (high - low + 1) + self._amounts[0]
        product = next(
            optimise.ranked(graph, self._bounds(bounds), objective, self._work(stop)), None
        )
        return self._found(product) if product else None

    def nearest(
        self, allowed: Mask, preferred: Mask, stop: Stop
    ) -> tuple[tuple[int, ...], bool] | None:
        found = self.nearest_within(allowed, {}, preferred, stop)
        return (found.positions, True) if found else None

    def sample(
        self, allowed: Mask, bounds: CostBounds, n: int, generator: random.Random, stop: Stop
    ) -> list[Found]:
        """Draw `n` products uniformly from those within the bounds."""
        drawn = filter(None, self.trials(allowed, bounds, generator, self._work(stop)).outcomes)
        return [self.found_at(leaves) for leaves in itertools.islice(drawn, n)]

    def trials(
        self, allowed: Mask, bounds: CostBounds, generator: random.Random, work: Work
    ) -> Trials:
        return trials(self.graph(allowed), self._bounds(bounds), generator, work)

    def reweighted(self, weights: Weights) -> "DiagramEngine":
        """An engine on the same graphs, in which some costs are weighted sums of these."""
        engine = DiagramEngine.__new__(DiagramEngine)
        vars(engine).update(vars(self), _amounts=self._amounts.copy(), _bases=list(self._bases))
        for cost, row in enumerate(weights):
            if row is not None:
                engine._amounts[cost] = np.array(row) @ self._amounts
                engine._bases[cost] = sum(
                    w * base for w, base in zip(row, self._bases, strict=True)
                )
        return engine

    def showing(self, costs: Sequence[int]) -> Self:
        """An engine on the same graphs that knows only these costs, in this order."""
        engine = copy.copy(self)
        engine._amounts, engine._bases = self._amounts[list(costs)], [self._bases[c] for c in costs]
        return engine

    def _work(self, stop: Stop, max_steps: int | None = None) -> Work:
        if max_steps and max_steps < self.limits.steps:
            return Work(WorkLimits(self.limits.memory, max_steps), stop)
        return Work(self.limits, stop)

    def _pad(self, per_value: Amounts) -> Amounts:
        return np.concatenate((per_value, np.zeros(len(self.diagram.constants), np.int64)))

    def _bounds(self, bounds: CostBounds) -> list[LeafBound]:
        if len(bounds) > MAX_BOUNDED_COSTS:
            raise LimitError(f"at most {MAX_BOUNDED_COSTS} costs can be bounded at once")
        return [
            LeafBound(
                self._amounts[cost],
                -INFINITY if low is None else low - self._bases[cost],
                INFINITY if high is None else high - self._bases[cost],
            )
            for cost, (low, high) in sorted(bounds.items())
        ]

    def _found(self, product: Graph) -> Found:
        ends = zip(self._bases, self._amounts, strict=True)
        totals = tuple(base + optimise.total(product, amounts) for base, amounts in ends)
        return Found(self._positions(np.flatnonzero(product.leaves)), totals)

    def found_at(self, leaves: Sequence[int]) -> Found:
        totals = self._amounts[:, leaves].sum(axis=1) + np.array(self._bases, np.int64)
        return Found(self._positions(np.sort(leaves)), tuple(totals.tolist()))

    def _positions(self, sorted_leaves: Amounts) -> tuple[int, ...]:
        starts = self._offsets[:-1]
        return tuple((sorted_leaves[: len(starts)] - starts).tolist())


def leaf_amounts(diagram: Diagram, outline: Model) -> Amounts:
    """What each leaf adds to each cost."""
    amounts = np.zeros((len(outline.costs), diagram.leaf_count), np.int64)
    amounts[:, diagram.value_count :] = diagram.constants.T
    offsets = outline.offsets.tolist()
    for row, cost in zip(amounts, outline.costs, strict=True):
        for term in cost.per_value:
            row[offsets[term.variable] : offsets[term.variable + 1]] += term.amounts
    return amounts
