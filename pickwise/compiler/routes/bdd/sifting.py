"""When to sift: at a threshold that adapts (Narodytska and Walsh 2007, 4.2)."""

import time

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.routes.bdd.backends import Backend, Function
from pickwise.runtime.deadline import Deadline

PAPER_THRESHOLD = 100_000  # nodes at the first sift, as published
AUTO_THRESHOLD = 20_000  # lower, since `auto` sifts only where it wants the order mended early

_POOR_GAIN = 0.2  # a sift that saves a smaller share of the nodes was hardly worth it
_BACK_OFF = 4  # after one, the next waits until the BDD is another size altogether

# Sifts of the finished BDD. Each gains less than the one before, so a few are enough.
_FINAL_ROUNDS = 3
_FINAL_GAIN = 0.1  # after one that saves a smaller share, the next would save next to nothing
_FINAL_SECONDS = 2.0  # none starts later: the attempt's allowance might end, and all be lost
_FINAL_LEAST_NODES = 500  # a click on fewer is no quicker for it
_FINAL_MOST_NODES = 500_000  # one sift of more would not end in time


class Sifter:
    """Sifts at a threshold, which grows when a sift leaves too large a share of it."""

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
        """Sift the finished BDD. The paper does not."""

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
    """The sifter of `auto`, which backs off when a sift gains little and takes long."""

    first_threshold = AUTO_THRESHOLD
    most_visits = 20_000_000  # about two seconds

    def __init__(self, backend: Backend, monitor: Monitor, is_enabled: bool) -> None:
        super().__init__(backend, monitor, is_enabled)
        self._last_end = time.monotonic()

    def finish(self, function: Function, total: int) -> None:
        """Sift on while it helps and is cheap, since every click pays for the final size."""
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
