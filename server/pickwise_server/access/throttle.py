"""A token bucket that slows a hasty client down instead of losing its requests."""

import time

BURST_SECONDS = 5  # this much of the rate comes free, so that no ordinary burst is delayed


class Throttle:
    __slots__ = ("_interval", "_paid_until")

    def __init__(self, per_second: float) -> None:
        self._interval = 1 / per_second
        self._paid_until = 0.0

    def delay(self) -> float:
        """Seconds until the next request is within the rate."""
        return max(0.0, self._paid_until - BURST_SECONDS - time.monotonic())

    def charge(self, requests: int = 1) -> None:
        self._paid_until = max(self._paid_until, time.monotonic()) + requests * self._interval
