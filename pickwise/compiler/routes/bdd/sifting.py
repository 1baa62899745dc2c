"""When to sift: at a threshold that adapts (Narodytska and Walsh 2007, 4.2)."""

import time

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.routes.bdd.backends import Backend, Function
from pickwise.runtime.deadline import Deadline

PAPER_THRESHOLD = 100_000
AUTO_THRESHOLD = 20_000

_POOR_GAIN = 0.2  # a sift that saves a smaller share of the nodes was hardly worth it
_BACK_OFF = 4
_FINAL_ROUNDS = 3
_FINAL_GAIN = 0.1
_FINAL_SECONDS = 2.0
_FINAL_LEAST_NODES = 500
_FINAL_MOST_NODES = 500_000


class Sifter:
    """The paper's rule: the threshold grows when a sift leaves too large a share of it."""

    first_threshold = PAPER_THRESHOLD
    most_visits: int | None = None

    def __init__(self, backend: Backend, monitor: Monitor, is_enabled: bool) -> None:
        self.threshold: float = monitor.options.sift_threshold or self.first_threshold
        self._backend = backend
        self._monitor = monitor
        self._is_enabled = is_enabled and backend.can_sift

    def after_step(self, function: Function, done: int, total: int) -> None:
        self._backend.collect()
        nodes = self._backend.size(function)
        self._monitor.step(done, total, nodes)
        if self._is_enabled and nodes >= max(self.threshold, 2):
            start = time.monotonic()
            sifted = self._sift(function, nodes, done, total)
            self._adapt(nodes, sifted, time.monotonic() - start)

    def finish(self, function: Function, total: int) -> None:
        """The paper stops with the last constraint."""

    def _adapt(self, before: int, after: int, seconds: float) -> None:
        options = self._monitor.options
        if after > options.sift_ratio * self.threshold:
            self.threshold *= options.sift_growth

    def _sift(self, function: Function, before: int, done: int, total: int) -> int:
        with self._monitor.phase("sift"):
            self._backend.sift(self.most_visits)
            after = self._backend.size(function)
            self._monitor.step(done, total, after, round(self.threshold), before)
        return after


class ThriftySifter(Sifter):
    """Also backs off when a sift gained little and cost more than the work before it."""

    first_threshold = AUTO_THRESHOLD
    most_visits = 20_000_000  # about two seconds

    def __init__(self, backend: Backend, monitor: Monitor, is_enabled: bool) -> None:
        super().__init__(backend, monitor, is_enabled)
        self._last_end = time.monotonic()

    def finish(self, function: Function, total: int) -> None:
        """Every click pays for the final size, so sift on while it helps and is cheap."""
        deadline = Deadline(_FINAL_SECONDS)
        nodes = self._backend.size(function)
        for _ in range(_FINAL_ROUNDS if self._is_enabled else 0):
            if not _FINAL_LEAST_NODES < nodes < _FINAL_MOST_NODES or deadline.has_passed:
                return
            before, nodes = nodes, self._sift(function, nodes, total, total)
            if nodes > (1 - _FINAL_GAIN) * before:
                return

    def _adapt(self, before: int, after: int, seconds: float) -> None:
        options = self._monitor.options
        self.threshold = max(self.threshold, after / options.sift_ratio)
        super()._adapt(before, after, seconds)
        working_seconds = time.monotonic() - self._last_end - seconds
        if after > (1 - _POOR_GAIN) * before and seconds > working_seconds:
            self.threshold *= _BACK_OFF
        self._last_end = time.monotonic()
