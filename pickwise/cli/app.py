"""Finds the subcommand, and turns errors into messages and exit statuses."""

import importlib
import os
import sys

import click

from pickwise.errors import ConflictError, LimitError, NoSolutionError, PickwiseError

# Each is a module beside this one with a `command`. They import numpy, numba and the
# server inside their functions, so that `--help` stays quick.
COMMANDS = ("serve", "compile", "query", "check", "diff", "validate", "convert", "submit", "worker")


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"pickwise.cli.{cmd_name}").command
        return command


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pickwise")
def pickwise() -> None:
    """Configure a product without ever reaching a dead end.

    Exit status: 0 done, 1 the answer is no, 2 bad usage or input, 3 a limit was reached.
    """


def exit_status(error: PickwiseError) -> int:
    if isinstance(error, ConflictError | NoSolutionError):
        return 1
    return 3 if isinstance(error, LimitError) else 2


def main() -> None:
    # Exact counts can be longer than Python prints by default.
    sys.set_int_max_str_digits(0)
    # No command multiplies large matrices, and idle BLAS threads slow every start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        status = pickwise.main(prog_name="pickwise", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        status = 2
    except click.Abort:
        status = 130
    except PickwiseError as error:
        click.echo(f"error: {error}", err=True)
        status = exit_status(error)
    except MemoryError:
        click.echo("error: the machine ran out of memory", err=True)
        status = 3
    sys.exit(status)
