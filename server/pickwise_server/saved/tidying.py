"""Has the store delete expired configurations and forget old addresses, now and then."""

import asyncio
import contextlib

from pickwise_jobs.errors import StoreError
from pickwise_server.services import Services

INTERVAL_SECONDS = 3600  # what has expired is hidden at once; this only takes it off the disk


async def keep_tidy(services: Services) -> None:
    while True:
        with contextlib.suppress(StoreError):  # the store has logged it, and the next turn will do
            await services.stored(services.store.saved.tidy)
        await asyncio.sleep(INTERVAL_SECONDS)
