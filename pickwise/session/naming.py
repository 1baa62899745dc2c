"""Turns arrays over the flat row of values into the dicts of names that users get.

On wide models this costs more than the kernels do, so it avoids Python loops where it can.
"""

import gc
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from itertools import chain, compress, islice, repeat
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pickwise.model import Cost, Model, Variable
from pickwise.model.variables import NONE

T = TypeVar("T")

MAX_EXACT_DECIMALS = 15  # a double holds no more digits
MOST_LISTED = 64  # a numeric variable with more values is *wide*
FEW_VALUES = 4  # all 16 subsets of so many are listed ahead
MANY_VARIABLES = 150  # with fewer such variables, looking subsets up costs more than it saves


class Naming:
    """The names of one model's variables and values, laid out for quick lookup."""

    def __init__(self, outline: Model) -> None:
        variables, offsets = outline.variables, outline.offsets.tolist()
        self._names = [variable.name for variable in variables]
        self._values = np.fromiter(chain(*(v.values for v in variables)), object, offsets[-1])
        self._blank: dict[str, Any] = dict.fromkeys(self._names)
        self._starts, sizes = np.array(offsets[:-1], np.intp), np.diff(offsets)
        self._owners = np.arange(len(variables)).repeat(sizes)
        self._outline = outline
        self._has_many_small = np.count_nonzero(sizes <= FEW_VALUES) > MANY_VARIABLES
        self.listed_count: int = offsets[-1]  # how many values an answer may name

    def domains(self, mask: NDArray[np.bool_]) -> dict[str, list[Any]]:
        """Each variable's values within the mask. The caller may change the lists."""
        # Thousands of new lists would set off the cycle collector, which doubles the time.
        if not gc.isenabled():
            return self._domains(mask)
        try:
            gc.disable()
            return self._domains(mask)
        finally:
            gc.enable()

    def _domains(self, mask: NDArray[np.bool_]) -> dict[str, list[str]]:
        domains = self._blank.copy()  # quicker than growing a new dict
        if self._has_many_small:
            subsets = self._subsets
            domains.update(zip(self._names, subsets.within(mask), strict=True))
            if np.count_nonzero(mask & subsets.others):
                domains.update(Naming.domains_of(self, mask, subsets.others))
            return domains
        values, start = self._values[mask].tolist(), 0
        for name, size in zip(self._names, self._sizes(mask).tolist(), strict=True):
            domains[name] = values[start : (start := start + size)]
        return domains

    @cached_property
    def _subsets(self) -> "_Subsets":
        return _Subsets(self._outline)

    def domains_of(
        self, mask: NDArray[np.bool_], marked: NDArray[np.bool_]
    ) -> dict[str, list[Any]]:
        """The values within the mask, for only the variables that have a marked value."""
        variables = np.logical_or.reduceat(marked, self._starts)
        mask = mask & variables[self._owners]
        return self._grouped(variables, mask, self._values[mask].tolist(), list)

    def by_value(self, mask: NDArray[np.bool_], items: Iterable[T]) -> dict[str, dict[str, T]]:
        """`{variable: {value: item}}`, given an item for each value within the mask."""
        pairs = zip(self._values[mask].tolist(), items, strict=True)
        return self._grouped(np.logical_or.reduceat(mask, self._starts), mask, pairs, dict)

    def totals_of(
        self,
        cost: Cost,
        totals: NDArray[np.int64],
        mask: NDArray[np.bool_],
        marked: NDArray[np.bool_],
    ) -> dict[str, dict[str, Any]]:
        """The totals of the values within the mask, for the variables that have a marked value."""
        mask = mask & np.logical_or.reduceat(marked, self._starts).take(self._owners)
        return self.by_value(mask, numbers(cost, totals.compress(mask, axis=0)))

    def _grouped(
        self,
        variables: NDArray[np.bool_],
        mask: NDArray[np.bool_],
        items: Iterable[Any],
        collect: Callable[[Iterable[Any]], T],
    ) -> dict[str, T]:
        """Deal the items out to the variables: each gets one for each value within the mask."""
        sizes = self._sizes(mask)[variables].tolist()
        groups = map(collect, map(islice, repeat(iter(items)), sizes))
        return dict(zip(compress(self._names, variables.tobytes()), groups, strict=True))

    def _sizes(self, mask: NDArray[np.bool_]) -> NDArray[np.intp]:
        return np.add.reduceat(mask, self._starts, dtype=np.intp)


