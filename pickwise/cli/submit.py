"""`pickwise submit`: upload models to a server, follow their jobs, fetch the results."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pickwise.cli import compiling
from pickwise.cli.app import exit_status
from pickwise.cli.sources import FILE, reading_options
from pickwise.errors import (
    CancelledError,
    ConflictError,
    PickwiseError,
    error_from_data,
    error_to_data,
)
from pickwise.runtime.files import write_whole

if TYPE_CHECKING:
    from pickwise.cli.remote import Remote


@dataclass
class ModelFile:
    path: Path
    name: str
    output: Path | None
    version: int | None = None
    job: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    has_test_sheets: bool = False
    error: PickwiseError | None = None

    @contextmanager
    def keeping_errors(self) -> Iterator[None]:
        """One bad file does not hold up the others."""
        try:
            yield
        except PickwiseError as error:
            self.error = error
            click.echo(f"error: {self.name}: {error}", err=True)

    def to_data(self) -> dict[str, Any]:
        return {
            "model": self.name,
            "version": self.version,
            "job": self.job.get("id"),
            "state": self.job.get("state", "refused"),
            "error": self.error and error_to_data(self.error),
            "warnings": self.warnings,
        }

    def __str__(self) -> str:
        report = self.job.get("report")
        outcome = compiling.describe_sizes(report) if report else f"job {self.job['id']}"
        return f"{self.name} version {self.version}: {self.job['state']}, {outcome}"


@click.command("submit")
@click.argument("models", nargs=-1, required=True, type=FILE, metavar="MODEL...")
@reading_options
@click.option("--name", help="Publish a single MODEL under this name.  [default: its file's stem]")
@click.option(
    "--url",
    "--server",
    envvar="PICKWISE_URL",
    default="http://127.0.0.1:8000",
    show_default=True,
    show_envvar=True,
    help="The server.",
)
@click.option("--token", envvar="PICKWISE_TOKEN", show_envvar=True, help="The server's token.")
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="Download the .pkw to this file, or each of several into this folder.",
)
@compiling.compile_flags
@click.option("--wait/--no-wait", default=True, help="Follow the jobs to their end.  [default]")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
def command(
    models: tuple[Path, ...],
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    encoding: str | None,
    max_instances: int | None,
    name: str | None,
    url: str,
    token: str | None,
    output: str | None,
    wait: bool,
    as_json: bool,
    quiet: bool,
    **flags: Any,
) -> None:
    """Publish each MODEL, or compiled .pkw, on a running server.

    Ctrl-C stops following; the jobs go on. The limits default to the server's.
    """
    from pickwise.cli.remote import Remote
    from pickwise.formats import collect_source

    if len(models) > 1 and (name or costs or cost_columns):
        raise click.UsageError("--name, --costs and --cost-column go with a single MODEL")
    if output and not wait:
        raise click.UsageError("--output has to wait for the compile; leave out --no-wait")
    submissions = _plan(models, costs, name, output)
    with Remote(url, token) as remote:
        for each in submissions:
            with each.keeping_errors():
                source = collect_source(each.path, costs, cost_columns, encoding, max_instances)
                version = remote.upload(each.name, source, compiling.given(flags))
                each.version, each.job = version["version"], version["job"]
                each.warnings = version.get("warnings", [])  # a server of 1.0.0 sends none
                each.has_test_sheets = version.get("checks", "none") != "none"
            for warning in each.warnings:
                click.echo(f"warning: {each.name}: {warning}", err=True)
        for each in submissions:
            if wait and not each.error:
                with each.keeping_errors():
                    _follow(remote, each, quiet)
            if as_json or not each.error:
                click.echo(json.dumps(each.to_data()) if as_json else str(each))
    statuses = [exit_status(each.error) for each in submissions if each.error]
    click.get_current_context().exit(max(statuses, default=0))


def _plan(
    models: tuple[Path, ...], costs: tuple[Path, ...], name: str | None, output: str | None
) -> list[ModelFile]:
    from pickwise_jobs.names import check_name

    submissions: dict[str, ModelFile] = {}
    for path in models:
        each = ModelFile(path, name or compiling.model_name(path), None)
        check_name(each.name)
        if submissions.setdefault(each.name, each) is not each:
            raise click.UsageError(f"two files would both be named {each.name!r}; use --name")
        if output:
            is_folder = len(models) > 1 or output.endswith(("/", "\\")) or Path(output).is_dir()
            each.output = Path(output, f"{each.name}.pkw") if is_folder else Path(output)
            compiling.check_output(each.output, [*models, *costs])
    return list(submissions.values())


def _follow(remote: "Remote", each: ModelFile, quiet: bool) -> None:
    with compiling.progress_display(each.name, quiet) as show:
        each.job = remote.follow(each.job["id"], show)
    if each.job["error"]:
        raise error_from_data(each.job["error"])
    if each.job["state"] == "cancelled":
        raise CancelledError("its job was cancelled")
    if each.has_test_sheets:
        _require_passed(remote.validation(each.name, each.job["version"]), each.job["version"])
    if each.output:
        write_whole(each.output, remote.download(each.name, each.job["version"]))


def _require_passed(validation: dict[str, Any], version: int) -> None:
    if validation["passed"]:
        return
    causes = [f"{each['file']}:{each['line']}: {each['reason']}" for each in validation["failures"]]
    cause = validation["error"] or f"{validation['failed']:,} of {validation['rows']:,} rows fail"
    lines = [f"version {version} is stored, but does not publish itself: {cause}", *causes[:10]]
    raise ConflictError("\n  ".join(lines))
