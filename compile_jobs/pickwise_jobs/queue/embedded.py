"""The worker that `pickwise serve` brings along, as a process that never outlives the server."""

import contextlib
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator

from pickwise.errors import PickwiseError
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.processes.child import Child
from pickwise.runtime.processes.parent import Parent
from pickwise_jobs.settings import JobSettings

log = logging.getLogger(__name__)

GRACE_SECONDS = 10  # for handing running jobs back, which takes one write each
POLL_SECONDS = 0.2  # how long the server's shutdown may wait before it tells the worker
# A worker that keeps dying is started ever more rarely, so that it floods no log.
FIRST_PAUSE_SECONDS = 0.25
MAX_PAUSE_SECONDS = 30


@contextlib.contextmanager
def embedded_worker(settings: JobSettings) -> Iterator[None]:
    """Keep a worker running, and start another if it dies. This does not wait for its start."""
    ending = threading.Event()
    keeper = threading.Thread(target=_keep_running, args=(settings, ending), daemon=True)
    keeper.start()
    try:
        yield
    finally:
        ending.set()
        keeper.join()


def _keep_running(settings: JobSettings, ending: threading.Event) -> None:
    env = {**os.environ, **settings.job_environment()}
    pause = 0.0
    while not ending.wait(pause):
        settled = Deadline(MAX_PAUSE_SECONDS)
        try:
            with Child(__name__, "the worker", shares_log=True, env=env) as worker:
                while not ending.is_set():
                    list(worker.receive(POLL_SECONDS))  # it sends nothing; this raises if it dies
                worker.end(GRACE_SECONDS)
        except PickwiseError as error:
            log.error("the worker died and will be started again", extra={"cause": error})
            longer = min(2 * pause + FIRST_PAUSE_SECONDS, MAX_PAUSE_SECONDS)
            pause = 0.0 if settled.has_passed else longer


def _shut_down() -> None:
    signal.raise_signal(signal.SIGTERM)
    time.sleep(GRACE_SECONDS)


def _main() -> int | str:
    Parent(on_gone=_shut_down)
    from pickwise_jobs.queue.worker import run_worker  # the server's side needs none of it

    try:
        return run_worker(JobSettings.load())
    except PickwiseError as error:
        return f"error: {error}"


if __name__ == "__main__":
    sys.exit(_main())
