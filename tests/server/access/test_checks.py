import asyncio
import contextlib
import json
import re

import httpx
import pytest
from starlette.datastructures import Headers
from websockets.exceptions import ConnectionClosedError, InvalidStatus

from pickwise_server.access.checks import check_token
from pickwise_server.api.routes import OPERATIONS
from pickwise_server.errors import ForbiddenError
from pickwise_server.settings import ServerSettings
from tests.server.wire import (
    SHOP,
    TOKEN,
    error_of,
    exchange,
    form,
    frames_until_end,
    send,
    socket_to,
)
from tests.support.live_server import wait_until

ELSEWHERE = "https://elsewhere.example"
STRANGER = {"Authorization": ""}


async def handshake_status(server, **options):
    try:
        async with socket_to(server, **options):
            return 101
    except InvalidStatus as refusal:
        return refusal.response.status_code


def test_managing_needs_the_token(shop):
    for operation in (operation for operation in OPERATIONS if not operation.public):
        path = re.sub(r"\{.*?\}", "1", operation.path.replace("{name}", "desk"))
        response = shop.http.request(operation.method, path, headers=STRANGER)
        assert error_of(response) == (401, "unauthorized"), path
    for wrong in (TOKEN, f"Basic {TOKEN}", f"Bearer {TOKEN}x", "Bearer é".encode()):
        assert shop.http.get("/api/jobs", headers={"Authorization": wrong}).status_code == 401
    assert shop.http.get("/api/jobs").is_success
    assert TOKEN not in shop.log


def test_the_workbench_can_ask_whether_it_is_logged_in(server, shop):
    assert server.http.get("/api/auth").json() == {"required": False, "authorized": True}
    assert shop.http.get("/api/auth").json() == {"required": True, "authorized": True}
    assert shop.http.get("/api/auth", headers=STRANGER).json()["authorized"] is False


def test_without_a_token_only_the_local_user_may_manage(server):
    assert server.http.get("/api/jobs", headers={"Origin": server.url}).is_success
    for headers in ({"X-Forwarded-For": "192.0.2.7"}, {"Origin": ELSEWHERE}):
        assert error_of(server.http.get("/api/jobs", headers=headers)) == (403, "forbidden")
    with pytest.raises(ForbiddenError, match="PICKWISE_TOKEN"):
        check_token(ServerSettings(host="0.0.0.0", token=None), Headers({"host": "127.0.0.1"}))


async def test_origins_are_checked_on_handshakes_and_writes(server, shop):
    for live, origin, is_allowed in [
        (server, None, True),
        (server, server.url, True),
        (server, "http://127.0.0.1:1", False),
        (server, SHOP, False),
        (server, "null", False),
        (shop, SHOP, True),
        (shop, f"{SHOP}.elsewhere.example", False),
    ]:
        assert await handshake_status(live, origin=origin) == (101 if is_allowed else 403)
        headers = {**STRANGER, "Origin": origin} if origin else STRANGER
        response = live.http.post("/api/export", json={"model": "desk"}, headers=headers)
        assert response.status_code == (200 if is_allowed else 403)


def test_an_embedding_shop_gets_cors_headers(shop):
    for path in ("/static/embed.js", "/api/models", "/api/models/chair"):
        for origin, granted in ((SHOP, SHOP), (ELSEWHERE, None)):
            headers = shop.http.get(path, headers={"Origin": origin}).headers
            assert headers.get("access-control-allow-origin") == granted
    preflight = {
        "Origin": SHOP,
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "content-type",
    }
    assert shop.http.options("/api/configurations", headers=preflight).is_success


def test_hosts_are_checked(server, shop):
    for live, host, status in [
        (server, "localhost:8000", 200),
        (server, "[::1]:8000", 200),
        (server, "build.shop.example", 403),
        (server, "127.0.0.1.elsewhere.example", 403),
        (shop, "Build.Shop.Example:443", 200),
        (shop, "elsewhere.example", 403),
    ]:
        assert live.http.get("/api/models", headers={"Host": host}).status_code == status


