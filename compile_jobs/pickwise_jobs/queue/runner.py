"""One attempt at one job: claim it, compile and test it, keep the lease, store the outcome."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any, Self, TypeVar

from pickwise.compiler.report import Progress
from pickwise.errors import CancelledError, PickwiseError
from pickwise_jobs.errors import NoSpaceError, StoreError
from pickwise_jobs.queue.validation import Data, outcome_of, validation_arguments
from pickwise_jobs.store import Store
from pickwise_jobs.store.content import NewDiagram
from pickwise_jobs.store.leases import Lease
from pickwise_jobs.supervision import work
from pickwise_jobs.supervision.supervisor import ProcessLimits, Standby, supervise

log = logging.getLogger(__name__)

BEAT_SECONDS = 0.25  # a progress bar looks live and a cancel prompt, for four writes a second
RETRY_SECONDS = 0.5  # spares a database that is starting, yet is far below a lease

T = TypeVar("T")

_standby = Standby()


def run_job(store: Store, job_id: str, shutdown: threading.Event) -> None:
    """Compile a job, unless it is taken. What cannot be recorded is mended when its lease ends."""
    lease = store.leases.claim(job_id)
    if lease is None:
        return
    job = lease.job
    fields = {"job": job.id, "model": job.model, "version": job.version}
    log.info("compile started", extra={**fields, "attempt": job.attempts + 1})
    try:
        diagram, validation = _work(store, lease, shutdown)
        if patiently(lambda: store.leases.finish(lease, diagram, validation), shutdown):
            sizes = {name: diagram.summary[name] for name in ("nodes", "edges", "seconds")}
            log.info("compile done", extra={**fields, **sizes})
            if validation and not validation["passed"]:
                log.warning("a version fails its test sheets", extra=fields)
    except CancelledError:
        log.info("compile stopped", extra=fields)
        store.leases.release(lease)
    except PickwiseError as error:
        log.warning("compile failed", extra={**fields, "cause": error})
        failure = error
        patiently(lambda: store.leases.fail(lease, failure), shutdown)


def patiently(action: Callable[[], T], shutdown: threading.Event) -> T:
    """Repeat an action while the database is away. A full disk is not waited for."""
    while True:
        try:
            return action()
        except NoSpaceError:
            raise
        except StoreError:
            if shutdown.wait(RETRY_SECONDS):
                raise CancelledError("the worker is shutting down") from None


def _work(store: Store, lease: Lease, shutdown: threading.Event) -> tuple[NewDiagram, Data | None]:
    """The diagram and, if the model carries test sheets, how it does on them."""
    job = lease.job
    limits = ProcessLimits(job.options["time_limit"], job.options["memory_limit"])
    with _Heartbeat(store, lease) as heartbeat:
        in_child = partial(
            supervise,
            limits=limits,
            should_stop=lambda: heartbeat.lease_is_lost or shutdown.is_set(),
            standby=_standby,
        )
        packed = patiently(lambda: store.content.packed_model(lease.source_key), shutdown)
        arguments = {"packed_model": packed, "options": job.options}
        diagram = NewDiagram(**in_child(work.compile_packed, arguments, on_progress=heartbeat.add))

        version = patiently(lambda: store.models.version(job.model, job.version), shutdown)
        if not version.test_sheets:
            return diagram, None
        # In a child of its own, so that a sheet which passes a limit does not cost the diagram.
        sheets = patiently(lambda: validation_arguments(store, version, diagram.content), shutdown)
        return diagram, outcome_of(version, lambda: in_child(work.validate, sheets))


class _Heartbeat:
    """Renews a lease and stores progress, in a thread, so a slow database delays no limit."""

    def __init__(self, store: Store, lease: Lease) -> None:
        self.lease_is_lost = False
        self._store = store
        self._lease = lease
        self._points: deque[dict[str, Any]] = deque()
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()

    def add(self, progress: Progress) -> None:
        self._points.append(asdict(progress))

    def _run(self) -> None:
        while not self._ended.wait(BEAT_SECONDS):
            self._beat()
        self._beat()

    def _beat(self) -> None:
        points = [self._points.popleft() for _ in range(len(self._points))]
        try:
            self.lease_is_lost = not self._store.leases.renew(self._lease, points)
        except StoreError:
            self._points.extendleft(reversed(points))
            self._ended.wait(RETRY_SECONDS)
