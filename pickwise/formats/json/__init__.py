"""A model as JSON, with formulas as strings of CP.

`tree` parses the text and keeps each value's line, `schema` checks its shape, and `reader` fills
the draft. `writer` goes the other way.
"""

from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.signs import Signs
from pickwise.formats.files.source import Files
from pickwise.formats.files.text import Text

SIGNS = Signs((".json",), sure=r'\s*\{\s*["}]', likely=r"\s*[\[{]")


def read_json(text: Text, files: Files, draft: Draft) -> None:
    """Load the reader only when it is needed, since pydantic is slow to import."""
    from pickwise.formats.json import reader

    reader.read_json(text, files, draft)
