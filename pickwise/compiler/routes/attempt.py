"""The ways in which `auto` may compile a part. Each gives up when its allowance is spent."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.ordering.elimination import EliminationTree, elimination_tree
from pickwise.compiler.problem.graph import clause_graph
from pickwise.compiler.problem.parts import CompiledPart
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.bdd.build import Recipe, compile_by_bdd
from pickwise.compiler.routes.rows import compile_rows
from pickwise.compiler.routes.split.split import split
from pickwise.compiler.storage.allowance import Allowance, OverAllowanceError

Guide = Literal["bags", "variables", "occurrences"]


@dataclass(frozen=True)
class BddAttempt:
    order_name: str
    recipe: Recipe
    allowance: Allowance

    def __str__(self) -> str:
        sifting = ", sifting" if self.recipe.sifts else ""
        return f"BDD in {self.order_name} order on {self.recipe.backend}{sifting}"

    def run(self, problem: Subproblem, monitor: Monitor) -> CompiledPart:
        return compile_by_bdd(problem.part, self.recipe, self.allowance, monitor)


@dataclass(frozen=True)
class SplitAttempt:
    """Splits on the top bag or the top variable of an elimination tree, or ignores the tree.

    Among equals, the variable that occurs most often goes first.
    """

    seed: int
    guide: Guide
    allowance: Allowance

    def __str__(self) -> str:
        return f"splitting by {self.guide}, tree {self.seed}"

    def run(self, problem: Subproblem, monitor: Monitor) -> CompiledPart:
        with monitor.phase("order"):
            order, ranks = self._plan(problem)
        # The clock starts after the first slice, which may have waited for the JIT.
        clock = cache(self.allowance.start_clock)

        def on_slice(nodes: int) -> None:
            monitor.step(0, 0, nodes)
            clock()()

        with monitor.phase("split"):
            return split(problem.cnf, order, ranks, self.allowance.nodes, on_slice)

    def _ranks(self, tree: EliminationTree) -> list[int]:
        if self.guide == "occurrences":
            return [0] * len(tree.depths)
        return tree.bag_depths if self.guide == "bags" else tree.depths

    def _plan(self, problem: Subproblem) -> tuple[list[int], list[int]]:
        """An order of the CNF's variables, and the rank of each."""
        total = problem.cnf.variable_count
        if not problem.is_tabular:
            graph = clause_graph(total, problem.cnf.scopes())
            tree = elimination_tree(graph, [1] * len(graph), self.seed)
            return [variable for variable in tree.order if variable < total], self._ranks(tree)
        # Tables bring many auxiliaries. Those follow from the model's own variables,
        # whose Booleans come first: none for one value, one for two, else one for each.
        sizes = problem.part.sizes
        tree = elimination_tree(problem.graph, [1] * len(sizes), self.seed)
        owners = [v for v, size in enumerate(sizes) for _ in range(size if size > 2 else size - 1)]
        places = {variable: at for at, variable in enumerate(tree.order)}
        order = sorted(range(len(owners)), key=lambda boolean: places[owners[boolean]])
        ranks = self._ranks(tree)
        auxiliaries = range(len(owners), total)
        return [*order, *auxiliaries], [ranks[v] for v in owners] + [len(sizes)] * len(auxiliaries)


@dataclass(frozen=True)
class RowsAttempt:
    """Needs no allowance: a trie is no larger than its rows."""

    order_name: str
    order: Sequence[int]

    def __str__(self) -> str:
        return f"trie of the rows, {self.order_name}"

    def run(self, problem: Subproblem, monitor: Monitor) -> CompiledPart:
        with monitor.phase("factor"):
            return compile_rows(problem.part, self.order)


Attempt = BddAttempt | SplitAttempt | RowsAttempt


def needs_own_process(attempt: Attempt) -> bool:
    """A sift can be stopped only by ending its process."""
    return isinstance(attempt, BddAttempt) and attempt.recipe.sifts


@dataclass(frozen=True)
class Outcome:
    attempt: Attempt
    compiled: CompiledPart | None  # None: over allowance
    seconds: float  # of processor time

    def __str__(self) -> str:
        if not self.compiled:
            return f"{self.attempt}: over allowance"
        return f"{self.attempt}: {self.compiled.diagram.edge_count:,} edges in {self.seconds:.2f} s"


def run_attempt(attempt: Attempt, problem: Subproblem, monitor: Monitor) -> Outcome:
    start = time.thread_time()
    try:
        compiled = attempt.run(problem, monitor)
    except (OverAllowanceError, MemoryError):
        compiled = None
    return Outcome(attempt, compiled, time.thread_time() - start)
