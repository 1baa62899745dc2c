"""How long small commands and jobs take, beside importing their libraries."""

import asyncio
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pickwise_examples

from benchmarks import replay
from benchmarks.harness import Options, Table, Timing, compiled, measure, seconds_for
from pickwise_jobs.supervision import work
from pickwise_jobs.supervision.supervisor import ProcessLimits, Standby, supervise
from pickwise_server.client import connect
from tests.support.live_server import LiveServer, wait_until


def run(options: Options) -> Iterator[Table]:
    table = Table(
        "Start of the command line",
        ["command", "ms", "worst ms", "ratio"],
        note="Whole processes, with the kernels in Numba's cache unless it says otherwise.",
    )
    commands = {
        "import numpy, numba": ["-c", "import numpy, numba"],
        "pickwise --help": ["-m", "pickwise", "--help"],
    }
    for model, *costs in replay.files(options, [replay.MEGANE]):
        words = ["-m", "pickwise", "query", str(compiled(model, *costs)), "--json"]
        commands[f"pickwise query {model.stem}.pkw --json"] = words
    shirt = next(path for path in pickwise_examples.paths() if path.stem == "tshirt")
    with tempfile.TemporaryDirectory() as scratch:
        words = ["-m", "pickwise", "compile", str(shirt), "-o", f"{scratch}/shirt.pkw"]
        commands["pickwise compile tshirt.cp"] = words
        timings = {
            name: measure(partial(_python, words), 3 if options.quick else 9)
            for name, words in commands.items()
        }
    timings["tshirt.cp, read and compiled by waiting children"] = _on_standby(shirt)
    for example in () if options.quick else ("tshirt", "car", "frame"):
        timings[f"first query of {example}.cp after installing"] = _cold(shirt.with_stem(example))
    if not options.quick:
        timings["`serve` after installing, to the car's first options"] = _cold_server()
    baseline = timings["import numpy, numba"].median
    for name, timing in timings.items():
        table.rows.append([name, 1e3 * timing.median, 1e3 * timing.worst, timing.median / baseline])
    yield table


def _on_standby(model: Path) -> Timing:
    """What a server and a warm worker do for an upload, apart from the store and the queue."""
    server, worker, limits = Standby(), Standby(), ProcessLimits(60, 4096)
    source = {
        "main": "m.cp",
        "files": {"m.cp": model.read_bytes()},
        "costs": [],
        "cost_columns": [],
    }

    def job() -> None:
        packed = supervise(work.read_upload, source, limits, standby=server)["packed_model"]
        arguments = {"packed_model": packed, "options": {}}
        supervise(work.compile_packed, arguments, limits, standby=worker)

    return measure(job, 9)


def _cold(model: Path) -> Timing:
    with tempfile.TemporaryDirectory() as empty:
        query = partial(_python, ["-m", "pickwise", "query", str(model)], NUMBA_CACHE_DIR=empty)
        return Timing.of([seconds_for(query)])


def _cold_server() -> Timing:
    async def open_car(url: str) -> None:
        async with connect(url) as client:
            await client.open("car")

    with tempfile.TemporaryDirectory() as data, tempfile.TemporaryDirectory() as empty:
        start = time.perf_counter()
        with LiveServer(data, env={"NUMBA_CACHE_DIR": empty}) as server:
            wait_until(lambda: server.http.get("/api/models/car").is_success, "the car")
            asyncio.run(open_car(server.ws_url))
            return Timing.of([time.perf_counter() - start])


def _python(words: list[str], **variables: str) -> None:
    one_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1", **variables}  # as the command does
    subprocess.run([sys.executable, *words], check=True, capture_output=True, env=one_thread)
