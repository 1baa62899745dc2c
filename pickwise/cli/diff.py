"""`pickwise diff`: what a new version of a model does to its products and their totals."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from pickwise.cli import compiling
from pickwise.cli.sources import FILE, read_version, reading_options
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.report import Progress
from pickwise.errors import LimitError

GRACE_SECONDS = 120  # for reading and encoding, which the comparison's own time limit cannot stop


@click.command("diff")
@click.argument("old", type=FILE)
@click.argument("new", type=FILE)
@reading_options
@click.option("--old-costs", multiple=True, type=FILE, metavar="FILE", help="As --costs, for OLD.")
@click.option("--new-costs", multiple=True, type=FILE, metavar="FILE", help="As --costs, for NEW.")
@click.option(
    "--examples",
    type=click.IntRange(min=0),
    default=3,
    show_default=True,
    metavar="N",
    help="So many lost products, and so many gained ones.",
)
@compiling.answering_flags
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
def command(
    old: Path,
    new: Path,
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    encoding: str | None,
    max_instances: int | None,
    old_costs: tuple[Path, ...],
    new_costs: tuple[Path, ...],
    as_json: bool,
    quiet: bool,
    **options: Any,
) -> None:
    """Tell which products NEW has lost and gained against OLD, and how their totals changed.

    Each is a model file or a .pkw. The exit status is 0 if products and totals are the same,
    1 if they differ, and 3 if the limits left that open.
    """
    from pickwise_jobs.supervision.supervisor import ProcessLimits, supervise

    def source(path: Path, own: tuple[Path, ...]) -> list[Any]:
        main, *sheets = map(compiling.path_for_child, (path, *costs, *own))
        return [main, sheets, cost_columns, encoding, max_instances]

    options = compiling.given(options)
    limits = CompileOptions(**{name: options[name] for name in options if name.endswith("_limit")})
    arguments: dict[str, Any] = {
        "old": source(old, old_costs),
        "new": source(new, new_costs),
        "options": options,
    }
    with compiling.progress_display(new.name, quiet) as show:
        bounds = ProcessLimits(limits.time_limit + GRACE_SECONDS, limits.memory_limit)
        phases = []

        def follow(progress: Progress) -> None:
            phases.append(progress.phase)
            show(progress)

        try:
            data, text = supervise(_compare, arguments, bounds, follow)
        except LimitError as error:
            if set(phases) <= {"read", "compare"}:
                raise
            # A compile passed a limit within one step, and took the child with it.
            arguments["options"] = {**options, "engine": "search"}
            arguments["obstacle"] = error.message.partition(". ")[0]
            data, text = supervise(_compare, arguments, bounds, show)
    click.echo(json.dumps(data) if as_json else text)
    if not data["same"]:
        raise click.exceptions.Exit(3 if data["same"] is None else 1)


def _compare(
    tell: Callable[[Progress], None],
    old: list[Any],
    new: list[Any],
    options: dict[str, Any],
    obstacle: str = "",
) -> tuple[dict[str, Any], str]:
    """The difference as data and as text. It runs in a child, which limits and Ctrl-C can end."""
    tell(Progress("read", 0.0))
    from pickwise.changes.diff.compare import diff

    difference = diff(read_version(*old), read_version(*new), **options, on_progress=tell)
    if obstacle:
        difference = replace(difference, notes=(*difference.notes, obstacle))
    return difference.to_data(), str(difference)
