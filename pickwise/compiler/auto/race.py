"""Runs attempts: in this process while they are quick, side by side in racers once not.

The memory limit is for all processes together, and is never divided among them. Attempts race
only as far as there is room, and otherwise take turns just as they would on one core.
"""

import os
from collections import deque
from collections.abc import Generator, Iterable
from contextlib import ExitStack

from pickwise.compiler.auto.racer import Racer
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import Attempt, Outcome, run_attempt
from pickwise.compiler.storage.allowance import BYTES_PER_NODE
from pickwise.errors import LimitError

WORTH_RACING_SECONDS = 4.0  # a racer needs about one second to start
RACER_BYTES = 200 * 2**20  # before its first node: Python, Numba and the BDD packages
# A supervisor kills the whole compile at the memory limit, so racers are stopped short of it: by
# this much for each, which covers its guard and what it can fill between two weighings.
HEADROOM_BYTES = 48 * 2**20
_MOST_PROCESSES = 4  # a round has about that many attempts
_POLL_SECONDS = 0.02  # racers are weighed more often than a supervisor weighs the compile


def _process_count(wanted: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return wanted or min(cores or 1, _MOST_PROCESSES)


def race(
    problem: Subproblem, attempts: Iterable[Attempt], monitor: Monitor, seconds_each: float = 0.0
) -> Generator[Outcome, None, None]:
    """Yield outcomes as they come. Closing the generator stops whatever still runs."""
    waiting = deque(attempts)
    processes = _process_count(monitor.options.processes)
    while waiting:
        is_slow = seconds_each * len(waiting) > WORTH_RACING_SECONDS
        is_apart = waiting[0].needs_own_process
        if (is_slow or is_apart) and (abreast := _room_for(waiting, processes, monitor)) > 1:
            yield from _run_in_racers(problem, waiting, monitor, abreast)
            processes = 1  # whatever still waits did not fit
        elif is_apart:
            alone = deque([waiting.popleft()])
            yield from _run_in_racers(problem, alone, monitor, 1)
            yield from (Outcome(attempt, None, 0.0) for attempt in alone)
        else:
            outcome = run_attempt(waiting.popleft(), problem, monitor)
            seconds_each = outcome.seconds
            yield outcome


def _room_for(waiting: deque[Attempt], processes: int, monitor: Monitor) -> int:
    """How many of the attempts may run at once, if each spends its whole allowance."""
    nodes = max(attempt.allowance.nodes for attempt in waiting)
    fitting = monitor.spare_bytes() // (RACER_BYTES + HEADROOM_BYTES + nodes * BYTES_PER_NODE)
    return min(processes, len(waiting), fitting)


def _run_in_racers(
    problem: Subproblem, waiting: deque[Attempt], monitor: Monitor, abreast: int
) -> Generator[Outcome, None, None]:
    """Work `waiting` off. If memory gets short, put back what is running, and return."""
    running: list[Racer] = []
    idle: Racer | None = None
    with ExitStack() as racers:
        while running or waiting:
            while waiting and len(running) < abreast:
                running.append(idle or racers.enter_context(Racer(problem, monitor)))
                running[-1].start(waiting.popleft())
                idle = None
            with monitor.phase("race"):
                finished = _next_to_finish(running, monitor)
            if finished is None:
                waiting.extendleft(racer.attempt for racer in reversed(running))
                return
            racer, outcome = finished
            running.remove(racer)
            if waiting and racer.is_alive and not racer.attempt.needs_own_process:
                idle = racer
            else:
                racer.end()
            yield outcome


def _next_to_finish(running: list[Racer], monitor: Monitor) -> tuple[Racer, Outcome] | None:
    """Wait for an outcome, unless memory gets short first.

    Meanwhile, pass on the progress of the attempt that has run longest.
    """
    while sum(racer.resident_bytes() + HEADROOM_BYTES for racer in running) < monitor.spare_bytes():
        for racer in running:
            on_progress = monitor.record if racer is running[0] else lambda progress: None
            try:
                outcome = racer.outcome(_POLL_SECONDS / len(running), on_progress)
            except LimitError:
                monitor.check_time()  # says how far the whole compile got
                raise
            if outcome:
                return racer, outcome
        monitor.check_time()
    return None
