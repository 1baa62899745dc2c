"""What the server's benchmarks share: servers on loopback, and buyers whose answers are checked."""

import contextlib
import random
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pickwise_examples
import psutil

import pickwise
from benchmarks.harness import Options, compiled
from pickwise_server.client import Client
from tests.support.live_server import LiveServer, free_port, wait_until


@dataclass(frozen=True)
class Running:
    url: str
    process: psutil.Process

    @property
    def memory(self) -> int:
        return int(self.process.memory_info().rss)

    @property
    def cpu_seconds(self) -> float:
        return float(sum(self.process.cpu_times()[:2]))


def served_models(options: Options) -> list[Path]:
    """The compiled example car, and then Megane if it is at hand."""
    found = [compiled(next(path for path in pickwise_examples.paths() if path.stem == "car"))]
    if options.models:
        renault = options.models / "renault"
        found.append(compiled(renault / "megane.xml", renault / "megane-costs.csv"))
    return found


@contextlib.contextmanager
def pickwise_server(pkw: Path) -> Iterator[Running]:
    # The rate limit would otherwise be what a single quick client measures.
    settings = {"PICKWISE_FRAME_RATE": "1000000"}
    with tempfile.TemporaryDirectory() as folder, LiveServer(folder, pkw, env=settings) as server:
        server.wait_for_diagram(pkw.stem)
        yield Running(server.ws_url, psutil.Process(server.process.pid))


@contextlib.contextmanager
def echo_server() -> Iterator[Running]:
    port = free_port()

    def is_listening() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    script = Path(__file__).parent / "baselines/echo_server.py"
    with subprocess.Popen([sys.executable, "-P", script, str(port)]) as process:
        try:
            wait_until(is_listening, "the echo server")
            yield Running(f"ws://127.0.0.1:{port}/ws", psutil.Process(process.pid))
        finally:
            process.terminate()


def next_click(
    rng: random.Random, choices: dict[str, str], domains: dict[str, list[str]]
) -> dict[str, str]:
    """A buyer picks an offered value, and now and then takes a choice back."""
    undecided = [name for name, values in domains.items() if len(values) > 1]
    if choices and (not undecided or rng.random() < 0.2):
        return {"op": "unset", "variable": rng.choice(list(choices))}
    variable = rng.choice(undecided)
    return {"op": "set", "variable": variable, "value": rng.choice(domains[variable])}


@dataclass(frozen=True)
class Click:
    """Times are in seconds from when the click was due."""

    to_domains: float
    to_done: float
    choices: dict[str, str]
    digest: int  # of the domains and the count that the client then held


async def click(client: Client, rng: random.Random, due: float) -> Click:
    answer = client.answer
    request = next_click(rng, answer.choices, answer.domains)
    choices = {name: value for name, value in answer.choices.items() if name != request["variable"]}
    if request["op"] == "set":
        choices[request["variable"]] = request["value"]
    arrivals = {frame["type"]: time.perf_counter() async for frame in client.stream(**request)}
    digest = _digest(answer.domains, answer.count)
    return Click(arrivals["domains"] - due, arrivals["done"] - due, choices, digest)


def count_wrong(pkw: Path, clicks: list[Click]) -> int:
    """Compare what the frames added up to with the library's answer for the same choices."""
    product = pickwise.load(pkw)
    sessions = (product.session({"choices": click.choices}) for click in clicks)
    right = (_digest(session.domains(), session.count()) for session in sessions)
    return sum(click.digest != digest for click, digest in zip(clicks, right, strict=True))


def _digest(domains: dict[str, list[str]], count: int | None) -> int:
    return hash((count, frozenset((name, *values) for name, values in domains.items())))
