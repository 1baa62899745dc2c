"""The Starlette application: pages, API and WebSocket behind the guard."""

import asyncio
import contextlib
import mimetypes
from collections.abc import AsyncIterator
from importlib import resources
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles

from pickwise_server.api import websocket
from pickwise_server.api.guard import Guard
from pickwise_server.api.routes import api_routes
from pickwise_server.saved.tidying import keep_tidy
from pickwise_server.services import Services

STATIC = Path(str(resources.files("pickwise_static")))
PAGES = {"/": "index.html", "/workbench": "workbench.html"}


def create_app(services: Services) -> Starlette:
    settings = services.settings
    # The Windows registry may call scripts plain text, which browsers refuse to run as modules.
    mimetypes.add_type("text/javascript", ".js")

    @contextlib.asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        follower = asyncio.create_task(services.registry.follow_store(settings.poll_seconds))
        tidier = asyncio.create_task(keep_tidy(services))
        yield
        follower.cancel()
        tidier.cancel()

    app = Starlette(
        routes=[
            WebSocketRoute("/ws", websocket.endpoint),
            *api_routes(),
            *(Route(path, _page) for path in PAGES),
            Mount("/static", GZipMiddleware(StaticFiles(directory=STATIC), compresslevel=4)),
        ],
        middleware=[
            Middleware(
                CORSMiddleware,
                allow_origins=settings.allowed_origins,
                allow_methods=("GET", "POST"),
                expose_headers=("content-disposition", "retry-after"),
            ),
            Middleware(Guard, settings),
        ],
        exception_handlers={HTTPException: _no_route},
        lifespan=lifespan,
    )
    app.state.services = services
    return app


async def _page(request: Request) -> Response:
    return FileResponse(STATIC / PAGES[request.scope["path"]])


async def _no_route(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    code = "not_found" if error.status_code == 404 else "bad_request"
    problem = {
        "code": code,
        "message": f"{error.detail.lower()}; /api/openapi.json lists the routes",
    }
    return JSONResponse({"error": problem}, error.status_code, error.headers)
