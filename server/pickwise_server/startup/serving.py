"""Running the server: the store, the models named at the start, the worker and uvicorn."""

import contextlib
import gc
import logging
import signal
import socket
import sys
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

import pickwise_examples
import uvicorn

from pickwise.formats import Source, collect_source
from pickwise_jobs.logs import configure_logging
from pickwise_jobs.queue.embedded import embedded_worker
from pickwise_jobs.queue.intake import Intake
from pickwise_jobs.store import Store
from pickwise_server.addresses import is_loopback
from pickwise_server.app import create_app
from pickwise_server.services import Services
from pickwise_server.settings import ServerSettings
from pickwise_server.startup import listening

logger = logging.getLogger(__name__)

SWITCH_SECONDS = 0.0005  # the longest that a thread keeps the event loop from the GIL
# The cycle collector stops every session while it runs. At its default of 700 young objects each
# costs frame sets it off; with many more, or a large middle generation, each run takes too long.
COLLECTOR_THRESHOLDS = (5000, 2, 100)
GRACE_SECONDS = 3  # for running requests at a shutdown, well within Docker's 10 s before a kill


def serve(settings: ServerSettings, sources: Mapping[str, Source]) -> None:
    """Publish the sources, or else the examples, and serve until SIGINT or SIGTERM."""
    configure_logging(settings)
    logging.getLogger("uvicorn").setLevel(max(logging.WARNING, logging.root.level))
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.set_threshold(*COLLECTOR_THRESHOLDS)
    # uvicorn raises the signal again after its own shutdown; this lets ours run too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt), contextlib.ExitStack() as stack:
        listener = stack.enter_context(listening.bind(settings))
        store = stack.enter_context(Store(settings))
        if settings.embedded:
            stack.enter_context(embedded_worker(settings))
        readers = stack.enter_context(ThreadPoolExecutor(settings.concurrency))
        intake = stack.enter_context(Intake(store))
        services = Services(settings, store, intake)
        stack.callback(services.threads.close)
        if not sources and settings.examples:
            sources = _missing_examples(store)
        for version in readers.map(intake.submit, sources.keys(), sources.values()):
            if version.withdrawn or (version.validation and not version.passes_checks):
                reason = "is withdrawn" if version.withdrawn else "fails its test sheets"
                logger.warning("version %d of %s %s", version.number, version.model, reason)
            elif version.passes_checks:  # else its job publishes it, if it passes
                store.models.publish(version.model, version.number)
        _run(services, listener)
    logger.info("stopped")


def _missing_examples(store: Store) -> dict[str, Source]:
    """The examples to publish. None takes the place of a user's model of the same name."""
    taken = {entry.name for entry in store.models.all()}
    paths = [path for path in pickwise_examples.paths() if path.stem not in taken]
    return {path.stem: collect_source(path) for path in paths}


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, services: Services) -> None:
        super().__init__(config)
        self._services = services

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._services.is_closing = True
        await super().shutdown(sockets)


def _run(services: Services, listener: socket.socket) -> None:
    settings = services.settings
    config = uvicorn.Config(
        create_app(services),
        ws="websockets-sansio",
        ws_max_size=settings.max_frame_kib * 1024,
        ws_per_message_deflate=False,  # it costs each connection more memory than its session
        ws_ping_timeout=None,  # a pong may wait unread behind requests that we hold back
        backlog=listening.BACKLOG,
        forwarded_allow_ips=list(settings.trusted_proxies),
        timeout_graceful_shutdown=GRACE_SECONDS,
        server_header=False,
        access_log=False,
        log_config=None,
    )
    logger.info("serving on %s", listening.listen(listener, settings))
    if settings.token is None and not is_loopback(settings.host):
        logger.warning("uploads and the workbench are refused until PICKWISE_TOKEN is set")
    _Server(config, services).run([listener])
