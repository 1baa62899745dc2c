"""`pickwise validate`: a model against past orders or test cases."""

import json
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from pickwise.cli import compiling
from pickwise.cli.sources import FILE, model_options, read_version
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.report import Progress


@click.command("validate")
@model_options
@click.argument("sheet", type=FILE, required=False)
@compiling.answering_flags
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
def command(
    model: Path,
    sheet: Path | None,
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    encoding: str | None,
    max_instances: int | None,
    engine: str,
    as_json: bool,
    quiet: bool,
    **flags: Any,
) -> None:
    """Try MODEL, a model file or a .pkw, against a SHEET of past orders or test cases.

    Without SHEET it takes those that the model carries. The exit status is 1 if any row fails.
    """
    from pickwise_jobs.supervision.supervisor import ProcessLimits, supervise

    options = CompileOptions(**compiling.given(flags))
    path, *sheets = map(compiling.path_for_child, (model, *costs))
    # Failures wait in a file: a million may come, and a mistake may still end the run.
    with tempfile.TemporaryDirectory(prefix="pickwise-") as folder:
        listing = Path(folder, "failures")
        arguments = {
            "source": [path, sheets, cost_columns, encoding, max_instances],
            "sheet": sheet and compiling.path_for_child(sheet),
            "engine": engine,
            "limits": compiling.given(flags),
            "listing": str(listing),
            "as_json": as_json,
        }
        with compiling.progress_display(model.name, quiet) as show:
            limits = ProcessLimits(options.time_limit, options.memory_limit)
            data, summary = supervise(_validate, arguments, limits, show)
        for warning in data["warnings"]:
            click.echo(f"warning: {warning}", err=True)
        del data["failures"]
        click.echo(f'{json.dumps(data)[:-1]}, "failures": [' if as_json else "", nl=False)
        with listing.open(encoding="utf-8") as failures:
            shutil.copyfileobj(failures, sys.stdout)
    click.echo("]}" if as_json else summary)
    if data["failed"]:
        raise click.exceptions.Exit(1)


def _validate(
    tell: Callable[[Progress], None],
    source: list[Any],
    sheet: str | None,
    engine: str,
    limits: dict[str, Any],
    listing: str,
    as_json: bool,
) -> tuple[dict[str, Any], str]:
    """It runs in a child, which the limits and Ctrl-C can end, and lists the failures in a file."""
    tell(Progress("read", 0.0))
    from pickwise.changes.validate.run import carried_sheets, validate
    from pickwise.changes.validate.validation import Failure
    from pickwise.formats.files.source import opened
    from pickwise.product import Product, compile_model, search_product

    version = read_version(*source)
    if sheet is None:  # a mistake here should not wait for the compile
        carried_sheets(version.model if isinstance(version, Product) else version)
    elif not Path(sheet).exists():
        opened(sheet)
    if engine == "search":
        model = version.model if isinstance(version, Product) else version
        version = search_product(model, isolated=False)
    elif not isinstance(version, Product):
        version = compile_model(version, **limits, on_progress=tell)
    with Path(listing).open("w", encoding="utf-8", errors="replace") as file:
        separator = ""

        def note(failure: Failure) -> None:
            nonlocal separator
            file.write(separator + json.dumps(failure.to_data()) if as_json else f"{failure}\n")
            separator = ", "

        outcome = validate(
            version, sheet, encoding=source[3], most_failures=0, on_failure=note, on_progress=tell
        )
    return outcome.to_data(), outcome.summary
