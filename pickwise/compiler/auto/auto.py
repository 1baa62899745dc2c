"""The `auto` strategy: simplify, take the model apart, and let a portfolio compile each part."""

from collections.abc import Callable, Iterable, Iterator

from pickwise.compiler.auto.free import compile_free
from pickwise.compiler.auto.portfolio import Portfolio
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.cnf import Cnf, divide_cnf, to_cnf
from pickwise.compiler.problem.parts import (
    CompiledPart,
    Leaf,
    Meaning,
    Part,
    connected_sets,
    divide,
)
from pickwise.compiler.problem.sorting import sort_variables
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.bdd.build import Recipe, compile_by_bdd
from pickwise.compiler.simplify.equivalences import merge_equivalent
from pickwise.compiler.simplify.evident import merge_evident
from pickwise.compiler.simplify.groups import recover_groups
from pickwise.compiler.simplify.strengthen import drop_redundant, strengthen
from pickwise.compiler.storage.allowance import Allowance
from pickwise.runtime.deadline import Deadline

# Each keeps the solutions exactly, and stops at the deadline with what it has proved.
SIMPLIFICATIONS: tuple[tuple[str, Callable[[Cnf, Deadline], Cnf]], ...] = (
    ("backbone and equivalences", merge_equivalent),
    ("groups", lambda cnf, _: recover_groups(cnf)),
    ("strengthening", strengthen),
    ("groups", lambda cnf, _: recover_groups(cnf)),
    ("redundant clauses", drop_redundant),
)
# Simplifying only helps the attempts, so no pass may take as long as a first attempt may.
SECONDS_PER_SIMPLIFICATION = 2.0

# Small parts are compiled in batches: they still add in size, and share one start-up.
SMALL_PART = 24  # variables: so few compile at once on any route
BATCH = 400  # variables: enough to spread the start-up, and still quick to order


def compile_auto(model: Part, monitor: Monitor) -> tuple[list[CompiledPart], Meaning]:
    """Compile each part of a model. Also returns the leaves that every product has."""
    free, clausal, others = sort_variables(model)
    batches = list(_batched(clausal))
    free_part, *parts = divide(model, [free, *batches, *others])
    compiled = [_compile_unmentioned(free_part, monitor)] if free or free_part.conditions else []
    compiled += [Portfolio(Subproblem(part), monitor).compile() for part in parts[len(batches) :]]
    settled: list[Leaf] = []
    for part in parts[: len(batches)]:
        with monitor.phase("simplify"):
            plainer = merge_evident(to_cnf(part))
            pieces = [simplify(piece, monitor) for piece in _apart(plainer)]
        settled += (leaf for cnf in (plainer, *pieces) for leaf in cnf.settled)
        rests = (rest for piece in pieces for rest in _apart(piece))
        compiled += [Portfolio(Subproblem(rest), monitor).compile() for rest in rests]
    return compiled, tuple(settled)


def _apart(cnf: Cnf) -> list[Cnf]:
    return divide_cnf(cnf, list(_batched(connected_sets(cnf.variable_count, cnf.scopes()))))


def simplify(cnf: Cnf, monitor: Monitor) -> Cnf:
    """Run all simplifications, and note what each has left."""
    for name, simplification in SIMPLIFICATIONS:
        if not cnf.variable_count:
            break
        cnf = simplification(cnf, Deadline(SECONDS_PER_SIMPLIFICATION))
        monitor.note(f"after {name}: {Subproblem(cnf)}")
        monitor.check_time()
    return cnf


def _compile_unmentioned(part: Part, monitor: Monitor) -> CompiledPart:
    """Compile the variables that nothing mentions, and the conditions that mention none."""
    if not part.conditions:
        return compile_free(part)
    recipe = Recipe(range(len(part.sizes)), "oxidd", sifts=False)
    # Each BDD is a constant, and the diagram has an edge for each value and joins for the rest.
    return compile_by_bdd(part, recipe, Allowance(2 * sum(part.sizes) + 1), monitor)


def _batched(groups: Iterable[list[int]]) -> Iterator[list[int]]:
    """Merge the small groups of variables into batches, and pass the others on as they are."""
    batch: list[int] = []
    for group in groups:
        if len(group) > SMALL_PART:
            yield group
            continue
        batch += group
        if len(batch) >= BATCH:
            yield batch
            batch = []
    if batch:
        yield batch
