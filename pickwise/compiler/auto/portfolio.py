"""Chooses what `auto` tries for a part: first to get any diagram, then a smaller one."""

from collections.abc import Iterator, Sequence
from contextlib import closing

from pickwise.compiler.auto.race import race
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.parts import CompiledPart
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import Attempt, Outcome
from pickwise.compiler.routes.route import Fit
from pickwise.compiler.routes.table import ROUTES
from pickwise.compiler.storage.allowance import Allowance, nodes_within

# Enough for a good order on most real ranges, and little to lose on a bad one.
FIRST_ALLOWANCE = Allowance(nodes=500_000, seconds=3.0)
ALLOWANCE_GROWTH = 4  # all earlier rounds together then cost a third of the current one
SMALL_ENOUGH = 2000  # edges; below this a click's time goes elsewhere
RIVAL_SECONDS = 3.0  # for all rivals together: at most as long again as a first attempt may take

# A rival that needs much more than the winner is unlikely to end smaller. It builds more nodes
# than it keeps, though, and the floors leave room for starting up.
_RIVAL_NODES_PER_EDGE = 8
_RIVAL_SLOWDOWN = 1.5
_RIVAL_FLOOR = Allowance(nodes=100_000, seconds=0.2)


class Portfolio:
    """Compiles one part with the routes that fit it."""

    def __init__(self, problem: Subproblem, monitor: Monitor) -> None:
        self._problem = problem
        self._monitor = monitor
        routes = (route(problem, monitor) for route in ROUTES)
        self._fits = {route: fit for route in routes if (fit := route.fit()) is not Fit.NONE}
        self._best_first = sorted(self._fits, key=lambda route: -self._fits[route])
        self._most_nodes = nodes_within(monitor.options.memory_limit)

    def compile(self) -> CompiledPart:
        """The smallest diagram that the attempts find."""
        self._monitor.note(f"part of {self._problem}")
        leader = self._best_first[0]
        if self._fits[leader] is Fit.SURE:
            alone, early, late = leader.propose(0, Allowance(self._most_nodes), leads=True)
            outcomes = self._run([*alone, *early, *late])
        else:
            outcomes = [first := self._first_success()]
            if first.edge_count > SMALL_ENOUGH:
                outcomes += self._run(self._rivals(first), first.seconds)
                outcomes += self._run(self._refinements(self._smallest(outcomes)))
        compiled = self._smallest(outcomes).compiled
        assert compiled
        return compiled

    def _first_success(self) -> Outcome:
        """Run rounds until an attempt succeeds. All get one allowance before any gets the next."""
        seconds, crash = 0.0, None
        for turn, allowance in enumerate(self._allowances()):
            for attempts in self._round(turn, allowance):
                with closing(race(self._problem, attempts, self._monitor, seconds)) as outcomes:
                    for outcome in outcomes:
                        self._monitor.note(str(outcome))
                        if outcome.compiled:
                            return outcome
                        seconds = max(seconds, outcome.seconds)
                        crash = outcome.crash or crash
        raise crash or self._monitor.memory_error()  # an attempt that crashed might have fitted

    def _allowances(self) -> Iterator[Allowance]:
        """One for each round. The last has all the memory, and only the compile's time limit."""
        nodes, seconds = FIRST_ALLOWANCE.nodes, FIRST_ALLOWANCE.seconds
        yield Allowance(min(nodes, self._most_nodes), seconds)
        while nodes < self._most_nodes:
            nodes, seconds = nodes * ALLOWANCE_GROWTH, seconds * ALLOWANCE_GROWTH
            yield Allowance(min(nodes, self._most_nodes), seconds)
        yield Allowance(self._most_nodes)

    def _round(self, turn: int, allowance: Allowance) -> Iterator[Sequence[Attempt]]:
        """The races of one round. A route is asked only once those before it ran alone in vain."""
        early: list[Attempt] = []
        late: list[Attempt] = []
        for route in self._best_first:
            proposal = route.propose(turn, allowance, leads=route is self._best_first[0])
            yield proposal.alone
            early += proposal.early
            late += proposal.late
        yield early + late

    def _rivals(self, first: Outcome) -> list[Attempt]:
        """Attempts to beat the first success, from the first route in the table that has any."""
        nodes = max(_RIVAL_FLOOR.nodes, _RIVAL_NODES_PER_EDGE * first.edge_count)
        seconds = _RIVAL_FLOOR.seconds + _RIVAL_SLOWDOWN * first.seconds
        allowance = Allowance(min(nodes, self._most_nodes), seconds)
        offers = (route.rivals(first, allowance) for route in self._fits)
        rivals = [r for r in next(filter(None, offers), ()) if str(r) != str(first.attempt)]
        spare = min(RIVAL_SECONDS, self._spare_seconds)
        return [rival for count, rival in enumerate(rivals, 1) if count * first.seconds < spare]

    def _refinements(self, best: Outcome) -> list[Attempt]:
        spare = Allowance(self._most_nodes, self._spare_seconds)
        return [attempt for route in self._fits for attempt in route.refinements(best, spare)]

    @property
    def _spare_seconds(self) -> float:
        """What shrinking may take, so that it never loses a diagram to the time limit.

        It keeps to the first half of the limit, and takes a quarter of what is left of that:
        allowances count processor time, which passes slower than the clock on a busy machine.
        """
        return max(0.0, (self._monitor.options.time_limit / 2 - self._monitor.seconds) / 4)

    def _run(self, attempts: list[Attempt], seconds_each: float = 0.0) -> list[Outcome]:
        outcomes = list(race(self._problem, attempts, self._monitor, seconds_each))
        for outcome in outcomes:
            self._monitor.note(str(outcome))
        return outcomes

    def _smallest(self, outcomes: list[Outcome]) -> Outcome:
        successes = [outcome for outcome in outcomes if outcome.compiled]
        if not successes:
            raise next((o.crash for o in outcomes if o.crash), self._monitor.memory_error())
        return min(successes, key=lambda outcome: outcome.edge_count)
