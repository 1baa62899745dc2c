"""Compiles a catalogue, which lists its products row by row, straight from its trie."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.cnf import no_solution
from pickwise.compiler.problem.parts import CompiledPart, Part
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import Attempt
from pickwise.compiler.routes.mdd.factor import factor
from pickwise.compiler.routes.mdd.mdd import TRUE_NODE, departures, mdd_from_edges
from pickwise.compiler.routes.mdd.push import push
from pickwise.compiler.routes.route import Fit, Proposal, Route
from pickwise.compiler.storage.allowance import Allowance
from pickwise.compiler.storage.pool import Words
from pickwise.model import ANY, Condition, Table

# At worst a trie's edge becomes a set of values, joins to its amounts, to skipped layers and to
# what follows, and an edge of the diagram.
_WORDS_PER_TRIE_EDGE = 8


class RowsRoute(Route):
    """Takes catalogues, and nothing else."""

    def fit(self) -> Fit:
        problem = self.problem
        return Fit.SURE if not problem.is_clausal and is_catalogue(problem.part) else Fit.NONE

    def propose(self, turn: int, allowance: Allowance, leads: bool) -> Proposal:
        sizes = self.problem.part.sizes
        by_size = sorted(range(len(sizes)), key=sizes.__getitem__)
        orders = {"few values first": by_size, "many first": by_size[::-1]}
        return Proposal(early=[RowsAttempt(*named, allowance) for named in orders.items()])


@dataclass(frozen=True)
class RowsAttempt(Attempt):
    """Builds the trie in one order of the columns. It is no larger than the rows, so it ends."""

    order_name: str
    order: Sequence[int]
    allowance: Allowance

    def __str__(self) -> str:
        return f"trie of the rows, {self.order_name}"

    def run(self, problem: Subproblem, monitor: Monitor) -> CompiledPart:
        with monitor.phase("factor"):
            return compile_rows(problem.part, self.order)


def is_catalogue(part: Part) -> bool:
    """Whether the one rule, and every conditional cost, is a list of whole products."""
    model = part.model
    return len(model.rules) == 1 and all(
        isinstance(table, Table)
        and table.allowed
        and len(table.scope) == len(model.variables) > 0
        and ANY not in table.rows
        for table in part.conditions
    )


def compile_rows(part: Part, order: Sequence[int]) -> CompiledPart:
    """Compile a catalogue with its columns in this order."""
    rows = np.unique(_rows_of(part.model.rules[0].condition, order), axis=0)
    if not len(rows):
        raise no_solution()
    departs = departures(rows)
    targets, amounts = np.full(len(rows), TRUE_NODE), _amounts(part, rows, order)
    layers, blocks = [len(order)], []
    for layer in reversed(range(len(order))):
        sources = len(layers) - 1 + np.cumsum(departs < layer)
        layers += [layer] * (sources[-1] + 1 - len(layers))
        blocks.append(
            np.column_stack([sources, rows[:, layer], targets, amounts])[departs <= layer]
        )
        targets, amounts = sources, np.zeros_like(amounts)
    layout = np.array(order, np.int64)
    sizes = np.array(part.sizes, np.int64)[layout]
    trie, roots = mdd_from_edges(layout, sizes, np.array(layers), np.vstack(blocks), targets[:1])
    mdd, root, always = push(trie, int(roots[0]))
    # "Any value" of each variable is built too, even where the rows use few of its values.
    room = _WORDS_PER_TRIE_EDGE * len(trie.values) + 2 * sum(part.sizes)
    return CompiledPart(
        factor(mdd, root, always, part.model.offsets.astype(np.int64), room), part.meanings
    )


def _rows_of(table: Condition, order: Sequence[int]) -> Words:
    assert isinstance(table, Table)
    return table.rows[:, np.argsort(table.scope)[list(order)]].astype(np.int64)


def _amounts(part: Part, rows: Words, order: Sequence[int]) -> Words:
    """What the conditional costs add to each row, with a column for each cost."""
    numbers = {row.tobytes(): number for number, row in enumerate(rows)}
    amounts = np.zeros((len(rows), len(part.model.costs)), np.int64)
    for column, cost in enumerate(part.model.costs):
        for term in cost.conditional:
            for key in {row.tobytes() for row in _rows_of(term.condition, order)} & numbers.keys():
                amounts[numbers[key], column] += term.amount
    return amounts
