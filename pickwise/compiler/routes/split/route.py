"""When `auto` tries splitting, and along which elimination tree."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.ordering.elimination import EliminationTree, elimination_tree
from pickwise.compiler.problem.cnf import Cnf
from pickwise.compiler.problem.graph import clause_graph
from pickwise.compiler.problem.parts import CompiledPart
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import Attempt, Outcome
from pickwise.compiler.routes.route import Fit, Proposal, Route
from pickwise.compiler.routes.split.decisions import Guide
from pickwise.compiler.routes.split.split import split
from pickwise.compiler.simplify.factoring import factor_shared
from pickwise.compiler.storage.allowance import Allowance, nodes_within
from pickwise.runtime.deadline import Deadline

Ranking = Literal["bags", "variables", "occurrences"]


class Plan(NamedTuple):
    """How an attempt gets its tree, and what it takes from it."""

    ranking: Ranking
    longest_clique: int  # a longer clause is a vertex of its own, and may be cut
    centred: bool
    factored: bool = False  # whether shared sub-clauses are named first


# No plan is best on every model, and trees of one width differ widely in effect. So attempts take
# these in turn, with other trees each time round.
PLANS = (
    Plan("bags", 8, centred=False),
    Plan("variables", 8, centred=False),
    Plan("bags", 32, centred=True),
    Plan("bags", 2, centred=True),
    Plan("occurrences", 32, centred=False),
    Plan("variables", 32, centred=True),
)
# On clauses that are hard for the first plan, most others do no better. So these two go next, with
# so many times its allowance, before any other is tried. The last may use all the memory.
PATIENT_PLANS = {PLANS[3]: 6, PLANS[3]._replace(factored=True): 64}
_ATTEMPTS_PER_ROUND = 3
_MANY_VARIABLES = 400  # a part with more rarely fits the one order of a BDD
_THRIFT = 2  # this route needs under half the memory for a node that the hungriest does
_FACTORING_SECONDS = 2.0  # as for any simplification
_RIVALS_SECONDS = 1.0  # they mostly gain a few percent, which is not worth a longer wait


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
        if not leads:
            return Proposal(early=[first])
        # Most clausal parts are done after one attempt, before any BDD order is worked out.
        patient = self._patient(allowance) if self.problem.is_clausal and not turn else []
        return Proposal(alone=[first, *patient], late=others)

    def _patient(self, first: Allowance) -> list["SplitAttempt"]:
        options = self.monitor.options
        nodes, seconds = nodes_within(_THRIFT * options.memory_limit), options.time_limit * 2 / 3
        return [
            SplitAttempt(
                0, plan, Allowance(min(n * first.nodes, nodes), min(n * first.seconds, seconds))
            )
            for plan, n in PATIENT_PLANS.items()
        ]

    def rivals(self, winner: Outcome, allowance: Allowance) -> list[Attempt]:
        if not isinstance(winner.attempt, SplitAttempt) or self.problem.is_tabular:
            return []
        count = min(_ATTEMPTS_PER_ROUND, int(_RIVALS_SECONDS / max(winner.seconds, 1e-3)))
        # This route keeps most of what it builds, so a rival with far more nodes has lost.
        tight = replace(allowance, nodes=min(allowance.nodes, 2 * winner.edge_count))
        return [*self._attempts(range(count + 1), tight)]

    def _attempts(self, numbers: Iterable[int], allowance: Allowance) -> list["SplitAttempt"]:
        if self.problem.is_tabular:
            return [SplitAttempt(n // 2, PLANS[1], allowance) for n in numbers]
        plans = PLANS
        if self.problem.is_clausal and _is_mostly_groups(self.problem.cnf):
            plans = (PLANS[1], PLANS[0], *PLANS[2:])
        return [SplitAttempt(n // len(plans), plans[n % len(plans)], allowance) for n in numbers]


def _is_mostly_groups(cnf: Cnf) -> bool:
    """The members of a group share most joins when they go in the tree's own order."""
    return 2 * sum(map(len, cnf.groups)) > cnf.variable_count


@dataclass(frozen=True)
class SplitAttempt(Attempt):
    """Splits on the top bag or the top variable of an elimination tree, or ignores its ranks.

    Among equals, the variable that occurs most often goes first.
    """

    seed: int
    plan: Plan
    allowance: Allowance

    def __str__(self) -> str:
        ranking, longest, centred, factored = self.plan
        tree = f"{'centred ' * centred}tree {self.seed}"
        return (
            f"splitting by {ranking}, {tree} with cliques up to {longest}" + ", factored" * factored
        )

    def run(self, problem: Subproblem, monitor: Monitor) -> CompiledPart:
        with monitor.phase("order"):
            if self.plan.factored:
                problem = Subproblem(factor_shared(problem.cnf, Deadline(_FACTORING_SECONDS)))
            order, guide = self._guide(problem)
        # The clock starts after the first slice, which may have waited for the JIT.
        clock = cache(self.allowance.start_clock)

        def on_slice(nodes: int) -> None:
            monitor.step(0, 0, nodes)
            clock()()

        with monitor.phase("split"):
            return split(problem.cnf, order, guide, self.allowance.nodes, on_slice)

    def _ranks(self, tree: EliminationTree) -> list[int]:
        if self.plan.ranking == "occurrences":
            return [0] * len(tree.order)
        return tree.bags if self.plan.ranking == "bags" else np.argsort(tree.order).tolist()

    def _guide(self, problem: Subproblem) -> tuple[list[int], Guide]:
        """An order of the CNF's variables, and the guide to them in that order."""
        total = problem.cnf.variable_count
        if not problem.is_tabular:
            graph = clause_graph(problem.cnf, self.plan.longest_clique)
            tree = elimination_tree(graph, [1] * len(graph), self.seed, self.plan.centred)
            vertices = np.array(tree.order, np.int64)
            (places,) = np.nonzero(vertices < total)  # the others stand for clauses
            variables = vertices[places]
            ends = np.searchsorted(places, places + np.array(tree.sizes, np.int64)[variables])
            return variables.tolist(), Guide.of(np.take(self._ranks(tree), variables), ends)
        # Tables bring many auxiliaries. Those follow from the model's own variables,
        # whose Booleans come first: none for one value, one for two, else one for each.
        sizes = problem.part.sizes
        tree = elimination_tree(problem.graph, [1] * len(sizes), self.seed)
        owners = [v for v, size in enumerate(sizes) for _ in range(size if size > 2 else size - 1)]
        spots = np.argsort(tree.order).tolist()
        order = sorted(range(len(owners)), key=lambda boolean: spots[owners[boolean]])
        ranks = self._ranks(tree)
        auxiliaries = range(len(owners), total)
        ranked = [ranks[owners[boolean]] for boolean in order] + [len(sizes)] * len(auxiliaries)
        return [*order, *auxiliaries], Guide.of(ranked)
