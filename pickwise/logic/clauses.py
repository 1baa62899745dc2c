"""Turns circuits into clauses: by distribution where that stays small, else as Tseitin does."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pickwise.logic.circuit import FALSE, TRUE, Circuit, Gate
from pickwise.model.expressions import flatten

Clause = list[int]

# Distribution saves auxiliary variables, but can multiply clauses without end. It goes deep enough
# for the usual `a && b => c || d && e`. It may write FREE_LITERALS literals, which is nothing for
# one rule, or else multiply their number by GROWTH, about what Tseitin's definitions would.
DISTRIBUTION_DEPTH = 3
FREE_LITERALS = 100
GROWTH = 3
LARGEST_INNER_FORM = 2000  # in literals; a larger one would be copied at each level above it
LARGEST_PAIRWISE_GROUP = 8  # 28 clauses, about as many as a grid needs with its new variables


@dataclass(slots=True)
class ClauseBlock:
    """Demands that every clause holds, and at most one literal of every group."""

    clauses: list[Clause] = field(default_factory=list)
    groups: list[list[int]] = field(default_factory=list)


class ClauseWriter:
    """Writes the clauses that demand or define a circuit's nodes.

    `definitions` fix each auxiliary variable as a function of the circuit's inputs.
    """

    def __init__(self, circuit: Circuit) -> None:
        self.variable_count = circuit.input_count
        self.definitions: list[Clause] = []
        self._circuit = circuit
        self._variables: dict[int, int] = {}
        self._disjunctions: dict[tuple[int, ...], int] = {}
        self._forms: dict[tuple[int, int], list[Clause]] = {}

    def demand(self, node: int) -> ClauseBlock:
        block = ClauseBlock()
        for conjunct in self._conjuncts(node):
            if conjunct in self._circuit.groups:
                block.groups.append([self.literal(n) for n in self._circuit.groups[conjunct]])
                continue
            for nodes in self._clauses_of(conjunct, DISTRIBUTION_DEPTH):
                block.clauses += tidied([self.literal(n) for n in nodes])
        self._forms.clear()
        return block

    def literal(self, node: int) -> int:
        """A literal that is equivalent to the node."""
        gates = self._circuit.gates
        if abs(node) not in gates:
            return node
        if abs(node) not in self._variables:
            for gate in self._undefined_below(abs(node)):
                self._variables[gate] = self._define(gates[gate])
        return self._variables[node] if node > 0 else -self._variables[-node]

    def expand(self, group: Sequence[int]) -> list[Clause]:
        """Clauses for "at most one": by pairs, or by the rows and columns of a grid (Chen 2010)."""
        if len(group) <= LARGEST_PAIRWISE_GROUP:
            return [c for a, b in itertools.combinations(group, 2) for c in tidied([-a, -b])]
        width = math.isqrt(len(group))
        rows = [group[start : start + width] for start in range(0, len(group), width)]
        columns = [group[start::width] for start in range(width)]
        clauses = []
        for lines in (rows, columns):
            clauses += self.expand([self.define_or(line) for line in lines])
        return clauses

    def define_or(self, literals: Sequence[int]) -> int:
        key = tuple(literals)
        if key not in self._disjunctions:
            self._disjunctions[key] = -self._define_and([-literal for literal in literals])
        return self._disjunctions[key]

    def _undefined_below(self, root: int) -> list[int]:
        """Operands are older than their gates, so ascending order defines them first."""
        gates = self._circuit.gates
        found, stack = {root}, [root]
        while stack:
            for node in map(abs, itertools.chain(*gates[stack.pop()])):
                if node in gates and node not in found and node not in self._variables:
                    found.add(node)
                    stack.append(node)
        return sorted(found)

    def _define(self, gate: Gate) -> int:
        operands = [self.literal(node) for node in gate.operands]
        if not gate.selectors:
            return self._define_and(operands)
        self.variable_count += 1
        output = self.variable_count
        for selector, operand in zip(map(self.literal, gate.selectors), operands, strict=True):
            self.definitions += tidied([-selector, -operand, output])
            self.definitions += tidied([-selector, operand, -output])
        # These two follow, but let the output propagate before a selector is known.
        self.definitions += tidied([-output, *operands])
        self.definitions += tidied([output, *(-operand for operand in operands)])
        return output

    def _define_and(self, operands: Sequence[int]) -> int:
        self.variable_count += 1
        output = self.variable_count
        for operand in operands:
            self.definitions += tidied([-output, operand])
        self.definitions += tidied([output, *(-operand for operand in operands)])
        return output

    def _open_gate(self, node: int) -> Gate | None:
        return None if abs(node) in self._circuit.kept else self._circuit.gates.get(abs(node))

    def _conjuncts(self, root: int) -> Iterator[int]:
        return flatten(root, self._conjoined)

    def _conjoined(self, node: int) -> Sequence[int] | None:
        gate = self._open_gate(node)
        if gate is None or node < 0 or gate.selectors or node in self._circuit.groups:
            return None
        return gate.operands

    def _clauses_of(self, node: int, depth: int) -> list[Clause]:
        """Clauses over nodes, for a node that is no conjunction."""
        gate = self._open_gate(node)
        if gate is None or node in self._circuit.groups:
            return [[node]]
        if not gate.selectors:
            return self._distribute([node], depth)
        sign = 1 if node > 0 else -1
        cases = zip(gate.selectors, gate.operands, strict=True)
        return [c for when, then in cases for c in self._distribute([-when, sign * then], depth)]

    def _distribute(self, disjuncts: Sequence[int], depth: int) -> list[Clause]:
        """Multiply out as many of the disjuncts as stays small, the smallest first."""
        terms = [-term for node in disjuncts for term in self._conjuncts(-node)]
        if TRUE in terms:
            return []
        nested = [term for term in terms if depth and self._open_gate(term)]
        forms = {term: self._form_of(term, depth - 1) for term in nested}
        plain = [term for term in terms if term not in forms]
        most = max(FREE_LITERALS, GROWTH * (len(plain) + sum(map(_size, forms.values()))))
        clauses: list[Clause] = [[]]
        for done, term in enumerate(sorted(forms, key=lambda term: len(forms[term]))):
            form, beside = forms[term], len(plain) + len(forms) - done - 1
            size = len(form) * (_size(clauses) + beside * len(clauses)) + len(clauses) * _size(form)
            if size <= most:
                clauses = [left + right for left in clauses for right in form]
            else:
                plain.append(term)
        return [plain + clause for clause in clauses]

    def _form_of(self, node: int, depth: int) -> list[Clause]:
        if (node, depth) not in self._forms:
            form = [
                c for conjunct in self._conjuncts(node) for c in self._clauses_of(conjunct, depth)
            ]
            self._forms[node, depth] = form if _size(form) <= LARGEST_INNER_FORM else [[node]]
        return self._forms[node, depth]


def tidied(literals: Sequence[int]) -> list[Clause]:
    """The clause without constants and repeats, or no clause if it always holds."""
    distinct = dict.fromkeys(literals)
    if TRUE in distinct or any(-literal in distinct for literal in distinct):
        return []
    distinct.pop(FALSE, None)
    return [list(distinct)]


def _size(clauses: list[Clause]) -> int:
    return sum(map(len, clauses))
