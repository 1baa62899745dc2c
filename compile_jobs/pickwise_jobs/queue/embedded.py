"""The worker that `pickwise serve` brings along, as a process that never outlives the server."""

import contextlib
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator

from pickwise.errors import PickwiseError
from pickwise_jobs.settings import JobSettings

log = logging.getLogger(__name__)

GRACE_SECONDS = 10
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
    pause = 0.0
    while not ending.wait(pause):
        started = time.monotonic()
        status = _run_once(settings, ending)
        if not ending.is_set():
            log.error("the worker died and will be started again", extra={"status": status})
            ran_well = time.monotonic() - started > MAX_PAUSE_SECONDS
            pause = 0.0 if ran_well else min(2 * pause + 0.25, MAX_PAUSE_SECONDS)


def _run_once(settings: JobSettings, ending: threading.Event) -> int:
    # A session of its own keeps a terminal's Ctrl-C for the server, which then ends the worker.
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "pickwise_jobs.queue.embedded"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        env={**os.environ, **settings.job_environment()},
        start_new_session=True,
    ) as process:
        while process.poll() is None and not ending.wait(0.2):
            pass
    return process.returncode


def _end_with_server() -> None:
    """Standard input closes when the server ends, however it ends."""
    os.read(0, 1)
    signal.raise_signal(signal.SIGTERM)
    time.sleep(GRACE_SECONDS)
    os._exit(1)


def _main() -> int | str:
    threading.Thread(target=_end_with_server, daemon=True).start()
    from pickwise_jobs.queue.worker import run_worker  # the server's side needs none of it

    try:
        return run_worker(JobSettings.load())
    except PickwiseError as error:
        return f"error: {error}"


if __name__ == "__main__":
    sys.exit(_main())
