"""From an upload with new prices to the first buyer who is shown them, beside a first upload."""

import asyncio
import csv
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pickwise
from benchmarks import replay
from benchmarks.harness import Options, Table, Timing, measure, seconds_for
from pickwise_server.client import connect
from tests.support.live_server import LiveServer


def run(options: Options) -> Iterator[Table]:
    table = Table(
        "New prices without a compile",
        ["model", "first upload s", "new prices s", "worst s", "reading s", "beyond reading s"],
        note="Until a new session has its totals from the diagram. Reading is `read_model` alone.",
    )
    with (
        tempfile.TemporaryDirectory() as folder,
        LiveServer(folder, env={"PICKWISE_EXAMPLES": "false"}) as server,
    ):
        for model, *_ in replay.files(options, [replay.MEGANE]):
            rounds = 3 if options.quick else 7
            table.rows.append([model.stem, *_reprice(server, model, Path(folder), rounds)])
    yield table


def _reprice(server: LiveServer, model: Path, folder: Path, rounds: int) -> list[float]:
    variables, sheet = pickwise.read_model(model).variables, folder / "costs.csv"

    def publish(amount: int) -> None:
        """Every value costs the same, so that the right total is known."""
        with sheet.open("w", newline="", encoding="utf-8") as file:
            rows = ([each.name, value, amount] for each in variables for value in each.values)
            csv.writer(file).writerows([["variable", "value", "list"], *rows])
        server.wait_for_diagram(model.stem, server.upload(model.stem, model, [sheet])["version"])
        assert asyncio.run(_lowest(server, model.stem)) == amount * len(variables)

    first = seconds_for(lambda: publish(1))
    again = Timing.of([seconds_for(lambda n=n: publish(n + 2)) for n in range(rounds)])
    reading = measure(lambda: pickwise.read_model(model, [sheet]), rounds).median
    return [first, again.median, again.worst, reading, again.median - reading]


async def _lowest(server: LiveServer, name: str) -> float:
    async with connect(server.ws_url) as client:
        await client.open(name, costs=["list"])
        return client.answer.totals["list"][0]
