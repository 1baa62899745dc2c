"""A part as clauses and at-most-one groups over Boolean variables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from pickwise.compiler.problem.parts import Meaning, Part
from pickwise.errors import NoSolutionError
from pickwise.logic.clauses import Clause, tidied
from pickwise.logic.encode import FALSE, TRUE, encode
from pickwise.logic.solvers import Minicard


@dataclass(frozen=True, eq=False)
class Cnf:
    """Clauses and at-most-one groups, with what each literal means in the model.

    Literals are signed variables from 1.
    """

    variable_count: int
    clauses: list[Clause]
    groups: list[list[int]]
    meanings: dict[int, Meaning]
    settled: Meaning = field(default=())  # what the variables that are gone stand for

    def scopes(self) -> list[list[int]]:
        """The variables of each clause and group, numbered from 0."""
        return [[abs(literal) - 1 for literal in c] for c in self.clauses + self.groups]

    def solver(self, clauses: Iterable[Clause] | None = None) -> Minicard:
        """A solver that knows the groups, and the given clauses or else all."""
        solver = Minicard()
        solver.add_clause([self.variable_count + 1])  # so that every variable is in each model
        for group in self.groups:
            solver.add_atmost(group, 1)
        solver.append_formula(self.clauses if clauses is None else clauses)
        return solver


def no_solution() -> NoSolutionError:
    """The error for a model whose rules leave no product."""
    return NoSolutionError(
        "the model has no solution: its rules contradict each other. "
        "`pickwise check` shows a smallest set of rules that clash."
    )


def to_cnf(part: Part) -> Cnf:
    """Encode a part as clauses. A conditional cost becomes a literal that means its amount."""
    encoding = encode(part.model)
    meanings: dict[int, Meaning] = defaultdict(tuple)
    for literal, meaning in zip(encoding.value_literals, part.meanings, strict=True):
        meanings[literal] += meaning
    costs = part.model.costs
    for cost in costs:
        for term in cost.conditional:
            amounts = tuple(term.amount if other is cost else 0 for other in costs)
            meanings[encoding.literal_for(term.condition)] += (amounts,)
    blocks = [encoding.domains, *encoding.rules.values()]
    clauses = [clause for block in blocks for clause in block.clauses] + encoding.definitions
    groups = [group for block in blocks for group in block.groups]
    raw = Cnf(encoding.variable_count, clauses, groups, meanings, meanings[TRUE])
    return substitute(raw, {})


def substitute(cnf: Cnf, equals: Mapping[int, int]) -> Cnf:
    """Replace variables by `TRUE`, `FALSE` or a literal that stays, and renumber the rest.

    The CNF must imply each of these equalities.
    """
    kept = [v for v in range(1, cnf.variable_count + 1) if v not in equals]
    images = {TRUE: TRUE, FALSE: FALSE} | renumbering(kept)
    for variable, literal in equals.items():
        images[variable], images[-variable] = images[literal], images[-literal]
    merged: dict[int, list[int | tuple[int, ...]]] = {image: [] for image in images.values()}
    for literal, image in images.items():
        if literal not in (TRUE, FALSE):
            merged[image] += cnf.meanings[literal]
    settled = (*cnf.settled, *merged.pop(TRUE))
    del merged[FALSE]

    clauses = [[images[literal] for literal in clause] for clause in cnf.clauses]
    groups = []
    for group in cnf.groups:
        members = [images[literal] for literal in group if images[literal] != FALSE]
        if TRUE not in members and len(set(map(abs, members))) == len(members) > 2:
            groups.append(members)
        else:
            clauses += _spelled_out(members)
    distinct = {tuple(sorted(tidy)) for clause in clauses for tidy in tidied(clause)}
    if () in distinct:
        raise no_solution()
    meanings = {literal: tuple(leaves) for literal, leaves in merged.items()}
    return Cnf(len(kept), list(map(list, sorted(distinct))), groups, meanings, settled)


def _spelled_out(members: list[int]) -> list[Clause]:
    """Clauses for a group that is tiny, has a member for certain, or names a variable twice."""
    if TRUE in members:
        certain = members.index(TRUE)
        return [[-other] for at, other in enumerate(members) if at != certain]
    return [[-one, -other] for at, one in enumerate(members) for other in members[:at]]


def renumbering(variables: Sequence[int]) -> dict[int, int]:
    """Maps the literals of these variables to those of 1, 2, 3 and so on."""
    return {sign * v: sign * new for new, v in enumerate(variables, 1) for sign in (1, -1)}


def divide_cnf(cnf: Cnf, parts: Sequence[Sequence[int]]) -> list[Cnf]:
    """One CNF for each set of variables, numbered from 0. No constraint may span two."""
    home = {variable + 1: at for at, part in enumerate(parts) for variable in part}
    images: dict[int, int] = {}
    cnfs = []
    for part in parts:
        numbers = renumbering([variable + 1 for variable in part])
        images |= numbers
        meanings = {new: cnf.meanings[old] for old, new in numbers.items()}
        cnfs.append(Cnf(len(part), [], [], meanings))
    for clause in cnf.clauses:
        cnfs[home[abs(clause[0])]].clauses.append([images[literal] for literal in clause])
    for group in cnf.groups:
        cnfs[home[abs(group[0])]].groups.append([images[literal] for literal in group])
    return cnfs
