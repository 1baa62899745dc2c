"""Chooses what `auto` tries for a part: first to get any diagram, then a smaller one."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import cached_property

from pickwise.compiler.auto.race import process_count, race
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.ordering.candidates import ranked_orders
from pickwise.compiler.problem.cnf import Cnf
from pickwise.compiler.problem.parts import CompiledPart
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import (
    Attempt,
    BddAttempt,
    Guide,
    Outcome,
    RowsAttempt,
    SplitAttempt,
)
from pickwise.compiler.routes.bdd.backends import choose_backend
from pickwise.compiler.routes.bdd.build import Recipe
from pickwise.compiler.routes.rows import is_catalogue
from pickwise.compiler.storage.allowance import Allowance, nodes_within

FIRST_ALLOWANCE = Allowance(nodes=500_000, seconds=3.0)
ALLOWANCE_GROWTH = 4
SMALL_ENOUGH = 2000  # edges; below this a click's time goes elsewhere
RIVAL_SECONDS = 3.0  # for further attempts after the first success
SIFT_SECONDS = 12.0  # for the last attempt, which sifts; less on a small diagram

_GUIDES: tuple[Guide, ...] = (
    "bags",
    "variables",
    "occurrences",
    "variables",
    "bags",
    "variables",
    "bags",
)
_MANY_VARIABLES = 400  # a part with more rarely fits one order
_MOST_SPLITS = 7
_MOST_ORDERS = 3
_BDD_PATIENCE = 3  # tables take their time even in a good order
_LEAST_SIFTED_EDGES = 5000
_SIFT_SECONDS_PER_EDGE = 4e-4
# Sifting a variable of many values drags as many copies of the diagram through every level.
_MOST_SIFTED_EDGES_TIMES_VALUES = 5_000_000


class Portfolio:
    def __init__(self, problem: Subproblem, monitor: Monitor) -> None:
        self._problem = problem
        self._monitor = monitor
        self._is_clausal = isinstance(problem.source, Cnf)
        options = monitor.options
        self._can_sift = choose_backend(options.backend, sifts=True) == "cudd"
        self._most_nodes = nodes_within(options.memory_limit // process_count(options.processes))

    def compile(self) -> CompiledPart:
        self._monitor.note(f"part of {self._problem}")
        if not self._is_clausal and is_catalogue(self._problem.part):
            outcomes = self._run(self._tries())
        else:
            outcomes = [first := self._first_success()]
            if _edges(first) > SMALL_ENOUGH:
                outcomes += self._run(self._rivals(first), first.seconds)
                outcomes += self._run(self._sifted(outcomes))
        compiled_parts = [outcome.compiled for outcome in outcomes if outcome.compiled]
        if not compiled_parts:
            raise self._monitor.memory_error()
        return min(compiled_parts, key=lambda compiled: compiled.diagram.edge_count)

    def _allowances(self) -> Iterator[Allowance]:
        """The last has all the memory, and only the compile's own time limit."""
        nodes, seconds = FIRST_ALLOWANCE.nodes, FIRST_ALLOWANCE.seconds
        yield Allowance(min(nodes, self._most_nodes), seconds)
        while nodes < self._most_nodes:
            nodes, seconds = nodes * ALLOWANCE_GROWTH, seconds * ALLOWANCE_GROWTH
            yield Allowance(min(nodes, self._most_nodes), seconds)
        yield Allowance(self._most_nodes)

    def _first_success(self) -> Outcome:
        """No attempt gets a larger allowance before all have had the smaller one."""
        seconds = 0.0
        for turn, allowance in enumerate(self._allowances()):
            for attempts in self._round(turn, allowance):
                with closing(race(self._problem, attempts, self._monitor, seconds)) as outcomes:
                    for outcome in outcomes:
                        self._monitor.note(str(outcome))
                        if outcome.compiled:
                            return outcome
                        seconds = max(seconds, outcome.seconds)
        raise self._monitor.memory_error()

    def _round(self, turn: int, allowance: Allowance) -> Iterator[list[Attempt]]:
        """Lazy, since most clausal parts are done before any BDD order is needed."""
        splits = self._splits(range(3 * turn, 3 * turn + 3), allowance)
        problem = self._problem
        splits_first = self._is_clausal or (
            not problem.is_tabular and len(problem.part.sizes) > _MANY_VARIABLES
        )
        if splits_first:
            yield splits[:1]
        best, *others = self._bdds(allowance, sifts=False)
        # Sifting can rescue a poor order, but is too slow to be tried first or on every order.
        sifted = self._bdds(allowance, sifts=True)[:1] if turn and self._can_sift else []
        if splits_first:
            yield [best, *splits[1:], *sifted]
        else:
            yield [best, *others[:1], splits[0], *sifted, *others[1:]]

    def _rivals(self, first: Outcome) -> list[Attempt]:
        """Further attempts, with too little allowance to get far if they are much worse."""
        nodes = min(self._most_nodes, max(FIRST_ALLOWANCE.nodes // 5, 8 * _edges(first)))
        allowance = Allowance(nodes, 0.2 + 1.5 * first.seconds)
        affordable = int(min(RIVAL_SECONDS, self._spare_seconds) / max(first.seconds, 0.01))
        if isinstance(first.attempt, SplitAttempt) and not self._problem.is_tabular:
            candidates = self._splits(range(_MOST_SPLITS), allowance)
        else:
            candidates = self._bdds(allowance, sifts=False)[:_MOST_ORDERS]
        return [rival for rival in candidates if str(rival) != str(first.attempt)][:affordable]

    def _sifted(self, outcomes: list[Outcome]) -> list[Attempt]:
        """The best order once more, with sifting, if that is possible and may be quick."""
        best = min((outcome for outcome in outcomes if outcome.compiled), key=_edges)
        attempt = best.attempt
        seconds = min(SIFT_SECONDS, _SIFT_SECONDS_PER_EDGE * _edges(best), self._spare_seconds)
        if (
            not isinstance(attempt, BddAttempt)
            or attempt.recipe.sifts
            or _edges(best) < _LEAST_SIFTED_EDGES
            or seconds < best.seconds
            or not self._can_sift
            or _edges(best) * max(self._problem.part.sizes) > _MOST_SIFTED_EDGES_TIMES_VALUES
        ):
            return []
        recipe = replace(attempt.recipe, backend="cudd", sifts=True)
        allowance = Allowance(min(self._most_nodes, 2 * attempt.allowance.nodes), seconds)
        return [BddAttempt(attempt.order_name, recipe, allowance)]

    @property
    def _spare_seconds(self) -> float:
        """What shrinking may take without risking the time limit for a diagram that we have."""
        return max(0.0, (self._monitor.options.time_limit / 2 - self._monitor.seconds) / 4)

    def _run(self, attempts: list[Attempt], seconds_each: float = 0.0) -> list[Outcome]:
        outcomes = list(race(self._problem, attempts, self._monitor, seconds_each))
        for outcome in outcomes:
            self._monitor.note(str(outcome))
        return outcomes

    def _splits(self, numbers: range, allowance: Allowance) -> list[Attempt]:
        """No guide is best on every model, and trees of one width differ widely in effect."""
        guides = _GUIDES[1:2] if self._problem.is_tabular else _GUIDES
        return [SplitAttempt(n // 2, guides[n % len(guides)], allowance) for n in numbers]

    def _bdds(self, allowance: Allowance, sifts: bool) -> list[Attempt]:
        backend = choose_backend(self._monitor.options.backend, sifts)
        allowance = replace(allowance, seconds=_BDD_PATIENCE * allowance.seconds)
        orders = self._orders.items()
        return [
            BddAttempt(name, Recipe(order, backend, sifts), allowance) for name, order in orders
        ]

    def _tries(self) -> list[Attempt]:
        sizes = self._problem.part.sizes
        by_size = sorted(range(len(sizes)), key=sizes.__getitem__)
        return [RowsAttempt("few values first", by_size), RowsAttempt("many first", by_size[::-1])]

    @cached_property
    def _orders(self) -> dict[str, list[int]]:
        with self._monitor.phase("order"):
            return ranked_orders(self._problem)


def _edges(outcome: Outcome) -> int:
    assert outcome.compiled
    return outcome.compiled.diagram.edge_count
