"""Chooses what `auto` tries for a part: first to get any diagram, then a smaller one."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import cached_property

from pickwise.compiler.attempts import Attempt, BddAttempt, Outcome, RowsAttempt, SplitAttempt
from pickwise.compiler.backends import choose_backend
from pickwise.compiler.bdd_route import BYTES_PER_NODE, Recipe
from pickwise.compiler.formula import Formula
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.orders import ranked_orders
from pickwise.compiler.parts import Piece
from pickwise.compiler.race import process_count, race
from pickwise.compiler.rows_route import is_catalogue
from pickwise.compiler.subproblem import Subproblem

FIRST_BUDGET = 500_000  # nodes
BUDGET_GROWTH = 4
SMALL_ENOUGH = 2000  # edges; below this a click's time goes elsewhere
SHRINK_SECONDS = 4.0  # spent on further splits, as judged by the first success

_TREE_WEIGHTS = (4.0, 1.0, 16.0)
_MOST_SHRINKING_SPLITS = 9


class Portfolio:
    def __init__(self, problem: Subproblem, monitor: Monitor) -> None:
        self._problem = problem
        self._monitor = monitor
        self._is_clausal = isinstance(problem.source, Formula)
        options = monitor.options
        share = options.memory_limit * 2**20 // process_count(options.processes)
        self._most_nodes = max(share // BYTES_PER_NODE, 1)

    def compile(self) -> Piece:
        self._monitor.note(f"part of {self._problem}")
        if not self._is_clausal and is_catalogue(self._problem.part):
            return _smallest(self._run(self._tries()))
        first = self._first_success()
        if _edges(first) <= SMALL_ENOUGH:
            return _smallest([first])
        rivals = [first, *self._run(self._rivals(first), first.seconds)]
        return _smallest([*rivals, *self._run(self._sifted(rivals))])

    def _first_success(self) -> Outcome:
        """No attempt gets a larger budget before all have had the smaller one."""
        budget, seconds = min(FIRST_BUDGET, self._most_nodes), 0.0
        for turn in range(64):
            for attempts in self._round(turn, budget):
                with closing(race(self._problem, attempts, self._monitor, seconds)) as outcomes:
                    for outcome in outcomes:
                        self._monitor.note(str(outcome))
                        if outcome.piece:
                            return outcome
                        seconds = outcome.seconds
            if budget == self._most_nodes and turn:
                break
            budget = min(budget * BUDGET_GROWTH, self._most_nodes)
            seconds *= BUDGET_GROWTH
        raise self._monitor.memory_error()

    def _round(self, turn: int, budget: int) -> Iterator[list[Attempt]]:
        """Lazy, since most clausal parts are done before any BDD order is needed."""
        splits = self._splits(range(3 * turn, 3 * turn + 3), budget)
        if self._is_clausal:
            yield splits
            yield self._bdds(budget, sifts=turn > 0)[:2]
        else:
            bdds = self._bdds(budget, sifts=turn > 0)
            yield [*bdds[:2], splits[0], *bdds[2:]]

    def _rivals(self, first: Outcome) -> list[Attempt]:
        """Untried attempts, with too little budget to get far if they are much worse."""
        assert not isinstance(first.attempt, RowsAttempt)
        budget = min(first.attempt.budget, max(FIRST_BUDGET // 5, 8 * _edges(first)))
        affordable = int(SHRINK_SECONDS / max(first.seconds, 0.01))
        if isinstance(first.attempt, SplitAttempt) and self._is_clausal:
            seed = first.attempt.seed + 1
            return self._splits(range(seed, seed + min(affordable, _MOST_SHRINKING_SPLITS)), budget)
        others = (a for a in self._bdds(budget, sifts=False) if str(a) != str(first.attempt))
        return list(others)[: min(affordable, 2)]

    def _sifted(self, outcomes: list[Outcome]) -> list[Attempt]:
        """The best static order once more, with sifting."""
        static = [o for o in outcomes if o.piece and isinstance(o.attempt, BddAttempt)]
        if not static or choose_backend(self._monitor.options.backend, sifts=True) != "cudd":
            return []
        best = min(static, key=_edges).attempt
        assert isinstance(best, BddAttempt)
        if best.recipe.sifts:
            return []
        recipe = replace(best.recipe, backend="cudd", sifts=True)
        return [
            replace(
                best, recipe=recipe, budget=max(best.budget, min(FIRST_BUDGET, self._most_nodes))
            )
        ]

    def _run(self, attempts: list[Attempt], seconds_each: float = 0.0) -> list[Outcome]:
        outcomes = list(race(self._problem, attempts, self._monitor, seconds_each))
        for outcome in outcomes:
            self._monitor.note(str(outcome))
        return outcomes

    def _splits(self, seeds: range, budget: int) -> list[Attempt]:
        weights = _TREE_WEIGHTS if self._is_clausal else (1000.0,)
        return [SplitAttempt(seed, weights[seed % len(weights)], budget) for seed in seeds]

    def _bdds(self, budget: int, sifts: bool) -> list[Attempt]:
        backend = choose_backend(self._monitor.options.backend, sifts)
        sifts = sifts and backend == "cudd"
        orders = self._orders.items()
        return [BddAttempt(name, Recipe(order, backend, sifts), budget) for name, order in orders]

    def _tries(self) -> list[Attempt]:
        sizes = self._problem.part.sizes
        by_size = sorted(range(len(sizes)), key=sizes.__getitem__)
        return [RowsAttempt("few values first", by_size), RowsAttempt("many first", by_size[::-1])]

    @cached_property
    def _orders(self) -> dict[str, list[int]]:
        with self._monitor.phase("order"):
            return ranked_orders(self._problem)


def _edges(outcome: Outcome) -> int:
    assert outcome.piece
    return outcome.piece.diagram.edge_count


def _smallest(outcomes: list[Outcome]) -> Piece:
    pieces = [outcome.piece for outcome in outcomes if outcome.piece]
    return min(pieces, key=lambda piece: piece.diagram.edge_count)
