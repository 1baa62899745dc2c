"""Whole numbers in a circuit, as weighted sums, and tests of their size."""

import itertools
from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pickwise.logic.circuit import FALSE, TRUE, Circuit

Selectors = tuple[int, ...]  # nodes of which exactly one holds
Term = tuple[Selectors, tuple[int, ...]]

# A diagram of partial sums propagates fully, but grows with the weights; adders grow with their
# digits. A sum whose diagram would have more edges than this is added up in binary.
LARGEST_DIAGRAM = 20_000
# Listing the values of every range would be quadratic in a large domain; short ones need no ladder.
LONGEST_LISTED_RANGE = 32


@dataclass(frozen=True, slots=True)
class Sum:
    """`constant` plus, for each term, the weight beside the selector that holds.

    The least weight of each term is 0, so `constant` is also a lower bound.
    """

    constant: int
    terms: dict[Selectors, tuple[int, ...]] = field(default_factory=dict)

    @property
    def highest(self) -> int:
        return self.constant + sum(map(max, self.terms.values()))


def sum_of(constant: int, terms: Iterable[tuple[Selectors, Sequence[int]]]) -> Sum:
    merged: dict[Selectors, Sequence[int]] = {}
    for selectors, weights in terms:
        if TRUE in selectors:
            constant += weights[selectors.index(TRUE)]
        elif selectors in merged:
            merged[selectors] = [a + b for a, b in zip(merged[selectors], weights, strict=True)]
        else:
            merged[selectors] = weights
    shifted = {}
    for selectors, weights in merged.items():
        least = min(weights)
        constant += least
        if max(weights) > least:
            shifted[selectors] = tuple(weight - least for weight in weights)
    return Sum(constant, shifted)


def when(node: int, weight: int = 1) -> Term:
    """The term that is `weight` where the node holds, and 0 elsewhere."""
    return ((-node, node), (0, weight)) if node > 0 else ((node, -node), (weight, 0))


def added(operands: Sequence[Sum]) -> Sum:
    terms = (term for operand in operands for term in operand.terms.items())
    return sum_of(sum(operand.constant for operand in operands), terms)


def scaled(operand: Sum, factor: int) -> Sum:
    terms = ((key, [factor * w for w in weights]) for key, weights in operand.terms.items())
    return sum_of(factor * operand.constant, terms)


def from_bits(bits: Sequence[int], constant: int = 0) -> Sum:
    return sum_of(constant, (when(bit, 1 << place) for place, bit in enumerate(bits)))


def to_bits(circuit: Circuit, operand: Sum, width: int | None = None) -> list[int]:
    """The binary digits of the sum less its constant, lowest first, by a network of adders."""
    width = (operand.highest - operand.constant).bit_length() if width is None else width
    columns: defaultdict[int, deque[int]] = defaultdict(deque)
    for selectors, weights in operand.terms.items():
        for place in range(max(weights).bit_length()):
            positions = [at for at, weight in enumerate(weights) if weight >> place & 1]
            columns[place].append(circuit.one_of(selectors, positions))
    for place in range(width):
        column = columns[place]
        while len(column) > 1:
            a, b, c = column.popleft(), column.popleft(), column.popleft() if column else FALSE
            odd = circuit.differ(a, b)
            column.append(circuit.differ(odd, c))
            columns[place + 1].append(circuit.select((-odd, odd), (a, c)))
    return [columns[place][0] if columns[place] else FALSE for place in range(width)]


def within(circuit: Circuit, operand: Sum, low: int | None, high: int | None) -> int:
    """The node that says `low <= operand <= high`."""
    low = 0 if low is None else low - operand.constant
    high = (operand.highest if high is None else high) - operand.constant
    if low > high:
        return FALSE
    terms = sorted(operand.terms.items(), key=lambda term: -max(term[1]))
    return (
        _by_counting(circuit, terms, low, high)
        or _by_diagram(circuit, terms, low, high)
        or _by_adders(circuit, terms, low, high)
    )


