"""Answers for a diagram with derived totals: each case is asked alone, then all are joined."""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple, Self

import numpy as np

from pickwise.diagram.bounded.budget import Budget
from pickwise.diagram.bounded.sampling import Trials
from pickwise.diagram.cases import Case, Picks
from pickwise.diagram.diagram import Diagram
from pickwise.diagram.engine import CostBounds, CostRanges, DiagramEngine, Found, Lowest
from pickwise.diagram.extremes import HIGH, INFINITY, LOW
from pickwise.diagram.graph import Amounts, Mask
from pickwise.diagram.work import WorkLimits
from pickwise.model import Model
from pickwise.runtime.stop import Stop


def engine_for(diagram: Diagram, outline: Model, limits: WorkLimits) -> DiagramEngine:
    return (CaseEngine if diagram.cases else DiagramEngine)(diagram, outline, limits)


class _Share(NamedTuple):
    """One case's share of a query. `engine` adds up the sums that its totals are derived from."""

    case: Case
    engine: DiagramEngine
    allowed: Mask
    spans: Sequence[tuple[int, int]]  # of each sum
    bounds: CostBounds  # on the sums

    def totals(self, cost: int, sums: Amounts | int) -> Amounts:
        derivation = self.case.derivations[cost]
        return derivation.totals(sums, *self.spans[cost]) if derivation else np.atleast_1d(sums)

    def found(self, found: Found) -> Found:
        totals = (int(self.totals(cost, total)[0]) for cost, total in enumerate(found.totals))
        return Found(found.positions, tuple(totals))


