"""When `auto` tries a BDD, in which orders, and when with sifting."""

from dataclasses import dataclass, replace
from functools import cached_property

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.ordering.candidates import ranked_orders
from pickwise.compiler.problem.parts import CompiledPart
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import Attempt, Outcome
from pickwise.compiler.routes.bdd.backends import choose_backend
from pickwise.compiler.routes.bdd.build import Recipe, compile_by_bdd
from pickwise.compiler.routes.route import Fit, Proposal, Route
from pickwise.compiler.storage.allowance import Allowance

_PATIENCE = 3  # times an allowance's seconds: tables take their time even in a good order
_RIVAL_ORDERS = 3  # the ranking is too rough to trust its first place, but its last seldom win

# The last attempt sifts in the best order. It starts a process, which a small diagram cannot repay.
_LEAST_SIFTED_EDGES = 5000
_SIFT_SECONDS_PER_EDGE = 4e-4  # two seconds for the smallest, and more where there is more to gain
_MOST_SIFT_SECONDS = 12.0  # somebody is waiting, and there is a diagram already
# Sifting a variable of many values drags as many copies of the diagram through every level.
_MOST_SIFTED_EDGES_TIMES_VALUES = 5_000_000


class BddRoute(Route):
    """Takes any part, and leads for tables and arithmetic."""

    def fit(self) -> Fit:
        return Fit.FAIR

    def propose(self, turn: int, allowance: Allowance, leads: bool) -> Proposal:
        fixed = self._attempts(allowance, sifts=False)
        # Sifting can rescue a poor order, but is too slow to be tried first or on every order.
        sifted = self._attempts(allowance, sifts=True)[:1] if turn and self._can_sift else []
        if leads:
            return Proposal(early=fixed[:2], late=sifted + fixed[2:])
        return Proposal(early=fixed[:1], late=sifted)

    def rivals(self, winner: Outcome, allowance: Allowance) -> list[Attempt]:
        return self._attempts(allowance, sifts=False)[:_RIVAL_ORDERS]

    def refinements(self, best: Outcome, spare: Allowance) -> list[Attempt]:
        """The best order once more, with sifting, if that is possible and may be quick."""
        attempt, edges = best.attempt, best.edge_count
        seconds = min(_MOST_SIFT_SECONDS, _SIFT_SECONDS_PER_EDGE * edges, spare.seconds)
        if (
            not isinstance(attempt, BddAttempt)
            or attempt.recipe.sifts
            or edges < _LEAST_SIFTED_EDGES
            or seconds < best.seconds
            or not self._can_sift
            or edges * max(self.problem.part.sizes) > _MOST_SIFTED_EDGES_TIMES_VALUES
        ):
            return []
        recipe = replace(attempt.recipe, backend="cudd", sifts=True)
        # A BDD grows during a sift before it shrinks.
        allowance = Allowance(min(spare.nodes, 2 * attempt.allowance.nodes), seconds)
        return [BddAttempt(attempt.order_name, recipe, allowance)]

    def _attempts(self, allowance: Allowance, sifts: bool) -> list[Attempt]:
        """One for each order, the most promising first."""
        backend = choose_backend(self.monitor.options.backend, sifts)
        allowance = replace(allowance, seconds=_PATIENCE * allowance.seconds)
        orders = self._orders.items()
        return [
            BddAttempt(name, Recipe(order, backend, sifts), allowance) for name, order in orders
        ]

    @property
    def _can_sift(self) -> bool:
        return choose_backend(self.monitor.options.backend, sifts=True) == "cudd"

    @cached_property
    def _orders(self) -> dict[str, list[int]]:
        with self.monitor.phase("order"):
            return ranked_orders(self.problem)


@dataclass(frozen=True)
class BddAttempt(Attempt):
    """Builds one BDD, starting from one variable order."""

    order_name: str
    recipe: Recipe
    allowance: Allowance

    def __str__(self) -> str:
        sifting = ", sifting" if self.recipe.sifts else ""
        return f"BDD in {self.order_name} order on {self.recipe.backend}{sifting}"

    def run(self, problem: Subproblem, monitor: Monitor) -> CompiledPart:
        return compile_by_bdd(problem.part, self.recipe, self.allowance, monitor)

    @property
    def needs_own_process(self) -> bool:
        """Nothing interrupts CUDD while it sifts."""
        return self.recipe.sifts
