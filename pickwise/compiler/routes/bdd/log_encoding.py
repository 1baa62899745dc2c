"""Finite-domain variables as blocks of BDD bits (Hadzic, Jensen and Andersen 2007)."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from pickwise.compiler.problem.parts import bits_for
from pickwise.compiler.routes.bdd.backends import Backend, Function

T = TypeVar("T")


def balanced(combine: Callable[[T, T], T], items: Iterable[T], empty: T) -> T:
    """Combine neighbours pairwise, round after round, which keeps the operands small."""
    layer = list(items) or [empty]
    while len(layer) > 1:
        pairs = map(combine, layer[::2], layer[1::2])
        layer = [*pairs, *layer[len(layer) // 2 * 2 :]]
    return layer[0]


class LogEncoding:
    """Gives each variable its bits. A value's code is its position, most significant bit first.

    A surplus code means the same as the code without its top bit. So no domain constraint is
    needed, and a variable that does not matter has no node, whatever its size.
    """

    def __init__(self, backend: Backend, sizes: Sequence[int], order: Sequence[int]) -> None:
        self.backend = backend
        self.sizes = sizes
        self.bits: dict[int, range] = {}
        first = 0
        for variable in order:
            self.bits[variable] = range(first, first + bits_for(sizes[variable]))
            first = self.bits[variable].stop
        self._sets: dict[tuple[int, frozenset[int]], Function] = {}

    def level_of(self, variable: int) -> int:
        """The level of a variable's block as the order stands now; the top is lowest."""
        bits = self.bits[variable]
        return self.backend.level_of(bits[0]) if bits else -1

    def is_in(self, variable: int, positions: frozenset[int]) -> Function:
        """The function that holds where the variable has one of these values."""
        key = variable, positions
        if key not in self._sets:
            self._sets[key] = self.select(variable, dict.fromkeys(positions, self.backend.true))
        return self._sets[key]

    def select(self, variable: int, targets: dict[int, Function]) -> Function:
        """The function that goes on to the target of the variable's value, or else is false."""
        bits, size = self.bits[variable], self.sizes[variable]
        half = 1 << len(bits) >> 1
        aliases = {
            code + half: f for code, f in targets.items() if code < half and code + half >= size
        }
        by_code = targets | aliases
        return self._decide(bits, by_code, sorted(by_code))

    def _decide(self, bits: range, by_code: dict[int, Function], codes: list[int]) -> Function:
        """The decision tree over `bits` for sorted codes that agree in all bits above those."""
        if not codes:
            return self.backend.false
        if not bits:
            return by_code[codes[0]]
        middle = bisect_left(codes, 1, key=lambda code: code >> len(bits) - 1 & 1)
        low = self._decide(bits[1:], by_code, codes[:middle])
        high = self._decide(bits[1:], by_code, codes[middle:])
        return self.backend.ite(self.backend.bit(bits[0]), high, low)