def test_pages_have_a_strict_policy(server, shop):
    for path in ("/", "/workbench"):
        response = server.http.get(path)
        assert response.headers["content-type"].startswith("text/html")
        assert response.headers["x-content-type-options"] == "nosniff"
        policy = response.headers["content-security-policy"]
        assert "script-src 'self';" in policy and "unsafe" not in policy
    assert f"frame-ancestors 'self' {SHOP}" in shop.http.get("/").headers["content-security-policy"]


def test_an_uploaded_image_cannot_run_script_and_sources_are_no_images(server, name):
    svg = '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'
    files = form(**{"pictures/top.svg": svg})
    server.http.post(f"/api/models/{name}", files=files, data={"compile": "false"})
    images = f"/api/models/{name}/versions/1/images"
    response = server.http.get(f"{images}/pictures/top.svg")
    assert (response.text, response.headers["content-type"]) == (svg, "image/svg+xml")
    assert re.match(r"default-src 'none';.* sandbox$", response.headers["content-security-policy"])
    assert server.http.get(f"{images}/desk.cp").status_code == 404


@pytest.mark.parametrize(
    "path",
    [
        "/static/%2e%2e/pyproject.toml",
        "/static/%00",
        "/api/models/%00",
        "/api/models/desk/versions/1/source/%2e%2e/pickwise.db",
        "/api/models/desk/versions/99999999999999999999999",
        "/api/configurations/%2e%2e",
    ],
)
def test_names_never_become_paths(server, path):
    assert error_of(server.http.get(path)) == (404, "not_found")


def test_large_bodies_are_refused(shop):
    large = "x" * 2**20
    assert error_of(shop.http.post("/api/models/large", files=form(large))) == (413, "limit")
    with_no_length = iter([b" " * 10_000] * 3)
    assert error_of(shop.http.post("/api/export", content=with_no_length)) == (413, "limit")
    assert error_of(shop.http.post("/api/export", content="[" * 10_000)) == (400, "bad_request")


async def test_a_frame_over_the_size_limit_closes_the_connection(shop):
    async with socket_to(shop) as socket:
        with pytest.raises(ConnectionClosedError, match="1009"):
            await exchange(socket, id=1, op="open", model="x" * 20_000)


async def test_connections_are_limited(shop):
    def has_sessions(count):
        return f"pickwise_sessions {count}.0" in shop.http.get("/metrics").text

    wait_until(lambda: has_sessions(0), "the connections of earlier tests to end")
    async with contextlib.AsyncExitStack() as stack:
        with pytest.raises(InvalidStatus, match="429"):
            for _ in range(9):
                await stack.enter_async_context(socket_to(shop))
        assert has_sessions(8)
    wait_until(lambda: has_sessions(0), "the connections to end")
    assert await handshake_status(shop) == 101


def test_saved_configurations_are_limited(shop):
    responses = [shop.http.post("/api/configurations", json={"model": "desk"}) for _ in range(3)]
    assert error_of(responses[2]) == (429, "full")
    saved_id = responses[0].json()["id"]
    assert shop.http.get(f"/api/configurations/{saved_id}").is_success
    assert saved_id not in shop.log


async def test_one_address_cannot_pass_the_request_rate(shop):
    hasty = {"X-Forwarded-For": "192.0.2.1"}
    async with httpx.AsyncClient(base_url=shop.url, trust_env=False, timeout=60) as http:
        posts = [http.post("/api/export", json={}, headers=hasty) for _ in range(90)]
        refused = [r for r in await asyncio.gather(*posts) if r.status_code == 429]
    assert refused and refused[0].headers["retry-after"] == "1"
    assert shop.http.get("/api/models").is_success


async def test_clicks_past_the_rate_are_slowed_and_none_is_lost(shop):
    clock = asyncio.get_running_loop().time
    async with socket_to(shop) as socket:
        start = clock()
        await send(socket, id=0, op="open", model="desk")
        for click in range(1, 601):
            await socket.send(json.dumps({"id": click, "op": "refresh"}))
        frames = await frames_until_end(socket, 600)
    assert sum(frame["type"] == "domains" for frame in frames) == 601
    assert clock() - start > 0.9  # 500 come free, and the other 100 at 100 a second
