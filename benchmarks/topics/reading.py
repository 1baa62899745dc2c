"""How reading time and memory grow with a file's size, and how long real files take."""

import json
import multiprocessing
import os
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, wait
from pathlib import Path

import psutil

from benchmarks.harness import Options, Table
from pickwise.formats import read_model

REAL_MODELS = (
    "renault/megane.cp.xz",
    "renault/megane.xml",
    "renault/big.xml",
    "features/automotive02_v4.uvl",
    "features/linux-2.6.33.3.uvl",
    "catalogues/laptop_price.csv",
)
VARIABLES = 100  # of the generated table models, each with ten values


def _tables(count: int, rng: random.Random) -> Iterator[tuple[list[int], list[list[int]]]]:
    for _ in range(count):
        rows = [rng.choices(range(10), k=8) for _ in range(1000)]
        yield rng.sample(range(VARIABLES), 8), rows


def cp(count: int, rng: random.Random) -> Iterator[str]:
    names = ", ".join(f"Var{n}" for n in range(VARIABLES))
    yield f"type T {{{', '.join(f'v{n}' for n in range(10))}}}; variable T {names}; rule"
    for scope, rows in _tables(count, rng):
        cases = (" && ".join(map("Var{}==v{}".format, scope, row)) for row in rows)
        yield "(" + ") ||\n(".join(cases) + ");"


def xcsp(count: int, rng: random.Random) -> Iterator[str]:
    yield '<instance><domains><domain name="D">0..9</domain></domains><variables>'
    yield from (f'<variable name="x{n}" domain="D"/>' for n in range(VARIABLES))
    yield "</variables><relations>"
    constraints = []
    for number, (scope, rows) in enumerate(_tables(count, rng)):
        tuples = "|".join(" ".join(map(str, row)) for row in rows)
        yield f'<relation name="R{number}" arity="8" semantics="supports">{tuples}</relation>'
        names = " ".join(f"x{n}" for n in scope)
        constraints.append(f'<constraint scope="{names}" reference="R{number}"/>')
    yield from ("</relations><constraints>", *constraints, "</constraints></instance>")


def json_form(count: int, rng: random.Random) -> Iterator[str]:
    variables = [{"name": f"x{n}", "range": [0, 9]} for n in range(VARIABLES)]
    tables = ({"variables": [f"x{n}" for n in s], "rows": rows} for s, rows in _tables(count, rng))
    yield json.dumps({"variables": variables, "rules": [{"allow": table} for table in tables]})


def uvl(count: int, rng: random.Random) -> Iterator[str]:
    yield "features\n\tRoot\n\t\toptional"
    for part in range(count):
        yield f"\t\t\tPart{part}\n\t\t\t\talternative"
        yield from (f"\t\t\t\t\tPart{part}_option{n} {{Price {n}.5}}" for n in range(9))
    yield "constraints"
    for _ in range(2 * count):
        first, second, third = (f"Part{rng.randrange(count)}_option{n}" for n in range(3))
        yield f"\t{first} => {second} | !{third}"


def featureide(count: int, rng: random.Random) -> Iterator[str]:
    yield '<featureModel><struct><and name="Root">'
    for part in range(count):
        options = "".join(f'<feature name="Part{part}_{n}"/>' for n in range(9))
        yield f'<alt name="Part{part}">{options}</alt>'
    yield "</and></struct><constraints>"
    for _ in range(count):
        pair = "".join(f"<var>Part{rng.randrange(count)}_{n}</var>" for n in range(2))
        yield f"<rule><imp>{pair}</imp></rule>"
    yield "</constraints></featureModel>"


def dimacs(count: int, rng: random.Random) -> Iterator[str]:
    yield f"p cnf {count // 4} {count}"
    for _ in range(count):
        literals = (rng.choice((1, -1)) * rng.randint(1, count // 4) for _ in range(3))
        yield f"{' '.join(map(str, literals))} 0"


def catalogue(count: int, rng: random.Random) -> Iterator[str]:
    yield ",".join(f"column {n}" for n in range(10)) + ",price"
    for _ in range(count):
        cells = (f"option {rng.randrange(2 + n * n)}" for n in range(10))
        yield f"{','.join(cells)},{rng.randrange(10_000, 500_000) / 100}"


# Each count gives a file at least as large as the largest real one of its format.
GENERATORS: dict[str, tuple[Callable[[int, random.Random], Iterator[str]], int]] = {
    "CP": (cp, 175),
    "XCSP 2.1": (xcsp, 240),
    "JSON": (json_form, 150),
    "UVL": (uvl, 1900),
    "FeatureIDE": (featureide, 1000),
    "DIMACS": (dimacs, 20_000),
    "catalogue": (catalogue, 5000),
}


def _read(path: Path, cost_columns: list[str]) -> float:
    start = time.process_time()
    read_model(path, cost_columns=cost_columns)
    return time.process_time() - start


def _measure(path: Path, cost_columns: list[str]) -> tuple[float, float]:
    """CPU seconds, and the most megabytes that reading added to a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        child = psutil.Process(pool.submit(_started).result())
        peak = before = child.memory_info().rss
        reading = pool.submit(_read, path, cost_columns)
        while wait([reading], timeout=0.005).not_done:
            peak = max(peak, child.memory_info().rss)
        return reading.result(), (peak - before) / 1e6


def _started() -> int:
    """Running this makes the child import the readers, so that neither figure includes that."""
    import pickwise.formats.json.reader  # noqa: F401

    return os.getpid()


def _growth(name: str, count: int, folder: Path) -> list[object]:
    generate, path = GENERATORS[name][0], folder / "model"
    figures = []
    for scale in (1, 10):
        with path.open("w", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in generate(count * scale, random.Random(1)))
        size = path.stat().st_size / 1e6
        figures.append((size, *_measure(path, ["price"] if generate is catalogue else [])))
    small, large = figures
    ratios = (after / max(before, 1e-3) for before, after in zip(small, large, strict=True))
    return [name, *(round(figure, 2) for figure in large), *(round(ratio, 1) for ratio in ratios)]


def run(options: Options) -> Iterator[Table]:
    with tempfile.TemporaryDirectory(prefix="pickwise-reading-") as folder:
        rows = [
            _growth(name, count // 50 if options.quick else count, Path(folder))
            for name, (_, count) in GENERATORS.items()
        ]
    yield Table(
        "Reading a generated file, and its growth from one a tenth as large",
        ("format", "file MB", "CPU s", "memory MB", "size growth", "time growth", "memory growth"),
        list(rows),
        note="Growth is linear where time and memory grow as the size does.",
        plot=("size growth", "time growth", "memory growth"),
    )
    if options.models:
        table = Table("Reading real models", ("file", "CPU s", "memory MB"))
        table.note = "`megane.cp.xz` holds 19 MB of rules."
        for name in REAL_MODELS[options.quick :]:
            table.rows.append([name, *(round(x, 2) for x in _measure(options.models / name, []))])
        yield table
