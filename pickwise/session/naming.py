"""Turns arrays over the flat row of values into the dicts of names that users get.

On wide models this costs more than the kernels do, so it avoids Python loops where it can.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import compress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pickwise.model import Cost, Model

T = TypeVar("T")

SMALL_DOMAIN = 4  # up to this size, every subset of a domain is listed in advance
MAX_EXACT_DECIMALS = 15


class Naming:
    def __init__(self, outline: Model) -> None:
        self._variables = outline.variables
        self._names = [variable.name for variable in outline.variables]
        self._blank: dict[str, Any] = dict.fromkeys(self._names)
        self._starts = outline.offsets[:-1].astype(np.intp)
        offsets = outline.offsets.tolist()
        self._spans = list(map(slice, offsets, offsets[1:]))
        sizes = np.diff(outline.offsets)
        self._large = [
            (self._names[index], self._variables[index].values, self._spans[index])
            for index in np.flatnonzero(sizes > SMALL_DOMAIN).tolist()
        ]
        positions = np.arange(offsets[-1]) - self._starts.repeat(sizes)
        self._bits = np.where((sizes <= SMALL_DOMAIN).repeat(sizes), 1 << positions % 8, 0)
        self._first_subsets, self._subsets = _list_subsets(outline)

    def domains(self, mask: NDArray[np.bool_]) -> dict[str, list[str]]:
        """Each variable's values within the mask. The caller may change the lists."""
        codes = np.add.reduceat(self._bits * mask, self._starts) + self._first_subsets
        domains = self._blank.copy()  # quicker than growing a new dict
        lists = map(list.copy, self._subsets.take(codes).tolist())
        domains.update(zip(self._names, lists, strict=True))
        flags = mask.tobytes()
        for name, values, span in self._large:
            domains[name] = list(compress(values, flags[span]))
        return domains

    def domains_of(self, variables: Iterable[int], mask: NDArray[np.bool_]) -> dict[str, list[str]]:
        flags = mask.tobytes()
        return {
            self._names[i]: list(compress(self._variables[i].values, flags[self._spans[i]]))
            for i in variables
        }

    def by_value(
        self, items: Sequence[T], mask: NDArray[np.bool_], variables: Iterable[int] | None = None
    ) -> dict[str, dict[str, T]]:
        """`{variable: {value: item}}` for the values within the mask."""
        flags, named = mask.tobytes(), {}
        for index in range(len(self._names)) if variables is None else variables:
            span = self._spans[index]
            pairs = zip(self._variables[index].values, items[span], strict=False)
            named[self._names[index]] = dict(compress(pairs, flags[span]))
        return named

    def owners(self, mask: NDArray[np.bool_]) -> list[int]:
        """The variables that have a value within the mask."""
        return list(np.logical_or.reduceat(mask, self._starts).nonzero()[0].tolist())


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
    """`str` refuses integers of more than 4,300 digits."""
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


def _list_subsets(outline: Model) -> tuple[NDArray[np.intp], NDArray[np.object_]]:
    """All subsets of each small domain in one row, and where each variable's begin."""
    subsets: list[list[str]] = [[]]
    firsts: dict[tuple[str, ...], int] = {}
    for values in dict.fromkeys(variable.values for variable in outline.variables):
        if len(values) <= SMALL_DOMAIN:
            firsts[values] = len(subsets)
            for code in range(1 << len(values)):
                subsets.append([value for bit, value in enumerate(values) if code >> bit & 1])
    starts = [firsts.get(variable.values, 0) for variable in outline.variables]
    return np.array(starts, np.intp), np.fromiter(subsets, object, len(subsets))
