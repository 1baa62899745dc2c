"""How long `pickwise query` takes to answer from a `.pkw`, beside importing its libraries."""

import os
import subprocess
import sys
from collections.abc import Iterator

from benchmarks import replay
from benchmarks.harness import Options, Table, compiled, measure


def run(options: Options) -> Iterator[Table]:
    table = Table(
        "Start of the command line",
        ["command", "ms", "worst ms", "ratio"],
        note="Whole processes, with the kernels in Numba's cache.",
    )
    commands = {
        "import numpy, numba": ["-c", "import numpy, numba"],
        "pickwise --help": ["-m", "pickwise", "--help"],
    }
    for model, *costs in replay.files(options, [replay.MEGANE]):
        words = ["-m", "pickwise", "query", str(compiled(model, *costs)), "--json"]
        commands[f"pickwise query {model.stem}.pkw --json"] = words
    timings = {
        name: measure(lambda words=words: _python(words), 3 if options.quick else 9)
        for name, words in commands.items()
    }
    baseline = timings["import numpy, numba"].median
    for name, timing in timings.items():
        table.rows.append([name, 1e3 * timing.median, 1e3 * timing.worst, timing.median / baseline])
    yield table


def _python(words: list[str]) -> None:
    one_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # as the command sets for itself
    subprocess.run([sys.executable, *words], check=True, capture_output=True, env=one_thread)
