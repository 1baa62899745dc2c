"""The moment when work must stop."""

import time
from collections.abc import Callable
from typing import Protocol

from pickwise.errors import LimitError


class Stoppable(Protocol):
    def check(self) -> None:
        """Raise `CancelledError` if someone has asked for the work to stop."""


def _time_limit_error(seconds: float) -> Exception:
    return LimitError(f"the time limit of {seconds:g} s was reached")


class Deadline:
    """So many seconds from now. Work that may end early asks `has_passed`; other work `check`s.

    `error` makes, from the seconds, what `check` raises. With `time.thread_time` as the clock,
    only the calling thread's processor time counts.
    """

    def __init__(
        self,
        seconds: float,
        stop: Stoppable | None = None,
        *,
        error: Callable[[float], Exception] = _time_limit_error,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.seconds = seconds
        self.stop = stop
        self._error = error
        self._clock = clock
        self._start = clock()

    @property
    def elapsed(self) -> float:
        return self._clock() - self._start

    @property
    def remaining(self) -> float:
        return self.seconds - self.elapsed

    @property
    def has_passed(self) -> bool:
        return self.elapsed >= self.seconds

    def check(self) -> None:
        """Raise `CancelledError` on a stop, and `error()` if time is up."""
        if self.stop:
            self.stop.check()
        if self.has_passed:
            raise self.error()

    def error(self) -> Exception:
        return self._error(self.seconds)

    def within(self, seconds: float) -> "Deadline":
        """This deadline, or `seconds` from now if that is sooner."""
        if self.remaining <= seconds:
            return self
        return Deadline(seconds, self.stop, error=self._error, clock=self._clock)
