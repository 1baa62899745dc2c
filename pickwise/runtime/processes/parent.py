"""The parent as its child process sees it: take its requests, answer them, and end with it."""

import contextlib
import logging
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any, Self

from pickwise.errors import CancelledError, PickwiseError, error_to_data
from pickwise.runtime.processes import pipes
from pickwise.runtime.processes.failures import OUT_OF_MEMORY


class Parent:
    """Takes over standard input and output. `on_gone` runs when the parent ends, in any way.

    The process exits when `on_gone` returns, and when a `with` block runs out of memory.
    """

    exists = False  # whether this process is a child

    def __init__(self, on_gone: Callable[[], None] = lambda: None) -> None:
        Parent.exists = True
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows sends Ctrl-C to children too
        sys.set_int_max_str_digits(0)
        requests, self._replies = (os.fdopen(os.dup(n), m, 0) for n, m in enumerate(("rb", "wb")))
        # C libraries print, and a model may be named /dev/stdin. Neither must touch the messages.
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        self._requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._is_cancelled = False
        self._sending = threading.Lock()
        threading.Thread(target=self._listen, args=(requests, on_gone), daemon=True).start()

    def __enter__(self) -> Self:
        """From here on warnings travel as replies, as error output is read only after a crash."""
        logging.getLogger("pickwise").addHandler(_WarningRelay(self))
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, MemoryError):
            os._exit(OUT_OF_MEMORY)

    def receive(self) -> Any:
        """Wait for the next request."""
        return self._requests.get()

    def check(self) -> None:
        """Raise if the request at hand was cancelled. So a `Deadline` takes this as its stop."""
        if self._is_cancelled:
            raise CancelledError("the query was cancelled")

    def send(self, kind: str, body: object) -> None:
        with self._sending:
            pipes.write(self._replies, pipes.encode([kind, body]))

    def answer(self, work: Callable[..., object], /, *arguments: object, **named: object) -> None:
        """Send what `work` returns, or the `PickwiseError` that it raises."""
        try:
            self.send("result", work(*arguments, **named))
        except PickwiseError as error:
            self.send("error", error_to_data(error))

    def _listen(self, requests: Any, on_gone: Callable[[], None]) -> None:
        status = 1
        try:
            for request in pipes.messages(requests):
                self._is_cancelled = request is None
                if request is not None:
                    self._requests.put(request)
            on_gone()
        except MemoryError:
            status = OUT_OF_MEMORY
        finally:
            os._exit(status)


class _WarningRelay(logging.Handler):
    def __init__(self, parent: Parent) -> None:
        super().__init__(logging.WARNING)
        self._parent = parent

    def emit(self, record: logging.LogRecord) -> None:
        self._parent.send("warning", record.getMessage())


def limit_own_memory(mebibytes: int) -> None:
    """Have Linux refuse this process more. Elsewhere only the parent's weighing holds."""
    if sys.platform == "linux":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        limit = mebibytes << 20 if hard == resource.RLIM_INFINITY else min(hard, mebibytes << 20)
        resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def limit_own_time(seconds: float) -> None:
    """End this process after so much processor time, even inside C. Windows has no such timer."""
    with contextlib.suppress(AttributeError):
        signal.setitimer(signal.ITIMER_PROF, seconds)
