"""What the server tells about itself."""

import asyncio
from typing import Literal

from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from pydantic import BaseModel
from starlette.responses import Response

from pickwise.errors import PickwiseError
from pickwise_server.access.checks import check_token
from pickwise_server.api.operation import Call, Operation
from pickwise_server.errors import NotReadyError

PING_SECONDS = 2  # to say no before a prober gives up


class Status(BaseModel):
    status: Literal["ok"] = "ok"


class Authorization(BaseModel):
    required: bool
    authorized: bool


async def health(call: Call) -> Status:
    """Answer as soon as the server takes connections."""
    return Status()


async def readiness(call: Call) -> Status:
    """Answer 200 once the kernels are warm, and while the database answers."""
    services = call.services
    if not services.products.kernels.are_warm:
        raise NotReadyError("the kernels are still being prepared")
    try:
        await asyncio.wait_for(services.stored(services.store.ping), PING_SECONDS)
    except TimeoutError:
        raise NotReadyError("the database does not answer") from None
    return Status()


async def metrics(call: Call) -> Response:
    """Give the metrics in Prometheus's text format."""
    text = await call.services.stored(generate_latest, call.services.metrics.registry)
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)


async def authorization(call: Call) -> Authorization:
    """Tell whether a token is needed, and whether this request may manage models."""
    settings = call.services.settings
    try:
        check_token(settings, call.request.headers)
    except PickwiseError:
        return Authorization(required=True, authorized=False)
    return Authorization(required=settings.token is not None, authorized=True)


OPERATIONS = (
    Operation("GET", "/healthz", health, public=True),
    Operation("GET", "/readyz", readiness, public=True),
    Operation("GET", "/metrics", metrics, public=True, media_types=("text/plain",)),
    Operation("GET", "/api/auth", authorization, public=True),
)
