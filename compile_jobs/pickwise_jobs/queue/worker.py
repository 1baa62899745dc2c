"""A Celery worker. Its pool is threads, since each task only waits for a child process."""

import logging
import os
import signal
import socket
import threading
from typing import Any

from celery import Celery
from celery.exceptions import Reject
from celery.worker import state

from pickwise.errors import CancelledError
from pickwise_jobs.logs import configure_logging
from pickwise_jobs.queue.broker import COMPILE_TASK, SUBMIT_TASK
from pickwise_jobs.queue.intake import Intake
from pickwise_jobs.queue.renewal import renew_messages
from pickwise_jobs.queue.tasks import Tasks
from pickwise_jobs.queue.transport import uses_redis
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store

log = logging.getLogger(__name__)


def run_worker(settings: JobSettings) -> int:
    """Work until SIGTERM or Ctrl-C, hand running jobs back, and return the exit status."""
    configure_logging(settings)
    if settings.database_url is None and not settings.embedded:
        log.warning("no PICKWISE_DATABASE_URL: this worker knows only the jobs in its data folder")
    with Store(settings) as store, Intake(store) as intake:
        tasks = Tasks(store, intake)
        app = intake.broker.app
        app.set_default()  # where the threads of the pool look tasks up
        _register(app, tasks)
        _stop_on_signals(tasks)
        worker = app.WorkController(
            hostname=f"pickwise-{os.getpid()}@{socket.gethostname()}",
            pool="threads",
            concurrency=settings.concurrency,
            ready_callback=lambda _: log.info("worker ready"),
            without_gossip=True,
            without_heartbeat=True,
            without_mingle=True,
        )
        threading.Thread(target=tasks.sweep, daemon=True).start()
        if uses_redis(settings):
            renewing = (intake.broker, settings, tasks.shutdown)
            threading.Thread(target=renew_messages, args=renewing, daemon=True).start()
        try:
            worker.start()
        finally:
            tasks.stop()
        return int(worker.exitcode or 0)


def _register(app: Celery, tasks: Tasks) -> None:
    def compile_job(job_id: str) -> None:
        tasks.compile(str(job_id))

    def submit(task: Any, /, *positional: Any, **named: Any) -> None:
        try:
            tasks.submit(str(task.request.id), positional, named)
        except CancelledError as error:
            raise Reject(error.message, requeue=True) from None

    app.task(compile_job, name=COMPILE_TASK, shared=False)
    app.task(submit, name=SUBMIT_TASK, shared=False, bind=True, typing=False)


def _stop_on_signals(tasks: Tasks) -> None:
    """Stop at once on a signal. Celery's own handlers would wait minutes for running compiles."""

    def stop(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)  # a second one ends the worker at once
        state.should_stop = 0  # the exit status; Celery's loop looks at this
        tasks.stop()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
