"""Reads models from files, and writes them.

`reading` and `writing` are the front door, and `known` is the table of formats behind both.
A reader takes its text from `files` and fills a `draft`, which checks it and becomes the `Model`.
The formats are `cp`, `json`, `coom`, `feature_models`, `solvers` and `sheets`, with `builder` for
Python. `costs` adds sheets to any of them, and `components` expands a draft that has any.
`mistakes` reads on past the first mistake, for an editor.
"""

from pickwise.formats.builder.builder import ModelBuilder
from pickwise.formats.files.source import Source
from pickwise.formats.reading import collect_source, read_model, read_source
from pickwise.formats.writing import write_model

__all__ = ["ModelBuilder", "Source", "collect_source", "read_model", "read_source", "write_model"]
