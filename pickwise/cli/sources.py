"""The argument and options by which commands are given a model, which may be compiled."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

import click

from pickwise.errors import InputError

if TYPE_CHECKING:
    from pickwise.model import Model
    from pickwise.product import Product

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


def read_compiled(
    path: Path,
    costs: Sequence[Path | str] = (),
    cost_columns: Sequence[str] = (),
    encoding: str | None = None,
) -> "Product | None":
    """The product in a `.pkw`, or None for any other file."""
    from pickwise.diagram.pkw import MAGIC
    from pickwise.product import load

    try:
        is_compiled = False
        if path.is_file():  # opening a pipe would take it from the reader that comes next
            with path.open("rb") as file:
                is_compiled = file.read(len(MAGIC)) == MAGIC
    except OSError:
        is_compiled = False  # whichever reader comes next reports it
    if not is_compiled and path.suffix.lower() != ".pkw":
        return None
    if cost_columns:
        raise InputError(f"{path} has no columns; give --cost-column when compiling the catalogue")
    return load(path, costs, encoding)


def read_version(
    path: str, costs: list[str], columns: list[str], encoding: str | None, *others: Any
) -> "Model | Product":
    """A `.pkw`, or else a model, from the arguments of `read_model`."""
    from pickwise.formats import read_model

    compiled = read_compiled(Path(path), costs, (), encoding)
    return compiled or read_model(path, costs, columns, encoding, *others)
