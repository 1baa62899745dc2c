"""Shortens clauses, and drops those that others imply. Both loosen the constraint graph."""

from collections import Counter
from dataclasses import replace

from pysat.solvers import Minicard

from pickwise.compiler.problem.cnf import Cnf
from pickwise.logic.clauses import Clause
from pickwise.runtime.deadline import Deadline

CONFLICTS_PER_QUESTION = 200
LONGEST_STRENGTHENED = 300


def strengthen(formula: Cnf, deadline: Deadline) -> Cnf:
    """Drop each literal without which the formula still implies the clause."""
    occurrences = Counter(abs(literal) for clause in formula.clauses for literal in clause)
    shortened = []
    with formula.solver() as solver:
        for clause in formula.clauses:
            if 2 < len(clause) <= LONGEST_STRENGTHENED and not deadline.has_passed:
                for literal in sorted(clause, key=lambda literal: occurrences[abs(literal)]):
                    rest = [other for other in clause if other != literal]
                    if _implies(solver, rest):
                        clause = rest
            shortened.append(tuple(clause))
    return replace(formula, clauses=list(map(list, dict.fromkeys(shortened))))


def drop_redundant(formula: Cnf, deadline: Deadline) -> Cnf:
    """Keep a clause only if those kept before it do not imply it; short ones come first."""
    clauses = sorted(formula.clauses, key=len)
    for _ in range(2):
        kept = []
        with formula.solver(()) as solver:
            for clause in clauses:
                if deadline.has_passed or not _implies(solver, clause):
                    solver.add_clause(clause)
                    kept.append(clause)
        # The other way round, a clause meets those of its length that came after it.
        kept.reverse()
        clauses = sorted(kept, key=len)
    return replace(formula, clauses=clauses)


def _implies(solver: Minicard, clause: Clause) -> bool:
    solver.conf_budget(CONFLICTS_PER_QUESTION)
    return solver.solve_limited([-literal for literal in clause]) is False