def _by_adders(circuit: Circuit, terms: Sequence[Term], low: int, high: int) -> int:
    """Adders propagate poorly, so weights that are too much by themselves are ruled out apart."""
    light = [
        circuit.one_of(selectors, [at for at, weight in enumerate(weights) if weight <= high])
        for selectors, weights in terms
    ]
    capped = {key: tuple(w if w <= high else 0 for w in weights) for key, weights in terms}
    bits = to_bits(circuit, Sum(0, capped))
    not_below = _at_most(circuit, [-bit for bit in bits], (1 << len(bits)) - 1 - low)
    return circuit.all_of((*light, _at_most(circuit, bits, high), not_below))


def _at_most(circuit: Circuit, bits: Sequence[int], limit: int) -> int:
    if limit < 0 or limit >> len(bits):
        return FALSE if limit < 0 else TRUE
    node = TRUE
    for place, bit in enumerate(bits):
        node = (circuit.any_of if limit >> place & 1 else circuit.all_of)((-bit, node))
    return node


def _by_counting(circuit: Circuit, terms: Sequence[Term], low: int, high: int) -> int | None:
    """Where the sum counts nodes and the range is a simple one: clauses and groups."""
    if len(terms) < 2 or any(weights not in ((0, 1), (1, 0)) for _, weights in terms):
        return None
    counted = [selectors[weights.index(1)] for selectors, weights in terms]
    sides = []
    for nodes, most in ((counted, high), ([-node for node in counted], len(counted) - low)):
        if most < 0 or most >= len(nodes):
            sides.append(FALSE if most < 0 else TRUE)
        elif most == 0:
            sides.append(-circuit.any_of(nodes))
        elif most == len(nodes) - 1:
            sides.append(-circuit.all_of(nodes))
        elif most == 1:
            sides.append(circuit.at_most_one(nodes))
        else:
            return None
    return circuit.all_of(sides)


def _by_diagram(circuit: Circuit, terms: Sequence[Term], low: int, high: int) -> int | None:
    """One gate for each partial sum that leaves the outcome open (Eén and Sörensson 2006)."""
    reaches = [*itertools.accumulate((max(w) for _, w in reversed(terms)), initial=0)][::-1]

    def outcome(level: int, partial: int) -> int | None:
        if partial > high or partial + reaches[level] < low:
            return FALSE
        return TRUE if partial >= low and partial + reaches[level] <= high else None

    if not terms:
        return outcome(0, 0)
    layers, edges = [[0]], 0
    for level, (_, weights) in enumerate(terms[:-1]):
        edges += len(layers[-1]) * len(weights)
        if edges > LARGEST_DIAGRAM and level:
            return None
        partials = {partial + weight for partial in layers[-1] for weight in weights}
        layers.append([partial for partial in partials if outcome(level + 1, partial) is None])
    last = _Ranges(circuit, terms[-1])
    below = {partial: last.node(low - partial, high - partial) for partial in layers[-1]}
    for level, (selectors, weights) in reversed(list(enumerate(terms[:-1]))):
        below = {
            partial: circuit.select(
                selectors, [outcome(level + 1, partial + w) or below[partial + w] for w in weights]
            )
            for partial in layers[level]
        }
    return below[0]


class _Ranges:
    """Nodes that say that one term is in a range. Long ranges share a ladder of thresholds."""

    def __init__(self, circuit: Circuit, term: Term) -> None:
        self._circuit = circuit
        self._weights, self._selectors = zip(
            *sorted(zip(term[1], term[0], strict=True)), strict=True
        )
        self._among_first = [FALSE]

    def node(self, low: int, high: int) -> int:
        circuit, ladder = self._circuit, self._among_first
        start, end = bisect_left(self._weights, low), bisect_right(self._weights, high)
        if end - start <= LONGEST_LISTED_RANGE:
            return circuit.one_of(self._selectors, range(start, end))
        for selector in self._selectors[len(ladder) - 1 : -1]:
            ladder.append(circuit.keep(circuit.any_of((ladder[-1], selector))))
        return circuit.all_of((-ladder[start], ladder[end] if end < len(ladder) else TRUE))
