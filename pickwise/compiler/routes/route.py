"""What a route tells `auto` about one part: how well it fits, and which attempts to make."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import Attempt, Outcome
from pickwise.compiler.storage.allowance import Allowance


class Fit(IntEnum):
    """How well a route suits a part. The route that fits best leads each round."""

    NONE = 0  # it cannot compile this part
    POOR = 1
    FAIR = 2
    GOOD = 3
    SURE = 4  # no other route is tried: all its attempts run, and the smallest diagram is kept


class Proposal(NamedTuple):
    """A route's attempts for one round, by when they start."""

    alone: Sequence[Attempt] = ()  # before the routes that fit less well are even asked
    early: Sequence[Attempt] = ()  # before any route's late ones
    late: Sequence[Attempt] = ()


class Route(ABC):
    """One way to a diagram, applied to one part."""

    def __init__(self, problem: Subproblem, monitor: Monitor) -> None:
        self.problem = problem
        self.monitor = monitor

    @abstractmethod
    def fit(self) -> Fit:
        """How well it suits the part. Every part is asked about, so this must be quick."""

    @abstractmethod
    def propose(self, turn: int, allowance: Allowance, leads: bool) -> Proposal:
        """The attempts for round `turn`, from 0, while the part has no diagram."""

    def rivals(self, winner: Outcome, allowance: Allowance) -> Sequence[Attempt]:
        """Attempts that may give a smaller diagram than the first one to succeed."""
        return ()

    def refinements(self, best: Outcome, spare: Allowance) -> Sequence[Attempt]:
        """Last attempts, which build on the best so far and spend no more than is spare."""
        return ()
