"""The `pickwise` command."""

from pickwise.cli.app import main

__all__ = ["main"]
