"""The OpenAPI description, made from the same operations that serve the routes."""

import re
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any, get_type_hints

from pydantic import BaseModel
from pydantic.json_schema import JsonSchemaMode, models_json_schema

from pickwise_server.api.operation import Operation
from pickwise_server.shapes import Problem

Schema = dict[str, Any]
References = dict[tuple[Any, JsonSchemaMode], Schema]

_PARAMETER = re.compile(r"\{(\w+):?(\w*)\}")


class Refusal(Problem):
    others: list[Problem] | None = None  # further mistakes in an upload


class Failure(BaseModel):
    error: Refusal


def describe_api(operations: Sequence[Operation]) -> Schema:
    shapes: list[tuple[type[BaseModel], JsonSchemaMode]] = [(Failure, "serialization")]
    for operation in operations:
        if operation.body:
            shapes.append((operation.body, "validation"))
        if result := _result_of(operation):
            shapes.append((result, "serialization"))
    references, definitions = models_json_schema(
        shapes, ref_template="#/components/schemas/{model}"
    )
    paths: dict[str, Schema] = {}
    for operation in operations:
        methods = paths.setdefault(_PARAMETER.sub(r"{\1}", operation.path), {})
        methods[operation.method.lower()] = _describe(operation, references)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Pickwise", "version": version("pickwise")},
        "paths": paths,
        "components": {
            "schemas": definitions["$defs"],
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _result_of(operation: Operation) -> type[BaseModel] | None:
    result = get_type_hints(operation.handler)["return"]
    return result if issubclass(result, BaseModel) else None


def _describe(operation: Operation, references: References) -> Schema:
    def json(shape: type[BaseModel]) -> Schema:
        return {"application/json": {"schema": references[shape, "serialization"]}}

    result = _result_of(operation)
    content = json(result) if result else {media_type: {} for media_type in operation.media_types}
    description: Schema = {
        "operationId": operation.handler.__name__,
        "summary": operation.handler.__doc__ or "",
        "security": [] if operation.public else [{"token": []}],
        "parameters": _parameters(operation),
        "responses": {
            str(operation.status): {"description": "Done", "content": content},
            "default": {"description": "Refused or failed", "content": json(Failure)},
        },
    }
    if operation.body:
        schema = references[operation.body, "validation"]
        description["requestBody"] = {"content": {operation.body_type: {"schema": schema}}}
    return description


def _parameters(operation: Operation) -> list[Schema]:
    in_query = operation.query.model_json_schema()["properties"] if operation.query else {}
    return [
        {
            "name": name,
            "in": "path",
            "required": True,
            "schema": {"type": "integer" if kind == "int" else "string"},
        }
        for name, kind in _PARAMETER.findall(operation.path)
    ] + [{"name": name, "in": "query", "schema": schema} for name, schema in in_query.items()]
