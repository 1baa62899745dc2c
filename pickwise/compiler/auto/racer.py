"""A child process that runs attempts for the compile, one at a time."""

import pickle  # safe here: only these two processes see the pipe
from collections.abc import Callable
from dataclasses import astuple

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.report import Progress
from pickwise.compiler.routes.attempt import Attempt, Outcome, run_attempt
from pickwise.errors import CrashError
from pickwise.runtime.processes.child import Child
from pickwise.runtime.processes.failures import OutOfMemoryError, OutOfTimeError
from pickwise.runtime.processes.parent import Parent, limit_own_time


class Racer(Child):
    def __init__(self, problem: Subproblem, monitor: Monitor) -> None:
        super().__init__(__name__, "a racing process", guarded=True)
        self._problem = problem
        self._monitor = monitor

    def start(self, attempt: Attempt) -> None:
        self.attempt = attempt
        self.send(pickle.dumps((attempt, self._problem, self._monitor.options)))

    def outcome(self, seconds: float, on_progress: Callable[[Progress], None]) -> Outcome | None:
        """How the attempt ended, or None if it still runs after waiting that long."""
        try:
            for kind, body in self.receive(seconds):
                if kind == "progress":
                    on_progress(Progress(*body))
                    continue
                outcome: Outcome = pickle.loads(body["outcome"])
                for phase, spent in body["phases"].items():
                    self._monitor.add_time(f"race: {phase}", spent)
                return outcome
        except (OutOfMemoryError, OutOfTimeError):
            return Outcome(self.attempt, None, 0.0)
        except CrashError as crash:
            self._monitor.announce(f"{crash}; going on with other attempts")
            return Outcome(self.attempt, None, 0.0, crash)
        return None


def _run(parent: Parent, request: bytes) -> dict[str, object]:
    attempt, problem, options = pickle.loads(request)
    monitor = Monitor(options, lambda progress: parent.send("progress", astuple(progress)))
    if attempt.needs_own_process:
        limit_own_time(min(attempt.allowance.seconds, options.time_limit))
    outcome = run_attempt(attempt, problem, monitor)
    return {"outcome": pickle.dumps(outcome), "phases": monitor.report.phases}


if __name__ == "__main__":
    with Parent() as parent:
        while True:
            parent.answer(_run, parent, parent.receive())
