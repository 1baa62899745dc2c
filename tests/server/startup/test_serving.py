"""Starting and stopping `pickwise serve`, and the faults that need a server of their own."""

import asyncio
import contextlib
import json
import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pickwise_examples
import psutil
import pytest
from websockets.exceptions import ConnectionClosed

from pickwise_server.client import ServerError, connect
from tests.server import models
from tests.server.wire import error_of, exchange, publish, send, serving_desk, socket_to, variant
from tests.support.live_server import PATIENCE, LiveServer, wait_until

DOCS = Path(__file__).parents[3] / "docs/reference"


def failing_serve(folder, *arguments, **settings):
    command = [sys.executable, "-m", "pickwise", "serve", "--port", "0", "--data-dir", folder]
    result = subprocess.run(
        [*command, *arguments],
        cwd=folder,
        env=os.environ | settings,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert "Traceback" not in result.stderr
    return result.returncode, result.stderr


@pytest.mark.parametrize(
    ("rule", "status", "words"),
    [("moter;", 2, "desk.cp:15:1: "), ("motor && legs == wood;", 1, "no solution")],
)
def test_a_bad_model_stops_the_start(tmp_path, rule, status, words):
    (tmp_path / "desk.cp").write_text(models.DESK + rule)
    exit_status, message = failing_serve(tmp_path, "desk.cp")
    assert exit_status == status and words in message


@pytest.mark.parametrize(
    ("arguments", "settings", "words"),
    [
        (["a.cp", "b.cp", "--costs", "c.csv"], {}, "single MODEL"),
        (["a/car.cp", "b/car.xml.gz"], {}, "both be served as 'car'"),
        ([], {"PICKWISE_ALLOWED_ORIGINS": "shop.example"}, "PICKWISE_ALLOWED_ORIGINS: 'shop"),
    ],
)
def test_bad_usage_stops_the_start(tmp_path, arguments, settings, words):
    status, message = failing_serve(tmp_path, *arguments, **settings)
    assert status == 2 and words in message


def test_a_busy_port_is_named(server, tmp_path):
    status, message = failing_serve(tmp_path, "--port", str(server.port))
    assert status == 2 and f"port {server.port} on 127.0.0.1 is already in use" in message


def are_gone(processes):
    def is_alive(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return not any(map(is_alive, processes))


@pytest.mark.slow
async def test_the_examples_are_served_as_documented_until_ctrl_c(tmp_path, check_reply):
    with LiveServer(tmp_path) as live:
        names = [model["name"] for model in live.http.get("/api/models").json()["models"]]
        assert names == sorted(path.stem for path in pickwise_examples.paths())
        live.wait_for_diagram("bicycle")
        (snippet,) = re.findall(r"```python\n(.*?)```", (DOCS / "protocol.md").read_text(), re.S)
        program = [sys.executable, "-c", snippet.replace(":8000", f":{live.port}")]
        assert "'weight':" in subprocess.check_output(program, text=True, timeout=PATIENCE)
        async with connect(live.ws_url) as client:
            car, *_ = await client.open("car")
        check_reply(car)
        pictured = next(variable for variable in car["variables"] if "images" in variable)
        assert pictured["label"] and pictured["section"] and pictured["labels"]
        assert all(
            live.http.get(url).is_success for url in [car["image"], *pictured["images"].values()]
        )
        family = live.descendants()
        live.process.send_signal(signal.SIGINT)
        assert live.process.wait(PATIENCE) == 0
        assert family and are_gone(family) and "Traceback" not in live.log


@pytest.fixture(scope="module")
def fragile(tmp_path_factory):
    settings = {
        "PICKWISE_SEND_TIME_LIMIT": "2",
        "PICKWISE_MODEL_CACHE_MIB": "1",
        "PICKWISE_QUERY_TIME_LIMIT": "600",
    }
    with serving_desk(tmp_path_factory.mktemp("fragile"), settings) as live:
        yield live


@pytest.mark.parametrize("ending", ["stop", "kill"])
@pytest.mark.slow
async def test_after_a_restart_a_session_resumes_and_nothing_compiles_again(fragile, ending):
    state = {"choices": {"legs": "steel"}, "bounds": {"price": {"max": 300}}}
    saved = fragile.http.post("/api/configurations", json={"model": "desk", **state}).json()
    jobs = fragile.http.get("/api/jobs").json()
    async with connect(fragile.ws_url) as before:
        await before.open("desk", **state)
        await before.ask("why", variable="legs", value="wood")
        family = fragile.descendants()
        assert getattr(fragile, ending)() in (0, None)
        with pytest.raises(ServerError, match="no connection"):
            await before.set("top", "oak")
    wait_until(lambda: are_gone(family), "the server's processes to end")
    fragile.start()
    async with connect(fragile.ws_url) as after:
        await after.open("desk", version=1, **state)
    assert after.answer == before.answer
    assert fragile.http.get(f"/api/configurations/{saved['id']}").json() == saved
    assert fragile.http.get("/api/jobs").json() == jobs


@pytest.mark.slow
async def test_sessions_go_on_while_the_database_is_away(fragile, name):
    publish(fragile, name)
    async with connect(fragile.ws_url) as client, connect(fragile.ws_url) as latecomer:
        await client.open(name, notices=True)
        with fragile.database_away():
            assert error_of(fragile.http.get("/readyz")) == (503, "unavailable")
            assert fragile.http.get("/healthz").is_success
            assert "pickwise_database_up 0.0" in fragile.http.get("/metrics").text
            saving = fragile.http.post("/api/configurations", json={"model": name})
            assert error_of(saving) == (503, "unavailable") and "table" not in saving.text
            await client.set("top", "oak")
            await latecomer.open(name)
            with pytest.raises(ServerError) as refusal:
                await latecomer.open("another")
            assert refusal.value.code == "unavailable"
        models.assert_right(client.answer)
        models.assert_right(latecomer.answer)
        assert fragile.http.get("/readyz").is_success
        publish(fragile, name, variant(name))
        assert (await asyncio.wait_for(client.notices.get(), PATIENCE))["version"] == 2


def metric(server, name):
    return float(re.search(rf"^pickwise_{name} (\S+)$", server.http.get("/metrics").text, re.M)[1])


@pytest.mark.slow
async def test_a_stuck_solver_delays_nobody_else_and_stops_when_its_client_leaves(fragile, name):
    publish(fragile, name, models.pigeons(16), costs=None, compile="false")
    async with socket_to(fragile) as stuck, connect(fragile.ws_url) as other:
        await exchange(stuck, id=1, op="open", model=name, choices={"crowded": False})
        await send(stuck, id=2, op="set", variable="crowded", value=True)
        await other.open("desk")
        models.assert_right(other.answer)
    wait_until(lambda: metric(fragile, "sessions") == 0, "the session to end")
    async with connect(fragile.ws_url) as latecomer:
        await latecomer.open(name, choices={"crowded": False, "p0": 3})


@pytest.mark.slow
async def test_a_product_that_is_neither_used_nor_recent_leaves_memory(fragile, name):
    publish(fragile, name, variant(name), compile="false")
    async with connect(fragile.ws_url) as first, connect(fragile.ws_url) as second:
        await first.open(name)
        await second.open(name)
        await first.open("desk")
        assert metric(fragile, "products") >= 2
    wait_until(lambda: metric(fragile, "products") == 1, "all products but the last to go", 30)


@pytest.mark.slow
async def test_a_client_that_never_reads_is_held_back_and_then_dropped(fragile):
    narrow = socket.socket()
    narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    narrow.connect(("127.0.0.1", fragile.port))
    memory = psutil.Process(fragile.process.pid).memory_info
    async with (
        socket_to(fragile, sock=narrow, max_queue=1) as deaf,
        connect(fragile.ws_url) as other,
    ):
        await other.open("desk")
        await other.ask("sample", n=1000)
        before = memory().rss
        await send(deaf, id=0, op="open", model="desk")
        with contextlib.suppress(ConnectionClosed):
            for _ in range(2000):  # the answers would come to 200 MB
                await deaf.send(json.dumps({"id": 1, "op": "sample", "n": 1000}))
        await other.set("top", "oak")
        models.assert_right(other.answer)
        if sys.platform == "linux":
            wait_until(lambda: metric(fragile, "sessions") == 1, "the client to be dropped", 60)
        assert memory().rss - before < 50 * 2**20
        deaf.transport.abort()
