"""A numeric variable's values along the number line, so that many can be handled as a few runs."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Ranks = NDArray[np.intp]


class Scale:
    """Values in ascending order, whichever order the model has. A *rank* is a place in it.

    `numbers` are scaled, and `order[rank]` is a value's position. Every number lies a whole number
    of `step`s from the first, though a listed domain may leave some steps out.
    """

    def __init__(self, scaled: Sequence[int]) -> None:
        order = sorted(range(len(scaled)), key=scaled.__getitem__)
        self.order: Ranks = np.array(order, np.intp)
        self.numbers = [scaled[position] for position in order]
        gaps = [high - low for low, high in pairwise(self.numbers)]
        self.step = math.gcd(*gaps) or 1
        self._is_one_step = np.array([gap == self.step for gap in gaps], np.bool_)

    def ranks_between(self, low: int | None, high: int | None) -> slice:
        """The ranks of the numbers from `low` to `high`. A missing end is open."""
        start = 0 if low is None else bisect_left(self.numbers, low)
        return slice(start, len(self.numbers) if high is None else bisect_right(self.numbers, high))

    def ranks_around(self, number: Fraction | int) -> tuple[int, int]:
        """How many numbers are below one, and how many are not above it."""
        return bisect_left(self.numbers, number), bisect_right(self.numbers, number)

    def runs(self, mask: NDArray[np.bool_]) -> Ranks:
        """The first and last position of each run: values of the mask that are one step apart."""
        inside = mask[self.order]
        goes_on = inside[:-1] & inside[1:] & self._is_one_step
        firsts, lasts = inside & ~np.append(False, goes_on), inside & ~np.append(goes_on, False)
        return np.column_stack((self.order[firsts], self.order[lasts]))
