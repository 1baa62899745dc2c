"""Compile time, peak memory and size: the ordering paper's Table 1, and the other real models."""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pickwise_examples
import psutil

from benchmarks.harness import Options, Table

# The best seconds in each row of Table 1 (Narodytska and Walsh 2007, on a 3.2 GHz Pentium 4).
PUBLISHED = {
    "renault/megane.xml": 25,
    "mercedes/C169_FV.cnf": 0.01,
    "mercedes/D1119_M23.cnf": 0.04,
    "mercedes/C250_FW.cnf": 0.07,
    "mercedes/C211_FS.cnf": 4.5,
    "mercedes/C638_FVK.cnf": 8,
    "mercedes/C638_FKB.cnf": 115,
    "mercedes/C171_FR.cnf": 1602,
    "mercedes/C210_FVF.cnf": 1261,
    "mercedes/C209_FA.cnf": 1097,
    "mercedes/C211_FW.cnf": 1380,
    "mercedes/C638_FKA.cnf": 390,
}
HARD = [name for name, seconds in PUBLISHED.items() if seconds > 100]
OTHERS = [
    ("renault/medium.xml", "renault/mediumPrices.xml"),
    ("renault/big.xml",),
    ("renault/big.xml", "renault/bigPrices.xml"),
    ("renault/megane.cp.xz",),
    ("features/automotive01.uvl",),
    ("features/automotive02_v4.uvl",),
    ("features/ecos-i386pc.uvl",),
    ("features/embtoolkit.uvl",),
    ("features/financialservices01-2018-05-09.uvl",),
]
PAPER_CUT_OFF_SECONDS = 60


@dataclass(frozen=True)
class Run:
    """One `pickwise compile`, from its start to its exit. No count means it was cut off."""

    seconds: float
    mebibytes: int
    edges: int | None = None
    count: str | None = None
    conjoin_seconds: float | None = None

    def cells(self) -> list[object]:
        return [self.seconds if self.count else "cut off", self.mebibytes, self.edges]


def compile_file(
    model: Path, *flags: object, cut_off: float = 600, output: Path | None = None
) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "report.json")
        words = [model, "-o", output or Path(scratch, "out.pkw"), "--report", report, *flags]
        command = [sys.executable, "-m", "pickwise", "compile", "--json", "--quiet"]
        command += map(str, [*words, "--time-limit", cut_off])
        start, peak = time.perf_counter(), 0
        with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            while process.poll() is None:
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(member.memory_info().rss for member in family))
                time.sleep(0.05)
            printed, errors = process.communicate()
        seconds = time.perf_counter() - start
        if process.returncode == 3:
            return Run(seconds, peak >> 20)
        if process.returncode:
            raise RuntimeError(errors.decode())
        summary, phases = json.loads(printed), json.loads(report.read_text())["phases"]
        return Run(seconds, peak >> 20, summary["edges"], summary["count"], phases.get("conjoin"))


def require_same_count(name: str, runs: Sequence[Run]) -> None:
    if len({run.count for run in runs if run.count}) > 1:
        raise AssertionError(f"the compiles of {name} count differently")


def shuffle_dimacs(source: Path, target: Path, seed: int) -> None:
    """The same formula with its variables renamed, and its clauses and literals reordered."""
    rng = random.Random(seed)
    header, *lines = (line for line in source.read_text().splitlines() if line[:1] not in "c")
    count = int(header.split()[2])
    names = [0, *rng.sample(range(1, count + 1), count)]
    clauses = [[int(word) for word in line.split()[:-1]] for line in rng.sample(lines, len(lines))]
    renamed = ([names[x] if x > 0 else -names[-x] for x in rng.sample(c, len(c))] for c in clauses)
    target.write_text("\n".join([header, *(" ".join(map(str, [*c, 0])) for c in renamed)]))


def paper_table(folder: Path, names: Sequence[str], cut_off: float) -> Table:
    columns = [f"{who} {what}" for who in ("paper", "auto") for what in ("s", "MiB", "edges")]
    table = Table("Compiling the ordering paper's models", ["model", "published s", *columns])
    ratios = []
    for name in names:
        paper = compile_file(folder / name, "--strategy", "paper", cut_off=cut_off)
        auto = compile_file(folder / name)
        require_same_count(name, [paper, auto])
        table.rows.append([Path(name).stem, PUBLISHED[name], *paper.cells(), *auto.cells()])
        if name in HARD:
            ratios.append(paper.seconds / auto.seconds)
    table.plot = ["published s", "paper s", "auto s"]
    table.note = (
        f"`paper` is cut off at {cut_off} s. Counting such a run as that long, `auto` is "
        f"{statistics.geometric_mean(ratios):.1f} times as fast on the hard models "
        "(geometric mean)."
    )
    return table


def shuffled_table(folder: Path, names: Sequence[str], seeds: range) -> Table:
    columns = ["model", "median s", "worst s", "fewest edges", "most edges"]
    table = Table(f"Compiling with variables and clauses shuffled, {len(seeds)} times", columns)
    with tempfile.TemporaryDirectory() as scratch:
        target = Path(scratch, "shuffled.cnf")
        for name in names:
            runs = []
            for seed in seeds:
                shuffle_dimacs(folder / name, target, seed)
                runs.append(compile_file(target))
            require_same_count(name, runs)
            seconds, edges = [run.seconds for run in runs], [run.edges or 0 for run in runs]
            spread = [statistics.median(seconds), max(seconds), min(edges), max(edges)]
            table.rows.append([Path(name).stem, *spread])
    return table


def backend_table(models: Sequence[Path]) -> Table:
    table = Table("Conjoining in fixed orders", ["model", "CUDD s", "OxiDD s", "CUDD / OxiDD"])
    for model in models:
        flags = "--strategy", "paper", "--sift-threshold", 10**9
        runs = [compile_file(model, *flags, "--backend", name) for name in ("cudd", "oxidd")]
        require_same_count(model.name, runs)
        cudd, oxidd = (run.conjoin_seconds for run in runs)
        table.rows.append([model.stem, cudd, oxidd, cudd and oxidd and cudd / oxidd])
    table.note = "The same conjunctions on each back end: the paper's orders, without sifting."
    return table


def auto_table(title: str, sources: Sequence[Sequence[Path]]) -> Table:
    table = Table(title, ["model", "s", "MiB", "edges"])
    for model, *costs in sources:
        run = compile_file(model, *(word for cost in costs for word in ("--costs", cost)))
        table.rows.append([" + ".join(path.name for path in (model, *costs)), *run.cells()])
    return table


def run(options: Options) -> Iterator[Table]:
    subprocess.run([sys.executable, "-m", "pickwise.warm_up"], check=True)
    yield auto_table("Compiling the examples", [[path] for path in pickwise_examples.paths()])
    if not (folder := options.models):
        return
    if options.quick:
        yield paper_table(folder, HARD[:1], cut_off=5)
        yield shuffled_table(folder, HARD[:1], range(1))
        return
    yield paper_table(folder, list(PUBLISHED), PAPER_CUT_OFF_SECONDS)
    yield shuffled_table(folder, HARD, range(3))
    others = [[folder / name for name in source] for source in OTHERS]
    yield auto_table("Compiling other real models", others)
    yield backend_table([folder / "renault/megane.xml", folder / "mercedes/C211_FS.cnf"])
