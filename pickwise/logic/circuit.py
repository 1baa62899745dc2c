"""Boolean circuits in which equal gates are one gate.

A node is a signed number, and its negation is its negative. The inputs come first and are
SAT variables as they stand. A gate costs no clause until `clauses.py` is asked for it.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

TRUE = 2**31 - 1  # the node, and the literal, that always holds: above any variable in 32 bits
FALSE = -TRUE


class Gate(NamedTuple):
    """The AND of `operands` or, given `selectors`, the operand whose selector holds."""

    operands: tuple[int, ...]
    selectors: tuple[int, ...] = ()


class Circuit:
    """Makes gates, folding constants and reusing any equal gate."""

    def __init__(self, input_count: int) -> None:
        self.input_count = input_count
        self.gates: dict[int, Gate] = {}
        self.groups: dict[int, tuple[int, ...]] = {}  # gates that say "at most one of these"
        self.kept: set[int] = set()  # gates worth a variable of their own
        self._nodes: dict[Gate, int] = {}

    def all_of(self, operands: Iterable[int]) -> int:
        distinct = set(operands) - {TRUE}
        if FALSE in distinct or any(-operand in distinct for operand in distinct):
            return FALSE
        if len(distinct) <= 1:
            return distinct.pop() if distinct else TRUE
        return self._node_for(Gate(tuple(sorted(distinct, key=abs))))

    def any_of(self, operands: Iterable[int]) -> int:
        return -self.all_of([-operand for operand in operands])

    def one_of(self, selectors: Sequence[int], positions: Collection[int]) -> int:
        """Of `selectors` exactly one holds. The node that says it is at one of `positions`."""
        if 2 * len(positions) <= len(selectors):
            return self.any_of([selectors[position] for position in positions])
        others = set(range(len(selectors))).difference(positions)
        return -self.any_of([selectors[position] for position in others])

    def select(self, selectors: Sequence[int], operands: Sequence[int]) -> int:
        """Of `selectors` exactly one holds. The node that equals the operand beside it."""
        positions: dict[int, list[int]] = {}
        for position, operand in enumerate(operands):
            positions.setdefault(operand, []).append(position)
        cases = {operand: self.one_of(selectors, at) for operand, at in positions.items()}
        cases = {operand: selector for operand, selector in cases.items() if selector != FALSE}
        if len(cases) == 1:
            return next(iter(cases))
        if len(cases) == 2 and FALSE in cases:
            return self.all_of((-cases.pop(FALSE), *cases))
        if len(cases) == 2 and TRUE in cases:
            return self.any_of((cases.pop(TRUE), *cases))
        return self._node_for(Gate(tuple(cases), tuple(cases.values())))

    def differ(self, left: int, right: int) -> int:
        return self.select((-left, left), (right, -right))

    def at_most_one(self, operands: Sequence[int]) -> int:
        seen, clashes = FALSE, []
        for operand in operands:
            clashes.append(self.all_of((seen, operand)))
            seen = self.any_of((seen, operand))
        node = -self.any_of(clashes)
        if node in self.gates:
            self.groups[node] = tuple(operands)
        return node

    def keep(self, node: int) -> int:
        self.kept.add(abs(node))
        return node

    def _node_for(self, gate: Gate) -> int:
        node = self._nodes.setdefault(gate, self.input_count + len(self.gates) + 1)
        self.gates[node] = gate
        return node
