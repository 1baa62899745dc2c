"""`pickwise check`: a modeller's mistakes, for people and for CI."""

import itertools
import json
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from pickwise.cli.compiling import path_for_child
from pickwise.cli.sources import model_options
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.report import Progress
from pickwise.search.reasons.findings import IGNORABLE, Finding

HEADINGS = {
    "clash": "No solution",
    "dead_value": "Dead values",
    "forced_value": "Forced values",
    "undetermined_variable": "Undetermined hidden variables",
    "redundant_rule": "Redundant rules",
    "unused_variable": "Unused variables",
    "unchecked": "Not checked",
}
# So that each kind fits a screen; --all lifts both.
SHOWN_OF_A_KIND = 20
SHOWN_RULES = 5
GRACE_SECONDS = 120  # for reading and encoding, which the check's own time limit cannot stop


@click.command("check")
@model_options
@click.option(
    "--ignore",
    multiple=True,
    type=click.Choice(IGNORABLE),
    help="A kind of finding to leave out. May be repeated.",
)
@click.option(
    "--time-limit",
    type=click.FloatRange(min=0, min_open=True),
    default=300,
    show_default=True,
    metavar="SECONDS",
    help="After this long, report what was found and exit with status 3.",
)
@click.option(
    "--memory-limit",
    type=click.IntRange(min=1),
    default=CompileOptions.memory_limit,
    show_default=True,
    metavar="MIB",
    help="Give up past this much memory, with status 3.",
)
@click.option("--all", "in_full", is_flag=True, help="Shorten no list of findings or rules.")
@click.option("--json", "as_json", is_flag=True, help="Print every finding as JSON.")
def command(
    model: Path,
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    encoding: str | None,
    max_instances: int | None,
    ignore: tuple[str, ...],
    time_limit: float,
    memory_limit: int,
    in_full: bool,
    as_json: bool,
) -> None:
    """Find a modeller's mistakes in MODEL.

    These are clashing and redundant rules, dead and forced values, unused variables, and hidden
    variables that the visible ones leave undetermined. The exit status is 1 if there are findings.
    """
    from pickwise_jobs.supervision.supervisor import ProcessLimits, supervise

    path, *sheets = map(path_for_child, (model, *costs))
    arguments = {
        "source": [path, sheets, cost_columns, encoding, max_instances],
        "ignore": ignore,
        "seconds": time_limit,
        "in_full": in_full,
    }
    findings, lines = supervise(
        _check, arguments, ProcessLimits(time_limit + GRACE_SECONDS, memory_limit)
    )
    if as_json:
        click.echo(json.dumps({"findings": findings}))
    else:
        click.echo("\n".join(lines) or f"{model}: no findings")
    if findings:
        raise click.exceptions.Exit(3 if findings[-1]["kind"] == "unchecked" else 1)


def _check(
    tell: Callable[[Progress], None],
    source: list[Any],
    ignore: list[str],
    seconds: float,
    in_full: bool,
) -> tuple[list[dict[str, Any]], list[str]]:
    """The findings as data and as text. It runs in a child, which the limits and Ctrl-C can end."""
    from pickwise.formats import read_model
    from pickwise.search.reasons.check import check_model

    tell(Progress("read", 0.0))
    model = read_model(*source)
    tell(Progress("check", 0.0))
    findings = check_model(model, seconds, ignore)
    return [finding.to_data() for finding in findings], list(_lines(findings, in_full))


def _lines(findings: Sequence[Finding], in_full: bool) -> Iterator[str]:
    for kind, group in itertools.groupby(findings, lambda finding: finding.kind):
        alike = list(group)
        shown = alike if in_full else alike[:SHOWN_OF_A_KIND]
        yield f"{HEADINGS[kind]} ({len(alike)})"
        for finding in shown:
            yield f"  {finding}"
            if kind != "redundant_rule":
                yield from _rule_lines(finding, in_full or kind == "clash")
        if len(shown) < len(alike):
            yield f"  and {len(alike) - len(shown)} more (--all lists them, --ignore {kind} none)"


def _rule_lines(finding: Finding, in_full: bool) -> Iterator[str]:
    from pickwise.search.reasons.reasons import describe_rule

    shown = finding.rules if in_full else finding.rules[:SHOWN_RULES]
    yield from (f"    rule: {describe_rule(rule)}" for rule in shown)
    if len(shown) < len(finding.rules):
        yield f"    and {len(finding.rules) - len(shown)} more rules"
