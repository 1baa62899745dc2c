"""Holds a solver and answers calls to it. Run as a module, this is the solver process."""

import os
import queue
import sys
import threading
from typing import Any

from pickwise.errors import CancelledError, LimitError
from pickwise.model import Model
from pickwise.model.codec import unpack_model
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.stop import Stop
from pickwise.search.lookahead import Lookahead
from pickwise.search.solver.channel import received, send
from pickwise.search.solver.products import ProductSolver
from pickwise.search.solver.rule_sets import RuleSolver

SOLVERS = {"products": ProductSolver, "rules": RuleSolver, "lookahead": Lookahead}
OUT_OF_MEMORY = 3  # an exit status
# Optimising leaves variables behind that slow every later call, so then the solver is rebuilt.
SPARE_VARIABLES = 20_000


class Host:
    def __init__(self, model: Model, kind: str, *options: object) -> None:
        self._build: Any = lambda: SOLVERS[kind](model, *options)
        self._solver: Any = None
        self._most_variables = 0

    def prepare(self) -> None:
        if self._solver is None or self._variable_count() > self._most_variables:
            self._solver = self._build()
            self._most_variables = 2 * self._variable_count() + SPARE_VARIABLES

    def call(self, method: str, deadline: Deadline, *arguments: object) -> Any:
        self.prepare()
        return getattr(self._solver, method)(deadline, *arguments)

    def _variable_count(self) -> int:
        grows = isinstance(self._solver, ProductSolver | RuleSolver)
        return int(self._solver.solver.encoding.variable_count) if grows else 0


def _listen(requests: "queue.SimpleQueue[tuple[Any, Stop]]") -> None:
    """None cancels the last request. The input ends when the parent does, however it dies."""
    stop = Stop()
    try:
        for message in received(sys.stdin.buffer):
            if message is None:
                stop.set()
            else:
                stop = Stop()
                requests.put((message, stop))
    finally:
        os._exit(0)


def _limit_memory(mebibytes: int) -> None:
    if sys.platform == "linux":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        limit = mebibytes << 20 if hard == resource.RLIM_INFINITY else min(hard, mebibytes << 20)
        resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever the solver prints must not pass for a reply
    requests: queue.SimpleQueue[tuple[Any, Stop]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    (packed, memory_limit, *setup), _ = requests.get()
    _limit_memory(memory_limit)
    host = Host(unpack_model(packed), *setup)
    while True:
        host.prepare()
        (method, seconds, *arguments), stop = requests.get()
        try:
            send(replies, [host.call(method, Deadline(seconds, stop), *arguments)])
        except (CancelledError, LimitError):
            send(replies, [])


if __name__ == "__main__":
    try:
        _serve()
    except MemoryError:
        os._exit(OUT_OF_MEMORY)
