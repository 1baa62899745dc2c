"""Merges two blocks into one, and estimates beforehand how large that would be."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

import numpy as np

from pickwise.compiler.routes.numeric.blocks import Block, hashed
from pickwise.compiler.routes.numeric.classes import Classes, Indices, classes_of
from pickwise.compiler.routes.numeric.nodes import NodeStore
from pickwise.compiler.routes.numeric.pairs import SAMPLED_CELLS, Pairs, Runs
from pickwise.compiler.routes.numeric.regroup import Regrouping
from pickwise.compiler.routes.numeric.terms import Term, TermMaker
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex
from pickwise.model.calculating.arrays import Array, Calculator
from pickwise.model.calculating.intervals import Span

# By the birthday bound, so many pairs tell apart anything up to some millions of states.
SAMPLED_PAIRS = 4096
_SHARES = np.random.default_rng(0).random((2, SAMPLED_PAIRS))

_CLASS = ex.value_of(-1)  # stands for all the columns of a block that pass through unchanged


class Estimate(NamedTuple):
    pairs: float  # the valid ones
    states: float


def estimate(terms: TermMaker, plan: Regrouping) -> Estimate:
    left, right = plan.left, plan.right
    pairs = len(left) * len(right)
    if pairs <= SAMPLED_PAIRS:
        ours, theirs = np.divmod(np.arange(pairs), len(right))
    else:
        ours, theirs = (_SHARES * [[len(left)], [len(right)]]).astype(np.int64)

    def values(leaf: Expr) -> Array:
        column = cast(Term, leaf)
        return (
            left.columns[column][ours] if column in left.columns else right.columns[column][theirs]
        )

    roots = [terms.joined(Op.AND, plan.checks), *plan.definitions.values()]
    is_valid, *results = Calculator(roots, _leaf_span).at(values)
    hashes = left.hashes[ours] + right.hashes[theirs]
    for column in plan.dropped:
        hashes -= hashed(column, values(column))
    for column, result in zip(plan.definitions, results, strict=True):
        hashes += hashed(column, result)
    hashes = hashes[np.broadcast_to(is_valid != 0, hashes.shape)]
    counts = np.unique(hashes, return_counts=True)[1]
    if pairs <= SAMPLED_PAIRS:
        return Estimate(len(hashes), len(counts))
    valid = pairs * max(len(hashes), 0.5) / SAMPLED_PAIRS
    once, twice = np.count_nonzero(counts == 1), np.count_nonzero(counts == 2)
    # The states that the sample missed, by Chao 1984.
    unseen = once**2 / (2 * twice) if twice else math.inf if once or not len(counts) else 0
    return Estimate(valid, min(valid, len(counts) + unseen))


def merge(
    terms: TermMaker,
    plan: Regrouping,
    store: NodeStore,
    cost_count: int,
    foresee: Callable[[int, int], None],
    spend: Callable[[int, int], None],
) -> Block:
    """The merged block, still without goals.

    `foresee` and `spend` hear of cells and runs, expected and then real, and may raise.
    """
    roots = [terms.joined(Op.AND, plan.checks), *plan.definitions.values(), *plan.amounts.values()]
    calculator = Calculator([*roots, _CLASS], _leaf_span)
    sides = [_Side(block, plan) for block in (plan.left, plan.right)]
    rows, cells, pairs = _oriented(calculator, *sorted(sides, key=lambda side: len(side.block)))
    foresee(0 if pairs.uses_tiles else len(rows.block) * len(cells.block), pairs.expected_runs)
    runs = pairs.runs(spend)
    computed = dict(zip(plan.definitions, runs.results, strict=False))
    keys = [rows.classes[runs.rows], runs.results[-1], *computed.values()]
    states, examples = classes_of(keys, len(runs.rows))
    columns = {column: values[examples] for column, values in computed.items()}
    for side, picks in ((rows, runs.rows[examples]), (cells, runs.firsts[examples])):
        columns |= {column: values[picks] for column, values in side.kept.items()}
    columns = {c: x.astype(np.bool_, copy=False) if c.is_truth else x for c, x in columns.items()}

    amounts = dict(zip(plan.amounts, runs.results[len(computed) : -1], strict=True))
    nodes = _nodes(store, rows.block, cells.block, runs, states, amounts, cost_count)
    order = _order(list(columns.values()), len(examples))
    scope = plan.left.scope | plan.right.scope
    return Block(scope, nodes[order], {column: values[order] for column, values in columns.items()})


class _Side:
    def __init__(self, block: Block, plan: Regrouping) -> None:
        self.block = block
        self.kept = {c: values for c, values in block.columns.items() if c not in plan.dropped}
        self.classes = classes_of(self.kept.values(), len(block)).of_row
        self.leaves = cast(dict[Expr, Array], block.columns)


def _leaf_span(part: Expr) -> Span | None:
    if part is _CLASS:
        return 0, 2**32
    term = cast(Term, part)
    return (term.low, term.high) if term.op is Op.VALUE else None


def _oriented(calculator: Calculator, small: _Side, large: _Side) -> tuple[_Side, _Side, Pairs]:
    """The side for the rows, and the one along which runs form: mostly the larger."""

    def option(rows: _Side, cells: _Side) -> tuple[_Side, _Side, Pairs]:
        shape = len(rows.block), len(cells.block)
        leaves = {**cells.leaves, _CLASS: cells.classes}
        return rows, cells, Pairs(calculator, rows.leaves, leaves, shape)

    usual = option(small, large)
    if usual[2].expected_runs < SAMPLED_CELLS // 8 or len(small.block) < 8:
        return usual
    return min(usual, option(large, small), key=lambda way: way[2].expected_runs)


def _nodes(
    store: NodeStore,
    rows: Block,
    cells: Block,
    runs: Runs,
    states: Indices,
    amounts: dict[int, Array],
    cost_count: int,
) -> Array:
    """A node for each state, in which runs with equal amounts share the edge that adds them."""
    left, right = rows.nodes[runs.rows], store.runs(cells.nodes, runs.firsts, runs.lasts)
    count = int(states.max(initial=-1)) + 1
    if not amounts:
        return store.unions(states, count, left, right)
    # The amounts go where the fewest nodes need them: above a state's edges, or below one side.
    ways: list[tuple[Array, Classes]] = [
        (states, classes_of([states, *amounts.values()], len(states)))
    ]
    if len(ways[0][1].examples) > len(states) // 4:
        ways += [(x, classes_of([x, *amounts.values()], len(states))) for x in (left, right)]
    place, (groups, examples) = min(ways, key=lambda way: len(way[1].examples))
    table = np.zeros((len(examples), cost_count), np.int64)
    for cost, values in amounts.items():
        table[:, cost] = values[examples]
    constants = store.constants(table)
    if place is states:
        grouped = store.unions(groups, len(examples), left, right)
        return store.unions(states[examples], count, constants, grouped)
    priced = store.unions(np.arange(len(examples)), len(examples), constants, place[examples])
    return store.unions(states, count, right if place is left else left, priced[groups])


def _order(columns: Sequence[Array], rows: int) -> Indices:
    """Sort by the coarse columns first, so that the finest one rises along long stretches."""

    def fineness(values: Array) -> int:
        return 0 if values.dtype == np.bool_ else len(np.unique(values[:: rows // 1024 + 1]))

    return classes_of(sorted(columns, key=fineness), rows).examples
