"""Routes, frames, flags and settings are a promise: entries may be added, never changed."""

import json
from pathlib import Path

from pickwise.cli.serve import command
from pickwise_server import client
from pickwise_server.api.openapi import describe_api
from pickwise_server.api.routes import OPERATIONS
from pickwise_server.protocol.encodings import ENCODINGS
from pickwise_server.protocol.requests import REQUESTS
from pickwise_server.protocol.schema import describe_frames
from pickwise_server.settings import ServerSettings

HERE = Path(__file__).parent
DOCS = HERE.parents[1] / "docs/reference"


def fields_of(schema, definitions, around=()):
    """Nested field names, with `?` after one that may be left out."""
    if "$ref" in schema:
        if (name := schema["$ref"].rpartition("/")[2]) in around:
            return set()
        return fields_of(definitions[name], definitions, (*around, name))
    names = set()
    for name, field in schema.get("properties", {}).items():
        names.add(name if name in schema.get("required", ()) else f"{name}?")
        names |= {f"{name}.{inner}" for inner in fields_of(field, definitions, around)}
    for part in [*schema.get("anyOf", ()), schema.get("items"), schema.get("additionalProperties")]:
        if isinstance(part, dict):
            names |= fields_of(part, definitions, around)
    return names


def frame_surface():
    definitions = describe_frames()["$defs"]
    for side, tag in (("Request", "op"), ("Reply", "type")):
        for reference in definitions[side]["anyOf"]:
            kind = definitions[reference["$ref"].rpartition("/")[2]]["properties"][tag]
            for name in kind.get("enum") or [kind["const"]]:
                yield f"{tag} {name}", fields_of(reference, definitions)


def route_surface():
    api = describe_api(OPERATIONS)

    def body_fields(holder):
        schemas = [media.get("schema", {}) for media in holder.get("content", {}).values()]
        return fields_of({"anyOf": schemas}, api["components"]["schemas"])

    for path, methods in api["paths"].items():
        for method, operation in methods.items():
            route = f"{method.upper()} {path}"
            query = {f"{p['name']}?" for p in operation["parameters"] if p["in"] == "query"}
            token = {"(token)"} if operation["security"] else set()
            yield route, token | query | body_fields(operation.get("requestBody", {}))
            status, response = next(iter(operation["responses"].items()))
            yield f"{route} {status}", body_fields(response)


def surface():
    entries = {
        "subprotocols": ENCODINGS,
        "flags": [flag for parameter in command.params for flag in parameter.opts],
        "settings": ServerSettings.model_fields,
        "client": [*client.__all__, *(n for n in vars(client.Client) if not n.startswith("_"))],
        "client.Answer": vars(client.Answer()),
        **dict(frame_surface()),
        **dict(route_surface()),
    }
    return {name: " ".join(sorted(names)) for name, names in entries.items()}


def test_the_public_surface_is_the_pinned_one():
    assert surface() == json.loads((HERE / "surface.json").read_text())


def test_the_docs_name_every_op_and_route():
    protocol, http = ((DOCS / page).read_text() for page in ("protocol.md", "http.md"))
    assert [op for op in REQUESTS if f"`{op}`" not in protocol] == []
    for operation in OPERATIONS:
        path = operation.path.replace(":path", "").split("{version:int}")[-1]
        assert f"`{operation.method} {path}".strip() in http, path
