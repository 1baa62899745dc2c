"""What a worker does: its two Celery tasks, and the sweep for jobs that were left behind."""

import contextlib
import logging
import re
import threading
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from pickwise.errors import CancelledError, InputError, PickwiseError
from pickwise_jobs.errors import StoreError
from pickwise_jobs.queue.intake import Intake
from pickwise_jobs.queue.runner import patiently, run_job
from pickwise_jobs.store import Store

log = logging.getLogger(__name__)

SWEEP_SECONDS = 0.5  # one indexed read, and little delay on top of a lease
GRACE_AFTER_OUTAGE_SECONDS = 2  # a few of the runner's retries


class Submission(BaseModel):
    """The arguments of the task `pickwise.submit`. A file given as text is taken as UTF-8."""

    model_config = ConfigDict(extra="forbid")

    name: str
    files: dict[str, bytes]
    main: str | None = None  # None: the only file that is no cost sheet
    costs: tuple[str, ...] = ()
    cost_columns: tuple[str, ...] = ()
    encoding: str = ""
    max_instances: int | None = None
    options: dict[str, Any] = {}
    publish: bool = True

    def main_file(self) -> str:
        candidates = [self.main] if self.main else list(self.files.keys() - set(self.costs))
        if len(candidates) != 1:
            raise InputError("say with `main` which of the files is the model")
        return candidates[0]


class Tasks:
    """The work of one worker, apart from Celery, which calls it from several threads."""

    def __init__(self, store: Store, intake: Intake) -> None:
        self.shutdown = threading.Event()
        self._store = store
        self._intake = intake
        self._running: set[int] = set()

    def compile(self, job_id: str) -> None:
        # If the store is away, the sweep finds the job once it is back.
        with self._busy(), contextlib.suppress(StoreError, CancelledError):
            run_job(self._store, job_id, self.shutdown)

    def submit(self, task_id: str, positional: tuple[Any, ...], named: dict[str, Any]) -> None:
        """Take in a model that was sent as a Celery task.

        The job gets the task's id, so the sender can follow it, and a repeat adds nothing.
        Raises CancelledError if the worker shuts down first; the message must then go back.
        """
        if not re.fullmatch(r"[\w-]{1,100}", task_id, re.ASCII):
            log.warning("dropped a task: its id must be 1 to 100 letters, digits, - or _")
            return
        with self._busy():
            try:
                patiently(lambda: self._accept(task_id, positional, named), self.shutdown)
            except CancelledError:
                raise
            except PickwiseError as error:
                log.warning("refused a model", extra={"job": task_id, "cause": error})
                name, cause = str(named.get("name", "")), error
                patiently(lambda: self._store.jobs.refuse(task_id, name, cause), self.shutdown)

    def sweep(self) -> None:
        """Announce overdue jobs again: one that waits while a worker idles has lost its message."""
        while not self.shutdown.wait(SWEEP_SECONDS):
            idle_slots = max(0, self._store.settings.concurrency - len(self._running))
            try:
                for job_id in self._store.leases.overdue(idle_slots):
                    self._intake.broker.send(job_id)
            except StoreError:
                with contextlib.suppress(PickwiseError):
                    patiently(self._store.ping, self.shutdown)
                # Nobody could renew a lease meanwhile, so let the living do that first.
                self.shutdown.wait(GRACE_AFTER_OUTAGE_SECONDS)

    def stop(self) -> None:
        self.shutdown.set()
        self._intake.close()

    def _accept(self, task_id: str, positional: tuple[Any, ...], named: dict[str, Any]) -> None:
        from pickwise.formats import Source  # brings numpy, which a worker seldom needs itself

        if self._store.jobs.exists(task_id):
            return
        if positional:
            raise InputError("the task takes keyword arguments only")
        try:
            asked = Submission.model_validate(named)
        except ValidationError as error:
            problem = error.errors()[0]
            place = ".".join(map(str, problem["loc"]))
            raise InputError(f"bad argument {place[:100]}: {problem['msg']}") from None
        source = Source(
            asked.main_file(),
            asked.files,
            asked.costs,
            asked.cost_columns,
            asked.encoding,
            asked.max_instances,
        )
        self._intake.submit(asked.name, source, asked.options, asked.publish, job_id=task_id)

    @contextlib.contextmanager
    def _busy(self) -> Iterator[None]:
        self._running.add(threading.get_ident())
        try:
            yield
        finally:
            self._running.discard(threading.get_ident())
