"""How compile time, memory, size and a click grow with the model, for good and bad shapes."""

import itertools
import random
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import pickwise
from benchmarks.harness import Options, Table, Timing, seconds_for
from benchmarks.replay import click_sequence, uncached
from benchmarks.topics.compiling import compile_file
from benchmarks.topics.reading import catalogue

CLICKS = 15
CUT_OFF_SECONDS = 120


def product(modules: int, rng: random.Random) -> Iterator[str]:
    """Modules of four priced variables. Each depends on the series and on an earlier module."""
    yield "type Grade {a, b, c, d}; variable Grade series;"
    for n in range(modules):
        yield f"Grade size{n}, finish{n}; bool extra{n}, pack{n};"
    yield "rule"
    for n in range(modules):
        grades = [rng.choice("bcd") for _ in range(6)]
        yield f"series == {grades[0]} => size{n} != {grades[1]};"
        yield f"size{n} == {grades[2]} => finish{n} != {grades[3]} || extra{n};"
        yield f"pack{n} => extra{n} && finish{n} != {grades[4]};"
        yield f"extra{n} => size{rng.randint(0, n)} != {grades[5]};"
    yield "cost price;"
    for n in range(modules):
        yield f"size{n} {{ {', '.join(f'{grade}: {rng.randrange(500)}' for grade in 'abcd')} }};"
        yield f"{rng.randrange(300)} when extra{n}; -{rng.randrange(50)} when pack{n} && extra{n};"


def queens(size: int, rng: random.Random) -> Iterator[str]:
    yield f"variable [1..{size}] {', '.join(f'q{n}' for n in range(size))}; rule"
    for i, j in itertools.combinations(range(size), 2):
        yield f"q{i} != q{j} && q{i} != q{j} + {j - i} && q{i} != q{j} - {j - i};"


def click_milliseconds(compiled: pickwise.Product) -> float:
    session = uncached(compiled)
    times = [
        seconds_for(lambda click=click: (session.set(*click), session.domains()))
        for click in click_sequence(compiled, seed=0, most=CLICKS)
    ]
    return 1000 * Timing.of(times).median


def growth(
    title: str,
    unit: str,
    generate: Callable[[int, random.Random], Iterator[str]],
    sizes: Sequence[int],
    *flags: str,
) -> Table:
    columns = [unit, "compile s", "MiB", "edges", "click ms"]
    table = Table(f"Growth: {title}", columns, plot=["compile s", "click ms"])
    with tempfile.TemporaryDirectory() as scratch:
        source, target = Path(scratch, "model.csv" if flags else "model.cp"), Path(scratch, "m.pkw")
        for size in sizes:
            source.write_text("\n".join(generate(size, random.Random(size))))
            result = compile_file(source, *flags, cut_off=CUT_OFF_SECONDS, output=target)
            click = click_milliseconds(pickwise.load(target)) if result.count else None
            table.rows.append([size, *result.cells(), click])
    return table


def run(options: Options) -> Iterator[Table]:
    scales = (1, 10) if options.quick else (1, 10, 100)
    yield growth("a product", "modules of 4 variables", product, [25 * n for n in scales])
    rows = [1000 * n for n in scales]
    yield growth("a catalogue", "rows", catalogue, rows, "--cost-column", "price")
    yield growth("n-queens", "queens", queens, (6, 8) if options.quick else (8, 10, 11, 12))
