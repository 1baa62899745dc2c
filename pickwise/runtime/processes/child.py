"""A child process from the outside: starting it, hearing it, weighing it and ending it."""

import contextlib
import logging
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

import psutil

from pickwise.runtime.processes import guard, pipes
from pickwise_jobs.errors import CrashError, KilledError

log = logging.getLogger(__name__)

LAST_WORDS = 4000  # bytes of a child's error output that are kept
_SECRET_VARIABLES = ("PICKWISE_TOKEN", "PICKWISE_DATABASE_URL", "PICKWISE_BROKER_URL")


class ChildProcess:
    """Threads work the pipes, so that a child that neither reads nor writes blocks nothing."""

    def __init__(self, process: subprocess.Popen[bytes], request: bytes) -> None:
        self._process = process
        self._inbox: queue.SimpleQueue[tuple[str, Any] | None] = queue.SimpleQueue()
        self._last_words = b""
        self._listener = threading.Thread(target=self._keep_last_words, daemon=True)
        self._listener.start()
        threading.Thread(target=self._converse, args=[request], daemon=True).start()

    def receive(self, seconds: float) -> Iterator[tuple[str, Any]]:
        """The messages that arrive in that time. Raises CrashError if the child is gone."""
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

    def _converse(self, request: bytes) -> None:
        assert self._process.stdin and self._process.stdout
        try:
            with self._process.stdout as replies:
                with contextlib.suppress(OSError), self._process.stdin as pipe:
                    pipes.write(pipe, request)
                for message in pipes.messages(replies):
                    self._inbox.put(message)
        finally:
            self._inbox.put(None)

    def _keep_last_words(self) -> None:
        assert self._process.stderr
        with self._process.stderr as pipe:
            while chunk := pipe.read(LAST_WORDS):
                self._last_words = (self._last_words + chunk)[-LAST_WORDS:]

    def _crash(self) -> CrashError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(30)
        guard.kill_group(self._process.pid)
        self._listener.join(5)
        if output := self._last_words.decode(errors="replace").strip():
            log.error("a child process died; its last output was:\n%s", output)
        status = self._process.returncode or 0
        if status >= 0:
            return CrashError(f"the child process ended with status {status} and no answer")
        if -status == signal.SIGKILL:
            return KilledError("the child process was killed; the machine may be out of memory")
        return CrashError(f"the child process died of signal {-status}")


@contextlib.contextmanager
def start_child(request: object) -> Iterator[ChildProcess]:
    """On leaving, the child and all that it started are killed."""
    with contextlib.ExitStack() as stack:
        process = _spawn(["-P", "-m", "pickwise_jobs.supervision.child"], output=subprocess.PIPE)
        stack.callback(process.wait)
        stack.callback(guard.kill_group, process.pid)
        # The child does nothing before it has the request, and by then it is guarded.
        watcher = ["-I", "-S", guard.__file__, str(process.pid)]
        stack.enter_context(_spawn(watcher, output=subprocess.DEVNULL))
        yield ChildProcess(process, pipes.encode(request))


def _spawn(arguments: list[str], output: int) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            [sys.executable, *arguments],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            env={name: text for name, text in os.environ.items() if name not in _SECRET_VARIABLES},
            start_new_session=True,
        )
    except OSError as error:
        raise CrashError(f"cannot start a child process: {error.strerror}") from None
