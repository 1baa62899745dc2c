"""Merges a part's blocks until every goal is met, always taking the merge that grows least."""

import heapq
import itertools
import math
import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pickwise.compiler.problem.cnf import no_solution
from pickwise.compiler.routes.numeric.blocks import Block
from pickwise.compiler.routes.numeric.goals import Goal, Goals, Kind
from pickwise.compiler.routes.numeric.merge import estimate, merge
from pickwise.compiler.routes.numeric.nodes import NodeStore
from pickwise.compiler.routes.numeric.regroup import Regrouping, columns_within
from pickwise.compiler.routes.numeric.terms import Term, addends, monomial
from pickwise.model import Op

# A goal over more blocks is a long sum or list. Only neighbours in it are weighed as a pair.
FEW_BLOCKS = 6
# A block with more partners is a hub. It is weighed with those at either end of the model.
FEW_PARTNERS = 10
HUB_PARTNERS_AT_EACH_END = 2
FEW_VALUES = 64  # a variable with more is a measure
CELLS_PER_EDGE = 100  # working out a cell takes a small share of an edge's time, and no memory
PREMATURE = 16  # bits, which put a merge behind all that are any use


@dataclass(frozen=True)
class Taste:
    """How a plan weighs a merge: its growth in states, plus `thrift` times its pairs, in bits.

    With little thrift a sum becomes one chain and measures meet early; with much, small blocks
    gather first. `noise` varies a plan by up to so many bits.
    """

    thrift: float
    noise: float = 0.0
    seed: int = 0


class PlanLimit(NamedTuple):
    """The most edges that a plan may make, and the most cells that it may work out.

    A rehearsal leaves each variable no more than `values`, evenly spread.
    """

    edges: int
    cells: int
    values: int = 2**31


class TooLargeError(Exception):
    """A merge would not fit. `origins` name its goals, and `scope` has a bit for each variable.

    The plan would need at least `edges`, or the time of so many, and has `blocks` left.
    """

    def __init__(self, goals: Iterable[Goal], scope: int, edges: float, blocks: int = 0) -> None:
        self.origins = list(dict.fromkeys(goal.origin for goal in goals))
        self.scope, self.edges, self.blocks = scope, edges, blocks


