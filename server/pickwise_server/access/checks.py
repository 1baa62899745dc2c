"""Who may do what: hosts, origins and the token."""

import hmac
from fnmatch import fnmatchcase

from starlette.datastructures import Headers
from starlette.types import Scope

from pickwise_server.addresses import (
    address_group,
    host_name,
    is_address,
    is_loopback,
    is_same_origin,
)
from pickwise_server.errors import ForbiddenError, UnauthorizedError
from pickwise_server.settings import ServerSettings


def check_host(settings: ServerSettings, headers: Headers) -> None:
    """Refuse an unknown host name, against DNS rebinding. A plain address is safe from that."""
    host = host_name(headers.get("host", ""))
    if not host or host == settings.host.lower() or is_address(host) or is_loopback(host):
        return
    if not any(fnmatchcase(host, pattern) for pattern in settings.allowed_hosts):
        raise ForbiddenError(f"the host {host[:100]!r} is not in PICKWISE_ALLOWED_HOSTS")


def check_origin(settings: ServerSettings, headers: Headers) -> None:
    if _is_from_own_page(headers) or {"*", headers["origin"]} & {*settings.allowed_origins}:
        return
    raise ForbiddenError(
        f"the origin {headers['origin'][:100]!r} is not in PICKWISE_ALLOWED_ORIGINS"
    )


def check_token(settings: ServerSettings, headers: Headers) -> None:
    if settings.token is None:
        if not _is_local_user(settings, headers):
            raise ForbiddenError(
                "without a token only this machine may do this, on a loopback address; "
                "set PICKWISE_TOKEN on the server"
            )
        return
    if not has_token(settings, headers):
        raise UnauthorizedError("this needs the server's token, as 'Authorization: Bearer TOKEN'")


def has_token(settings: ServerSettings, headers: Headers) -> bool:
    scheme, _, given = headers.get("authorization", "").partition(" ")
    return scheme.lower() == "bearer" and is_token(settings, given)


def is_operator(settings: ServerSettings, headers: Headers, given: str) -> bool:
    """Whether `given` is the token. Where none is set, this machine's user may give it empty."""
    if settings.token is None:
        return given == "" and _is_local_user(settings, headers)
    return is_token(settings, given)


def is_token(settings: ServerSettings, given: str) -> bool:
    if settings.token is None:
        return False
    return hmac.compare_digest(given.strip().encode(), settings.token.get_secret_value().encode())


def client_address(scope: Scope) -> str:
    """Who sent a request. Behind a trusted proxy, uvicorn has put in the forwarded address."""
    return address_group(scope["client"][0] if scope.get("client") else "")


def _is_from_own_page(headers: Headers) -> bool:
    """Programs other than browsers send no origin, and are let in too."""
    return "origin" not in headers or is_same_origin(headers["origin"], headers.get("host", ""))


def _is_local_user(settings: ServerSettings, headers: Headers) -> bool:
    # A proxy brings strangers to loopback, and an embedding shop is trusted only to configure.
    is_proxied = any(name in headers for name in ("forwarded", "x-forwarded-for", "x-real-ip"))
    return (
        is_loopback(settings.host)
        and is_loopback(host_name(headers.get("host", "")))
        and not is_proxied
        and _is_from_own_page(headers)
    )
