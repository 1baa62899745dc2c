"""Runs work in a child process, and kills it at a time or memory limit or on request.

CUDD ignores signals and may exit on its own, and an uploaded file may be built to exhaust a
reader, so no such work runs in a process that must live on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pickwise.compiler.monitor import limit_error
from pickwise.compiler.report import Progress
from pickwise.errors import CancelledError, LimitError
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.processes.child import Child

POLL_SECONDS = 0.05  # memory can overshoot its limit for this long


@dataclass(frozen=True)
class ProcessLimits:
    seconds: float
    memory: int  # MiB resident, summed over the child and all that it starts


def supervise(
    work: Callable[..., Any],
    arguments: dict[str, Any],
    limits: ProcessLimits,
    on_progress: Callable[[Progress], None] = lambda _: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Any:
    """Return `work(tell, **arguments)`, where `tell` takes a Progress, or raise what it raises.

    The child imports `work` by name; its arguments and its result are plain data.
    """
    deadline = Deadline(limits.seconds)
    furthest = Progress("start", 0.0)
    with Child("pickwise_jobs.supervision.child", "the child process", guarded=True) as child:
        child.send([work.__module__, work.__name__, arguments])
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
