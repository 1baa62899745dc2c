"""A Celery worker. Its pool is threads, since each task only waits for a child process."""

import logging
import os
import socket
import threading
import warnings
from typing import Any

from celery import Celery, signals
from celery.exceptions import Reject, SecurityWarning

from pickwise.errors import CancelledError
from pickwise_jobs.broker import COMPILE_TASK, SUBMIT_TASK
from pickwise_jobs.intake import Intake
from pickwise_jobs.logs import configure_logging
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store
from pickwise_jobs.tasks import Tasks

log = logging.getLogger(__name__)


def run_worker(settings: JobSettings) -> int:
    """Work until SIGTERM or Ctrl-C, hand running jobs back, and return the exit status."""
    configure_logging(settings)
    # This one is about running as root with pickle, which is never accepted here.
    warnings.simplefilter("ignore", SecurityWarning)
    with Store(settings) as store, Intake(store) as intake:
        tasks = Tasks(store, intake)
        app = intake.broker.app
        _register(app, tasks)
        worker = app.Worker(
            hostname=f"pickwise-{os.getpid()}@{socket.gethostname()}",
            pool="threads",
            concurrency=settings.concurrency,
            quiet=True,
            redirect_stdouts=False,
            without_gossip=True,
            without_heartbeat=True,
            without_mingle=True,
        )
        threading.Thread(target=tasks.sweep, daemon=True).start()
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
    # Celery leaves logging alone if anyone listens to this signal.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    signals.worker_ready.connect(lambda **_: log.info("worker ready"), weak=False)
    signals.worker_shutting_down.connect(lambda **_: tasks.stop(), weak=False)
