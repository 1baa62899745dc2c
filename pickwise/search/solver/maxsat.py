"""Least total penalty by core-guided search: OLL (Morgado, Dodaro and Marques-Silva 2014).

Each set of penalties that cannot all be avoided raises a lower bound, and is replaced by a
penalty for paying more than one of them. Heavy penalties are taken first.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pickwise.logic.solvers import Totalizer
from pickwise.runtime.deadline import Deadline
from pickwise.search.solver.solver import Solver

Core = tuple[tuple[int, ...], frozenset[int]]  # penalties, one of which these assumptions force


class Counters:
    """Literals that hold where more than so many of some literals do, added to one solver."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.meanings: dict[int, tuple[tuple[int, ...], int]] = {}
        self._trees: dict[tuple[int, ...], Any] = {}

    def more_than(self, literals: tuple[int, ...], count: int) -> int:
        top = self.solver.encoding.variable_count
        tree = self._trees.get(literals)
        if tree is None:
            tree = self._trees[literals] = Totalizer(literals, count, top)
        elif count > tree.ubound:
            tree.increase(count, top)
        self.solver.encoding.reserve(max(tree.top_id - top, 0))
        self.solver.add(tree.cnf.clauses)
        tree.cnf.clauses = []
        literal: int = tree.rhs[count]
        self.meanings[literal] = (literals, count)
        return literal


class Descent:
    """One search for the least total of `penalties`, which map literals to what they cost.

    No solution under the assumptions costs less than `bound`, and those in `used` suffice to
    show it. `cores` is read and extended, so that it saves later descents the same work.
    """

    def __init__(
        self,
        counters: Counters,
        penalties: Mapping[int, int],
        assumptions: Sequence[int],
        cores: list[Core] | None = None,
    ) -> None:
        self.bound: float = 0
        self.used: set[int] = set()
        self._counters = counters
        self._assumptions = list(assumptions)
        self._assumed = frozenset(assumptions)
        self._weights = Counter({p: w for p, w in penalties.items() if -p not in self._assumed})
        self._deferred: Counter[tuple[tuple[int, ...], int]] = Counter()
        self._cores = [] if cores is None else cores

    def steps(self, deadline: Deadline) -> Iterator[bool]:
        """Yield True when the solver holds a solution, and False when the bound has risen.

        In the end the last solution costs `bound`, or there is none and `bound` is infinite.
        """
        solver = self._counters.solver
        level = max(self._weights.values(), default=0)
        yield from self._recall()
        while self.bound < math.inf:
            avoided = [-penalty for penalty, weight in self._weights.items() if weight >= level]
            if not solver.solve(self._assumptions + avoided, deadline):
                self._cores.append(self._core(deadline))
                self._pay(self._cores[-1])
                yield False
                continue
            yield True
            lighter = [weight for weight in self._weights.values() if weight < level]
            if lighter:
                level = max(lighter) // 2
            elif not self._deferred:
                return
            else:
                self._count_deferred()
                yield from self._recall()
                level = max(self._weights.values(), default=0) // 2

    def _core(self, deadline: Deadline) -> Core:
        solver = self._counters.solver
        core = solver.core()
        if len(core) > 2:  # in the opposite order, fewer are often enough
            solver.solve(core[::-1], deadline)
            core = solver.core()
        penalties = sorted(-literal for literal in core if literal not in self._assumed)
        return tuple(penalties), self._assumed.intersection(core)

    def _recall(self) -> Iterator[bool]:
        for core in self._cores:
            if core[1] <= self._assumed and all(penalty in self._weights for penalty in core[0]):
                self._pay(core)
                yield False

    def _pay(self, core: Core) -> None:
        penalties, assumptions = core
        self.used |= assumptions
        if not penalties:
            self.bound, self.used = math.inf, set(assumptions)
            return
        least = min(self._weights[penalty] for penalty in penalties)
        self.bound += least
        self._deferred[penalties, 1] += least
        for penalty in penalties:
            self._weights[penalty] -= least
            if not self._weights[penalty]:
                del self._weights[penalty]
            if penalty in self._counters.meanings:
                literals, count = self._counters.meanings[penalty]
                self._deferred[literals, count + 1] += least

    def _count_deferred(self) -> None:
        for (literals, count), weight in self._deferred.items():
            if count < len(literals):
                self._weights[self._counters.more_than(literals, count)] += weight
        self._deferred.clear()
