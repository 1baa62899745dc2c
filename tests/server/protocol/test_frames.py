"""Whatever a client sends, it gets an answer and keeps its connection."""

import asyncio
import json

import msgpack
import pytest
from hypothesis import given
from hypothesis import strategies as st
from websockets.sync.client import connect

from pickwise_server.protocol.requests import REQUESTS
from tests.server.wire import exchange, receive, socket_to
from tests.support.live_server import PATIENCE

MALFORMED_TEXT = [
    ("", None, "not JSON"),
    ("[1]", None, "must be an object"),
    ("null", None, "must be an object"),
    (b"{}", None, "text frames"),
    ("[" * 5000, None, "not JSON"),
    ('{"id": 1, "op": "unset", "variable": "\\ud800"}', None, "not JSON"),
    ('{"op": "undo"}', None, "id: field required"),
    ('{"id": [1], "op": "undo"}', None, "id: input should be"),
    ('{"id": 2}', 2, "needs an 'op'"),
    ('{"id": 3, "op": "sett"}', 3, "did you mean 'set'"),
    ('{"id": 4, "op": "set", "variable": "top"}', 4, "value: field required"),
    ('{"id": 5, "op": "bound", "cost": "price", "max": NaN}', 5, "finite"),
    ('{"id": 6, "op": "bound", "cost": "price", "max": 1e999}', 6, "finite"),
    ('{"id": 7, "op": "bound", "cost": "price", "max": true}', 7, "max: input should be"),
    ('{"id": 8, "op": "bound", "cost": "price", "most": 5}', 8, "most: extra"),
    ('{"id": 9, "op": "sample", "n": 1000000}', 9, "1000"),
]
MALFORMED_BINARY = [
    b"",
    b"\xc1",
    b"\x91" * 5000,
    b"\xdd\xff\xff\xff\xff",
    msgpack.packb({"id": 1}) + b"more",
    msgpack.packb({1: 2}),
    msgpack.packb({b"id": 1, "op": "undo"}),
    msgpack.packb({"id": msgpack.ExtType(5, b""), "op": "undo"}),
    msgpack.packb({"id": 1, "op": "bound", "cost": "price", "max": float("nan")}),
    '{"id": 1, "op": "undo"}',
]


async def test_malformed_json_frames(server, check_reply):
    async with socket_to(server) as socket:
        await exchange(socket, id=0, op="open", model="desk")
        for message, request_id, words in MALFORMED_TEXT:
            await socket.send(message)
            frame = await receive(socket)
            assert (frame["type"], frame["code"], frame["id"]) == (
                "error",
                "bad_request",
                request_id,
            )
            assert words in frame["message"]
            check_reply(frame)
        assert (await exchange(socket, id=0, op="refresh"))[0]["rev"] == 2


async def test_malformed_msgpack_frames(server):
    async with socket_to(server, subprotocols=["pickwise.v1.msgpack"]) as socket:
        for message in [*MALFORMED_BINARY, msgpack.packb({"id": 1, "op": "open", "model": "desk"})]:
            await socket.send(message)
            frame = msgpack.unpackb(await asyncio.wait_for(socket.recv(), PATIENCE))
            assert frame.get("code") == ("bad_request" if message in MALFORMED_BINARY else None)
    assert frame["type"] == "model"


@pytest.mark.parametrize(
    ("request_", "code", "words"),
    [
        ({"op": "undo"}, "bad_request", "'open' first"),
        ({"op": "open", "model": "../desk"}, "not_found", "no model"),
        ({"op": "open", "model": "desk", "version": 9}, "not_found", "no such version"),
        ({"op": "open", "model": "desk", "choices": {"tap": 1}}, "bad_input", "mean 'top'"),
        ({"op": "open", "model": "desk", "bounds": {"price": {"max": 1}}}, "conflict", ""),
    ],
)
async def test_requests_that_cannot_be_met(server, request_, code, words):
    async with socket_to(server) as socket:
        (frame,) = await exchange(socket, id=1, **request_)
    assert frame["code"] == code and words in frame["message"]


async def test_a_failed_open_leaves_the_session_as_it_was(server):
    async with socket_to(server) as socket:
        await exchange(socket, id=1, op="open", model="desk", choices={"top": "oak"})
        await exchange(socket, id=2, op="open", model="chair")
        assert (await exchange(socket, id=3, op="refresh"))[0]["choices"] == {"top": "oak"}


WORDS = ["desk", "top", "oak", "price", "weight", "min", "max", "take", "give_up", "choices", "\0"]
SCALARS = st.sampled_from([*WORDS, None, True, 0, 1, -1, 250, 2**63, 10**400, 1e-320, 1e308, 0.5])
ANYTHING = st.recursive(
    SCALARS,
    lambda part: (
        st.lists(part, max_size=2) | st.dictionaries(st.sampled_from(WORDS), part, max_size=2)
    ),
    max_leaves=4,
)


@pytest.mark.parametrize("op", REQUESTS)
def test_no_request_is_a_fault_of_the_server(server, op):
    fields = {name: ANYTHING for name in REQUESTS[op].model_fields if name not in ("id", "op")}
    required = {n: s for n, s in fields.items() if REQUESTS[op].model_fields[n].is_required()}
    optional = {n: s for n, s in fields.items() if n not in required}

    def last_frame(socket, request):
        socket.send(json.dumps({"id": 1, **request}))
        while (frame := json.loads(socket.recv(PATIENCE)))["type"] not in ("done", "error"):
            pass
        return frame

    with connect(server.ws_url, proxy=None) as socket:
        last_frame(socket, {"op": "open", "model": "desk"})

        @given(st.fixed_dictionaries(required, optional=optional))
        def answered(request):
            frame = last_frame(socket, {"op": op, **request})
            assert frame.get("code") != "internal" and "incomplete" not in frame

        answered()
