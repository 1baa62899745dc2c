"""Keeps a compile's clock, report and listener."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import psutil

from pickwise.compiler.options import CompileOptions
from pickwise.compiler.report import Progress, Report
from pickwise.errors import LimitError
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.processes.parent import Parent

MAX_STEPS = 4000  # in a report, which every .pkw carries; more than a chart can show
ADVICE = (
    "Raise the limit, look for rules that tie many variables together, "
    "or use the search engine, which needs no compile (--engine search)."
)


def limit_error(limit: str, last: Progress) -> LimitError:
    """The error for a limit that was reached, with how far the compile got and what may help."""
    done = f" with {last.done} of {last.total} constraints" if last.total else ""
    nodes = f" at {last.nodes:,} nodes" if last.nodes else ""
    return LimitError(
        f"the compile reached its {limit} in the phase '{last.phase}'{done}{nodes}. {ADVICE}"
    )


class Monitor:
    """Times a compile's phases, reports its progress, and knows what is left of its limits."""

    def __init__(
        self, options: CompileOptions, listener: Callable[[Progress], None] | None = None
    ) -> None:
        self.options = options
        self.report = Report(options.strategy)
        self._listener = listener
        self._deadline = Deadline(options.time_limit, error=self._time_error)
        self._phase, self._phase_start = "prepare", 0.0
        self._furthest = Progress(self._phase, 0.0)
        self._stride = 1
        self._step_count = 0
        # What a caller's program already holds is not the compile's. A child of ours holds nothing
        # else, and its supervisor counts all of it.
        self._callers_bytes = 0 if Parent.exists else _own_bytes()

    @property
    def seconds(self) -> float:
        return self._deadline.elapsed

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Time a phase and tell of it. Time in a nested phase counts for that one alone."""
        outer = self._phase
        self._switch_to(name)
        last = self._furthest
        self._furthest = Progress(name, self.seconds, last.done, last.total, last.nodes)
        self._tell(self._furthest)
        try:
            yield
            self.check_time()
        except SystemError as error:
            # Numba wraps a Ctrl-C that came while a kernel that returns several arrays ran.
            cause: BaseException = error
            while cause.__cause__:
                cause = cause.__cause__
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            raise
        finally:
            self._switch_to(outer)

    def _switch_to(self, phase: str) -> None:
        now = self.seconds
        self.add_time(self._phase, now - self._phase_start)
        self._phase, self._phase_start = phase, now

    def add_time(self, phase: str, seconds: float) -> None:
        self.report.phases[phase] = self.report.phases.get(phase, 0.0) + seconds

    def step(self, done: int, total: int, nodes: int, threshold: int = 0, before: int = 0) -> None:
        self.record(Progress(self._phase, 0.0, done, total, nodes, threshold, before))

    def record(self, progress: Progress) -> None:
        """Keep every sift, and every step until there are so many that they need thinning."""
        progress = replace(progress, seconds=self.seconds)
        self._furthest = progress
        self._step_count += 1
        if progress.sift_threshold or self._step_count % self._stride == 0:
            steps = self.report.steps
            steps.append(progress)
            if len(steps) > MAX_STEPS:
                steps[:] = [step for at, step in enumerate(steps) if at % 2 or step.sift_threshold]
                self._stride *= 2
        self._tell(progress)
        self.check_time()

    def note(self, text: str) -> None:
        self.report.notes.append(text)

    def announce(self, text: str) -> None:
        """Add a note that the person who waits sees too."""
        self.note(text)
        self._tell(Progress(self._phase, self.seconds, note=text))

    def check_time(self) -> None:
        self._deadline.check()

    def _time_error(self, seconds: float) -> LimitError:
        return limit_error(f"time limit of {seconds:g} s", self._furthest)

    def spare_bytes(self) -> int:
        """What this process leaves of the memory limit, for racers."""
        used = max(0, _own_bytes() - self._callers_bytes)
        return self.options.memory_limit * 2**20 - used

    def memory_error(self) -> LimitError:
        return limit_error(f"memory limit of {self.options.memory_limit} MiB", self._furthest)

    def _tell(self, progress: Progress) -> None:
        if self._listener:
            self._listener(progress)


def _own_bytes() -> int:
    return int(psutil.Process().memory_info().rss)
