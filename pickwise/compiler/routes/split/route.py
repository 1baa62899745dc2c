"""When `auto` tries splitting, and along which elimination tree."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.ordering.elimination import EliminationTree, elimination_tree
from pickwise.compiler.problem.graph import clause_graph
from pickwise.compiler.problem.parts import CompiledPart
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import Attempt
from pickwise.compiler.routes.route import Fit, Proposal, Route
from pickwise.compiler.routes.split.split import split
from pickwise.compiler.storage.allowance import Allowance

Guide = Literal["bags", "variables", "occurrences"]

# No guide is best on every model, and trees of one width differ widely in effect. So attempts
# take these in turn, with a new tree for every second one. The guide that needs no tree comes once.
_GUIDES: tuple[Guide, ...] = (
    "bags",
    "variables",
    "occurrences",
    "variables",
    "bags",
    "variables",
    "bags",
)
_ATTEMPTS_PER_ROUND = 3  # so that the first round tries each guide
_MANY_VARIABLES = 400  # a part with more rarely fits the one order of a BDD


class SplitRoute(Route):
    """Leads for clauses, and for large parts that are not mostly tables."""

    def fit(self) -> Fit:
        problem = self.problem
        if problem.is_clausal:
            return Fit.GOOD
        is_large = len(problem.part.sizes) > _MANY_VARIABLES
        return Fit.GOOD if is_large and not problem.is_tabular else Fit.POOR

    def propose(self, turn: int, allowance: Allowance, leads: bool) -> Proposal:
        start = _ATTEMPTS_PER_ROUND * turn
        first, *others = self._attempts(range(start, start + _ATTEMPTS_PER_ROUND), allowance)
        # Most clausal parts are done after one attempt, before any BDD order is worked out.
        return Proposal(alone=[first], late=others) if leads else Proposal(early=[first])

    def rivals(self, winner: Attempt, allowance: Allowance) -> list[Attempt]:
        if not isinstance(winner, SplitAttempt) or self.problem.is_tabular:
            return []
        return self._attempts(range(len(_GUIDES)), allowance)

    def _attempts(self, numbers: Iterable[int], allowance: Allowance) -> list[Attempt]:
        guides: tuple[Guide, ...] = ("variables",) if self.problem.is_tabular else _GUIDES
        return [SplitAttempt(n // 2, guides[n % len(guides)], allowance) for n in numbers]


@dataclass(frozen=True)
class SplitAttempt(Attempt):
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