class RunNaming(Naming):
    """Gives the domains of wide variables as runs, and leaves their totals out."""

    def __init__(self, outline: Model) -> None:
        super().__init__(outline)
        self._wide = [
            (variable, slice(start, start + len(variable.values)))
            for variable, start in zip(outline.variables, self._starts.tolist(), strict=True)
            if is_wide(variable)
        ]
        self._is_listed = ~np.array(list(map(is_wide, outline.variables)))[self._owners]
        self.listed_count = int(self._is_listed.sum())

    def domains(self, mask: NDArray[np.bool_]) -> dict[str, list[Any]]:
        return self.domains_of(mask, np.ones_like(mask))

    def domains_of(
        self, mask: NDArray[np.bool_], marked: NDArray[np.bool_]
    ) -> dict[str, list[Any]]:
        domains = super().domains_of(mask & self._is_listed, marked)
        for variable, own in self._wide:
            if variable.name in domains:
                domains[variable.name] = runs_of(variable, mask[own])
        return domains

    def totals_of(
        self,
        cost: Cost,
        totals: NDArray[np.int64],
        mask: NDArray[np.bool_],
        marked: NDArray[np.bool_],
    ) -> dict[str, dict[str, Any]]:
        return super().totals_of(cost, totals, mask, marked & self._is_listed)


def is_wide(variable: Variable) -> bool:
    return variable.is_numeric and len(variable.answers) > MOST_LISTED


def runs_of(variable: Variable, mask: NDArray[np.bool_]) -> list[list[str]]:
    """`[[first, last], ...]`, given a mask over a numeric variable's own values."""
    values = variable.values
    runs = [[values[first], values[last]] for first, last in variable.scale.runs(mask).tolist()]
    return [*runs, [NONE, NONE]] if variable.optional and mask[-1] else runs


class _Subsets:
    """The domains of variables with few values, where copying a listed subset beats slicing.

    Each of the `others` gets an empty list.
    """

    def __init__(self, outline: Model) -> None:
        firsts: dict[tuple[str, ...], int] = {(): 0}
        subsets: list[list[str]] = [[]]
        few = [v.values if len(v.values) <= FEW_VALUES else () for v in outline.variables]
        for values in few:
            if firsts.setdefault(values, len(subsets)) == len(subsets):
                codes = range(2 ** len(values))
                subsets += ([v for at, v in enumerate(values) if code >> at & 1] for code in codes)
        self._firsts = np.array([firsts[values] for values in few], np.intp)
        self._subsets = np.fromiter(subsets, object, len(subsets))
        sizes, self._starts = np.diff(outline.offsets), outline.offsets[:-1].astype(np.intp)
        positions = np.arange(sizes.sum()) - self._starts.repeat(sizes)
        is_few = (sizes <= FEW_VALUES).repeat(sizes)
        self._bits = (is_few << np.minimum(positions, FEW_VALUES)).astype(np.uint8)
        self._are_pairs = bool((sizes == 2).all())
        self.others = ~is_few

    def within(self, mask: NDArray[np.bool_]) -> Iterable[list[str]]:
        bits = self._bits * mask
        codes = (
            bits[::2] + bits[1::2]
            if self._are_pairs
            else np.bitwise_or.reduceat(bits, self._starts)
        )
        return map(list.copy, self._subsets.take(self._firsts + codes).tolist())


def numbers(cost: Cost, amounts: NDArray[np.int64]) -> list[Any]:
    """`Cost.to_number` for a whole array, as nested lists."""
    if not cost.decimals:
        return list(amounts.tolist())
    if cost.decimals > MAX_EXACT_DECIMALS:
        return list(np.frompyfunc(cost.to_number, 1, 1)(amounts.astype(object)).tolist())
    whole, fraction = np.divmod(amounts, 10**cost.decimals)
    shown = whole.astype(object)
    shown[fraction != 0] = amounts[fraction != 0] / 10**cost.decimals
    return list(shown.tolist())


def numeral(count: int) -> str:
    """A count in decimal digits, even past the 4,300 that `str` allows."""
    return format(Decimal(count), "f")


def frontier_data(
    outline: Model, costs: tuple[int, int], points: NDArray[np.int64]
) -> dict[str, Any]:
    axes = [outline.costs[index] for index in costs]
    columns = map(numbers, axes, points.T)
    return {
        "costs": [cost.name for cost in axes],
        "points": list(map(list, zip(*columns, strict=True))),
    }
