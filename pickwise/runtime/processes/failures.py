"""Why a child ended without an answer.

CrashError           a fault of its own, or a signal
└── KilledError      from outside, as the kernel does when memory runs out; also a LimitError
LimitError
├── OutOfMemoryError it asked for memory, and was refused
└── OutOfTimeError   it spent the processor time that it had allowed itself
"""

import re
import signal

from pickwise.errors import CrashError, LimitError, PickwiseError

OUT_OF_MEMORY = 77  # the exit status after a MemoryError; no library that we load uses it

# Libraries end the process when they are refused memory. These are the last lines of C++
# (CaDiCaL), Rust (OxiDD), CUDD, the C library and its loader.
_REFUSED_MEMORY = re.compile(
    r"(bad_alloc|memory allocation of \d+ bytes failed|out of memory|cannot allocate memory"
    r"|failed to map segment).*(\n.*)?\Z",
    re.IGNORECASE,
)
_SIGNAL_NAMES = {-number: number.name for number in signal.Signals}


class KilledError(CrashError, LimitError):
    pass


class OutOfMemoryError(LimitError):
    pass


class OutOfTimeError(LimitError):
    pass


def failure(name: str, status: int, last_words: str) -> PickwiseError:
    """The error for an exit status. It never quotes `last_words`, as it may go to a stranger."""
    cause = _SIGNAL_NAMES.get(status)
    if cause == "SIGKILL":
        return KilledError(f"{name} was killed; the machine may be out of memory")
    if cause == "SIGPROF":
        return OutOfTimeError(f"{name} ran out of processor time")
    if status == OUT_OF_MEMORY or _REFUSED_MEMORY.search(last_words):
        return OutOfMemoryError("the machine ran out of memory")
    if status < 0:
        return CrashError(f"{name} crashed: it died of signal {-status} ({cause or 'unnamed'})")
    return CrashError(f"{name} crashed: it ended with status {status} and no answer")
