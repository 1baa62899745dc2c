"""Copies a blueprint's materials, free texts and picture layers into one instance."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pickwise.errors import InputError, Location
from pickwise.formats.components.layout import Node
from pickwise.formats.components.paths import resolve_path
from pickwise.formats.components.syntax import Path, parse
from pickwise.formats.draft.dependencies import Number
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.ledger import LateCondition, source_of
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted


def add_sales(
    node: Node,
    flat: Draft,
    number: Callable[[str, Location | None], Callable[[], Number]],
    condition: Callable[[str, Location | None], LateCondition],
) -> None:
    """`number` and `condition` give a formula its meaning in the instance."""
    assert node.blueprint
    stated, sales = node.blueprint.sales, flat.sales

    def when(own: LateCondition | None, location: Location | None) -> LateCondition | None:
        if own:
            return condition(source_of(own), location)
        return condition("1", location) if node.parent else None  # false where it is absent

    for material in stated.materials:
        sales.materials.append(
            replace(
                material,
                quantity=number(source_of(material.quantity), material.location),
                when=when(material.when, material.location),
                variable_of=partial(_variable_at, node),
            )
        )
    for text in stated.texts:
        label = node.titled(text.display.label or text.name) if node.parent else text.display.label
        sales.texts.append(
            replace(
                text,
                name=node.named(text.name),
                display=replace(text.display, label=label),
                when=when(text.when, text.location),
            )
        )
    for picture in stated.pictures:
        with located(picture.location):
            name = picture.variable and flat.variables[_variable_at(node, picture.variable)].name
        shown = when(picture.when, picture.location)
        sales.pictures.append(replace(picture, variable=name, when=shown))


def _variable_at(node: Node, name: str) -> int:
    """The one variable that a name or a path stands for, seen from an instance."""
    around: Node | None = node
    while around and name not in around.places:
        around = around.parent
    if around and len(nodes := around.places[name].nodes) == 1 and nodes[0].variable is not None:
        return nodes[0].variable
    path = parse(name).root
    resolved = resolve_path(path, node) if isinstance(path, Path) else None
    is_single = resolved and not resolved.rest and not any(resolved.indices())
    target = resolved.follow({}) if resolved and is_single else None
    if not target or target.node.variable is None:
        raise InputError(f"{quoted(name)} names no single variable here")
    return target.node.variable
