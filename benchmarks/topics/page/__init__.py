"""From the buyer's hand to the screen, in Chromium: after `clicks`, and after `keystrokes`."""

from collections.abc import Iterator

from benchmarks.harness import Options, Table
from benchmarks.topics.page import clicks, keystrokes


def run(options: Options) -> Iterator[Table]:
    yield from clicks.run(options)
    yield from keystrokes.run(options)
