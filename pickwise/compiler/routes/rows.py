"""Compiles a catalogue, which lists its products row by row, straight from its trie."""

from collections.abc import Sequence

import numpy as np

from pickwise.compiler.problem.cnf import no_solution
from pickwise.compiler.problem.parts import CompiledPart, Part
from pickwise.compiler.routes.mdd.factor import factor
from pickwise.compiler.routes.mdd.mdd import TRUE_NODE, departures, mdd_from_edges
from pickwise.compiler.routes.mdd.push import push
from pickwise.compiler.storage.pool import Words
from pickwise.model import ANY, Condition, Table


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
    room = (8 + len(always)) * (len(mdd.values) + len(order))
    return CompiledPart(
        factor(mdd, root, always, part.model.offsets.astype(np.int64), room), part.meanings
    )


def _rows_of(table: Condition, order: Sequence[int]) -> Words:
    assert isinstance(table, Table)
    return table.rows[:, np.argsort(table.scope)[list(order)]].astype(np.int64)


def _amounts(part: Part, rows: Words, order: Sequence[int]) -> Words:
    numbers = {row.tobytes(): number for number, row in enumerate(rows)}
    amounts = np.zeros((len(rows), len(part.model.costs)), np.int64)
    for column, cost in enumerate(part.model.costs):
        for term in cost.conditional:
            for key in {row.tobytes() for row in _rows_of(term.condition, order)} & numbers.keys():
                amounts[numbers[key], column] += term.amount
    return amounts
