"""`pickwise convert`: a model in another format."""

from pathlib import Path

import click

from pickwise.cli.sources import FILE, model_options


@click.command("convert")
@model_options
@click.option("-o", "--output", required=True, type=FILE, help="The file to write.")
@click.option(
    "--to",
    type=click.Choice(["cp", "json", "xml", "dimacs", "translations"]),
    help="The format, if the output's name does not tell it. xml is CLab#'s.",
)
@click.option(
    "--language",
    "languages",
    multiple=True,
    metavar="TAG",
    help="Write a translation sheet, with a column for this language. May be repeated.",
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
    languages: tuple[str, ...],
) -> None:
    """Write a model as CP, JSON, CLab# XML or DIMACS, or its texts as a translation sheet.

    The solutions, names and costs are kept, or nothing is written.
    """
    from pickwise.formats import read_model, write_model
    from pickwise.formats.writing import write_translation_sheet

    if output.resolve() in {path.resolve() for path in (model, *costs)}:
        raise click.UsageError("the output would replace an input; give it another name")
    source = read_model(model, costs, cost_columns, encoding, max_instances)
    if languages or to == "translations":
        if to not in (None, "translations") or output.suffix.lower() != ".csv":
            raise click.UsageError("a translation sheet is written to a file that ends in .csv")
        return write_translation_sheet(source, output, languages)
    for note in write_model(source, output, to, drop_costs=drop_costs):
        click.echo(f"note: {note}", err=True)
