"""The `auto` strategy: simplify, take the model apart, and let a portfolio compile each part."""

import time
from collections.abc import Callable, Iterable, Iterator

from pickwise.compiler.equivalences import merge_equivalent
from pickwise.compiler.formula import Formula, divide_formula, to_formula
from pickwise.compiler.groups import recover_groups
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.parts import Leaf, Meaning, Part, Piece, components, divide
from pickwise.compiler.portfolio import Portfolio
from pickwise.compiler.strengthen import drop_redundant, strengthen
from pickwise.compiler.subproblem import Subproblem
from pickwise.model import Condition, Op, Table
from pickwise.model.expressions import TRUTH_VALUED, walk

# Each keeps the solutions exactly, and stops at the deadline with what it has proved.
SIMPLIFICATIONS: tuple[tuple[str, Callable[[Formula, float], Formula]], ...] = (
    ("backbone and equivalences", merge_equivalent),
    ("groups", lambda formula, _: recover_groups(formula)),
    ("strengthening", strengthen),
    ("groups", lambda formula, _: recover_groups(formula)),
    ("redundant clauses", drop_redundant),
)
SECONDS_PER_SIMPLIFICATION = 2.0

# Beyond these, a part is better off with its own variables and tables than as clauses.
MOST_CLAUSAL_VALUES = 256
MOST_CLAUSAL_CELLS = 2000
# Small parts are compiled in batches: they still add in size, and share one start-up.
SMALL_PART = 24
BATCH = 400


def compile_auto(model: Part, monitor: Monitor) -> tuple[list[Piece], Meaning]:
    """The pieces, and the leaves that every product has."""
    pieces: list[Piece] = []
    settled: list[Leaf] = []
    for part, is_clausal in _independent_parts(model):
        if not is_clausal:
            pieces.append(Portfolio(Subproblem(part), monitor).compile())
            continue
        with monitor.phase("simplify"):
            formula = simplify(to_formula(part), monitor)
        settled += formula.settled
        batches = _batched(components(formula.variable_count, formula.scopes()))
        for rest in divide_formula(formula, list(batches)):
            pieces.append(Portfolio(Subproblem(rest), monitor).compile())
    return pieces, tuple(settled)


def simplify(formula: Formula, monitor: Monitor) -> Formula:
    for name, simplification in SIMPLIFICATIONS:
        formula = simplification(formula, time.monotonic() + SECONDS_PER_SIMPLIFICATION)
        monitor.note(f"after {name}: {Subproblem(formula)}")
        monitor.check_time()
    return formula


def _independent_parts(model: Part) -> list[tuple[Part, bool]]:
    """Each with whether it is to be compiled as clauses."""
    groups = components(len(model.sizes), model.rule_scopes + model.cost_scopes)
    parts = divide(model, groups)
    kinds = list(map(_is_clausal, parts))
    if len(parts) == 1:
        return [(model, kinds[0])]
    clausal = [group for group, is_clausal in zip(groups, kinds, strict=True) if is_clausal]
    others = [group for group, is_clausal in zip(groups, kinds, strict=True) if not is_clausal]
    batches = list(_batched(clausal))
    return [(part, at < len(batches)) for at, part in enumerate(divide(model, batches + others))]


def _batched(groups: Iterable[list[int]]) -> Iterator[list[int]]:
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


def _is_clausal(part: Part) -> bool:
    conditions = [rule.condition for rule in part.model.rules]
    conditions += [term.condition for cost in part.model.costs for term in cost.conditional]
    cells = sum(table.rows.size for table in conditions if isinstance(table, Table))
    return (
        max(part.sizes, default=0) <= MOST_CLAUSAL_VALUES
        and cells <= MOST_CLAUSAL_CELLS
        and not any(map(_calculates, conditions))
    )


def _calculates(condition: Condition) -> bool:
    """Whether it does more with numbers than count what is true."""
    return not isinstance(condition, Table) and any(
        part.op not in TRUTH_VALUED and part.op not in (Op.NUMBER, Op.ADD)
        for part in walk(condition)
    )
