"""Totals that the diagram does not hold, since they follow from those that it does: a tax, say."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pickwise.model import Expr, Op
from pickwise.model.calculating.arrays import Calculator
from pickwise.model.codec.conditions import pack_expressions, unpack_expressions
from pickwise.model.rules import evaluate

MOST_CASES = 256  # a query under bounds runs once for each

Picks = tuple[tuple[int, tuple[int, ...]], ...]  # variables, each with some of its positions
Weights = tuple[tuple[int, ...] | None, ...]


@dataclass(frozen=True, eq=False)
class Derivation:
    """A total as a `function` of a weighted sum of the diagram's totals.

    The function never falls as the sum rises. In it, the sum stands as a `TOTAL`.
    """

    weights: tuple[int, ...]  # one for each cost
    function: Expr

    def total(self, weighted_sum: int) -> int:
        return evaluate(self.function, (), (), lambda _: weighted_sum)

    def totals(self, sums: NDArray[np.int64] | int, least: int, most: int) -> NDArray[np.int64]:
        """The same for an array. A sum beyond `least` or `most` counts as that end."""
        span, within = (least, most), np.clip(np.atleast_1d(sums), least, most)
        calculator = Calculator([self.function], lambda x: span if x.op is Op.TOTAL else None)
        return np.broadcast_to(calculator.at(lambda _: within)[0], within.shape).astype(np.int64)

    def sums_between(
        self, low: int | None, high: int | None, least: int, most: int
    ) -> tuple[int | None, int | None]:
        """Bounds on the total as bounds on a sum that lies from `least` to `most`."""
        sums = range(least, most + 1)
        return (
            None if low is None else least + bisect_left(sums, low, key=self.total),
            None if high is None else least + bisect_right(sums, high, key=self.total) - 1,
        )


@dataclass(frozen=True, eq=False)
class Case:
    """The products with certain values of a few variables, and how their totals are derived.

    The cases of a diagram share no product, and together they hold all. Nothing in the diagram
    depends on a variable of `free_picks`.
    """

    picks: Picks
    free_picks: Picks
    derivations: tuple[Derivation | None, ...]  # for each cost; None if the diagram holds it

    @cached_property
    def weights(self) -> Weights:
        return tuple(d.weights if d else None for d in self.derivations)

    def holds(self, product: Sequence[int]) -> bool:
        return all(product[variable] in some for variable, some in self.picks + self.free_picks)

    def totals(self, own: Sequence[int]) -> tuple[int, ...]:
        """A product's totals, from those that the diagram gives it."""
        return tuple(
            d.total(sum(w * x for w, x in zip(d.weights, own, strict=True))) if d else total
            for d, total in zip(self.derivations, own, strict=True)
        )


def pack_cases(cases: Sequence[Case]) -> list[Any]:
    """As plain data."""
    return [
        [
            case.picks,
            case.free_picks,
            [[d.weights, pack_expressions([d.function])] if d else None for d in case.derivations],
        ]
        for case in cases
    ]


def unpack_cases(records: Sequence[Any]) -> tuple[Case, ...]:
    def picks(pairs: Sequence[Any]) -> Picks:
        return tuple((int(variable), tuple(map(int, some))) for variable, some in pairs)

    def derivation(weights: Sequence[int], function: Any) -> Derivation:
        return Derivation(tuple(map(int, weights)), unpack_expressions(function, ())[0])

    return tuple(
        Case(picks(tied), picks(free), tuple(derivation(*d) if d else None for d in derivations))
        for tied, free, derivations in records
    )
