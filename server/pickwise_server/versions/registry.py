"""The versions that this replica serves, kept in step with the store."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal
from weakref import WeakValueDictionary

from pickwise.errors import NoSolutionError, PickwiseError
from pickwise.product import Product
from pickwise.runtime.cache import Cache
from pickwise_jobs.errors import StoreError
from pickwise_jobs.store import Store, Version
from pickwise_jobs.store.models import NO_SOLUTION
from pickwise_server.runtime.threads import Lane, Threads
from pickwise_server.versions.products import ProductCache

logger = logging.getLogger(__name__)

EngineChoice = Literal["auto", "diagram", "search"]

STORE_PATIENCE = 5  # seconds that a buyer waits for the database before memory serves
REMEMBERED_VERSIONS = 1000  # for while the database is away; more than one shop serves at a time
VERSION_BYTES = 10_000  # a generous guess at one record


@dataclass(eq=False)
class ServedVersion:
    """A version with open sessions. `listeners` hear of a change to the next three fields."""

    version: Version
    published: int | None = None  # the number of the model's published version, if another
    diagram: Product | None = None
    is_withdrawn: bool = False
    # The `model` frame for each set of options, made once for all sessions.
    descriptions: dict[tuple[bool, bool, bool, str], dict[str, Any]] = field(default_factory=dict)
    listeners: set[Callable[[], None]] = field(default_factory=set)

    def announce(self) -> None:
        for listener in self.listeners:
            listener()


class VersionRegistry:
    """Finds a model's version and the engine that answers for it."""

    def __init__(self, store: Store, products: ProductCache, threads: Threads) -> None:
        self._store = store
        self._products = products
        self._threads = threads
        self._served: WeakValueDictionary[tuple[str, int, str], ServedVersion] = (
            WeakValueDictionary()
        )
        self._last_seen: Cache[Version] = Cache(REMEMBERED_VERSIONS * VERSION_BYTES)
        self._stale: set[str] = set()  # models whose served versions may be behind the store

    async def version(self, name: str, number: int | None = None) -> Version:
        """The store's record or, while the store is away, the one last seen."""
        try:
            async with asyncio.timeout(STORE_PATIENCE):
                version = await self._threads.call(
                    Lane.STORE, self._store.models.version, name, number
                )
        except (StoreError, TimeoutError):
            if remembered := self._last_seen.get((name, number)):
                return self._last_seen.get((name, remembered.number)) or remembered
            raise StoreError("the database is away; try again shortly") from None
        self._last_seen.put((name, number), version, VERSION_BYTES)
        self._last_seen.put((name, version.number), version, VERSION_BYTES)
        return version

    def served(self, version: Version) -> ServedVersion:
        if (served := self._served.get(_key(version))) is None:
            served = self._served[_key(version)] = ServedVersion(version)
            self._stale.add(version.model)
        return served

    async def engine_of(self, version: Version) -> Literal["diagram", "search"]:
        """The engine that serves a version. Open sessions get the diagram before this names it."""
        if version.diagram is None or not await self._products.kernels.are_warm_soon():
            return "search"
        served = self._served.get(_key(version))
        if served and served.diagram is None:
            product = await self._products.diagram(version)
            if served.diagram is None:
                served.diagram = product
                served.announce()
        return "diagram"

    async def product(self, version: Version, engine: EngineChoice = "auto") -> Product:
        if version.no_solution:
            raise NoSolutionError(NO_SOLUTION)
        if engine == "auto":
            engine = await self.engine_of(version)
        if engine == "search":
            return await self._products.search(version)
        return await self._products.diagram(version)

    async def best_product(self, version: Version) -> Product:
        """The diagram if there is one, even if that means waiting for the kernels."""
        return await self.product(version, "diagram" if version.diagram else "search")

    async def follow_store(self, interval: float) -> None:
        """Poll for what workers and other replicas have done, until cancelled."""
        revision, was_away = None, False
        while True:
            try:
                changes = await self._threads.call(Lane.STORE, self._store.changes, revision)
                revision = changes.revision
                self._stale.update(changes.models)
                await self._refresh_stale()
                if was_away:
                    logger.info("the database is back")
                was_away = False
            except Exception as error:
                if not was_away:
                    logger.warning("cannot follow the store: %s", error)
                was_away = True
            await asyncio.sleep(interval)

    async def _refresh_stale(self) -> None:
        names, self._stale = self._stale, set()
        for served in [e for e in self._served.values() if e.version.model in names]:
            try:
                await self._refresh(served)
            except StoreError:
                self._stale |= names
                raise
            except PickwiseError as error:
                logger.info("sessions go on as they are: %s", error)

    async def _refresh(self, served: ServedVersion) -> None:
        name = served.version.model
        find = self._store.models.version
        version = await self._threads.call(Lane.STORE, find, name, served.version.number)
        self._last_seen.put((name, version.number), version, VERSION_BYTES)
        published = None if version.published else version.live
        news = published, version.withdrawn is not None
        if news != (served.published, served.is_withdrawn):
            served.published, served.is_withdrawn = news
            served.announce()
        if served.diagram is None and version.diagram and await self.engine_of(version) == "search":
            self._stale.add(name)  # the kernels are still compiling


def _key(version: Version) -> tuple[str, int, str]:
    # A model may be deleted and its name used again.
    return version.model, version.number, version.source_key
