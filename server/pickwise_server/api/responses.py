"""Responses that several routes give: errors and downloads."""

import re

from starlette.responses import JSONResponse, Response

from pickwise_server.errors import describe

BINARY = "application/octet-stream"

STATUSES = {
    "bad_request": 400,
    "bad_input": 400,
    "unsupported": 400,
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "conflict": 409,
    "withdrawn": 410,
    "limit": 413,
    "no_solution": 422,
    "too_many": 429,
    "full": 429,
    "cancelled": 503,
    "unavailable": 503,
    "no_space": 507,
}
_HEADERS = {
    401: {"www-authenticate": "Bearer"},
    429: {"retry-after": "1"},
    503: {"retry-after": "2"},
}

# An uploaded file that is opened in a tab of its own, an SVG above all, must not act as our page.
_NO_SCRIPT = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox"
INERT = {"content-security-policy": _NO_SCRIPT}


def error_response(error: Exception) -> Response:
    body = describe(error)
    status = STATUSES.get(body["code"], 500)
    return JSONResponse({"error": body}, status, _HEADERS.get(status))


def download(content: bytes, name: str, media_type: str = BINARY) -> Response:
    return Response(content, headers=download_headers(name), media_type=media_type)


def download_headers(name: str) -> dict[str, str]:
    plain_name = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    return {**INERT, "content-disposition": f'attachment; filename="{plain_name}"'}
