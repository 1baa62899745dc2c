"""Runs a solver in a process of its own, and passes calls to it.

PySAT's CaDiCaL holds the GIL, cannot be interrupted, and aborts the process when memory runs
out. In a child it can do none of that to a server.
"""

import threading
from typing import Any

from pickwise.errors import PickwiseError
from pickwise.model import Model
from pickwise.model.codec import pack_model
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.processes.child import Child
from pickwise.runtime.processes.failures import OutOfMemoryError
from pickwise.search.options import SearchOptions
from pickwise.search.solver import host

POLL_SECONDS = 0.02  # a cancelled query lets go within one frame of a display
GRACE_SECONDS = 2.0  # past its deadline, for the solver's last slice: a restart would cost more


class Service:
    """A solver of one of `host.SOLVERS`' kinds that takes calls from any thread, one at a time.

    Its process starts with the first call, and again with the first one after it has died.
    """

    def __init__(self, model: Model, options: SearchOptions, *setup: str) -> None:
        self._model = model
        self._options = options
        self._setup = setup
        self._host = None if options.isolated else host.Host(model, *setup)
        self._child: Child | None = None
        self._due: Deadline | None = None  # when to kill a child that still owes an answer
        self._lock = threading.Lock()

    def call(self, method: str, deadline: Deadline, *arguments: object) -> Any:
        deadline.check()
        while not self._lock.acquire(timeout=POLL_SECONDS):
            deadline.check()
        try:
            if self._host:
                return self._host.call(method, deadline, *arguments)
            return self._call_child(method, deadline, arguments)
        except KeyboardInterrupt:
            self.close()  # it may have been cut off anywhere
            raise
        finally:
            self._lock.release()

    def start(self) -> None:
        """Let the process get ready, without waiting for it."""
        if not self._host:
            with self._lock:
                self._living_child()

    def close(self) -> None:
        if self._host:
            self._host.reset()
        if child := self._child:
            child.end()

    def _living_child(self) -> Child:
        if self._child is None or not self._child.is_alive:
            self.close()
            setup = [pack_model(self._model), self._options.memory_limit, *self._setup]
            self._child, self._due = Child(host.__name__, "the solver"), None
            self._child.send(setup)
        return self._child

    def _call_child(self, method: str, deadline: Deadline, arguments: tuple[object, ...]) -> Any:
        child = self._living_child()
        if self._due:
            self._outcome(child, deadline)  # of a call that was given up
            child = self._living_child()
        self._due = Deadline(deadline.remaining + GRACE_SECONDS)
        child.send([method, deadline.remaining, *arguments])
        try:
            outcome = self._outcome(child, deadline)
        except BaseException:
            child.cancel()
            raise
        if isinstance(outcome, PickwiseError):
            deadline.check()  # names the whole time limit, where the child knows only its rest
            raise outcome
        return outcome

    def _outcome(self, child: Child, deadline: Deadline) -> Any:
        """Wait for the result or the error that the child owes. Raises only on a stop."""
        assert self._due
        while True:
            try:
                _, outcome = next(child.receive(POLL_SECONDS))
                break
            except StopIteration:
                pass
            except PickwiseError as error:
                is_memory = isinstance(error, OutOfMemoryError)
                outcome = self._options.memory_error() if is_memory else error
                break
            if deadline.stop:
                deadline.stop.check()
            is_late = self._due.has_passed
            # Only Linux enforces the limit that the child sets for itself.
            if is_late or child.resident_bytes() > self._options.memory_limit << 20:
                child.end()
                outcome = deadline.error() if is_late else self._options.memory_error()
                break
        self._due = None
        return outcome
