"""Runs work in a child process, and kills it at a time or memory limit or on request.

CUDD ignores signals and may exit on its own, and an uploaded file may be built to exhaust a
reader, so no such work runs in a process that must live on.
"""

import contextlib
import logging
import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any

import psutil

from pickwise.compiler.monitor import ADVICE
from pickwise.compiler.report import Progress
from pickwise.errors import CancelledError, LimitError
from pickwise_jobs import guard, pipes
from pickwise_jobs.errors import CrashError, error_from_data

log = logging.getLogger(__name__)

POLL_SECONDS = 0.05
_SECRET_VARIABLES = ("PICKWISE_TOKEN", "PICKWISE_DATABASE_URL", "PICKWISE_BROKER_URL")


@dataclass(frozen=True)
class Limits:
    seconds: float
    memory: int  # MiB resident, summed over the child and all that it starts


def supervise(
    work: Callable[..., Any],
    arguments: dict[str, Any],
    limits: Limits,
    on_progress: Callable[[Progress], None] = lambda _: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Any:
    """Return `work(tell, **arguments)`, where `tell` takes a Progress, or raise what it raises.

    The child imports `work` by name; its arguments and its result are plain data.
    """
    deadline = time.monotonic() + limits.seconds
    furthest = Progress("start", 0.0)
    with _start_child([work.__module__, work.__name__, arguments]) as child:
        while not should_stop():
            for kind, body in child.receive(POLL_SECONDS):
                if kind == "result":
                    return body
                if kind == "error":
                    raise error_from_data(body)
                on_progress(progress := Progress(**body))
                furthest = furthest if progress.note else progress
            if time.monotonic() > deadline:
                raise _limit_error(f"time limit of {limits.seconds:g} s", furthest)
            if child.resident_bytes() > limits.memory * 2**20:
                raise _limit_error(f"memory limit of {limits.memory} MiB", furthest)
    raise CancelledError("the work was cancelled")


def _limit_error(limit: str, last: Progress) -> LimitError:
    if last.phase in ("start", "read", "check"):
        return LimitError(f"the {limit} was reached in the phase '{last.phase}'. Raise the limit.")
    done = f" with {last.done} of {last.total} constraints" if last.total else ""
    nodes = f" at {last.nodes:,} nodes" if last.nodes else ""
    return LimitError(
        f"the compile reached its {limit} in the phase '{last.phase}'{done}{nodes}. {ADVICE}"
    )


class _Child:
    def __init__(self, process: subprocess.Popen[bytes], error_output: IO[bytes]) -> None:
        self._process = process
        self._error_output = error_output
        self._inbox: queue.SimpleQueue[tuple[str, Any] | None] = queue.SimpleQueue()

    def converse(self, request: bytes) -> None:
        """Runs in a thread, so that a child that neither reads nor writes cannot block a limit."""
        assert self._process.stdin and self._process.stdout
        try:
            with self._process.stdout as replies:
                with contextlib.suppress(OSError), self._process.stdin as pipe:
                    pipes.write(pipe, request)
                for message in pipes.messages(replies):
                    self._inbox.put(message)
        finally:
            self._inbox.put(None)

    def receive(self, seconds: float) -> Iterator[tuple[str, Any]]:
        if self._process.poll() is not None:
            guard.kill_group(self._process.pid)  # what it started may hold the pipe open
        end = time.monotonic() + seconds
        with contextlib.suppress(queue.Empty):
            while (left := end - time.monotonic()) > 0:
                if (message := self._inbox.get(timeout=left)) is None:
                    raise self._crash()
                yield message

    def resident_bytes(self) -> int:
        total = 0
        with contextlib.suppress(psutil.Error):
            root = psutil.Process(self._process.pid)
            for process in (root, *root.children(recursive=True)):
                with contextlib.suppress(psutil.Error):
                    total += process.memory_info().rss
        return total

    def _crash(self) -> CrashError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        status = self._process.returncode or 0
        self._error_output.seek(max(0, self._error_output.seek(0, os.SEEK_END) - 4000))
        if output := self._error_output.read().decode(errors="replace").strip():
            log.error("a child process died; its last output was:\n%s", output)
        if status >= 0:
            return CrashError(f"the child process ended with status {status} and no answer")
        hint = "; the machine may have run out of memory" if -status == signal.SIGKILL else ""
        return CrashError(f"the child process was killed by signal {-status}{hint}")


@contextlib.contextmanager
def _start_child(request: object) -> Iterator[_Child]:
    with contextlib.ExitStack() as stack:
        error_output = stack.enter_context(tempfile.TemporaryFile())
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pickwise_jobs.child"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=error_output,
            env={name: text for name, text in os.environ.items() if name not in _SECRET_VARIABLES},
            start_new_session=True,
        )
        stack.callback(process.wait)
        stack.callback(guard.kill_group, process.pid)
        # The child does nothing before it has the request, and by then it is guarded.
        stack.enter_context(_guarded(process.pid))
        child = _Child(process, error_output)
        threading.Thread(target=child.converse, args=[pipes.encode(request)], daemon=True).start()
        yield child


def _guarded(leader: int) -> subprocess.Popen[bytes]:
    """Leaving this as a context closes the guard's input, so it also does the ordinary kill."""
    return subprocess.Popen(
        [sys.executable, "-I", "-S", guard.__file__, str(leader)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
