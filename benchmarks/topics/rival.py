"""Compiling public CNFs beside d4 (Lagniez and Marquis 2017), as whole commands."""

import importlib.util
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pickwise
from benchmarks.harness import Options, Table
from benchmarks.topics.compiling import compile_file
from benchmarks.topics.growth import click_milliseconds

CUT_OFF_SECONDS = 30
HARD_CUT_OFF_SECONDS = 240
HARD = ("C129_FR", "C168_FW", "C202_FW")
FEATURE_MODELS = (
    "automotive01",
    "automotive02_v4",
    "busybox-1.18.0",
    "ecos-i386pc",
    "embtoolkit",
    "financialservices01-2018-05-09",
)
D4 = "import py_d4, sys; print('count', py_d4.Solver(sys.argv[1]).compile().count([]))"


def run(options: Options) -> Iterator[Table]:
    if not options.models:
        return
    cars = sorted(options.models.glob("mercedes/*.cnf"))
    with tempfile.TemporaryDirectory() as scratch:
        if importlib.util.find_spec("py_d4"):
            features = (_as_dimacs(options.models, name, Path(scratch)) for name in FEATURE_MODELS)
            yield _beside_d4(cars[2:4] if options.quick else [*cars, *features])
        if not options.quick:
            yield _hardest([car for car in cars if car.stem in HARD], Path(scratch, "hard.pkw"))


def _as_dimacs(models: Path, name: str, folder: Path) -> Path:
    if (published := models / "features" / f"{name}.dimacs").exists():
        return published
    target = folder / f"{name}.cnf"
    pickwise.write_model(pickwise.read_model(published.with_name(f"{name}.uvl")), target)
    return target


def _beside_d4(files: list[Path]) -> Table:
    table = Table("Compiling beside d4", ["model", "d4 s", "Pickwise s", "edges", "times faster"])
    ratios = []
    for file in files:
        (seconds, count), ours = _d4(file), compile_file(file, cut_off=CUT_OFF_SECONDS)
        if count and ours.count and count != ours.count:
            raise AssertionError(f"d4 counts {file.name} differently")
        ratio = seconds / min(ours.seconds, CUT_OFF_SECONDS) if count or ours.count else None
        ratios += [ratio] if ratio else []
        table.rows.append(
            [file.stem, seconds if count else "cut off", ours.cells()[0], ours.edges, ratio]
        )
    table.plot = ["d4 s", "Pickwise s"]
    table.note = (
        f"Each is cut off at {CUT_OFF_SECONDS} s, and then counts as that long. Over the "
        f"{len(ratios)} models that either finishes, Pickwise runs at "
        f"{statistics.geometric_mean(ratios):.2f} times d4's speed (geometric mean). The counts "
        "agree. d4 writes no file."
    )
    return table


def _d4(file: Path) -> tuple[float, str | None]:
    start, command = time.perf_counter(), [sys.executable, "-c", D4, str(file)]
    try:
        done = subprocess.run(command, capture_output=True, timeout=CUT_OFF_SECONDS, check=True)
    except subprocess.TimeoutExpired:
        return CUT_OFF_SECONDS, None
    lines = (line.split() for line in done.stdout.decode().splitlines())
    return time.perf_counter() - start, next(w[1] for w in lines if w[:1] == ["count"])


def _hardest(files: list[Path], target: Path) -> Table:
    table = Table("The hardest Mercedes ranges", ["model", "s", "MiB", "edges", "click ms"])
    for file in files:
        result = compile_file(file, cut_off=HARD_CUT_OFF_SECONDS, output=target)
        click = click_milliseconds(pickwise.load(target)) if result.count else None
        table.rows.append([file.stem, *result.cells(), click])
    table.note = f"Cut off at {HARD_CUT_OFF_SECONDS} s or 4 GiB. A click is the median of 15."
    return table
