"""Removes the constants and copies that are plain to see, without a solver.

In a feature tree these are the root and the mandatory features. Without them it falls into parts,
on each of which the solver's questions are far quicker.
"""

from collections import defaultdict

from pickwise.compiler.problem.cnf import Cnf, no_solution, substitute
from pickwise.logic.encode import FALSE, TRUE


def merge_evident(cnf: Cnf) -> Cnf:
    """Propagate unit clauses, and merge the literals that two clauses say imply each other."""
    holding = _propagated(cnf)
    equals = {abs(literal): TRUE if literal > 0 else FALSE for literal in holding}
    pairs = {(c[0], c[1]) for c in cnf.clauses if len(c) == 2 and abs(c[0]) not in equals}
    twins: dict[int, list[int]] = defaultdict(list)
    for one, other in pairs:
        if (-other, -one) in pairs or (-one, -other) in pairs:
            twins[one].append(-other)
            twins[other].append(-one)
    for first in sorted(literal for literal in twins if literal > 0):
        pending = [] if first in equals else [first]
        while pending:
            for twin in twins[pending.pop()]:
                if abs(twin) != first and abs(twin) not in equals:
                    equals[abs(twin)] = first if twin > 0 else -first
                    pending.append(twin)
    return substitute(cnf, equals) if equals else cnf


def _propagated(cnf: Cnf) -> set[int]:
    """The literals that unit clauses imply."""
    pending = [clause[0] for clause in cnf.clauses if len(clause) == 1]
    shortened: dict[int, list[int]] = defaultdict(list)
    for at, clause in enumerate(cnf.clauses if pending else ()):
        for literal in clause:
            shortened[-literal].append(at)
    left, holding = list(map(len, cnf.clauses)), set()
    while pending:
        literal = pending.pop()
        if -literal in holding:
            raise no_solution()
        if literal not in holding:
            holding.add(literal)
            for at in shortened[literal]:
                left[at] -= 1
                if left[at] == 1:
                    pending += (other for other in cnf.clauses[at] if -other not in holding)
    return holding
