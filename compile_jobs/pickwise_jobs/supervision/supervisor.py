"""Runs work in a child process, and kills it at a time or memory limit or on request.

CUDD ignores signals and may exit on its own, and an uploaded file may be built to exhaust a
reader, so no such work runs in a process that must live on.
"""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pickwise.compiler.monitor import limit_error
from pickwise.compiler.report import Progress
from pickwise.errors import CancelledError, InputError, LimitError
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.processes.child import Child

POLL_SECONDS = 0.05  # memory can overshoot its limit for this long
MOST_IDLE_BYTES = 320 * 2**20  # Python, Numba and the kernels, with what a small model leaves


@dataclass(frozen=True)
class ProcessLimits:
    seconds: float
    memory: int  # MiB resident, summed over the child and all that it starts


class Standby:
    """Keeps a child that ended its work well, so that the next work need not import and load.

    Any thread may use it. The child ends at the latest with this object or process.
    """

    def __init__(self) -> None:
        self._idle: deque[Child] = deque(maxlen=1)

    def take(self, limits: ProcessLimits) -> Child:
        with suppress(IndexError):
            child = self._idle.pop()
            # What it holds from earlier work counts against the limit, so that must be little.
            if child.is_alive and 4 * child.resident_bytes() <= limits.memory * 2**20:
                return child
            child.end()
        return Child("pickwise_jobs.supervision.child", "the child process", guarded=True)

    def keep(self, child: Child) -> None:
        if child.resident_bytes() <= MOST_IDLE_BYTES:
            self._idle.append(child)
        else:
            child.end()

    def close(self) -> None:
        self._idle.clear()


def supervise(
    work: Callable[..., Any],
    arguments: dict[str, Any],
    limits: ProcessLimits,
    on_progress: Callable[[Progress], None] = lambda _: None,
    should_stop: Callable[[], bool] = lambda: False,
    standby: Standby | None = None,
) -> Any:
    """Return `work(tell, **arguments)`, where `tell` takes a Progress, or raise what it raises.

    The child imports `work` by name; its arguments and its result are plain data.
    """
    child, is_sound = (standby or Standby()).take(limits), False
    try:
        child.send([work.__module__, work.__name__, arguments])
        result = _await_result(child, limits, on_progress, should_stop)
        is_sound = True
    except InputError:
        is_sound = True  # an editor sends many mistakes
        raise
    finally:
        if standby and is_sound:
            standby.keep(child)
        else:
            child.end()
    return result


def _await_result(
    child: Child,
    limits: ProcessLimits,
    on_progress: Callable[[Progress], None],
    should_stop: Callable[[], bool],
) -> Any:
    deadline = Deadline(limits.seconds)
    furthest = Progress("start", 0.0)
    while not should_stop():
        for kind, body in child.receive(POLL_SECONDS):
            if kind == "result":
                return body
            on_progress(progress := Progress(**body))
            furthest = furthest if progress.note else progress
        if deadline.has_passed:
            raise _limit_error(f"time limit of {limits.seconds:g} s", furthest)
        if child.resident_bytes() > limits.memory * 2**20:
            raise _limit_error(f"memory limit of {limits.memory} MiB", furthest)
    raise CancelledError("the work was cancelled")


def _limit_error(limit: str, last: Progress) -> LimitError:
    if last.phase in ("start", "read", "check"):
        return LimitError(f"the {limit} was reached in the phase '{last.phase}'. Raise the limit.")
    return limit_error(limit, last)
