"""The Celery app, and sending a job's id through it."""

import logging

from celery import Celery

from pickwise.errors import InputError
from pickwise_jobs.settings import JobSettings

log = logging.getLogger(__name__)

COMPILE_TASK = "pickwise.compile"
SUBMIT_TASK = "pickwise.submit"
PATIENCE = 3  # seconds; an upload waits no longer than this for a broker that is away
_TIMEOUTS = ("socket_timeout", "socket_connect_timeout", "read_timeout", "write_timeout")
_IMPATIENT = {**dict.fromkeys(_TIMEOUTS, PATIENCE), "max_retries": 0}


def create_app(settings: JobSettings) -> Celery:
    app = Celery("pickwise", set_as_current=False, fixups=[])
    url = settings.broker_url.get_secret_value() if settings.broker_url else "spool://localhost"
    app.conf.update(
        # Unlike `broker_url`, these two are not overruled by a stray CELERY_BROKER_URL.
        broker_read_url=url,
        broker_write_url=url,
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
    if settings.embedded:
        app.conf.broker_transport = "pickwise_jobs.queue.spool:Transport"
        app.conf.broker_transport_options = {"folder": str(settings.data_dir / "broker")}
    elif url.startswith("redis"):
        _require_redis()
    return app


def _require_redis() -> None:
    try:
        import redis  # noqa: F401
    except ImportError:
        raise InputError("Redis needs the 'cluster' extra: pip install '.[cluster]'") from None


class Broker:
    def __init__(self, settings: JobSettings) -> None:
        self.app = create_app(settings)

    def send(self, job_id: str) -> None:
        """If this fails the job is still in the store, where an idle worker finds it."""
        try:
            with self.app.connection_for_write(
                connect_timeout=PATIENCE, transport_options=_IMPATIENT
            ) as connection:
                connection.ensure_connection(max_retries=0)
                self.app.send_task(
                    COMPILE_TASK, [job_id], connection=connection, retry=False, ignore_result=True
                )
        except Exception as error:  # each kind of broker has errors of its own
            log.warning("the broker is away", extra={"job": job_id, "cause": error})
