"""The answer to one change: its layers in order, unless a newer change cuts them short."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import LimitError
from pickwise.runtime.stop import Stop
from pickwise_server.errors import describe
from pickwise_server.protocol.encodings import Frame
from pickwise_server.protocol.lanes import INLINE_VALUES
from pickwise_server.protocol.open_session import OpenSession
from pickwise_server.runtime.threads import Lane, RequestQueries
from pickwise_server.services import Services

Send = Callable[[Frame], Awaitable[None]]

MAX_POINTS = 200_000  # encoding more would hold up the event loop
FRONTIER_PATIENCE = 0.25  # seconds; after that the budget layer no longer waits its turn


class Reply:
    def __init__(
        self, services: Services, opened: OpenSession, send: Send, head: Frame, started: float
    ) -> None:
        """`head` has the `id` and `rev` of every frame; `started` is when the request came."""
        self._services = services
        self._opened = opened
        self._send = send
        self._head = head
        self._started = started
        self._space = opened.product.space
        self._state = opened.session.state
        self._queries = RequestQueries(services.threads)
        self._superseded = False
        self._incomplete: list[Frame] = []
        self._task: asyncio.Task[None] | None = None

    async def begin(self, valid: NDArray[np.bool_]) -> None:
        """Send the domains, and leave the other layers to a task."""
        await self._emit("domains", partial(self._opened.domains_layer, valid))
        self._task = asyncio.create_task(self._finish(valid))

    def cancel(self) -> None:
        self._queries.cancel()

    async def supersede(self) -> None:
        """Returns once `done` is sent, so that the frames of two changes never mix."""
        self.cancel()
        if self._task:
            await self._task

    async def _finish(self, valid: NDArray[np.bool_]) -> None:
        layers = self._opened.later_layers()
        if layers:
            await self._queries.give_way()
        if "costs" in layers:
            await self._layer("costs", self._costs)
        if "count" in layers:
            await self._layer("count", self._count)
        if "frontier" in layers:
            frontier = asyncio.create_task(self._layer("frontier", self._frontier))
            if "budget" in layers:
                await asyncio.wait([frontier], timeout=FRONTIER_PATIENCE)
        if "budget" in layers:
            await self._layer("budget", partial(self._budget, valid))
        if "frontier" in layers:
            await frontier
        if self._superseded:
            self._services.metrics.superseded.inc()
        done = {"type": "done", **self._head, "superseded": self._superseded}
        await self._send(done | {"incomplete": self._incomplete} if self._incomplete else done)

    async def _layer(self, name: str, send_layer: Callable[[Stop], Awaitable[None]]) -> None:
        try:
            await send_layer(Stop())
        except Exception as error:
            if self._queries.is_cancelled:
                self._superseded = True
            else:
                self._incomplete.append({"layer": name, **describe(error)})

    async def _costs(self, stop: Stop) -> None:
        query = partial(self._space.cost_ranges, self._state, stop)
        ranges = await self._queries.run(self._opened.lanes.costs, query, stop)
        await self._emit("costs", partial(self._opened.sent.costs, ranges))

    async def _count(self, stop: Stop) -> None:
        query = partial(self._space.count, self._state, stop)
        count = await self._queries.run(self._opened.lanes.count, query, stop)
        await self._emit("count", partial(self._opened.sent.count, count))

    async def _frontier(self, stop: Stop) -> None:
        costs = self._space.frontier_costs(self._opened.frontier)
        query = partial(self._space.frontier, self._state, costs, stop)
        points = await self._queries.run(Lane.LABELS, query, stop)
        if len(points) > MAX_POINTS:
            raise LimitError(
                f"the frontier has {len(points):,} points, and {MAX_POINTS:,} can be sent"
            )
        lane = Lane.INLINE if len(points) <= INLINE_VALUES else Lane.SWEEPS
        await self._emit("frontier", partial(self._opened.sent.frontier, costs, points), lane)

    async def _budget(self, valid: NDArray[np.bool_], stop: Stop) -> None:
        bounds = self._state.bounds
        budgets = self._space.budgets(self._state, stop, self._opened.epsilon)
        lane = Lane.LABELS if bounds else self._opened.lanes.change
        while budget := await self._queries.run(lane, partial(next, budgets, None), stop):
            await self._emit("budget", partial(self._opened.sent.budget, valid, budget))
            self._opened.owes_budget = bool(bounds)
            if budget.exact:
                break
            if budget.note:
                raise LimitError(budget.note)

    async def _emit(
        self, layer: str, difference: Callable[[], Frame | None], lane: Lane | None = None
    ) -> None:
        """`difference` notes its result as sent, so from here on nothing may be cut short."""
        lane = lane or self._opened.lanes.frames
        if lane is Lane.INLINE:
            fields = difference()
        else:
            fields = await self._services.threads.call(lane, difference)
        if fields is not None:
            await self._send({"type": layer, **self._head, **fields})
        self._services.metrics.latency[layer].observe(time.perf_counter() - self._started)
