"""Turns a CNF back into a part, with each at-most-one group as one multi-valued variable."""

from collections.abc import Iterable

from pickwise.compiler.problem.cnf import Cnf
from pickwise.compiler.problem.parts import Meaning, Part
from pickwise.model import Expr, Model, Rule, Variable
from pickwise.model import expressions as ex

# The meanings of a merged group are quadratic in its size.
LARGEST_MERGED_GROUP = 1024


def disjoint_groups(cnf: Cnf) -> list[list[int]]:
    """Groups that hold each variable once: the largest ones, then the rest one by one."""
    taken: set[int] = set()
    chosen = []
    for group in sorted(cnf.groups, key=len, reverse=True):
        members = [literal for literal in group if abs(literal) not in taken]
        if 2 < len(members) <= LARGEST_MERGED_GROUP:
            chosen.append(members)
            taken.update(map(abs, members))
    chosen += [[v] for v in range(1, cnf.variable_count + 1) if v not in taken]
    return sorted(chosen, key=lambda members: min(map(abs, members)))


def to_part(cnf: Cnf) -> Part:
    """The CNF over multi-valued variables, which suit a BDD better than their Booleans.

    A group's values are "none", unless a clause forbids it, and then each of its members.
    """
    demanded = set(map(frozenset, cnf.clauses))
    variables: list[Variable] = []
    meanings: list[Meaning] = []
    atoms: dict[int, Expr] = {}
    for index, members in enumerate(disjoint_groups(cnf)):
        choices: list[int | None] = (
            [*members] if frozenset(members) in demanded else [None, *members]
        )
        variables.append(Variable(str(index), tuple(map(str, choices)), "enumeration"))
        for position, chosen in enumerate(choices):
            holding = (member if member == chosen else -member for member in members)
            meanings.append(tuple(leaf for x in holding for leaf in cnf.meanings[x]))
            if chosen is not None:
                atoms[chosen] = ex.is_in(index, [position])
                atoms[-chosen] = ex.negation(atoms[chosen])

    def variable_of(literal: int) -> int:
        return (atoms[literal].args or [atoms[literal]])[0].number

    def is_built_in(group: Iterable[int]) -> bool:
        return len(set(map(variable_of, group))) == 1 and not any(atoms[x].args for x in group)

    conditions = [ex.any_of(map(atoms.__getitem__, clause)) for clause in cnf.clauses]
    for group in cnf.groups:
        if not is_built_in(group):
            conditions.append(ex.at_most(1, map(atoms.__getitem__, group)))
    return Part(Model(tuple(variables), tuple(map(Rule, conditions))), meanings)
