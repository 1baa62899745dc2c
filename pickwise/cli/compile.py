"""`pickwise compile`: a model file to a `.pkw`, in a supervised child."""

import json
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from pickwise.cli import compiling
from pickwise.cli.sources import FILE, model_options
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.report import Progress
from pickwise.errors import LimitError
from pickwise.runtime.files import write_whole

LONGEST_COUNT = 24  # digits that the summary spells out and still fits a line


@click.command("compile")
@model_options
@click.option("-o", "--output", type=FILE, required=True, metavar="OUT.pkw", help="Write it here.")
@compiling.compile_flags
@click.option("--report", type=FILE, metavar="FILE", help="Write phases, steps and sifts as JSON.")
@click.option("--json", "as_json", is_flag=True, help="Print count, nodes, edges and seconds.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
def command(
    model: Path,
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    encoding: str | None,
    max_instances: int | None,
    output: Path,
    report: Path | None,
    as_json: bool,
    quiet: bool,
    **flags: Any,
) -> None:
    """Compile MODEL to a .pkw file, which answers queries at once."""
    started = time.monotonic()
    options = CompileOptions(**compiling.given(flags))
    compiling.check_output(output, [model, *costs])
    if report:
        compiling.check_output(report, [model, *costs, output])
    steps: list[Progress] = []
    try:
        compiled = compiling.compile_supervised(
            model, costs, cost_columns, encoding, max_instances, options, quiet, steps
        )
    except LimitError as error:
        so_far = {"strategy": options.strategy, "steps": list(map(asdict, steps))}
        _write_report(report, {**so_far, "error": error.message})
        raise
    write_whole(output, compiled["content"])
    _write_report(report, compiled["report"])
    summary = {**compiled["summary"], "seconds": round(time.monotonic() - started, 3)}
    line = f"{output}: {_products(summary['count'])}, {compiling.describe_sizes(summary)}"
    click.echo(json.dumps(summary) if as_json else line)


def _write_report(path: Path | None, report: dict[str, Any]) -> None:
    if path:
        write_whole(path, json.dumps(report, indent=1).encode() + b"\n")


def _products(count: str) -> str:
    if len(count) > LONGEST_COUNT:
        return f"about {count[0]}.{count[1:3]}e{len(count) - 1} products"
    return "1 product" if count == "1" else f"{int(count):,} products"
