"""The real server and the browser that a measurement of the page runs on."""

import tempfile
from collections.abc import Callable, Iterable

from playwright.sync_api import Browser

from benchmarks.harness import Options, Table
from tests.browser.harness.chromium import MISSING, find_chromium, launch
from tests.support.live_server import LiveServer

Measurement = Callable[[Options, LiveServer, Browser], Iterable[tuple[str | float, ...]]]


def measured(table: Table, rows: Measurement, options: Options) -> Table:
    """The table with its rows, from a new server and browser; without Chromium, it says so."""
    if not (executable := find_chromium()):
        table.note = MISSING
        return table
    with (
        tempfile.TemporaryDirectory() as folder,
        LiveServer(folder, env={"PICKWISE_EXAMPLES": "false"}) as server,
        launch(executable) as browser,
    ):
        table.rows.extend(rows(options, server, browser))
    return table
