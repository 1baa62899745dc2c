"""A child process as its parent sees it: start it, talk to it, weigh it and end it."""

import contextlib
import logging
import os
import queue
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any, Self

import psutil

from pickwise.errors import CrashError, PickwiseError, error_from_data
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.processes import guard, pipes
from pickwise.runtime.processes.failures import failure

log = logging.getLogger(__name__)

LAST_WORDS = 4000  # bytes of a child's error output that are kept: enough for a traceback
DYING_SECONDS = 30  # from closed pipes to the exit status, which a core dump may delay
CENSUS_SECONDS = 0.25  # finding a child's descendants reads the machine's whole process table
_SECRET_VARIABLES = ("PICKWISE_TOKEN", "PICKWISE_DATABASE_URL", "PICKWISE_BROKER_URL")


class Child:
    """Runs `module`, which opens a `Parent`. It ends at the latest with this object or process.

    Threads work the pipes, so a child that neither reads nor writes blocks nothing.

    name        what errors call it
    guarded     for a child that may be stuck in C, or start others: all are killed with it
    shares_log  its error output goes to ours, instead of being logged after a crash
    env         further variables; it inherits no secrets
    """

    def __init__(
        self,
        module: str,
        name: str,
        *,
        guarded: bool = False,
        shares_log: bool = False,
        env: Mapping[str, str] | None = None,
    ) -> None:
        self._name = name
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._last_words = bytearray()
        self._family: list[psutil.Process] = []
        self._next_census = Deadline(0)
        # Undone last to first. Nothing here or in the threads refers to `self`, so it can be freed.
        cleanup = contextlib.ExitStack()
        self._kill = weakref.finalize(self, cleanup.close)
        errors = None if shares_log else subprocess.PIPE
        self._process = process = _spawn(cleanup, ["-P", "-m", module], errors, env or {})
        _in_thread(_write, process.stdin, self._outbox)
        cleanup.callback(self._outbox.put, None)
        _in_thread(_read, process.stdout, self._inbox)
        self._listener = process.stderr and _in_thread(_keep_end, process.stderr, self._last_words)
        if guarded:  # the child does nothing before its first request, and by then it is guarded
            watcher = _spawn(cleanup, ["-I", "-S", guard.__file__, str(process.pid)], None, {})
            cleanup.callback(_close, watcher.stdin, watcher.stdout)
            cleanup.callback(guard.kill_group, process.pid)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.end()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def send(self, request: object) -> None:
        """Ask for some work, without waiting. That the child has died shows in `receive`."""
        self._outbox.put(pipes.encode(request))

    def cancel(self) -> None:
        """Ask the child to give up its last request, which it still answers."""
        self.send(None)

    def receive(self, seconds: float) -> Iterator[tuple[str, Any]]:
        """The `progress` and `result` messages that arrive in that time. Warnings are logged.

        Raises the error that the child answers with or, if it is gone, one of `failures`.
        """
        if not self.is_alive:
            self._kill()  # what it started may hold the pipe open
        deadline = Deadline(seconds)
        with contextlib.suppress(queue.Empty):
            while (left := deadline.remaining) > 0:
                if (message := self._inbox.get(timeout=left)) is None:
                    raise self._failure()
                kind, body = message
                if kind == "error":
                    raise error_from_data(body)
                if kind == "warning":
                    log.warning("%s", body)
                else:
                    yield kind, body

    def resident_bytes(self) -> int:
        """The memory of the child and of all that it started."""
        if self._next_census.has_passed:
            self._next_census = Deadline(CENSUS_SECONDS)
            with contextlib.suppress(psutil.Error):
                root = psutil.Process(self._process.pid)
                self._family = [root, *root.children(recursive=True)]
        total = 0
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def end(self, grace: float = 0.0) -> None:
        """Kill the child, after `grace` seconds in which it may end by itself."""
        try:
            if grace:
                self._outbox.put(None)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    self._process.wait(grace)
        finally:
            self._kill()

    def _failure(self) -> PickwiseError:
        self._inbox.put(None)  # for whoever asks again
        self.end(DYING_SECONDS)
        if self._listener:
            self._listener.join(DYING_SECONDS)
        last_words = self._last_words.decode(errors="replace").strip()
        error = failure(self._name, self._process.wait(), last_words)
        if last_words and isinstance(error, CrashError):
            log.error("%s died; its last output was:\n%s", self._name, last_words)
        return error


def _spawn(
    cleanup: contextlib.ExitStack, arguments: list[str], errors: int | None, env: Mapping[str, str]
) -> "subprocess.Popen[bytes]":
    inherited = {name: text for name, text in os.environ.items() if name not in _SECRET_VARIABLES}
    try:
        process = subprocess.Popen(
            [sys.executable, *arguments],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            # No child multiplies large matrices, and idle BLAS threads slow its start.
            env={**inherited, **env, "PYTHONPATH": _import_path(), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # a group to kill as one, which a terminal's Ctrl-C misses
        )
    except OSError as error:
        raise CrashError(f"cannot start a child process: {error.strerror}") from None
    cleanup.callback(process.wait)
    cleanup.callback(process.kill)
    return process


def _import_path() -> str:
    """Ours, but without the user's working folder, whose files could pass for modules."""
    folders = [str(folder) for folder in sys.path if os.path.isabs(folder)]
    with contextlib.suppress(OSError):  # the working folder may have been deleted
        folders = [folder for folder in folders if folder != os.getcwd()]
    home = str(Path(__file__).parents[3])  # the folder that holds `pickwise`
    return os.pathsep.join(filter(None, [*folders, os.environ.get("PYTHONPATH"), home]))


def _in_thread(work: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread


def _write(pipe: IO[bytes], outbox: "queue.SimpleQueue[bytes | None]") -> None:
    with contextlib.suppress(OSError), pipe:
        while encoded := outbox.get():
            pipes.write(pipe, encoded)
            del encoded  # it may be a whole model, and the next may be long in coming


def _read(pipe: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    try:
        with pipe:
            for message in pipes.messages(pipe):
                inbox.put(message)
    finally:
        inbox.put(None)


def _keep_end(pipe: IO[bytes], last_words: bytearray) -> None:
    with pipe:
        while chunk := pipe.read(LAST_WORDS):
            last_words[:] = (last_words + chunk)[-LAST_WORDS:]


def _close(*streams: IO[bytes] | None) -> None:
    for stream in filter(None, streams):
        stream.close()
