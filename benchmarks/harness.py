"""What every benchmark shares: options, timing, compiled products and result tables."""

import functools
import statistics
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pickwise


@dataclass(frozen=True)
class Options:
    models: Path | None = None  # the folder of real models, if there is one
    quick: bool = False  # fewer and smaller runs, to see that a benchmark works
    soak_seconds: float = 60.0


@dataclass
class Table:
    """`plot` names numeric columns to draw as bars, labelled by the first column."""

    title: str
    columns: Sequence[str]
    rows: list[Sequence[object]] = field(default_factory=list)
    note: str = ""
    plot: Sequence[str] = ()


@dataclass(frozen=True)
class Timing:
    """In seconds."""

    median: float
    worst: float

    @classmethod
    def of(cls, samples: Sequence[float]) -> "Timing":
        return cls(statistics.median(samples), max(samples))


def seconds_for(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def measure(action: Callable[[], object], repeats: int = 20) -> Timing:
    """Time an action after one run that warms it up."""
    action()
    return Timing.of([seconds_for(action) for _ in range(repeats)])


@functools.cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="pickwise-bench-")


@functools.cache
def compiled(model: Path, *costs: Path) -> Path:
    """The model's `.pkw`, compiled once in a run."""
    target = Path(tempfile.mkdtemp(dir=_scratch().name)) / f"{model.stem}.pkw"
    pickwise.compile_model(pickwise.read_model(model, costs=costs)).save(target)
    return target
