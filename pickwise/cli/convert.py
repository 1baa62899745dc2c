"""`pickwise convert`: a model in another format."""

from pathlib import Path

import click

from pickwise.cli.sources import FILE, model_options


@click.command("convert")
@model_options
@click.option("-o", "--output", required=True, type=FILE, help="The file to write.")
@click.option(
    "--to",
    type=click.Choice(["cp", "json", "xml", "dimacs"]),
    help="The format, if the output's name does not tell it. xml is CLab#'s.",
)
@click.option("--drop-costs", is_flag=True, help="Leave the costs out, as XML and DIMACS must.")
def command(
    model: Path,
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    encoding: str | None,
    max_instances: int | None,
    output: Path,
    to: str | None,
    drop_costs: bool,
) -> None:
    """Write a model as CP, JSON, CLab# XML or DIMACS.

    The solutions, names and costs are kept, or nothing is written.
    """
    from pickwise.formats import read_model, write_model

    if output.resolve() in {path.resolve() for path in (model, *costs)}:
        raise click.UsageError("the output would replace an input; give it another name")
    source = read_model(model, costs, cost_columns, encoding, max_instances)
    for note in write_model(source, output, to, drop_costs=drop_costs):
        click.echo(f"note: {note}", err=True)
