"""A model as the `model` frame shows it."""

from collections.abc import Callable, Sequence
from typing import Any
from urllib.parse import quote

from pickwise.model import Component, Instance, Model, Quantity, Variable
from pickwise.model.variables import numeral
from pickwise.session.naming import is_wide
from pickwise.session.solution_space import SolutionSpace
from pickwise_jobs.store import Version
from pickwise_server.protocol.encodings import Frame


def image_url(version: Version, image: str) -> str:
    """Where a browser finds an image; nothing for a file that was not uploaded."""
    if image.lower().startswith(("https://", "http://", "data:image/")):
        return image
    if image not in version.source["files"]:
        return ""
    return f"/api/models/{quote(version.model)}/versions/{version.number}/images/{quote(image)}"


def describe_model(version: Version, model: Model, with_ranges: bool) -> Frame:
    """All but the costs, which differ from one session to the next."""

    def locate(image: str) -> str:
        return image and image_url(version, image)

    display = model.display
    variables = [_describe_variable(variable, locate) for variable in model.variables]
    if with_ranges:
        variables = list(map(_as_number, model.variables, variables))
    return {
        "model": version.model,
        "version": version.number,
        **_filled(
            label=display.label, description=display.description, image=locate(display.image)
        ),
        "variables": variables,
        **_filled(quantities=with_ranges and list(map(_describe_quantity, model.quantities))),
    }


def describe_costs(model: Model) -> list[Frame]:
    return [
        {"name": cost.name, "label": cost.label, "unit": cost.unit, "decimals": cost.decimals}
        | _filled(internal=cost.is_internal)
        for cost in model.costs
    ]


def describe_sales(version: Version, space: SolutionSpace) -> Frame:
    """What a session that asked for `shop` is told besides."""
    sales = space.outline.sales
    listing = space.listing if version.overview["rules"] == 1 else None
    return _filled(
        language=space.audience.language,
        languages=list(sales.languages),
        texts=[
            {"name": text.name, "length": text.length}
            | _filled(label=text.display.label, description=text.display.description)
            | _filled(section=text.section, required=text.required)
            for text in sales.texts
        ],
        catalogue=listing and listing.describe(),
    )


def describe_components(model: Model) -> Frame:
    """How the variables belong together, for a session that asked for `components`."""
    names = [variable.name for variable in model.variables]

    def tree(components: Sequence[Component]) -> list[Frame]:
        return [
            {"path": each.path, "label": each.display.label, "least": each.least}
            | _filled(count=each.count is not None and names[each.count])
            | _filled(description=each.display.description, section=each.section)
            | {"instances": list(map(branch, each.instances))}
            for each in components
        ]

    def branch(instance: Instance) -> Frame:
        return {
            "path": instance.path,
            "label": instance.label,
            "variables": [names[at] for at in instance.variables],
            "components": tree(instance.components),
        }

    return _filled(
        components=tree(model.components),
        lists=[
            {"name": each.name, "variables": [names[at] for at in each.variables]}
            | {"least": each.least, "most": each.most}
            | _filled(label=each.display.label, description=each.display.description)
            for each in model.lists
        ],
        optional=[variable.name for variable in model.variables if variable.optional],
    )


def _describe_variable(variable: Variable, locate: Callable[[str], str]) -> Frame:
    shown = dict(zip(variable.values, variable.value_displays, strict=False))
    return {
        "name": variable.name,
        "kind": variable.kind,
        "values": variable.values,
        **({} if variable.default is None else {"default": variable.values[variable.default]}),
        **_filled(
            label=variable.display.label,
            description=variable.display.description,
            image=locate(variable.display.image),
            section=variable.section,
            hidden=variable.hidden,
            parent=variable.parent,
            group=variable.group,
            labels={value: d.label for value, d in shown.items() if d.label},
            descriptions={value: d.description for value, d in shown.items() if d.description},
            images={value: url for value, d in shown.items() if (url := locate(d.image))},
        ),
    }


def _as_number(variable: Variable, described: Frame) -> Frame:
    """A numeric variable with its unit and, if it is wide, a range in place of its values."""
    if not variable.is_numeric:
        return described
    described = {**described, "decimals": variable.decimals, **_filled(unit=variable.unit)}
    if is_wide(variable):
        scale = variable.scale
        ends = {"min": scale.numbers[0], "max": scale.numbers[-1], "step": scale.step}
        described["range"] = {key: numeral(x, variable.decimals) for key, x in ends.items()}
        del described["values"]
    return described


def _describe_quantity(quantity: Quantity) -> Frame:
    display = quantity.display
    return {"name": quantity.name, "decimals": quantity.decimals} | _filled(
        label=display.label,
        description=display.description,
        unit=quantity.unit,
        section=quantity.section,
    )


def _filled(**fields: Any) -> Frame:
    return {name: field for name, field in fields.items() if field}
