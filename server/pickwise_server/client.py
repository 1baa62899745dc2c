"""A small asynchronous client that keeps the current answer by applying each frame."""

import asyncio
import contextlib
import itertools
from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any
from urllib.parse import urlsplit

from websockets.asyncio.client import ClientConnection
from websockets.asyncio.client import connect as connect_socket
from websockets.exceptions import ConnectionClosed, WebSocketException
from websockets.typing import Subprotocol

from pickwise.errors import InputError, PickwiseError
from pickwise_server.addresses import is_loopback
from pickwise_server.protocol.encodings import ENCODINGS, Encoding, Frame

__all__ = ["Answer", "Client", "ServerError", "connect"]


class ServerError(PickwiseError):
    """The server's `error` frame, or the code "unavailable" if the connection failed."""

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame["message"])
        self.code = frame["code"]
        self.frame = frame


@dataclass
class Answer:
    """What the frames so far add up to."""

    model: Frame = field(default_factory=dict)
    engine: str = ""
    choices: dict[str, str] = field(default_factory=dict)
    excluded: dict[str, list[str]] = field(default_factory=dict)
    bounds: dict[str, dict[str, float]] = field(default_factory=dict)
    domains: dict[str, list[Any]] = field(default_factory=dict)
    totals: dict[str, list[float]] = field(default_factory=dict)
    costs: dict[str, dict[str, dict[str, list[float]]]] = field(default_factory=dict)
    count: int | None = None
    frontier: list[list[float]] = field(default_factory=list)
    over_budget: dict[str, list[Any]] = field(default_factory=dict)
    exact: bool = True
    lowest: dict[str, dict[str, Any]] = field(default_factory=dict)  # as `Session.lowest` gives it
    lowest_exact: bool = True
    narrowed: dict[str, dict[str, str]] = field(default_factory=dict)
    quantities: dict[str, str] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    lines: dict[str, list[Frame]] = field(default_factory=dict)
    suggested: list[str] = field(default_factory=list)

    def apply(self, frame: Frame) -> None:
        match frame["type"]:
            case "domains":
                self.domains |= frame["changed"]
                self.engine, self.choices = frame["engine"], frame["choices"]
                self.excluded, self.bounds = frame["excluded"], frame["bounds"]
                self.narrowed = frame.get("narrowed", {})
                self.quantities = frame.get("quantities", {})
                self.texts = frame.get("texts", {})
                self.suggested = frame.get("suggested", [])
            case "lines":
                self.lines = frame["lines"]
            case "costs":
                self.totals = frame["totals"]
                for cost, changed in frame["changed"].items():
                    self.costs.setdefault(cost, {}).update(changed)
            case "count":
                # `int` alone refuses text of more than 4,300 digits.
                self.count = int(Decimal(frame["count"]))
            case "frontier":
                self.frontier = frame["points"]
            case "budget":
                merged = self.over_budget | frame["changed"]
                self.over_budget = {name: values for name, values in merged.items() if values}
                self.exact = frame["exact"]
            case "lowest":
                for cost, total in frame["totals"].items():
                    known = self.lowest.get(cost, {}).get("values", {})
                    values = known | frame["changed"].get(cost, {})
                    self.lowest[cost] = {"min": total, "values": values}
                self.lowest_exact = frame["exact"]


class Client:
    """One connection to a server, on which requests may overlap.

    Frames that answer no request are also put in `notices`.
    """

    def __init__(self, socket: ClientConnection, encoding: Encoding) -> None:
        self.answer = Answer()
        self.notices: asyncio.Queue[Frame] = asyncio.Queue()
        self._socket = socket
        self._encoding = encoding
        self._ids = itertools.count(1)
        self._replies: dict[int, asyncio.Queue[Frame]] = {}

    async def stream(self, op: str, **fields: Any) -> AsyncIterator[Frame]:
        """Send a request and yield its frames as they arrive, `done` last."""
        request_id = next(self._ids)
        replies = self._replies[request_id] = asyncio.Queue()
        try:
            await self._socket.send(self._encoding.encode({**fields, "id": request_id, "op": op}))
            while (frame := await replies.get())["type"] != "error":
                yield frame
                if frame["type"] == "done":
                    return
            raise ServerError(frame)
        except ConnectionClosed as error:
            raise ServerError(_unavailable(error)) from None
        finally:
            del self._replies[request_id]

    async def request(self, op: str, **fields: Any) -> list[Frame]:
        return [frame async for frame in self.stream(op, **fields)]

    async def ask(self, op: str, **fields: Any) -> Frame:
        """The reply to a question."""
        return (await self.request(op, **fields))[0]

    async def open(self, model: str, **options: Any) -> list[Frame]:
        return await self.request("open", model=model, **options)

    async def set(self, variable: str, value: object) -> list[Frame]:
        return await self.request("set", variable=variable, value=value)

    async def unset(self, variable: str) -> list[Frame]:
        return await self.request("unset", variable=variable)

    async def exclude(self, variable: str, value: object) -> list[Frame]:
        return await self.request("exclude", variable=variable, value=value)

    async def narrow(
        self, variable: str, *, min: float | str | None = None, max: float | str | None = None
    ) -> list[Frame]:
        return await self.request("narrow", variable=variable, min=min, max=max)

    async def bound(
        self, cost: str, *, min: float | None = None, max: float | None = None
    ) -> list[Frame]:
        return await self.request("bound", cost=cost, min=min, max=max)

    async def _listen(self) -> None:
        try:
            while True:
                self._take(self._encoding.decode(await self._socket.recv()))
        except ConnectionClosed as error:
            for replies in self._replies.values():
                replies.put_nowait(_unavailable(error))

    def _take(self, frame: Frame) -> None:
        if frame["type"] == "model":
            self.answer = Answer(model=frame)
        self.answer.apply(frame)
        if frame["id"] is None:
            self.notices.put_nowait(frame)
        elif frame["id"] in self._replies:
            self._replies[frame["id"]].put_nowait(frame)


def _unavailable(cause: Exception) -> Frame:
    return {"type": "error", "code": "unavailable", "message": f"no connection: {cause}"}


@contextlib.asynccontextmanager
async def connect(url: str, encoding: str = "msgpack") -> AsyncIterator[Client]:
    """Connect to a server's `/ws`, in the encoding "msgpack" or "json"."""
    subprotocol = Subprotocol(f"pickwise.v1.{encoding}")
    if subprotocol not in ENCODINGS:
        raise InputError(f"the encoding must be msgpack or json, not {encoding!r}")
    is_local = is_loopback(urlsplit(url).hostname or "")
    try:
        socket = await connect_socket(
            url, subprotocols=[subprotocol], max_size=None, proxy=None if is_local else True
        )
    except (OSError, WebSocketException) as error:
        raise ServerError(_unavailable(error)) from None
    client = Client(socket, ENCODINGS[subprotocol])
    listener = asyncio.create_task(client._listen())
    try:
        yield client
    finally:
        await socket.close()
        await listener
