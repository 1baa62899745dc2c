"""Gives up a slow search the moment that its version's diagram arrives."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TypeVar

from pickwise_server.versions.registry import ServedVersion

T = TypeVar("T")


async def redone_on_diagram(served: ServedVersion, attempt: Callable[[], Awaitable[T]]) -> T:
    """The result of `attempt`, which starts afresh if the diagram arrives before it has ended.

    It must use the diagram when there is one, and leave no trace when it is cancelled.
    """
    if served.diagram:
        return await attempt()
    search = asyncio.ensure_future(attempt())

    def give_up() -> None:
        if served.diagram:
            search.cancel()

    served.listeners.add(give_up)
    try:
        await asyncio.wait([search])
    finally:
        served.listeners.discard(give_up)
        search.cancel()
    return await attempt() if search.cancelled() else search.result()
