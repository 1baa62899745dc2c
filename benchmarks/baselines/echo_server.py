"""A bare Starlette WebSocket echo: the least that a request over this stack can cost."""

import sys

import uvicorn
from starlette.applications import Starlette
from starlette.routing import WebSocketRoute
from starlette.websockets import WebSocket

from pickwise_server.startup.listening import allow_open_files


async def echo(socket: WebSocket) -> None:
    await socket.accept()
    while (event := await socket.receive())["type"] == "websocket.receive":
        await socket.send({**event, "type": "websocket.send"})


if __name__ == "__main__":
    allow_open_files(20_000)
    uvicorn.run(
        Starlette(routes=[WebSocketRoute("/ws", echo)]),
        port=int(sys.argv[1]),
        ws="websockets-sansio",
        ws_per_message_deflate=False,
        log_level="error",
    )
