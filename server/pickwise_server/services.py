"""The parts of one server process that all its requests share."""

from collections.abc import Callable
from typing import Any, TypeVar

from pickwise_jobs.queue.intake import Intake
from pickwise_jobs.store import Store
from pickwise_server.runtime.metrics import Metrics
from pickwise_server.runtime.threads import Lane, Threads
from pickwise_server.settings import ServerSettings
from pickwise_server.versions.products import ProductCache
from pickwise_server.versions.registry import VersionRegistry

T = TypeVar("T")


class Services:
    def __init__(self, settings: ServerSettings, store: Store, intake: Intake) -> None:
        self.settings = settings
        self.store = store
        self.intake = intake
        self.threads = Threads(settings.query_threads, settings.query_time_limit)
        self.products = ProductCache(settings, store)
        self.registry = VersionRegistry(store, self.products, self.threads)
        self.metrics = Metrics(store)
        self.connections = 0
        self.is_closing = False
        self.metrics.sessions.set_function(lambda: self.connections)
        self.metrics.products.set_function(lambda: len(self.products))

    async def stored(self, method: Callable[..., T], *arguments: Any) -> T:
        """Call a method of the store off the event loop."""
        return await self.threads.call(Lane.STORE, method, *arguments)