class CaseEngine(DiagramEngine):
    """Queries that involve no cost are inherited, and see the whole diagram at once."""

    def __init__(self, diagram: Diagram, outline: Model, limits: WorkLimits) -> None:
        super().__init__(diagram, outline, limits)
        self._plain = self.reweighted(())
        engines = {
            weights: self.reweighted(weights) for weights in {c.weights for c in diagram.cases}
        }
        self._cases = [(case, engines[case.weights]) for case in diagram.cases]
        self._shown: Sequence[int] = range(len(outline.costs))

    def showing(self, costs: Sequence[int]) -> Self:
        engine = super().showing(costs)
        inner = {own: own.showing(costs) for own in {own for _, own in self._cases}}
        engine._cases = [
            (replace(case, derivations=tuple(case.derivations[c] for c in costs)), inner[own])
            for case, own in self._cases
        ]
        engine._shown = [self._shown[cost] for cost in costs]
        return engine

    def _within(self, allowed: Mask, picks: Picks) -> Mask:
        narrowed = allowed.copy()
        for variable, positions in picks:
            start, end = self._offsets[variable : variable + 2]
            places = np.add(positions, start)
            narrowed[start:end], narrowed[places] = False, allowed[places]
        return narrowed

    def _shares(self, allowed: Mask, bounds: CostBounds) -> Iterator[_Share]:
        """The cases that have products, but for those that plainly miss the bounds."""
        known: dict[object, Sequence[tuple[int, int]] | None] = {}
        for case, engine in self._cases:
            tied = self._within(allowed, case.picks)
            own = self._within(tied, case.free_picks)
            if not all(own[slice(*self._offsets[v : v + 2])].any() for v, _ in case.free_picks):
                continue
            if (key := (case.picks, engine)) not in known:
                known[key] = None if engine.graph(tied).is_empty else engine.totals(tied)
            if (spans := known[key]) is None:
                continue
            inner = dict(bounds)
            for cost, (low, high) in bounds.items():
                if derivation := case.derivations[cost]:
                    inner[cost] = derivation.sums_between(low, high, *spans[cost])
            if all(_overlaps(spans[cost], *sides) for cost, sides in inner.items()):
                yield _Share(case, engine, own, spans, inner)

    def _fitting(self, allowed: Mask, bounds: CostBounds, stop: Stop) -> Iterator[_Share]:
        shares = self._shares(allowed, bounds)
        is_plain = _one_side(bounds) is not None  # then the spans have told
        return (s for s in shares if is_plain or s.engine.fits(s.allowed, s.bounds, stop))

    def fits(self, allowed: Mask, bounds: CostBounds, stop: Stop) -> bool:
        if not bounds:
            return self.is_feasible(allowed, stop)
        return next(self._fitting(allowed, bounds, stop), None) is not None

    def find(self, allowed: Mask, bounds: CostBounds, stop: Stop) -> Found | None:
        for share in self._shares(allowed, bounds):
            if found := share.engine.find(share.allowed, share.bounds, stop):
                return share.found(found)
        return None

    def budget(
        self,
        allowed: Mask,
        bounds: CostBounds,
        stop: Stop,
        epsilon: float = 0.0,
        max_steps: int | None = None,
    ) -> Budget:
        if side := _one_side(bounds):
            cost, end, limit = side
            ranges = self.cost_ranges(allowed)
            best = ranges.values[cost, :, end]
            return Budget(ranges.valid & (best <= limit if end == LOW else best >= limit))
        budgets = [
            share.engine.budget(share.allowed, share.bounds, stop, epsilon, max_steps)
            for share in self._shares(allowed, bounds)
        ]
        fits = reduce(np.logical_or, (budget.fits for budget in budgets), np.zeros_like(allowed))
        note = next((budget.note for budget in budgets if budget.note), "")
        return Budget(fits, all(budget.exact for budget in budgets), note)

    def lowest(
        self, allowed: Mask, bounds: CostBounds, stop: Stop, max_steps: int | None = None
    ) -> Lowest:
        totals = np.full(len(self._bases), INFINITY)
        values = np.full((len(totals), len(allowed)), INFINITY)
        notes: dict[int, str] = {}
        for share in self._shares(allowed, bounds):
            lowest = share.engine.lowest(share.allowed, share.bounds, stop, max_steps)
            if not lowest.fits.any():
                continue
            notes |= lowest.notes
            for cost, row in enumerate(values):
                totals[cost] = min(totals[cost], share.totals(cost, lowest.totals[cost])[0])
                own = share.totals(cost, lowest.values[cost])
                np.minimum(row, own, out=row, where=lowest.fits)
        return Lowest(totals, values, np.asarray((values < INFINITY).all(axis=0)), notes)

    def totals(self, allowed: Mask) -> list[tuple[int, int]]:
        if not self._shown:
            return []
        ends = np.array(
            [
                [share.totals(cost, np.array(span)) for cost, span in enumerate(share.spans)]
                for share in self._shares(allowed, {})
            ]
        )
        lows, highs = ends[..., LOW].min(axis=0).tolist(), ends[..., HIGH].max(axis=0).tolist()
        return list(zip(lows, highs, strict=True))

    def cost_ranges(self, allowed: Mask) -> CostRanges:
        totals = np.tile([INFINITY, -INFINITY], (len(self._bases), 1))
        values = np.tile([INFINITY, -INFINITY], (len(self._bases), len(allowed), 1))
        known: dict[object, CostRanges] = {}
        for share in self._shares(allowed, {}):
            # Cases that differ only in free variables have the same sums.
            if (key := (share.case.picks, share.engine)) not in known:
                known[key] = share.engine.cost_ranges(self._within(allowed, share.case.picks))
            sums = known[key]
            is_valid = sums.valid & share.allowed
            for cost in range(len(totals)):
                _widen(totals[cost], share.totals(cost, sums.totals[cost]), True)
                _widen(values[cost], share.totals(cost, sums.values[cost]), is_valid)
        return CostRanges(totals, values, self.graph(allowed).leaves[: len(allowed)])

    def frontier(self, allowed: Mask, costs: tuple[int, int], stop: Stop) -> Amounts:
        parts = []
        known: dict[object, Amounts] = {}
        for share in self._shares(allowed, {}):
            if (key := (share.case.picks, share.engine)) not in known:
                known[key] = share.engine.frontier(
                    self._within(allowed, share.case.picks), costs, stop
                )
            parts.append(np.column_stack(list(map(share.totals, costs, known[key].T))))
        points = np.concatenate(parts)
        points = points[np.lexsort(points.T[::-1])]
        best_before = np.minimum.accumulate(np.append(INFINITY, points[:-1, 1]))
        undominated: Amounts = points[points[:, 1] < best_before]
        return undominated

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
        def worth(found: Found) -> int:
            return (
                found.totals[objective]
                if isinstance(objective, int)
                else self._sum(objective, found)
            )

        if not bounds and not isinstance(objective, int):
            return self._derived(
                self._plain.best(allowed, {}, objective, k, stop, maximize, max_steps)
            )
        products = [
            share.found(found)
            for share in self._shares(allowed, bounds)
            for found in share.engine.best(
                share.allowed, share.bounds, objective, k, stop, maximize, max_steps
            )
        ]
        return sorted(products, key=worth, reverse=maximize)[:k]

    def nearest_within(
        self, allowed: Mask, bounds: CostBounds, preferred: Mask, stop: Stop
    ) -> Found | None:
        products = [
            share.found(found)
            for share in self._shares(allowed, bounds)
            if (found := share.engine.nearest_within(share.allowed, share.bounds, preferred, stop))
        ]
        return min(products, key=lambda f: (-self._sum(preferred, f), f.totals[:1]), default=None)

    def sample(
        self, allowed: Mask, bounds: CostBounds, n: int, generator: random.Random, stop: Stop
    ) -> list[Found]:
        """A case is tried as often as makes every product's chance in one trial the same."""
        if not bounds:
            return self._derived(self._plain.sample(allowed, {}, n, generator, stop))
        shares, work = list(self._fitting(allowed, bounds, stop)), self._work(stop)
        trials: list[Trials] = [
            s.engine.trials(s.allowed, s.bounds, generator, work) for s in shares
        ]
        rarest = max(trial.log_rarity for trial in trials)
        marks = list(itertools.accumulate(math.exp(t.log_rarity - rarest) for t in trials))
        products: list[Found] = []
        while len(products) < n:
            (at,) = generator.choices(range(len(shares)), cum_weights=marks)
            if leaves := next(trials[at].outcomes):
                products.append(shares[at].found(shares[at].engine.found_at(leaves)))
        return products

    def _sum(self, per_value: Amounts | Mask, found: Found) -> int:
        return int(per_value[self._offsets[:-1] + found.positions].sum())

    def _derived(self, products: list[Found]) -> list[Found]:
        """Products with the diagram's own totals, now with the derived ones."""

        def derived(found: Found) -> Found:
            case = next(case for case in self.diagram.cases if case.holds(found.positions))
            totals = case.totals(found.totals)
            return Found(found.positions, tuple(totals[cost] for cost in self._shown))

        return list(map(derived, products))


def _one_side(bounds: CostBounds) -> tuple[int, int, int] | None:
    """For a single bound: its cost, the end of a range that must meet it, and its amount."""
    sides = [
        (cost, end, limit)
        for cost, (low, high) in bounds.items()
        for end, limit in ((LOW, high), (HIGH, low))
        if limit is not None
    ]
    return sides[0] if len(sides) == 1 else None


def _overlaps(span: tuple[int, int], low: int | None, high: int | None) -> bool:
    return max(span[LOW], -INFINITY if low is None else low) <= min(
        span[HIGH], INFINITY if high is None else high
    )


def _widen(ranges: Amounts, others: Amounts, where: Mask | bool) -> None:
    np.minimum(ranges[..., LOW], others[..., LOW], out=ranges[..., LOW], where=where)
    np.maximum(ranges[..., HIGH], others[..., HIGH], out=ranges[..., HIGH], where=where)
