"""`diff` and `validate` against a compile of the same model, as whole commands."""

import itertools
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import psutil

import pickwise
from benchmarks.harness import Options, Table
from pickwise.model import Model, Rule
from pickwise.model import expressions as ex

COMPARED = ("megane.xml", "big.xml")


@dataclass(frozen=True)
class Run:
    """`processor` is the seconds of all its processes; `megabytes` the largest one's peak."""

    answer: Any
    seconds: float
    processor: float
    megabytes: float


def _command(*words: object) -> Run:
    line = [sys.executable, "-m", "pickwise", *map(str, words), "--json", "--quiet"]
    started, peak, used = time.perf_counter(), 0, dict[int, float]()
    with tempfile.TemporaryFile() as output, psutil.Popen(line, stdout=output) as command:
        while command.poll() is None:
            try:
                for process in (command, *command.children(recursive=True)):
                    peak = max(peak, process.memory_info().rss)
                    used[process.pid] = sum(process.cpu_times()[:2])
            except psutil.NoSuchProcess:
                continue
            time.sleep(0.02)
        seconds = time.perf_counter() - started
        if command.returncode > 1:
            raise subprocess.CalledProcessError(command.returncode, line)
        output.seek(0)
        return Run(json.load(output), seconds, sum(used.values()), peak / 1e6)


def _with_added_rule(model: Model) -> Model:
    """It forbids two values of a random product together, of variables that lie far apart."""
    session = pickwise.compile_model(model).session()
    product = session.sample(1, seed=1)[0].choices
    choosable = [name for name, values in session.domains().items() if len(values) > 1]
    picks = (model.index_of(choosable[len(choosable) * third // 3]) for third in (1, 2))
    variables = model.variables
    tests = [ex.is_in(v, [variables[v].position_of(product[variables[v].name])]) for v in picks]
    return replace(model, rules=(*model.rules, Rule(ex.negation(ex.all_of(tests)), "added")))


def _differences(models: Path, names: tuple[str, ...], folder: Path) -> Table:
    table = Table(
        "`pickwise diff` for one added rule, against `pickwise compile`",
        ("model", "compile s", "diff s", "ratio", "ratio of CPU", "from two .pkw s", "share lost"),
        note="Both versions are read from JSON. The target is a ratio of at most 3.",
        plot=("ratio",),
    )
    for name in names:
        model = pickwise.read_model(models / name)
        old, new = folder / "old.json", folder / "new.json"
        pickwise.write_model(model, old)
        pickwise.write_model(_with_added_rule(model), new)
        stored = [path.with_suffix(".pkw") for path in (old, new)]
        _command("compile", new, "-o", stored[1])
        compiling = _command("compile", old, "-o", stored[0])
        whole, compiled = _command("diff", old, new), _command("diff", *stored)
        lost, count = int(whole.answer["only_old"]), int(compiling.answer["count"])
        assert lost + int(whole.answer["both"]) == count and whole.answer["examples"]
        assert int(compiled.answer["only_old"]) == lost
        ratios = whole.seconds / compiling.seconds, whole.processor / compiling.processor
        figures = compiling.seconds, whole.seconds, *ratios, compiled.seconds, lost / count
        table.rows.append([name, *(round(figure, 2) for figure in figures)])
    return table


def _validations(models: Path, most_rows: int, folder: Path) -> Table:
    model, sheet = models / "medium.xml", folder / "sales.csv"
    header, *sales = (models / "medium-sales.txt").read_text().strip().splitlines()
    _command("validate", model, models / "medium-sales.txt")  # fills the caches
    compiling = _command("compile", model, "-o", folder / "medium.pkw")
    table = Table(
        "`pickwise validate` on Renault medium's sold cars, repeated",
        ("rows", "s", "s beyond the compile", "CPU s beyond it", "memory MB"),
        note=f"The compile takes {compiling.seconds:.2f} s and {compiling.megabytes:.0f} MB.",
    )
    for count in (len(sales), most_rows // 10, most_rows):
        with sheet.open("w") as file:
            lines = itertools.chain([header], itertools.islice(itertools.cycle(sales), count))
            file.writelines(",".join(line.split()) + "\n" for line in lines)
        run = _command("validate", model, sheet)
        assert (run.answer["rows"], run.answer["failures"]) == (count, [])
        beyond = run.seconds - compiling.seconds, run.processor - compiling.processor
        figures = (round(figure, 2) for figure in (run.seconds, *beyond))
        table.rows.append([count, *figures, round(run.megabytes)])
    return table


def run(options: Options) -> Iterator[Table]:
    if not options.models:
        return
    with tempfile.TemporaryDirectory(prefix="pickwise-changes-") as name:
        folder, models = Path(name), options.models / "renault"
        yield _differences(models, COMPARED[: 1 if options.quick else None], folder)
        yield _validations(models, 100_000 if options.quick else 1_000_000, folder)
