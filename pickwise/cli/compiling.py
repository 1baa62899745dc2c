"""What the commands that compile share: flags, the supervised run and the progress display."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from pickwise.cli.sources import Command
from pickwise.compiler.options import BACKENDS, STRATEGIES, CompileOptions
from pickwise.compiler.report import Progress
from pickwise.errors import InputError
from pickwise.runtime.files import COMPRESSION_SUFFIXES

PLAIN_LINE_SECONDS = 5  # shows a log's reader that the compile lives, without filling the log

_FLAGS: dict[str, tuple[Any, str | None, str]] = {
    "strategy": (
        click.Choice(STRATEGIES),
        None,
        "'paper' is the recipe of Narodytska and Walsh (2007).",
    ),
    "backend": (click.Choice(BACKENDS), None, "The BDD library."),
    "sift_threshold": (int, "NODES", "Sift first at this size.  [default: the strategy's own]"),
    "sift_ratio": (float, "R", "Raise the threshold when a sift leaves more than this share."),
    "sift_growth": (float, "G", "Raise it by this factor."),
    "time_limit": (float, "SECONDS", "Give up after this long."),
    "memory_limit": (int, "MIB", "Give up past this much memory, all processes together."),
    "processes": (int, "N", "How many may race.  [default: one for each core, up to 4]"),
}


def compile_flags(command: Command) -> Command:
    """Adds a parameter for each field of CompileOptions, which is None unless it is given."""
    return _with_flags(command, tuple(_FLAGS))


def _with_flags(command: Command, names: Sequence[str]) -> Command:
    for name in reversed(names):
        kind, metavar, text = _FLAGS[name]
        default = getattr(CompileOptions, name)
        hint = "" if default is None else f"  [default: {default}]"
        flag = f"--{name.replace('_', '-')}"
        command = click.option(flag, type=kind, metavar=metavar, help=text + hint)(command)
    return command


def answering_flags(command: Command) -> Command:
    """Adds `engine`, and the parameters `time_limit` and `memory_limit` as `compile_flags` does."""
    engines, text = click.Choice(["diagram", "search"]), "'search' compiles nothing."
    limited = _with_flags(command, ("time_limit", "memory_limit"))
    return click.option("--engine", type=engines, default="diagram", help=text)(limited)


def given(flags: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in flags.items() if value is not None}


def model_name(path: Path) -> str:
    """The file's stem, also under a compression suffix."""
    is_compressed = path.suffix.lower() in COMPRESSION_SUFFIXES
    return Path(path.stem).stem if is_compressed else path.stem


def check_output(output: Path, others: list[Path]) -> None:
    """Refuse now what would otherwise fail, or destroy a source, after a long compile."""
    if not output.parent.is_dir():
        raise InputError(f"cannot write {output}: there is no folder {output.parent}")
    if output.resolve() in [other.resolve() for other in others]:
        raise InputError(f"writing {output} would overwrite another file of this command")


def compile_supervised(
    model: Path,
    costs: Sequence[Path],
    cost_columns: Sequence[str],
    encoding: str | None,
    max_instances: int | None,
    options: CompileOptions,
    quiet: bool,
    steps: list[Progress] | None = None,
) -> dict[str, Any]:
    """Compile in a child, for the .pkw's `content`, `summary` and `report`."""
    from pickwise_jobs.supervision import work
    from pickwise_jobs.supervision.supervisor import ProcessLimits, supervise

    path, *sheets = map(path_for_child, (model, *costs))
    files = {
        "path": path,
        "costs": sheets,
        "cost_columns": cost_columns,
        "encoding": encoding,
        "max_instances": max_instances,
    }
    limits = ProcessLimits(options.time_limit, options.memory_limit)
    with progress_display(model.name, quiet) as show:

        def on_progress(progress: Progress) -> None:
            if steps is not None:
                steps.append(progress)
            show(progress)

        arguments = {**files, "options": asdict(options)}
        return dict(supervise(work.compile_file, arguments, limits, on_progress))


def path_for_child(path: Path) -> str:
    """/dev/stdin and a shell's <(...) mean something else in another process."""
    own = re.fullmatch(r"/dev/(?:stdin|fd/(\d+))", str(path))
    return f"/proc/{os.getpid()}/fd/{own[1] or 0}" if own and sys.platform == "linux" else str(path)


def describe_sizes(sizes: dict[str, Any]) -> str:
    return f"{sizes['nodes']:,} nodes, {sizes['edges']:,} edges, {sizes['seconds']:.1f} s"


@contextmanager
def progress_display(title: str, quiet: bool) -> Iterator[Callable[[Progress], None]]:
    """A live bar on a terminal; elsewhere a line for each phase, and one every few seconds."""
    if quiet:
        yield lambda _: None
    elif sys.stderr.isatty():
        yield from _live_bar(title)
    else:
        yield _PlainLines(title).show


def _describe(progress: Progress) -> str:
    parts = [progress.phase]
    if progress.phase == "validate":  # its total is only an estimate
        parts.append(f"{progress.done:,} rows")
    elif progress.total:
        parts.append(f"{progress.done:,}/{progress.total:,} constraints")
    if progress.nodes:
        parts.append(f"{progress.nodes:,} nodes")
    return ", ".join(parts)


def _live_bar(title: str) -> Iterator[Callable[[Progress], None]]:
    from rich import progress as widgets
    from rich.console import Console

    text = widgets.TextColumn("{task.description}", markup=False)
    columns = widgets.SpinnerColumn(), widgets.TimeElapsedColumn(), widgets.BarColumn(20), text
    with widgets.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=1)

        def show(progress: Progress) -> None:
            if progress.note:
                bar.console.print(progress.note, markup=False, highlight=False)
            else:
                # A full bar would stop the clock, though more phases follow.
                share = progress.done / (progress.total + 1)
                bar.update(task, description=f"{title}: {_describe(progress)}", completed=share)

        yield show


class _PlainLines:
    def __init__(self, title: str) -> None:
        self._title = title
        self._phases: set[str] = set()
        self._shown_at = 0.0

    def show(self, progress: Progress) -> None:
        is_due = abs(progress.seconds - self._shown_at) > PLAIN_LINE_SECONDS
        if progress.note or is_due or progress.phase not in self._phases:
            self._phases.add(progress.phase)
            self._shown_at = progress.seconds
            click.echo(f"{self._title}: {progress.note or _describe(progress)}", err=True)
