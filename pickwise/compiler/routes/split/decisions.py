"""What a residual is split on: a variable, or whether a clause holds by its first literals.

A long clause can be all that ties two subtrees together, and splitting on its variables would then
multiply their states. *Cutting* it between them adds those instead: either its first part holds
and the rest is free of it, or its first part fails and the rest must hold.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pickwise.compiler.routes.split.bits import SHIFT, bit_count, bit_of, lowest_bit
from pickwise.compiler.routes.split.links import Links, toggle
from pickwise.compiler.routes.split.propagate import FAILS, HOLDS, OPEN, Constraints, Ints
from pickwise.compiler.routes.split.residuals import Residuals
from pickwise.runtime.kernel import inner_kernel

NO_CLAUSE = -1

DECISION_FIELDS = (
    "branch",  # 0 for false, then 1 for true
    "variable",
    "clause",  # if this is cut, in place of a split on the variable
    "cut",  # where the clause's first part ends
    "end",  # where the clause ended before
)
Decision = Any  # a record with those fields


class Guide(NamedTuple):
    """An elimination tree, over variables that are numbered depth first."""

    ranks: Ints  # the lowest is split on first
    subtree_ends: Ints  # the first variable that is not below each

    @classmethod
    def of(cls, ranks: ArrayLike, subtree_ends: ArrayLike | None = None) -> "Guide":
        """Without subtrees, no clause is cut."""
        ranks = np.asarray(ranks, np.int32)
        ends = np.full(len(ranks), len(ranks)) if subtree_ends is None else subtree_ends
        return cls(ranks, np.asarray(ends, np.int32))


@inner_kernel
def choose_variable(
    links: Links, residuals: Residuals, word_count: int, guide: Guide
) -> tuple[int, int]:
    """Of `members`, the variable of lowest rank and then of most links.

    Also returns where the last of their subtrees starts, or 0 if they lie in one.
    """
    members = residuals.members
    hub = subtree_end = last_root = 0
    rank, most = np.iinfo(np.int32).max, 0
    for at in range(word_count):
        word = np.int64(residuals.listed[at])
        variables = members[word] if word << SHIFT < links.first_constraint else 0
        while variables:
            variable = (word << SHIFT) + lowest_bit(variables)
            variables &= variables - 1
            if variable >= subtree_end:
                last_root, subtree_end = variable if most else 0, guide.subtree_ends[variable]
            if guide.ranks[variable] <= rank:
                count = 0
                for entry in range(links.row_starts[variable], links.row_starts[variable + 1]):
                    count += bit_count(links.masks[entry] & members[links.words[entry]])
                if guide.ranks[variable] < rank or count > most:
                    hub, rank, most = variable, guide.ranks[variable], count
    return hub, last_root


@inner_kernel
def choose_clause(
    constraints: Constraints,
    links: Links,
    residuals: Residuals,
    word_count: int,
    border: int,
    decision: Decision,
) -> None:
    """Decide to cut a clause of `members` that has variables on both sides of `border`, if any."""
    members, literals = residuals.members, constraints.literals
    for at in range(word_count):
        word = np.int64(residuals.listed[at])
        clauses = members[word] if word << SHIFT >= links.first_constraint else 0
        while clauses:
            clause, cut = (word << SHIFT) + lowest_bit(clauses) - links.first_constraint, 0
            clauses &= clauses - 1
            end = constraints.ends[clause]
            if clause < constraints.group_count or literals[end - 1] < 2 * border:
                continue
            for place in range(constraints.starts[clause], end):
                variable = np.int64(literals[place] >> 1)
                if variable >= border and not cut:
                    break
                if members[variable >> SHIFT] & bit_of(variable):
                    if variable >= border:
                        decision.clause, decision.cut, decision.end = clause, cut, end
                        return
                    cut = place + 1


@inner_kernel
def assume(
    constraints: Constraints, states: NDArray[np.int8], trail: Ints, end: int, decision: Decision
) -> int:
    """Put what the decision's branch says on the trail, and return the trail's new end."""
    start = end
    if decision.clause == NO_CLAUSE:
        trail[end] = 2 * decision.variable + decision.branch
        end += 1
    else:
        for place in range(constraints.starts[decision.clause], decision.cut):
            if states[constraints.literals[place]] == OPEN:
                trail[end] = constraints.literals[place] ^ 1 ^ decision.branch
                end += 1
        if decision.branch and end > start + 1:  # any of several may hold
            return start
    for at in range(start, end):
        states[trail[at]], states[trail[at] ^ 1] = HOLDS, FAILS
    return end


@inner_kernel
def toggle_cut(
    constraints: Constraints, links: Links, residuals: Residuals, decision: Decision
) -> None:
    """Leave the decision's clause only its first part, or give it the rest back."""
    clause, member = decision.clause, links.first_constraint + decision.clause
    is_whole = constraints.ends[clause] == decision.end
    constraints.ends[clause] = decision.cut if is_whole else decision.end
    if decision.end == constraints.starts[clause + 1]:
        residuals.cut[member >> SHIFT] ^= bit_of(member)
    for place in range(decision.cut, decision.end):
        variable = np.int64(constraints.literals[place] >> 1)
        toggle(links, member, variable)
        toggle(links, variable, member)
