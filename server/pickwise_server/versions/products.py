"""The products in memory, each loaded once and shared by all its sessions."""

import asyncio
import contextlib
import gc
import logging
from collections.abc import Callable
from weakref import WeakSet, WeakValueDictionary

from pickwise.errors import UnsupportedError
from pickwise.model.codec import unpack_model
from pickwise.product import Product, search_product, warm_up
from pickwise.runtime.cache import Cache
from pickwise.runtime.deadline import Deadline
from pickwise.search import rotation
from pickwise.session.billing.audience import Audience, audience_of
from pickwise.session.solution_space import SolutionSpace
from pickwise_jobs.store import Store, Version
from pickwise_server.runtime.threads import in_background
from pickwise_server.settings import MIB, ServerSettings
from pickwise_server.shapes import AudienceFields

logger = logging.getLogger(__name__)

# Kernels load from their disk cache well within this. Compiling them takes longer, and
# meanwhile the search engine answers.
KERNEL_LOAD_SECONDS = 10
PRODUCT_OVERHEAD = 64 * MIB  # its cached answers and labels, and its solver process


class Kernels:
    """Compiles every kernel in the background, so that no click waits for the JIT."""

    def __init__(self) -> None:
        self._loaded_by = Deadline(KERNEL_LOAD_SECONDS)
        self._warm = in_background(self._warm_up)

    @property
    def are_warm(self) -> bool:
        return self._warm.done()

    async def wait(self) -> None:
        if not self.are_warm:
            await asyncio.wrap_future(self._warm)

    async def are_warm_soon(self) -> bool:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(self._loaded_by.remaining):
                await self.wait()
        return self.are_warm

    def _warm_up(self) -> None:
        try:
            rotation.warm_up()  # the search engine is needed first
            warm_up()
            # Numba leaves so many objects behind that each full collection would delay clicks.
            gc.collect()
            gc.freeze()
            logger.info("kernels are warm", extra={"seconds": round(self._loaded_by.elapsed, 1)})
        except Exception:
            logger.exception("the kernels could not be warmed; each compiles when first used")


class ProductCache:
    """Loads products, and keeps each while a session uses it and then while there is room."""

    def __init__(self, settings: ServerSettings, store: Store) -> None:
        self.kernels = Kernels()
        self._recent: Cache[Product] = Cache(settings.model_cache_mib * MIB)
        self._settings = settings
        self._store = store
        self._in_use: WeakValueDictionary[str, Product] = WeakValueDictionary()
        self._explainable: WeakSet[SolutionSpace] = WeakSet()
        self._loading: dict[str, asyncio.Future[Product]] = {}

    def __len__(self) -> int:
        return len(self._in_use)

    async def diagram(self, version: Version) -> Product:
        key = diagram_key_of(version)

        def load() -> Product:
            product = Product.from_bytes(self._store.content.diagram(key))
            return product.with_limits(memory=self._settings.query_memory_limit)

        await self.kernels.wait()
        return await self._get(f"diagram {key}", load)

    async def search(self, version: Version) -> Product:
        def load() -> Product:
            model = unpack_model(self._store.content.packed_model(version.source_key))
            return search_product(model, time_limit=self._settings.query_time_limit)

        return await self._get(f"search {version.source_key}", load)

    def prepare_explanations(self, product: Product) -> None:
        """Start the solver behind `why` now, so that the first buyer to ask does not wait."""
        if (space := product.space.whole) not in self._explainable:
            self._explainable.add(space)
            in_background(lambda: space.reasons.warm_up())

    async def _get(self, key: str, load: Callable[[], Product]) -> Product:
        product = self._in_use.get(key)
        if product is None:
            if key not in self._loading:
                self._loading[key] = asyncio.wrap_future(in_background(load))
                self._loading[key].add_done_callback(lambda _: self._loading.pop(key))
            # Others wait for the same load, so one who leaves must not cancel it.
            product = self._in_use[key] = await asyncio.shield(self._loading[key])
        self._recent.put(key, product, product.nbytes + PRODUCT_OVERHEAD)
        return product


class ProductView(Product):
    """A product for one audience. It holds on to the shared one, which so counts as in use."""

    def __init__(self, shared: Product, audience: Audience) -> None:
        super().__init__(shared.space.view(audience))
        self._shared = shared


def seen_by(product: Product, wishes: AudienceFields, has_token: bool) -> Product:
    """The product with only the costs that a client may see and asks for, in its language."""
    outline = product.space.whole.outline
    return ProductView(product, audience_of(outline, wishes.costs, wishes.language, has_token))


def diagram_key_of(version: Version) -> str:
    if version.diagram_key is None:
        raise UnsupportedError(
            f"version {version.number} of {version.model!r} is not compiled, so it has no diagram"
        )
    return version.diagram_key
