"""An incremental SAT solver over a model's encoding, that keeps to a deadline."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from pickwise.logic.encode import TRUE, Clause, ClauseEncoding
from pickwise.logic.solvers import Cadical
from pickwise.runtime.deadline import Deadline

# CaDiCaL cannot be interrupted, so it runs in slices of this many conflicts: short enough to
# notice a deadline, and long enough that resuming costs little.
SLICE = 2000

Assignment = NDArray[np.bool_]  # the truth of each SAT variable; entry 0 is unused


class Solver:
    """A SAT solver that starts with an encoding's domains and definitions, but not its rules."""

    def __init__(self, encoding: ClauseEncoding) -> None:
        self.encoding = encoding
        self._sat = Cadical()
        self._defined = 0
        self._true = encoding.reserve(1)
        self.value_literals = np.array([self.plain(v) for v in encoding.value_literals], np.int32)
        self._demands: list[Clause] = []
        self.add([[self._true], *encoding.expanded(encoding.domains)])

    @classmethod
    def with_rules(cls, encoding: ClauseEncoding) -> "Solver":
        solver = cls(encoding)
        for block in encoding.rules.values():
            solver.add(encoding.expanded(block))
        return solver

    @property
    def clauses(self) -> list[Clause]:
        return self._demands + self.encoding.definitions

    def add(self, clauses: Sequence[Clause]) -> None:
        self._demands += clauses
        self._load(clauses)

    def plain(self, literal: int) -> int:
        """An encoding's literal, with a real variable in place of a constant."""
        return literal // TRUE * self._true if abs(literal) == TRUE else literal

    def restricted_to(self, allowed: NDArray[np.bool_]) -> list[int]:
        return list(map(int, -self.value_literals[~allowed]))

    def prefer(self, literals: Iterable[int]) -> None:
        """Try these first from now on. Of a literal and its negation, the later one counts."""
        self._sat.set_phases(list(literals))

    def solve(self, assumptions: Sequence[int], deadline: Deadline) -> bool:
        self._load(self.encoding.definitions[self._defined :])
        self._defined = len(self.encoding.definitions)
        while True:
            deadline.check()
            self._sat.conf_budget(SLICE)
            outcome: bool | None = self._sat.solve_limited(assumptions)
            if outcome is not None:
                return outcome

    def assignment(self) -> Assignment:
        """After a success: the solution."""
        literals = self._sat.get_model()
        truth = np.zeros(self.encoding.variable_count + 1, np.bool_)
        truth[1 : len(literals) + 1] = np.fromiter(literals, np.int32, len(literals)) > 0
        return truth

    def core(self) -> list[int]:
        """After a failure: assumptions that cannot hold together."""
        return self._sat.get_core() or []

    def _load(self, clauses: Iterable[Clause]) -> None:
        for clause in clauses:
            self._sat.add_clause(clause or [-self._true])


def truth_of(literals: NDArray[np.int32], assignment: Assignment) -> NDArray[np.bool_]:
    truth: NDArray[np.bool_] = assignment[np.abs(literals)] == (literals > 0)
    return truth
