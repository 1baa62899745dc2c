"""New prices and new words without a compile."""

from pickwise.compiler.reuse import reuse_diagram
from pickwise.diagram import pkw
from pickwise.errors import InputError, Location
from pickwise.formats import Source
from pickwise.formats.costs.repricing import REMEDY, with_sheets
from pickwise.model.codec import unpack_model


def reprice(source: Source) -> bytes:
    """The `.pkw` that is the source's main file, with the source's sheets in it."""
    try:
        contents = pkw.unpack(source.files[source.main])
        old = unpack_model(contents.packed_model)
    except InputError as error:
        raise InputError(error.message, Location(source.main)) from error
    new = with_sheets(old, source)
    if (diagram := reuse_diagram(contents.diagram, old, new)) is None:
        raise InputError(
            f"these amounts are part of a total that the diagram itself holds; {REMEDY}",
            Location(source.main),
        )
    return pkw.pack(new, diagram, contents.report)
