"""Products made of components: compiling, a click beside the COOM Suite, and growth."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pickwise
from benchmarks import replay
from benchmarks.harness import Options, Table, Timing, seconds_for
from benchmarks.topics.compiling import compile_file

CUT_OFF_SECONDS = 120
SUITE_CUT_OFF_SECONDS = 30
COLUMNS = ("model", "compile s", "MiB", "edges", "click ms", "worst ms")
NOTE = (
    "Compiling is the whole command. A click sets one value and lists all domains, with empty "
    "caches; the median and the worst of up to 20 variables."
)
SUITE_NOTE = (
    " The COOM Suite, if `coomsuite` is on the path, finds the brave consequences after the first "
    f"of those clicks: one command, which starts, grounds and solves, cut off at "
    f"{SUITE_CUT_OFF_SECONDS} s."
)

TRAIN = """
component Wagon {{
  {{ coach (seats: 4), sleeper (seats: 2), diner (seats: 0) }} kind;
  bool heated;
rule kind == sleeper => heated;
cost price; kind {{ coach: 5, sleeper: 8, diner: 9 }};
}}
variable Wagon wagon[1..{count}];
"""
TIES = {
    "own rules": "",
    "neighbours": "rule !(wagon[i].kind == diner && wagon[i + 1].kind == diner);",
    "a sum": "[0..{seats}] seats; rule seats == sum(wagon.kind.seats);",
}

Click = tuple[str, str]


def run(options: Options) -> Iterator[Table]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if options.models:
            sources = filter(_is_readable, sorted((options.models / "coom").glob("*.coom")))
            rows = [_row(source, folder, is_compared=True) for source in sources]
            columns = (*COLUMNS, "COOM Suite s", "times faster")
            yield Table("COOM models", columns, list(rows), NOTE + SUITE_NOTE)
        trains = []
        for tie, rules in TIES.items():
            for count in (5, 50) if options.quick else (20, 200):
                trains.append(folder / f"{count} wagons, {tie}.cp")
                trains[-1].write_text((TRAIN + rules).format(count=count, seats=4 * count))
        growth = [_row(source, folder) for source in trains]
        yield Table("Components, at ten times the instances", COLUMNS, list(growth), NOTE)


def _is_readable(source: Path) -> bool:
    try:
        return bool(pickwise.read_model(source))
    except pickwise.InputError:
        return False


def _row(source: Path, folder: Path, is_compared: bool = False) -> list[object]:
    target = folder / "product.pkw"
    result = compile_file(source, cut_off=CUT_OFF_SECONDS, output=target)
    if not result.count:
        return [source.stem, *result.cells(), *[None] * (4 if is_compared else 2)]
    product = pickwise.load(target)
    domains = product.session().domains()
    clicks = [
        (name, values[(len(values) - 1) // 2]) for name, values in domains.items() if values[1:]
    ]
    clicks.sort(key=lambda click: click[0].startswith("count("))
    times = [_click_seconds(product, click) for click in clicks[:: len(clicks) // 20 + 1]]
    timing = Timing.of(times)
    row: list[object] = [source.stem, *result.cells(), 1e3 * timing.median, 1e3 * timing.worst]
    return row + _beside_suite(source, clicks[0], times[0], folder) if is_compared else row


def _click_seconds(product: pickwise.Product, click: Click) -> float:
    session = replay.uncached(product)
    session.domains()
    return seconds_for(lambda: (session.set(*click), session.domains()))


def _beside_suite(source: Path, click: Click, ours: float, folder: Path) -> list[object]:
    if not (suite := shutil.which("coomsuite")):
        return [None, None]
    name, value = click
    path = re.sub(r"(?<=\w)(?=\.|$)", "[0]", name)  # there, every step has an index
    state = folder / "state.coom"
    state.write_text(f"set {path} = {value.title() if value in ('true', 'false') else value}\n")
    command = [suite, "solve", str(source), "-u", str(state), "--enum-mode=brave", "-n0", "-q1"]
    printed: list[str] = []

    def solve() -> None:
        limit = SUITE_CUT_OFF_SECONDS
        printed.append(
            subprocess.run(command, capture_output=True, text=True, timeout=limit).stdout
        )

    try:
        seconds = seconds_for(solve)
    except subprocess.TimeoutExpired:
        return ["cut off", f"over {SUITE_CUT_OFF_SECONDS / ours:,.0f}"]
    return [seconds, seconds / ours] if "\nSATISFIABLE" in printed[0] else ["no answer", None]
