"""Made-to-measure models: compiling, the opening answer, search, and a typed width beside NumPy."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import pickwise
from benchmarks import replay
from benchmarks.awning import awning
from benchmarks.harness import Options, Table, Timing, measure, seconds_for
from benchmarks.topics.compiling import compile_file
from pickwise.runtime.stop import NEVER

CUT_OFF_SECONDS = 120
COLUMNS = ("model", "compile s", "MiB", "edges", "opening ms", "typed ms", "search's first s")
NOTE = (
    "Compiling is the whole command. The opening answer and a typed first measure are the runs of "
    "every number and the price range of every value, as arrays, with empty caches. The search "
    "engine's first answer includes starting its process."
)


def run(options: Options) -> Iterator[Table]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if options.models:
            shutil.copytree(options.models / "measures", folder, dirs_exist_ok=True)
        (folder / "awning.cp").write_text(awning(step=10))
        sources = sorted(folder.glob("*.cp"))
        yield Table("Made to measure", COLUMNS, list(map(_row, sources)), NOTE)
        if (folder / "blind.pkw").exists():
            yield _beside_numpy(pickwise.load(folder / "blind.pkw"))
        if not options.quick:
            finer = [_row(path) for path in map(_with_ten_times_the_steps, sources) if path]
            note = "Every measure of over 100 values has a tenth of its step."
            yield Table("Made to measure, at ten times the steps", COLUMNS, finer, note)


def _with_ten_times_the_steps(source: Path) -> Path | None:
    def finer(domain: re.Match[str]) -> str:
        low, high, step = int(domain[1]), int(domain[2]), int(domain[3] or 1)
        return f"[{low}..{high} step {step / 10:g}]" if (high - low) // step > 100 else domain[0]

    text, target = source.read_text(), source.with_stem(f"{source.stem}-fine")
    target.write_text(changed := re.sub(r"\[(\d+)\.\.(\d+)(?: step (\d+))?\]", finer, text))
    return target if changed != text else None


def _answer(session: pickwise.Session) -> None:
    session.ranges()
    session.space.cost_ranges(session.state, NEVER)


def _typed_seconds(product: pickwise.Product) -> float:
    name = product.outline.variables[0].name
    values = product.session().domains()[name]

    def typed(value: str) -> float:
        session = replay.uncached(product)
        return seconds_for(lambda: (session.set(name, value), _answer(session)))

    return Timing.of([typed(value) for value in values[:: len(values) // 15 + 1]]).median


def _row(source: Path) -> list[object]:
    target = source.with_suffix(".pkw")
    result = compile_file(source, cut_off=CUT_OFF_SECONDS, output=target)
    model = pickwise.read_model(source)
    search = seconds_for(lambda: pickwise.search_product(model).session().ranges())
    if not result.count:
        return [source.stem, *result.cells(), None, None, search]
    product = pickwise.load(target)
    sessions = (replay.uncached(product) for _ in range(5))
    opening = Timing.of([seconds_for(lambda s=s: _answer(s)) for s in sessions]).median
    return [source.stem, *result.cells(), 1e3 * opening, 1e3 * _typed_seconds(product), search]


def _beside_numpy(blind: pickwise.Product) -> Table:
    widths, heights = (np.array(v.numbers) for v in blind.outline.variables[:2])

    def one_pass() -> object:
        hundredths = -(-widths[:, None] * heights // 10_000)
        return ((hundredths <= 700) & (heights <= 3 * widths[:, None])).any(axis=1)

    ours, theirs = _typed_seconds(blind), measure(one_pass, 5).median
    return Table(
        "A typed width on the blind",
        ["ranges and all prices ms", "one NumPy pass ms", "times faster"],
        [[1e3 * ours, 1e3 * theirs, theirs / ours]],
        "The pass works out the area and two rules for each width and height, and no price.",
    )
