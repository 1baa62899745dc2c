"""Names what many clauses have in common, so that one variable carries it instead of many.

Rules that were multiplied out repeat their parts: "any of these six engines" in three hundred
clauses. A new variable is defined as such a part. It follows from the others, so the solutions
keep their number.
"""

import heapq
from collections import Counter, defaultdict
from dataclasses import replace

from pickwise.compiler.problem.cnf import Cnf
from pickwise.runtime.deadline import Deadline

Literals = frozenset[int]

LEAST_SAVING = 8  # literals; a smaller one loosens the graph less than the new variable tightens it


def factor_shared(cnf: Cnf, deadline: Deadline) -> Cnf:
    """Name the sub-clauses that many clauses share, starting from the commonest literals."""
    clauses = dict.fromkeys(map(frozenset, cnf.clauses))
    containing: defaultdict[int, set[Literals]] = defaultdict(set)
    for clause in clauses:
        for literal in clause:
            containing[literal].add(clause)
    queue = sorted((-len(some), literal) for literal, some in containing.items())
    count, definitions = cnf.variable_count, []
    while queue and not deadline.has_passed:
        _, first = heapq.heappop(queue)
        shared, users = _shared_with(first, containing[first])
        if not users:
            continue
        count += 1
        definitions += [[-count, *sorted(shared)], *([count, -x] for x in sorted(shared))]
        for user in users:
            shorter = user - shared | {count}
            clauses[shorter] = clauses.pop(user)
            for literal in user:
                containing[literal].remove(user)
            for literal in shorter:
                containing[literal].add(shorter)
        for again in (first, count):
            heapq.heappush(queue, (-len(containing[again]), again))
    named = range(cnf.variable_count + 1, count + 1)
    meanings = cnf.meanings | {sign * variable: () for variable in named for sign in (1, -1)}
    factored = [*map(sorted, clauses), *definitions]
    return replace(cnf, variable_count=count, clauses=factored, meanings=meanings)


def _shared_with(first: int, clauses: set[Literals]) -> tuple[Literals, list[Literals]]:
    """Grow a sub-clause by the literal that most of its users have. Stop where it saves most."""
    shared, users = frozenset([first]), [clause for clause in clauses if len(clause) > 2]
    best: tuple[Literals, list[Literals]] = shared, []
    most = LEAST_SAVING
    while len(users) > 1:
        counts = Counter(literal for user in users for literal in user - shared)
        added = max(counts, key=lambda literal: (counts[literal], literal))
        shared |= {added}
        users = [user for user in users if added in user and len(user) > len(shared)]
        if (saving := (len(shared) - 1) * (len(users) - 1) - 1) > most:
            best, most = (shared, users), saving
    return best
