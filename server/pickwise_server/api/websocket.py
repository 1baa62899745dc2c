"""Connects a WebSocket to a conversation."""

import asyncio
import contextlib

from starlette.types import Message
from starlette.websockets import WebSocket, WebSocketDisconnect, WebSocketState

from pickwise_server.access.throttle import Throttle
from pickwise_server.api.responses import error_response
from pickwise_server.errors import TooManyError
from pickwise_server.protocol.conversation import Conversation
from pickwise_server.protocol.encodings import Frame, negotiate
from pickwise_server.services import Services

PEEK_SECONDS = 0.5  # into a slow request, start to watch whether its client is still there
FRAME_BYTES = 512  # a longer frame counts as several against the rate


async def endpoint(socket: WebSocket) -> None:
    services: Services = socket.app.state.services
    if services.connections >= services.settings.max_connections:
        refusal = TooManyError("the server has all the connections that it may take")
        return await socket.send_denial_response(error_response(refusal))
    services.connections += 1
    try:
        await Connection(socket, services).serve()
    finally:
        services.connections -= 1


class Connection:
    """One open socket. It reads a message only when the last is dealt with, so no buffer fills."""

    def __init__(self, socket: WebSocket, services: Services) -> None:
        self._socket = socket
        self._subprotocol, self._encoding = negotiate(socket.scope["subprotocols"])
        self._throttle = Throttle(services.settings.frame_rate)
        self._services = services
        self._peeked: asyncio.Task[Message] | None = None

    @property
    def _is_open(self) -> bool:
        return self._socket.application_state is WebSocketState.CONNECTED

    async def serve(self) -> None:
        await self._socket.accept(self._subprotocol)
        loop = asyncio.get_running_loop()
        talk = Conversation(self._services, self._encoding, self._send, self._socket.headers)
        with contextlib.closing(talk):
            while (message := await self._receive()) is not None:
                peek = loop.call_later(PEEK_SECONDS, self._peek, talk)
                await talk.receive(message)
                peek.cancel()
                self._throttle.charge(1 + len(message) // FRAME_BYTES)
                # Even with no delay this lets other connections in between the frames of a flood.
                await asyncio.sleep(self._throttle.delay())

    async def _receive(self) -> str | bytes | None:
        if not self._is_open:
            return None
        peeked, self._peeked = self._peeked, None
        event = await (peeked or self._socket.receive())
        return event.get("text") if event.get("bytes") is None else event["bytes"]

    def _peek(self, talk: Conversation) -> None:
        async def receive() -> Message:
            event = await self._socket.receive()
            if event["type"] == "websocket.disconnect":
                talk.close()
            return event

        self._peeked = asyncio.create_task(receive())

    async def _send(self, frame: Frame) -> None:
        """Send a frame. This waits while the client is behind, which keeps its requests unread."""
        if self._is_open:
            message = self._encoding.encode(frame)
            kind = "text" if isinstance(message, str) else "bytes"
            # uvicorn raises RuntimeError once it has closed the connection itself.
            with contextlib.suppress(WebSocketDisconnect, RuntimeError):
                await self._socket.send({"type": "websocket.send", kind: message})
