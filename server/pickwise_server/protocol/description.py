"""A model as the `model` frame shows it."""

from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from pickwise.model import Model, Variable
from pickwise_jobs.store import Version
from pickwise_server.protocol.encodings import Frame


def image_url(version: Version, image: str) -> str:
    """Where a browser finds an image; nothing for a file that was not uploaded."""
    if image.lower().startswith(("https://", "http://", "data:image/")):
        return image
    if image not in version.source["files"]:
        return ""
    return f"/api/models/{quote(version.model)}/versions/{version.number}/images/{quote(image)}"


def describe_model(version: Version, model: Model) -> Frame:
    def locate(image: str) -> str:
        return image and image_url(version, image)

    display = model.display
    return {
        "model": version.model,
        "version": version.number,
        **_filled(
            label=display.label, description=display.description, image=locate(display.image)
        ),
        "variables": [_describe_variable(variable, locate) for variable in model.variables],
        "costs": [
            {"name": cost.name, "label": cost.label, "unit": cost.unit, "decimals": cost.decimals}
            for cost in model.costs
        ],
    }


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


def _filled(**fields: Any) -> Frame:
    return {name: field for name, field in fields.items() if field}
