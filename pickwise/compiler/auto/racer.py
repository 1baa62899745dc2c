"""A process that runs attempts for its parent, over its standard input and output.

Only these two processes see the pipe, so pickle is safe here. It is no `multiprocessing`
child: that would need a `__main__` guard in users' scripts, and Celery's tasks cannot have one.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO, Any

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import Attempt, run_attempt
from pickwise.errors import PickwiseError


class Racer:
    """Puts (itself, message) on `inbox`: progress, an error, (outcome, phases), or None at exit."""

    def __init__(self, inbox: "queue.Queue[tuple[Racer, Any]]") -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
        self._reader = threading.Thread(target=self._forward, args=(inbox,), daemon=True)
        self._reader.start()

    def start(self, attempt: Attempt, problem: Subproblem, options: CompileOptions) -> None:
        assert self._process.stdin
        with suppress(OSError):  # the reader reports a racer that has died
            _send(self._process.stdin, (attempt, problem, options))

    def stop(self) -> None:
        self._process.kill()
        self._reader.join()
        with suppress(OSError):
            self._process.__exit__(None, None, None)

    def _forward(self, inbox: "queue.Queue[tuple[Racer, Any]]") -> None:
        assert self._process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                inbox.put((self, pickle.load(self._process.stdout)))
        inbox.put((self, None))


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the replies
    # Without a parent, the next read or progress message fails, and this process ends.
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            attempt, problem, options = pickle.load(sys.stdin.buffer)
            monitor = Monitor(options, lambda progress: _send(replies, progress))
            if attempt.needs_own_process:
                # The signal ends the process, even inside CUDD.
                seconds = min(attempt.allowance.seconds, options.time_limit)
                signal.setitimer(signal.ITIMER_PROF, seconds)
            try:
                _send(replies, (run_attempt(attempt, problem, monitor), monitor.report.phases))
            except PickwiseError as error:
                _send(replies, error)
    os._exit(0)


if __name__ == "__main__":
    _serve()
