"""The layers of the product's picture."""

from pickwise.diagram.graph import Mask
from pickwise.model import Model
from pickwise.model.rules import scope_of
from pickwise.session.billing.certainty import OPEN, Certainty


def picture_of(outline: Model, left: Mask) -> list[str]:
    """The images, bottom first. An open variable rests at its default, or else its first value."""
    known, pictures = Certainty.of(outline, left), outline.sales.pictures
    positions = list(known.positions)
    drawn = {outline.indices[each.variable] for each in pictures if each.variable}
    for index in drawn.union(*(scope_of(each.when.test) for each in pictures if each.when)):
        if positions[index] == OPEN:
            remaining, default = known.remaining(index), outline.variables[index].default
            positions[index] = default if default in remaining else remaining[0]
    resting, images = Certainty(outline, positions), []
    for each in pictures:
        if each.when and not resting.truth(each.when.test):
            continue
        if each.image:
            images.append(each.image)
        elif displays := outline.variables[at := outline.indices[each.variable]].value_displays:
            images.append(displays[positions[at]].image)
    return list(filter(None, images))
