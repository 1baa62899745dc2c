"""One try at compiling a part, which gives up when its allowance is spent."""

import time
from abc import ABC, abstractmethod
from dataclasses import dataclass

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.parts import CompiledPart
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.storage.allowance import Allowance, OverAllowanceError
from pickwise.errors import CrashError


class Attempt(ABC):
    """One route with one order. It may be sent to another process, so it holds plain data."""

    allowance: Allowance

    @abstractmethod
    def __str__(self) -> str:
        """Its name in the report, which tells it from all other attempts."""

    @abstractmethod
    def run(self, problem: Subproblem, monitor: Monitor) -> CompiledPart:
        """Compile the part, or raise `OverAllowanceError`."""

    @property
    def needs_own_process(self) -> bool:
        """Whether it can be stopped only by ending its process."""
        return False


@dataclass(frozen=True)
class Outcome:
    """How an attempt ended."""

    attempt: Attempt
    compiled: CompiledPart | None  # None: the attempt gave up
    seconds: float  # of processor time
    crash: CrashError | None = None  # if its process died

    @property
    def edge_count(self) -> int:
        assert self.compiled
        return self.compiled.diagram.edge_count

    def __str__(self) -> str:
        if self.crash:
            return f"{self.attempt}: {self.crash}"
        if not self.compiled:
            return f"{self.attempt}: gave up at its allowance"
        return f"{self.attempt}: {self.edge_count:,} edges in {self.seconds:.2f} s"


def run_attempt(attempt: Attempt, problem: Subproblem, monitor: Monitor) -> Outcome:
    """Run an attempt in this process. Running out of room is an outcome; any other error is not."""
    start = time.thread_time()
    try:
        compiled = attempt.run(problem, monitor)
    except (OverAllowanceError, MemoryError):
        compiled = None
    return Outcome(attempt, compiled, time.thread_time() - start)
