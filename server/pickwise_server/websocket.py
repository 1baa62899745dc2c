"""Connects a WebSocket to a conversation."""

import asyncio
import contextlib

from starlette.websockets import WebSocket, WebSocketDisconnect, WebSocketState

from pickwise_server.api.responses import error_response
from pickwise_server.errors import TooManyError
from pickwise_server.protocol.conversation import Conversation
from pickwise_server.protocol.encodings import Frame, negotiate
from pickwise_server.services import Services
from pickwise_server.throttle import Throttle


async def endpoint(socket: WebSocket) -> None:
    services: Services = socket.app.state.services
    if services.connections >= services.settings.max_connections:
        refusal = TooManyError("the server has all the connections that it may take")
        return await socket.send_denial_response(error_response(refusal))
    services.connections += 1
    try:
        await _converse(socket, services)
    finally:
        services.connections -= 1


async def _converse(socket: WebSocket, services: Services) -> None:
    subprotocol, encoding = negotiate(socket.scope["subprotocols"])
    await socket.accept(subprotocol)

    async def send(frame: Frame) -> None:
        """Waits while the client is behind, and so in turn stops its requests being read."""
        if socket.application_state is WebSocketState.CONNECTED:
            message = encoding.encode(frame)
            kind = "text" if isinstance(message, str) else "bytes"
            with contextlib.suppress(WebSocketDisconnect):
                await socket.send({"type": "websocket.send", kind: message})

    throttle = Throttle(services.settings.frame_rate)
    conversation = Conversation(services, encoding, send)
    try:
        while socket.application_state is WebSocketState.CONNECTED:
            event = await socket.receive()
            if event["type"] == "websocket.disconnect":
                break
            await conversation.receive(
                event["text"] if event.get("bytes") is None else event["bytes"]
            )
            throttle.charge()
            # Even with no delay this lets other connections in between the frames of a flood.
            await asyncio.sleep(throttle.delay())
    finally:
        conversation.close()
