"""Many open sessions on one server process, clicking at a steady rate; and a soak."""

import asyncio
import contextlib
import gc
import itertools
import random
import time
from collections.abc import AsyncIterator, Iterator
from pathlib import Path

import numpy as np
from websockets.asyncio.client import connect as connect_bare

from benchmarks import servers
from benchmarks.harness import Options, Table
from benchmarks.servers import Click, Running
from pickwise.errors import PickwiseError
from pickwise_server.client import Client, connect
from pickwise_server.protocol.conversation import UNDO_STEPS
from pickwise_server.startup.listening import allow_open_files

CLICKS_A_SECOND = 200
LOST_AFTER = 30  # seconds
SOAK_SAMPLES = 10


def run(options: Options) -> Iterator[Table]:
    allow_open_files(20_000)
    pkw = servers.served_models(options)[-1]
    sessions, seconds = (100, 2) if options.quick else (1000, 30)
    columns = ("Sessions", "Open (ms each)", "Median (ms)", "p99 (ms)", "Worst (ms)", "CPU (%)")
    columns += (
        "Wrong",
        "Lost",
        "Echo (KB each)",
        "Opened (KB each)",
        "Clicked (KB each)",
        "MB in all",
    )
    note = (
        f"{CLICKS_A_SECOND} clicks a second for {seconds} s, timed from when each was due to its "
        "`domains` frame. Memory is the server's growth for each session: once it is open, and "
        "after the clicks, when it includes a share of the answer cache. Echo is what a bare "
        "Starlette connection takes of that."
    )
    table = Table(f"Load on {pkw.stem}", columns, note=note)
    table.rows = [asyncio.run(_load(pkw, size, seconds)) for size in (sessions, 10 * sessions)]
    yield table
    yield asyncio.run(_soak(pkw, sessions, 5 if options.quick else options.soak_seconds))


async def _load(pkw: Path, sessions: int, seconds: float) -> tuple[object, ...]:
    bare = await _echo_memory(sessions)
    with servers.pickwise_server(pkw) as server:
        async with _crowd(server, pkw, 1) as clients:
            await _click_for(clients, 0.005, random.Random(0))
        empty, start = server.memory, time.perf_counter()
        async with _crowd(server, pkw, sessions) as clients:
            opening, opened, cpu = time.perf_counter() - start, server.memory, server.cpu_seconds
            clicks, lost = await _click_for(clients, seconds, random.Random(1))
            clicked, busy = server.memory, (server.cpu_seconds - cpu) / seconds
    growth = [size / sessions / 1000 for size in (bare, opened - empty, clicked - empty)]
    speed = (1000 * opening / sessions, *_percentiles(clicks, 50, 99, 100), 100 * busy)
    return (sessions, *speed, servers.count_wrong(pkw, clicks), lost, *growth, clicked / 1e6)


async def _soak(pkw: Path, sessions: int, seconds: float) -> Table:
    note = (
        f"{sessions} sessions click on; after each row a tenth of them leave and others come. "
        f"Memory rises until the caches are full and each session has its {UNDO_STEPS} undo steps."
    )
    table = Table(f"Soak on {pkw.stem}", ("Seconds", "MB", "p99 (ms)", "Wrong", "Lost"), note=note)
    rng = random.Random(2)
    with servers.pickwise_server(pkw) as server:
        async with _crowd(server, pkw, sessions - sessions // 10) as regulars:
            for sample in range(1, SOAK_SAMPLES + 1):
                async with _crowd(server, pkw, sessions // 10) as visitors:
                    clicks, lost = await _click_for(
                        regulars + visitors, seconds / SOAK_SAMPLES, rng
                    )
                    reading = (sample * seconds / SOAK_SAMPLES, server.memory / 1e6)
                wrong = servers.count_wrong(pkw, clicks)
                table.rows.append((*reading, *_percentiles(clicks, 99), wrong, lost))
    return table


@contextlib.asynccontextmanager
async def _crowd(server: Running, pkw: Path, size: int) -> AsyncIterator[list[Client]]:
    async with contextlib.AsyncExitStack() as stack:
        clients = []
        for _ in range(size):
            clients.append(await stack.enter_async_context(connect(server.url)))
            await clients[-1].open(pkw.stem)
        yield clients


async def _echo_memory(connections: int) -> int:
    with servers.echo_server() as server:
        async with contextlib.AsyncExitStack() as stack:
            await stack.enter_async_context(connect_bare(server.url, proxy=None))
            empty = server.memory
            for _ in range(connections):
                await stack.enter_async_context(connect_bare(server.url, proxy=None))
            return server.memory - empty


async def _click_for(
    clients: list[Client], seconds: float, rng: random.Random
) -> tuple[list[Click], int]:
    """Clicks fall due by the clock, however slowly the earlier ones are answered."""
    turns = {client: asyncio.Lock() for client in clients}

    async def click(client: Client, due: float) -> Click | None:
        with contextlib.suppress(TimeoutError, PickwiseError):
            async with asyncio.timeout(LOST_AFTER), turns[client]:
                return await servers.click(client, rng, due)
        return None

    gc.disable()  # a pause of this process would count against the server
    try:
        tasks, start = [], time.perf_counter()
        for number, client in zip(
            range(round(seconds * CLICKS_A_SECOND)), itertools.cycle(clients)
        ):
            due = start + number / CLICKS_A_SECOND
            await asyncio.sleep(due - time.perf_counter())
            tasks.append(asyncio.create_task(click(client, due)))
        clicks = [await task for task in tasks]
    finally:
        gc.enable()
    return [click for click in clicks if click], clicks.count(None)


def _percentiles(clicks: list[Click], *ranks: float) -> list[float]:
    return np.percentile([1000 * click.to_domains for click in clicks], ranks).tolist()
