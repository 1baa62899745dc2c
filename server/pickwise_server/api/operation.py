"""One route of the API. The same description serves it and documents it."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import Message

from pickwise.errors import LimitError
from pickwise_jobs.store import Version
from pickwise_server.access.checks import check_token
from pickwise_server.api.responses import error_response
from pickwise_server.errors import BadRequestError, invalid
from pickwise_server.services import Services

M = TypeVar("M", bound=BaseModel)


class Call:
    """A request as its handler sees it."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.services: Services = request.app.state.services
        self.path: Mapping[str, Any] = request.path_params

    def query(self, shape: type[M]) -> M:
        try:
            return shape.model_validate(dict(self.request.query_params))
        except ValidationError as error:
            raise invalid(error) from None

    async def body(self, shape: type[M]) -> M:
        kib = self.services.settings.max_frame_kib
        content = await self.limited(kib * 1024, f"{kib:,} KiB").body()
        try:
            return shape.model_validate_json(content or b"{}")
        except ValidationError as error:
            raise invalid(error) from None

    def limited(self, limit: int, in_words: str) -> Request:
        """The request, with a body that is refused as soon as it is known to pass the limit.

        Starlette's `max_body_size` does not serve: it puts a plain-text 413 in place of any reply
        to such a request, where clients are promised an error in JSON, and a 401 first.
        """
        refusal = LimitError(f"the body is larger than this server's limit of {in_words}")
        if int(self.request.headers.get("content-length", 0)) > limit:
            raise refusal
        received = 0

        async def receive() -> Message:
            nonlocal received
            message = await self.request.receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise refusal
            return message

        return Request(self.request.scope, receive)

    async def version(self) -> Version:
        """The version that the path names, or else the model's published one."""
        return await self.services.registry.version(self.path["name"], self.path.get("version"))


Handler = Callable[[Call], Awaitable[Any]]


@dataclass(frozen=True)
class Operation:
    """A method and a path, with the handler that serves them.

    The handler gives a pydantic model, a `Response`, or None; its docstring is the summary.
    """

    method: str
    path: str
    handler: Handler
    public: bool = False  # needs no token
    status: int = 200
    query: type[BaseModel] | None = None
    body: type[BaseModel] | None = None
    body_type: str = "application/json"
    media_types: tuple[str, ...] = field(default=())  # of a handler that gives a `Response`

    async def respond(self, request: Request) -> Response:
        call = Call(request)
        try:
            if not self.public:
                check_token(call.services.settings, request.headers)
            result = await self.handler(call)
        except ClientDisconnect:
            return error_response(BadRequestError("the body ended early"))
        except Exception as error:
            return error_response(error)
        if isinstance(result, BaseModel):
            return Response(
                result.model_dump_json(by_alias=True), self.status, None, "application/json"
            )
        return result if isinstance(result, Response) else Response(status_code=self.status)
