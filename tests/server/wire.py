"""Setting a server up, and talking to it without our own client."""

import asyncio
import contextlib
import json

from websockets.asyncio.client import connect

from tests.server import models
from tests.support.live_server import PATIENCE, LiveServer

TOKEN = "correct-horse-battery"
SHOP = "https://shop.example"
DESK_COSTS = models.sheet(models.AMOUNTS)


@contextlib.contextmanager
def serving_desk(folder, settings):
    """A server that was started with the desk on its command line."""
    model, costs = folder / "desk.cp", folder / "costs.csv"
    model.write_text(models.DESK)
    costs.write_text(DESK_COSTS)
    with LiveServer(folder, model, "--costs", costs, env=settings) as live:
        live.wait_for_diagram("desk")
        yield live


def form(text=models.DESK, costs=DESK_COSTS, **files):
    parts = [("model", ("desk.cp", text))]
    if costs:
        parts.append(("costs", ("costs.csv", costs)))
    return parts + [("files", item) for item in files.items()]


def publish(server, name, text=models.DESK, costs=DESK_COSTS, **fields):
    response = server.http.post(f"/api/models/{name}", files=form(text, costs), data=fields)
    assert response.status_code == 201, response.text
    return response.json()


def variant(name):
    """The desk as a source that no other test has compiled, with a rule that changes nothing."""
    return f"// {name}\n{models.DESK}  motor >> (top != glass || legs == steel);\n"


def socket_to(server, **options):
    return connect(server.ws_url, proxy=None, open_timeout=PATIENCE, max_size=None, **options)


async def send(socket, **request):
    await socket.send(json.dumps(request))


async def receive(socket):
    return json.loads(await asyncio.wait_for(socket.recv(), PATIENCE))


async def frames_until_end(socket, request_id):
    frames = [await receive(socket)]
    while frames[-1]["id"] != request_id or frames[-1]["type"] not in ("done", "error"):
        frames.append(await receive(socket))
    return frames


async def exchange(socket, **request):
    await send(socket, **request)
    return await frames_until_end(socket, request["id"])


def types(frames):
    return [frame["type"] for frame in frames]


def error_of(response):
    return response.status_code, response.json()["error"]["code"]
