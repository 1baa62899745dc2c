"""What a format's files are recognised by."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Signs:
    """Suffixes of a format's files, and patterns that match the start of their text.

    A `sure` sign outweighs the file's name. A `likely` one is just enough to choose the reader
    whose message will help, if a file with an unknown suffix has a mistake early on.
    """

    suffixes: tuple[str, ...]
    sure: str = ""
    likely: str = ""
