"""The `pickwise` command.

`app` finds the subcommand, and each of those has the file of its name. `query_request` and
`query_text` take the flags of `query` and print its answer, and `remote` is the client of `submit`.
Several commands share the flags in `sources`, and the supervised run in `compiling`.
"""

from pickwise.cli.app import main

__all__ = ["main"]
