"""The listening socket."""

import contextlib
import errno
import socket
import sys
from collections.abc import Iterator

from pickwise.errors import InputError
from pickwise_server.settings import ServerSettings

BACKLOG = 4096  # after a restart all sessions reconnect at once; Linux allows this many by default
SPARE_FILES = 1024  # for HTTP, the database and child processes


@contextlib.contextmanager
def _explaining(settings: ServerSettings) -> Iterator[None]:
    try:
        yield
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(
                f"port {settings.port} on {settings.host} is already in use; "
                "stop what listens there, or choose another with --port"
            ) from None
        cause = getattr(error, "strerror", None) or "that is no host name"
        raise InputError(
            f"cannot listen on {settings.host} port {settings.port}: {cause}"
        ) from None


def bind(settings: ServerSettings) -> socket.socket:
    """Claim the port before the slow part of the start, but take no connection yet."""
    with _explaining(settings):
        family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
        # asyncio turns off Nagle's delay only on sockets that name their protocol.
        listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
        if sys.platform != "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if sys.platform == "linux":
            # Connections inherit this: the kernel drops one whose peer takes no data for so long.
            milliseconds = int(settings.send_time_limit * 1000)
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, milliseconds)
        try:
            listener.bind((settings.host, settings.port))
        except BaseException:
            listener.close()
            raise
    return listener


def listen(listener: socket.socket, settings: ServerSettings) -> str:
    """Start taking connections, and return the URL to reach them by."""
    allow_open_files(settings.max_connections + SPARE_FILES)
    with _explaining(settings):
        listener.listen(BACKLOG)
    host = f"[{settings.host}]" if ":" in settings.host else settings.host
    return f"http://{host}:{listener.getsockname()[1]}"


def allow_open_files(wanted: int) -> None:
    """Raise the limit on open files: each connection is one, and shells often allow only 1,024."""
    if sys.platform == "win32":
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard != resource.RLIM_INFINITY:
        wanted = min(wanted, hard)
    if soft != resource.RLIM_INFINITY and soft < wanted:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
