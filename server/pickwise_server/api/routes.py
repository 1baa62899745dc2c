"""All operations of the API, as Starlette's routes."""

import functools
from collections.abc import Mapping

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from pickwise_server.api import (
    configurations,
    files,
    jobs,
    models,
    publishing,
    review,
    saved_list,
    status,
    uploads,
)
from pickwise_server.api.openapi import describe_api
from pickwise_server.api.operation import Call, Operation
from pickwise_server.protocol.schema import describe_frames


@functools.cache
def _schemas() -> tuple[bytes, bytes]:
    api, frames = describe_api(OPERATIONS), describe_frames()
    return bytes(JSONResponse(api).body), bytes(JSONResponse(frames).body)


async def get_openapi(call: Call) -> Response:
    """Describe this API."""
    return Response(_schemas()[0], media_type="application/json")


async def get_frame_schema(call: Call) -> Response:
    """Give the JSON Schema of the WebSocket's frames."""
    return Response(_schemas()[1], media_type="application/json")


_JSON = ("application/json",)
OPERATIONS = (
    *status.OPERATIONS,
    *models.OPERATIONS,
    *review.OPERATIONS,
    *publishing.OPERATIONS,
    *uploads.OPERATIONS,
    *files.OPERATIONS,
    *jobs.OPERATIONS,
    *configurations.OPERATIONS,
    *saved_list.OPERATIONS,
    Operation("GET", "/api/openapi.json", get_openapi, public=True, media_types=_JSON),
    Operation("GET", "/api/frames.json", get_frame_schema, public=True, media_types=_JSON),
)


def api_routes() -> list[Route]:
    by_path: dict[str, dict[str, Operation]] = {}
    for operation in OPERATIONS:
        by_path.setdefault(operation.path, {})[operation.method] = operation
    return [_route(path, by_method) for path, by_method in by_path.items()]


def _route(path: str, by_method: Mapping[str, Operation]) -> Route:
    async def endpoint(request: Request) -> Response:
        return await by_method["GET" if request.method == "HEAD" else request.method].respond(
            request
        )

    return Route(path, endpoint, methods=list(by_method))
