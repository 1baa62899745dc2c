"""The answer to one change: its layers in order, unless a newer change cuts them short."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import LimitError
from pickwise.runtime.stop import Stop
from pickwise.session.layers.layer import Layer
from pickwise_server.errors import describe
from pickwise_server.protocol.encodings import Frame
from pickwise_server.protocol.open_session import OpenSession
from pickwise_server.runtime.threads import Lane, RequestQueries
from pickwise_server.services import Services

Send = Callable[[Frame], Awaitable[None]]

OVERTAKING_SECONDS = 0.25  # layers seem to come at once if they wait no longer for a slow one


class ReplyStream:
    """Sends the layers that answer one change."""

    def __init__(
        self, services: Services, opened: OpenSession, send: Send, head: Frame, started: float
    ) -> None:
        """`head` has the `id` and `rev` of every frame; `started` is when the request came."""
        self._services = services
        self._opened = opened
        self._send = send
        self._head = head
        self._started = started
        self._subject = opened.subject()
        self._layers = opened.due_layers(self._subject)
        self._queries = RequestQueries(services.threads)
        self._superseded = False
        self._incomplete: list[Frame] = []
        self._task: asyncio.Task[None] | None = None

    async def begin(self, valid: NDArray[np.bool_]) -> None:
        """Send the domains, and leave the other layers to a task."""
        delta = partial(self._opened.domains_layer, self._subject, valid, self._layers)
        await self._emit("domains", delta, self._opened.naming.listed_count)
        self._task = asyncio.create_task(self._finish())

    def cancel(self) -> None:
        self._queries.cancel()

    async def supersede(self) -> None:
        """Cut the reply short, and wait for its `done`, so that two changes' frames never mix."""
        self.cancel()
        if self._task:
            await self._task

    async def _finish(self) -> None:
        if self._layers:
            await self._queries.give_way()
        overtaken = []
        for layer in self._layers:
            if layer.may_be_overtaken and layer is not self._layers[-1]:
                overtaken.append(task := asyncio.create_task(self._send_layer(layer)))
                await asyncio.wait([task], timeout=OVERTAKING_SECONDS)
            else:
                await self._send_layer(layer)
        for task in overtaken:
            await task
        if self._superseded:
            self._services.metrics.superseded.inc()
        done = {"type": "done", **self._head, "superseded": self._superseded}
        await self._send(done | {"incomplete": self._incomplete} if self._incomplete else done)

    async def _send_layer(self, layer: Layer[Any]) -> None:
        try:
            await self._send_stages(layer, Stop())
        except Exception as error:
            if self._queries.is_cancelled:
                self._superseded = True
            else:
                self._incomplete.append({"layer": layer.name, **describe(error)})

    async def _send_stages(self, layer: Layer[Any], stop: Stop) -> None:
        lane = self._opened.lanes.for_sweeps(layer.sweeps(self._subject))
        stages = layer.stages(self._subject, stop)
        while True:
            stage = await self._queries.run(lane, stages.__next__, stop)
            delta = partial(layer.delta, stage.result)
            await self._emit(layer.name, delta, layer.size(stage.result))
            if stage.note:
                raise LimitError(stage.note)
            if stage.is_last:
                return

    async def _emit(self, layer: str, delta: Callable[[], Frame | None], size: int) -> None:
        """Send a layer's frame. `delta` notes it as sent, so nothing here may be cut short."""
        lane = self._opened.lanes.for_frame(size)
        fields = delta() if lane is Lane.INLINE else await self._services.threads.call(lane, delta)
        if fields is not None:
            await self._send({"type": layer, **self._head, **fields})
        self._services.metrics.latency[layer].observe(time.perf_counter() - self._started)
