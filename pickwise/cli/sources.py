"""The argument and options by which commands are given a model."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import click

Command = TypeVar("Command", bound=Callable[..., Any])

# Whether a file exists is left to the readers, whose message suggests a near name.
FILE = click.Path(dir_okay=False, path_type=Path)

costs_option = click.option(
    "--costs",
    multiple=True,
    type=FILE,
    metavar="FILE",
    help="A cost sheet (CSV, TSV, xlsx) or an XCSP price file. May be repeated.",
)
translations_option = click.option(
    "--translations",
    multiple=True,
    type=FILE,
    metavar="FILE",
    help="A translation sheet, as `convert --language` writes it. May be repeated.",
)
cost_column_option = click.option(
    "--cost-column",
    "cost_columns",
    multiple=True,
    metavar="NAME",
    help="A column of a catalogue that is a cost, not a variable. May be repeated.",
)
encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help="That of the files that are not Unicode, such as windows-1250.  [default: a guess]",
)
max_instances_option = click.option(
    "--max-instances",
    type=click.IntRange(min=0),
    metavar="N",
    help="The most instances of a component whose cardinality has no upper end.",
)


def reading_options(command: Command) -> Command:
    """Adds the parameters `costs`, `cost_columns`, `encoding` and `max_instances`.

    Translation sheets are passed on among `costs`, since a sheet's header tells what it holds.
    """

    @functools.wraps(command)
    def with_sheets(costs: tuple[Path, ...], translations: tuple[Path, ...], **others: Any) -> Any:
        return command(costs=(*costs, *translations), **others)

    reading = cost_column_option(encoding_option(max_instances_option(with_sheets)))
    return cast(Command, costs_option(translations_option(reading)))


def model_options(command: Command) -> Command:
    """Adds the parameters `model`, `costs`, `cost_columns`, `encoding` and `max_instances`."""
    return click.argument("model", type=FILE)(reading_options(command))
