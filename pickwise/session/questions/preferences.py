"""The values that a completed product should have, as far as the rules allow."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pickwise.model import ConditionalDefault, Model
from pickwise.model.components import places

Mask = NDArray[np.bool_]


class Preferences:
    """`mask` marks each default. A component without one is preferred with few instances."""

    def __init__(self, outline: Model) -> None:
        self._outline = outline
        self.mask: Mask = np.zeros(outline.offsets[-1], np.bool_)
        self._open: dict[int, list[ConditionalDefault]] = {}
        self._reads: dict[int, set[int]] = {}
        for default in outline.defaults:
            self._open.setdefault(default.variable, []).append(default)
            self._reads.setdefault(default.variable, set()).update(default.scope)
        self._counts = {component.count for component in places(outline.components)}
        for index in range(len(outline.variables)):
            if index not in self._open:
                self._prefer(index, None)

    @property
    def are_open(self) -> bool:
        """Whether defaults with conditions are still left out of the mask."""
        return bool(self._open)

    def settle_next(self, product: Sequence[int], allowed: Mask) -> bool:
        """Add the defaults that wait for no other, and say whether the product misses any.

        What their conditions read is fixed in `allowed`, so that they go on holding.
        """
        variables, offsets = self._outline.variables, self._outline.offsets
        ready = [v for v in self._open if self._open.keys().isdisjoint(self._reads[v] - {v})]
        is_missed = False
        for index in ready or [next(iter(self._open))]:
            for read in self._reads[index] - {index}:
                allowed[offsets[read] : offsets[read + 1]] = False
                allowed[offsets[read] + product[read]] = True
            positions = (d.position_for(variables, product) for d in self._open.pop(index))
            if self._prefer(index, next((at for at in positions if at is not None), None)):
                is_missed |= not self.mask[offsets[index] + product[index]]
        return is_missed

    def _prefer(self, index: int, position: int | None) -> bool:
        variable, start = self._outline.variables[index], self._outline.offsets[index]
        fallbacks = position, variable.default, 0 if index in self._counts else None
        position = next((at for at in fallbacks if at is not None), None)
        if position is None:
            return False
        self.mask[start + position] = True
        # Or else instances would be added for the sake of their defaults.
        self.mask[start + len(variable.values) - 1] |= variable.optional
        return True
