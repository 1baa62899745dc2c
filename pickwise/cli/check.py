"""`pickwise check`: a modeller's mistakes, for people and for CI."""

import itertools
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pickwise.cli.sources import model_options

if TYPE_CHECKING:
    from pickwise.search.findings import Finding

HEADINGS = {
    "clash": "No solution",
    "dead_value": "Dead values",
    "forced_value": "Forced values",
    "redundant_rule": "Redundant rules",
    "unused_variable": "Unused variables",
    "unchecked": "Not checked",
}
IGNORABLE = ("dead_value", "forced_value", "redundant_rule", "unused_variable")
SHOWN_OF_A_KIND = 20
SHOWN_RULES = 5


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
@click.option("--all", "in_full", is_flag=True, help="Shorten no list of findings or rules.")
@click.option("--json", "as_json", is_flag=True, help="Print every finding as JSON.")
def command(
    model: Path,
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    ignore: tuple[str, ...],
    time_limit: float,
    in_full: bool,
    as_json: bool,
) -> None:
    """Find clashing and redundant rules, dead and forced values, and unused variables in MODEL.

    The exit status is 1 if there are findings.
    """
    from pickwise.formats import read_model
    from pickwise.search.check import check_model

    findings = check_model(read_model(model, costs, cost_columns), time_limit, ignore)
    if as_json:
        click.echo(json.dumps({"findings": [finding.to_data() for finding in findings]}))
    else:
        click.echo("\n".join(_lines(findings, in_full)) or f"{model}: no findings")
    if findings:
        raise click.exceptions.Exit(3 if findings[-1].kind == "unchecked" else 1)


def _lines(findings: Sequence["Finding"], in_full: bool) -> Iterator[str]:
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


def _rule_lines(finding: "Finding", in_full: bool) -> Iterator[str]:
    from pickwise.search.reasons import describe_rule

    shown = finding.rules if in_full else finding.rules[:SHOWN_RULES]
    yield from (f"    rule: {describe_rule(rule)}" for rule in shown)
    if len(shown) < len(finding.rules):
        yield f"    and {len(finding.rules) - len(shown)} more rules"
