"""Runs queries on threads, under a time limit, and cuts them short when nobody waits for them."""

import asyncio
import contextlib
import enum
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from pickwise.errors import CancelledError, LimitError
from pickwise.runtime.stop import Stop

T = TypeVar("T")


class Lane(enum.Enum):
    """A kind of work. Each but the first has its own threads, so none queues behind another."""

    INLINE = "quicker than the hop to a thread"
    SWEEPS = "one pass over a large diagram or answer"
    CHOICES = "changes that need the solver, or a test against bounds"
    LABELS = "the frontier, the budget and the lowest totals"
    QUESTIONS = "explanations, completions, quotes and the like"
    STORE = "the database"
    UPLOADS = "waiting for the child that reads or checks a source"


class Threads:
    """The server's thread pools, one for each lane."""

    def __init__(self, per_lane: int, time_limit: float) -> None:
        self.time_limit = time_limit
        self._turns: deque[asyncio.Future[None]] = deque()
        self._pools: dict[Lane, ThreadPoolExecutor] = {
            lane: ThreadPoolExecutor(per_lane, f"pickwise-{lane.name.lower()}")
            for lane in Lane
            if lane is not Lane.INLINE
        }

    def call(self, lane: Lane, function: Callable[..., T], *arguments: Any) -> asyncio.Future[T]:
        return asyncio.get_running_loop().run_in_executor(self._pools[lane], function, *arguments)

    def next_turn(self) -> asyncio.Future[None]:
        """Wait in a queue that lets one through in each round of the loop, between requests."""
        loop = asyncio.get_running_loop()
        if not self._turns:
            loop.call_soon(self._give_turn)
        self._turns.append(turn := loop.create_future())
        return turn

    def _give_turn(self) -> None:
        if not (turn := self._turns.popleft()).cancelled():
            turn.set_result(None)
        if self._turns:
            asyncio.get_running_loop().call_soon(self._give_turn)

    def close(self) -> None:
        for pool in self._pools.values():
            pool.shutdown(wait=False, cancel_futures=True)


def in_background(work: Callable[[], T]) -> Future[T]:
    """Run work that cannot be stopped, on a thread that unlike a pool's never delays the exit."""
    future: Future[T] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, name="pickwise-background", daemon=True).start()
    return future


class RequestQueries:
    """The queries of one request, each under the time limit.

    Cancelling it interrupts only its queries. Cancelling the request's task instead could lose a
    frame that the next delta builds on.
    """

    __slots__ = ("_threads", "_waiting", "is_cancelled")

    def __init__(self, threads: Threads) -> None:
        self.is_cancelled = False
        self._threads = threads
        self._waiting: list[asyncio.Future[Any]] = []

    def cancel(self) -> None:
        self.is_cancelled = True
        for future in self._waiting:
            future.cancel()

    async def give_way(self) -> None:
        """Let waiting requests go first. Cancelling ends the wait, however long the queue."""
        if not self.is_cancelled:
            with contextlib.suppress(CancelledError):
                await self._wait_for(self._threads.next_turn())

    async def run(
        self, lane: Lane, query: Callable[[], T], stop: Stop, time_limit: float | None = None
    ) -> T:
        """Run a query in a lane. `stop`, which it polls, is set once nobody waits for it."""
        if self.is_cancelled:
            raise CancelledError("a newer request took its place")
        if lane is Lane.INLINE:
            return query()
        seconds = time_limit or self._threads.time_limit
        try:
            async with asyncio.timeout(seconds):
                return await self._wait_for(self._threads.call(lane, query))
        except TimeoutError:
            stop.set()
            raise LimitError(f"the query passed its time limit of {seconds:g} s") from None
        except (asyncio.CancelledError, CancelledError):
            stop.set()
            raise

    async def _wait_for(self, future: asyncio.Future[T]) -> T:
        self._waiting.append(future)
        try:
            return await future
        except asyncio.CancelledError:
            if not self.is_cancelled:
                raise
            raise CancelledError("a newer request took its place") from None
        finally:
            self._waiting.remove(future)
