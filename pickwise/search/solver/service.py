"""Runs a solver in a process of its own.

PySAT's CaDiCaL holds the GIL, cannot be interrupted, and aborts the process when memory runs
out. In a child it can do none of that to a server.
"""

import contextlib
import os
import queue
import subprocess
import sys
import threading
import time
import weakref
from dataclasses import dataclass
from typing import IO, Any, cast

import psutil

from pickwise.errors import InputError, LimitError
from pickwise.model import Model
from pickwise.model.codec import pack_model
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.stop import Stop
from pickwise.search.solver.channel import received, send
from pickwise.search.solver.host import Host

POLL_SECONDS = 0.02
GRACE_SECONDS = 2.0  # past its deadline, a child has this long to give up before it is killed


@dataclass(frozen=True, slots=True)
class SolverLimits:
    seconds: float = 30.0  # for one query
    memory: int = 2048  # MiB for one solver process
    isolated: bool = True  # False runs the solver in this process, with no limit on memory

    def __post_init__(self) -> None:
        if not (isinstance(self.seconds, int | float) and self.seconds > 0):
            raise InputError(f"the time limit must be a number above 0, not {self.seconds!r}")
        if not (isinstance(self.memory, int) and self.memory > 0):
            raise InputError(f"the memory limit must be an integer above 0, not {self.memory!r}")

    def deadline(self, stop: Stop) -> Deadline:
        return Deadline(self.seconds, stop, error=_time_error)


def _time_error(seconds: float) -> LimitError:
    return LimitError(
        f"the search reached its time limit of {seconds:g} s; compile the model, or raise the limit"
    )


class Service:
    """A solver of one of `host.SOLVERS`' kinds that takes calls from any thread, one at a time.

    Its process starts with the first call, and again with the first one after it has died.
    """

    def __init__(self, model: Model, limits: SolverLimits, kind: str, *options: object) -> None:
        self._model = model
        self._limits = limits
        self._setup = (kind, *options)
        self._host = None if limits.isolated else Host(model, kind, *options)
        self._child: Child | None = None
        self._lock = threading.Lock()

    def call(self, method: str, deadline: Deadline, *arguments: object) -> Any:
        deadline.check()
        while not self._lock.acquire(timeout=POLL_SECONDS):
            deadline.check()
        try:
            return (self._host or self._living_child()).call(method, deadline, *arguments)
        finally:
            self._lock.release()

    def start(self) -> None:
        """Let the process get ready, without waiting for it."""
        if not self._host:
            with self._lock:
                self._living_child()

    def close(self) -> None:
        if child := self._child:
            child.kill()

    def _living_child(self) -> "Child":
        if self._child is None or not self._child.is_alive:
            self.close()
            self._child = Child(self._model, self._limits.memory, self._setup)
        return self._child


class Child:
    def __init__(self, model: Model, memory_limit: int, setup: tuple[object, ...]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pickwise.search.solver.host"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        self.kill = weakref.finalize(self, _end, self._process)
        self._memory_limit = memory_limit
        self._replies: queue.SimpleQueue[list[Any] | None] = queue.SimpleQueue()
        self._due: float | None = None  # when to kill a child that still owes a reply
        pipe = self._process.stdout
        threading.Thread(target=_collect, args=(pipe, self._replies), daemon=True).start()
        self._send([pack_model(model), memory_limit, *setup])

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(self, method: str, deadline: Deadline, *arguments: object) -> Any:
        if self._due is not None:
            self._reply(deadline)  # to a call that was given up
        self._due = time.monotonic() + deadline.remaining + GRACE_SECONDS
        self._send([method, deadline.remaining, *arguments])
        try:
            reply = self._reply(deadline)
        except BaseException:
            self._send(None)
            raise
        if not reply:
            raise deadline.error()
        return reply[0]

    def _send(self, message: object) -> None:
        # That the child has died shows when its reply is awaited.
        with contextlib.suppress(OSError, ValueError):
            send(cast(IO[bytes], self._process.stdin), message)

    def _reply(self, deadline: Deadline) -> list[Any]:
        while True:
            try:
                reply = self._replies.get(timeout=POLL_SECONDS)
            except queue.Empty:
                self._watch(deadline)
                continue
            if reply is None:
                self.kill()
                raise LimitError(
                    f"the solver ended early, most likely at its memory limit of "
                    f"{self._memory_limit} MiB; compile the model, or raise the limit"
                )
            self._due = None
            return reply

    def _watch(self, deadline: Deadline) -> None:
        if deadline.stop:
            deadline.stop.check()
        if self._due is not None and time.monotonic() > self._due:
            self.kill()
            raise deadline.error()
        # Only Linux enforces the limit that the child sets for itself.
        with contextlib.suppress(psutil.Error):
            if psutil.Process(self._process.pid).memory_info().rss > self._memory_limit << 20:
                self.kill()


def _collect(pipe: IO[bytes], replies: "queue.SimpleQueue[list[Any] | None]") -> None:
    try:
        with pipe:
            for reply in received(pipe):
                replies.put(reply)
    finally:
        replies.put(None)


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
    with contextlib.suppress(OSError):
        cast(IO[bytes], process.stdin).close()
