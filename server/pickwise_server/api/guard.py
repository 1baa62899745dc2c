"""The middleware that every request passes: checks on the way in, safe headers on the way out."""

import asyncio
import logging
import time

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pickwise.errors import PickwiseError
from pickwise.runtime.cache import Cache
from pickwise_server.access.checks import check_host, check_origin, client_address
from pickwise_server.access.throttle import Throttle
from pickwise_server.api.responses import error_response
from pickwise_server.errors import TooManyError
from pickwise_server.settings import ServerSettings

logger = logging.getLogger(__name__)

READS = ("GET", "HEAD", "OPTIONS")
WRITE_WEIGHT = 10  # a write counts as this many requests, since all writes take turns
LONGEST_DELAY = 1.0  # seconds; a request that would wait longer is refused
THROTTLE_BYTES = 2**24  # enough for some 30,000 addresses


def safe_headers(settings: ServerSettings) -> dict[str, str]:
    policy = (
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "font-src 'self'",
        "connect-src 'self'",
        "img-src 'self' data: https:",
        "base-uri 'none'",
        "form-action 'self'",
        " ".join(["frame-ancestors 'self'", *settings.allowed_origins]),
    )
    return {
        "content-security-policy": "; ".join(policy),
        "x-content-type-options": "nosniff",
        "referrer-policy": "same-origin",
        "cache-control": "no-cache",
    }


class Guard:
    """Refuses a wrong host or origin, paces each address, and adds the safe headers."""

    def __init__(self, app: ASGIApp, settings: ServerSettings) -> None:
        self._app = app
        self._settings = settings
        self._headers = safe_headers(settings)
        self._throttles: Cache[Throttle] = Cache(THROTTLE_BYTES)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        if scope["type"] == "http":
            send = self._finishing(scope, send)
        try:
            await self._admit(scope)
        except PickwiseError as error:
            return await error_response(error)(scope, receive, send)
        await self._app(scope, receive, send)

    async def _admit(self, scope: Scope) -> None:
        headers = Headers(scope=scope)
        check_host(self._settings, headers)
        is_read = scope.get("method") in READS
        if not is_read:
            check_origin(self._settings, headers)
        if scope["type"] == "http" and scope["path"].startswith("/api/"):
            await self._pace(client_address(scope), 1 if is_read else WRITE_WEIGHT)

    async def _pace(self, address: str, weight: int) -> None:
        throttle = self._throttles.get(address) or Throttle(self._settings.request_rate)
        self._throttles.put(address, throttle, len(address))
        delay = throttle.delay()
        if delay > LONGEST_DELAY:
            raise TooManyError(f"over {self._settings.request_rate} requests a second; slow down")
        throttle.charge(weight)
        await asyncio.sleep(delay)

    def _finishing(self, scope: Scope, send: Send) -> Send:
        start = time.perf_counter()

        async def finish(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in self._headers.items():
                    headers.setdefault(name, value)
                _log(scope, message["status"], time.perf_counter() - start)
            await send(message)

        return finish


def _log(scope: Scope, status: int, seconds: float) -> None:
    # The route's pattern stands for the path, which may hold the id of a saved configuration.
    route = getattr(scope.get("route"), "path", "")
    level = logging.DEBUG if scope["method"] in READS and status < 500 else logging.INFO
    fields = {"method": scope["method"], "route": route, "status": status}
    logger.log(level, "request", extra={**fields, "seconds": round(seconds, 4)})
