"""The Celery app, and sending a job's id through it."""

import contextlib
import logging
from collections.abc import Iterator
from typing import Any

from celery import Celery

from pickwise_jobs.queue.transport import transport_config
from pickwise_jobs.settings import JobSettings

log = logging.getLogger(__name__)

COMPILE_TASK = "pickwise.compile"
SUBMIT_TASK = "pickwise.submit"
PATIENCE = 3  # seconds; an upload waits no longer than this for a broker that is away
_TIMEOUTS = ("socket_timeout", "socket_connect_timeout", "read_timeout", "write_timeout")
_IMPATIENT = {**dict.fromkeys(_TIMEOUTS, PATIENCE), "max_retries": 0}


def create_app(settings: JobSettings) -> Celery:
    app = Celery("pickwise", set_as_current=False, fixups=[])
    app.conf.update(
        **transport_config(settings),
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        accept_content=["json", "msgpack"],
        task_serializer="json",
        task_default_queue=settings.queue,
        task_ignore_result=True,
        # With these two, a busy worker leaves the next message to an idle one.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        # A running job answers to its lease, not to the connection that brought it.
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
    )
    return app


class Broker:
    """The sending side, which gives up within seconds where a worker would keep trying."""

    def __init__(self, settings: JobSettings) -> None:
        self.app = create_app(settings)

    @contextlib.contextmanager
    def connection(self) -> Iterator[Any]:
        with self.app.connection_for_write(
            connect_timeout=PATIENCE, transport_options=_IMPATIENT
        ) as connection:
            yield connection.ensure_connection(max_retries=0)

    def send(self, job_id: str) -> None:
        """Announce a job. If this fails it is still in the store, where an idle worker finds it."""
        try:
            with self.connection() as connection:
                self.app.send_task(
                    COMPILE_TASK, [job_id], connection=connection, retry=False, ignore_result=True
                )
        except Exception as error:  # each kind of broker has errors of its own
            log.warning("the broker is away", extra={"job": job_id, "cause": error})
