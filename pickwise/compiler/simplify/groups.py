"""Recovers at-most-one groups from pairwise exclusions, and makes them multi-valued variables."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from pickwise.compiler.problem.cnf import Cnf
from pickwise.compiler.problem.parts import Meaning, Part
from pickwise.model import Expr, Model, Rule, Variable
from pickwise.model import expressions as ex

# The meanings of a merged group are quadratic in its size.
LARGEST_MERGED_GROUP = 1024


def recover_groups(cnf: Cnf) -> Cnf:
    """Cover the two-literal clauses with cliques of three or more, greedily."""
    excludes: dict[int, set[int]] = defaultdict(set)
    for clause in cnf.clauses:
        if len(clause) == 2:
            excludes[-clause[0]].add(-clause[1])
            excludes[-clause[1]].add(-clause[0])
    # A clause whose literals all exclude each other is an exactly-one group: the best kind.
    seeds = [clause for clause in cnf.clauses if len(clause) > 2]
    seeds.sort(key=len, reverse=True)
    seeds += [[literal] for literal in sorted(excludes, key=lambda x: -len(excludes[x]))]
    groups = list(cnf.groups)
    for seed in seeds:
        if any(len(excludes[member].intersection(seed)) < len(seed) - 1 for member in seed):
            continue
        clique = seed if len(seed) > 1 else _grow_clique(seed[0], excludes)
        if len(clique) > 2 and len(set(map(abs, clique))) == len(clique):
            groups.append(clique)
            for member in clique:
                excludes[member].difference_update(clique)
    clauses = [c for c in cnf.clauses if len(c) != 2 or -c[1] in excludes[-c[0]]]
    return replace(cnf, clauses=clauses, groups=groups)


def _grow_clique(first: int, excludes: dict[int, set[int]]) -> list[int]:
    clique, candidates = [first], excludes[first]
    for literal in sorted(candidates, key=lambda x: -len(excludes[x] & excludes[first])):
        if literal in candidates:
            clique.append(literal)
            candidates = candidates & excludes[literal]
    return clique


def disjoint_groups(cnf: Cnf) -> list[list[int]]:
    """Covers every variable once: by the largest groups, else as a group of its own."""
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
    """A group's values are "none", unless a clause forbids it, and then each of its members."""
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
