"""Runs attempts: in this process while they are quick, side by side in racers once not."""

import os
import queue
from collections import deque
from collections.abc import Generator, Iterable
from typing import Any

from pickwise.compiler.auto.racer import Racer
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.report import Progress
from pickwise.compiler.routes.attempt import Attempt, Outcome, run_attempt
from pickwise.errors import PickwiseError

WORTH_RACING_SECONDS = 4.0  # a racer needs about one second to start
_MOST_PROCESSES = 4
_POLL_SECONDS = 0.2


def process_count(wanted: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return wanted or min(cores or 1, _MOST_PROCESSES)


def race(
    problem: Subproblem, attempts: Iterable[Attempt], monitor: Monitor, seconds_each: float = 0.0
) -> Generator[Outcome, None, None]:
    """Yield outcomes as they come. Closing the generator stops whatever still runs."""
    waiting = deque(attempts)
    processes = process_count(monitor.options.processes)
    while waiting:
        is_slow = seconds_each * len(waiting) > WORTH_RACING_SECONDS
        if waiting[0].needs_own_process or (is_slow and min(processes, len(waiting)) > 1):
            yield from _race_in_processes(problem, waiting, monitor, processes)
        else:
            outcome = run_attempt(waiting.popleft(), problem, monitor)
            seconds_each = outcome.seconds
            yield outcome


def _race_in_processes(
    problem: Subproblem, waiting: deque[Attempt], monitor: Monitor, processes: int
) -> Generator[Outcome, None, None]:
    inbox: queue.Queue[tuple[Racer, Any]] = queue.Queue()
    idle: list[Racer] = []
    running: dict[Racer, Attempt] = {}
    try:
        while running or waiting:
            while waiting and len(running) < processes:
                racer = idle.pop() if idle else Racer(inbox)
                running[racer] = waiting.popleft()
                racer.start(running[racer], problem, monitor.options)
            with monitor.phase("race"):
                racer, message = _next_result(inbox, running, monitor)
            if isinstance(message, PickwiseError):
                monitor.check_time()
                raise message
            attempt = running.pop(racer)
            if message is None or attempt.needs_own_process:
                racer.stop()
            else:
                idle.append(racer)
            # A racer ends without a word when its time is up, or the machine refuses it memory.
            outcome, phases = message or (Outcome(attempt, None, 0.0), {})
            for phase, seconds in phases.items():
                monitor.add_time(f"race: {phase}", seconds)
            yield outcome
    finally:
        for racer in (*idle, *running):
            racer.stop()


def _next_result(
    inbox: "queue.Queue[tuple[Racer, Any]]", running: dict[Racer, Attempt], monitor: Monitor
) -> tuple[Racer, Any]:
    """Meanwhile, pass on the progress of the attempt that has run longest."""
    while True:
        monitor.check_time()
        try:
            racer, message = inbox.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            continue
        if racer in running and not isinstance(message, Progress):
            return racer, message
        if racer is next(iter(running)):
            monitor.record(message)