class Planner:
    """`exports` ends up with each export's block and column, or else its constant value."""

    def __init__(
        self, goals: Goals, taste: Taste, room: PlanLimit, check: Callable[[], None]
    ) -> None:
        model = goals.model
        self.store = NodeStore(int(model.offsets[-1]), len(model.costs))
        self._goals, self._terms = goals, goals.terms
        self._taste, self._room, self._check = taste, room, check
        self._random = random.Random(taste.seed)
        self._cells = self._runs = 0
        self._measures = 0  # a bit for each variable of many values
        self._blocks: dict[Block, None] = {}
        self._home: dict[Goal, dict[Block, None]] = {}
        self._untidy: dict[Block, None] = {}
        self._queue: list[tuple[float, int, Block, Block]] = []
        self._tickets = itertools.count()
        self._base = np.zeros((1, len(model.costs)), np.int64)
        self._constant_exports: list[Goal] = []

    def run(self, variables: Iterable[int]) -> tuple[list[Block], int]:
        """Blocks whose only goals are exports, and the leaf for the amounts that always apply."""
        offsets = self._goals.model.offsets
        owners = {}
        for variable in variables:
            nodes = np.arange(offsets[variable], offsets[variable + 1], dtype=np.int32)
            stride = math.ceil(len(nodes) / self._room.values)
            columns = {c: values[::stride] for c, values in self._goals.columns[variable].items()}
            owners[variable] = Block(1 << variable, nodes[::stride], columns)
            self._measures |= (len(nodes) > FEW_VALUES) << variable
        self._blocks = dict.fromkeys(owners.values())
        self._untidy = dict(self._blocks)
        for goal in self._goals.all:
            self._register(goal, [owners[variable] for variable in bits_of(goal.term.scope)])
        self._tidy_and_weigh()
        while self._queue:
            _, _, left, right = heapq.heappop(self._queue)
            if left in self._blocks and right in self._blocks:
                self._tidy_and_weigh(self._merge(left, right))
            if not self._queue:  # a hub's chosen partners may all have gone
                self._weigh(
                    block
                    for goal, blocks in self._home.items()
                    if len(blocks) > 1
                    for block in blocks
                )
        return list(self._blocks), int(self.store.constants(self._base)[0])

    @property
    def exports(self) -> dict[int, tuple[Block | None, Term]]:
        homes = {**dict.fromkeys(self._constant_exports, ()), **self._home}
        return {goal.index: (next(iter(blocks), None), goal.term) for goal, blocks in homes.items()}

    def _register(self, whole: Goal, candidates: Iterable[Block]) -> None:
        blocks = list(candidates)
        for goal in whole.split():
            term = goal.term
            if not term.scope:
                self._settle(goal)
                continue
            self._home[goal] = dict.fromkeys(b for b in blocks if b.scope & term.scope)
            columns = columns_within(term, term.scope)
            owners = {
                v: block for block in self._home[goal] for v in bits_of(block.scope & term.scope)
            }
            shares: dict[Block, list[Term]] = {block: [] for block in self._home[goal]}
            for column in columns:
                shares[owners[column.scope.bit_length() - 1]].append(column)
            for block, share in shares.items():
                block.add_goal(goal, tuple(share))

    def _settle(self, goal: Goal) -> None:
        if goal.kind is Kind.AMOUNT:
            self._base[0, goal.index] += goal.term.number
        elif goal.kind is Kind.EXPORT:
            self._constant_exports.append(goal)
        elif not goal.term.number:
            raise no_solution()

    def _tidy_and_weigh(self, *fresh: Block) -> None:
        blocks = list(fresh)
        while self._untidy:
            block, _ = self._untidy.popitem()
            if block in self._blocks:
                blocks.append(self._merge(Block.empty(), block))
        self._weigh(block for block in blocks if block in self._blocks)

    def _merge(self, left: Block, right: Block) -> Block:
        self._check()
        plan = Regrouping(self._terms, left, right)
        self._runs = self.store.edge_count

        def foresee(cells: int, runs: int) -> None:
            if self._runs + runs > self._room.edges or self._cells + cells > self._room.cells:
                edges = max(self._runs + runs, (self._cells + cells) / CELLS_PER_EDGE)
                raise TooLargeError(plan.goals, left.scope | right.scope, edges, len(self._blocks))

        def spend(cells: int, runs: int) -> None:
            foresee(cells, runs)
            self._cells, self._runs = self._cells + cells, self._runs + runs
            self._check()

        merged = merge(self._terms, plan, self.store, self._base.size, foresee, spend)
        if not len(merged):
            raise no_solution()
        self._replace(plan, merged)
        return merged

    def _replace(self, plan: Regrouping, merged: Block) -> None:
        """Put the merged block in the place of its two, and restate the goals that they shared."""
        self._blocks[merged] = None
        for block in (plan.left, plan.right):
            self._blocks.pop(block, None)
            for goal, columns in block.goals.items():
                del self._home[goal][block]
                if goal not in plan.restated:
                    self._home[goal][merged] = None
                    merged.goals[goal] = columns
            if block in self._untidy:
                self._untidy[merged] = None
        merged.uses.update(itertools.chain.from_iterable(merged.goals.values()))
        for goal, term in plan.restated.items():
            others = self._home.pop(goal)
            if term is None:
                continue
            outer, goal.term = goal.term.scope & ~merged.scope, term
            is_whole = len(list(itertools.islice(goal.split(), 2))) == 1
            if is_whole and term.scope & merged.scope and term.scope & ~merged.scope == outer:
                self._home[goal] = others
                others[merged] = None
                merged.add_goal(goal, columns_within(term, merged.scope))
                continue
            # Bounds have simplified the goal, and so it may have let go of other blocks.
            for block in others:
                block.remove_goal(goal)
            self._register(goal, [merged, *others])
            self._untidy |= dict.fromkeys(b for b in (merged, *others) if self._is_untidy(b))

    def _is_untidy(self, block: Block) -> bool:
        is_inside = (len(self._home[g]) == 1 and g.kind is not Kind.EXPORT for g in block.goals)
        return any(is_inside) or not all(block.uses[column] for column in block.columns)

    def _weigh(self, blocks: Iterable[Block]) -> None:
        pairs = {
            frozenset((a, b)): (a, b) for a in dict.fromkeys(blocks) for b in self._partners(a)
        }
        for left, right in pairs.values():
            self._check()
            expected = estimate(self._terms, plan := Regrouping(self._terms, left, right))
            growth = math.log2(max(expected.states, 1) / max(len(left), len(right)))
            score = growth + self._taste.thrift * math.log2(max(expected.pairs, 1))
            score += self._taste.noise * self._random.random()
            score += PREMATURE * (growth > 0.5 and self._is_premature(plan))
            heapq.heappush(self._queue, (score, next(self._tickets), left, right))

    def _is_premature(self, plan: Regrouping) -> bool:
        """Whether options would join a measure that has yet to meet another, and not change it.

        The dear merge of the two measures would then be done once for each of the options' states.
        """
        measured = [block for block in (plan.left, plan.right) if block.scope & self._measures]
        if len(measured) != 1 or plan.amounts:
            return False
        (block,), others = measured, self._measures & ~measured[0].scope
        awaited = (c for goal in plan.goals if goal.term.scope & others for c in block.goals[goal])
        return any(not column.is_truth and column not in plan.dropped for column in awaited)

    def _partners(self, block: Block) -> list[Block]:
        partners: dict[Block, None] = {}
        for goal in block.goals:
            blocks = self._home[goal]
            if len(blocks) <= 2:
                partners |= blocks
                continue
            result = _result_of(goal)
            if block.scope & result:
                continue
            others = [other for other in blocks if other is not block and not other.scope & result]
            partners |= dict.fromkeys(
                others if len(blocks) <= FEW_BLOCKS else _nearest(block, others)
            )
        partners.pop(block, None)
        ranked = sorted(partners, key=lambda other: other.place)
        if len(ranked) <= FEW_PARTNERS:
            return ranked
        ends = ranked[:HUB_PARTNERS_AT_EACH_END] + ranked[-HUB_PARTNERS_AT_EACH_END:]
        return (
            ends + _nearest(block, ranked) + sorted(ranked, key=lambda other: len(other.goals))[:1]
        )


def _nearest(block: Block, others: list[Block]) -> list[Block]:
    """The blocks that are declared just before and just after."""
    before = max((b for b in others if b.place < block.place), key=lambda b: b.place, default=None)
    after = min((b for b in others if b.place > block.place), key=lambda b: b.place, default=None)
    return [other for other in (before, after) if other is not None]


def _result_of(goal: Goal) -> int:
    """The bit of `x` in a rule `x == a + b + ...`, or 0. It joins last, when all else is known."""
    if goal.kind is not Kind.RULE or goal.term.op is not Op.EQ:
        return 0
    sides: tuple[list[Term], list[Term]] = [], []
    for addend in addends(goal.term.args[0]):
        if addend.scope:
            sides[addend.op is Op.MUL and monomial(addend)[0] < 0].append(addend)
    alone = [side[0].scope for side in sides if len(side) == 1 and side[0].scope.bit_count() == 1]
    return alone[0] if len(alone) == 1 else 0


def bits_of(scope: int) -> Iterable[int]:
    while scope:
        yield (bit := scope.bit_length() - 1)
        scope ^= 1 << bit
