"""Shortens clauses, and drops those that others imply. Both loosen the constraint graph."""

from collections import Counter
from dataclasses import replace

from pickwise.compiler.problem.cnf import Cnf
from pickwise.logic.clauses import Clause
from pickwise.logic.solvers import Minicard
from pickwise.runtime.deadline import Deadline

# There is a question for every literal and each gains little, so hard ones are given up early.
CONFLICTS_PER_QUESTION = 200
LONGEST_STRENGTHENED = 300  # the work on one clause is quadratic in its length


def strengthen(cnf: Cnf, deadline: Deadline) -> Cnf:
    """Drop each literal without which the CNF still implies the clause."""
    occurrences = Counter(abs(literal) for clause in cnf.clauses for literal in clause)
    shortened = []
    with cnf.solver() as solver:
        for clause in cnf.clauses:
            if 2 < len(clause) <= LONGEST_STRENGTHENED and not deadline.has_passed:
                for literal in sorted(clause, key=lambda literal: occurrences[abs(literal)]):
                    rest = [other for other in clause if other != literal]
                    if _implies(solver, rest):
                        clause = rest
            shortened.append(tuple(clause))
    return replace(cnf, clauses=list(map(list, dict.fromkeys(shortened))))


def drop_redundant(cnf: Cnf, deadline: Deadline) -> Cnf:
    """Keep a clause only if those kept before it do not imply it; short ones come first."""
    clauses = sorted(cnf.clauses, key=len)
    for _ in range(2):
        kept = []
        with cnf.solver(()) as solver:
            for clause in clauses:
                if deadline.has_passed or not _implies(solver, clause):
                    solver.add_clause(clause)
                    kept.append(clause)
        # The other way round, a clause meets those of its length that came after it.
        kept.reverse()
        clauses = sorted(kept, key=len)
    return replace(cnf, clauses=clauses)


def _implies(solver: Minicard, clause: Clause) -> bool:
    solver.conf_budget(CONFLICTS_PER_QUESTION)
    return solver.solve_limited([-literal for literal in clause]) is False
