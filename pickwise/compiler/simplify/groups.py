"""Recovers at-most-one groups from pairwise exclusions."""

from collections import defaultdict
from dataclasses import replace

from pickwise.compiler.problem.cnf import Cnf


def recover_groups(cnf: Cnf) -> Cnf:
    """Replace two-literal clauses by groups: cliques of three or more, found greedily."""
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
