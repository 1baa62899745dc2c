"""What a caller can ask of a search."""

from dataclasses import dataclass

from pickwise.errors import InputError, LimitError
from pickwise.runtime.deadline import Deadline, Stoppable

METHODS = ("sat", "lookahead")
ORDERS = ("min-width", "static")


@dataclass(frozen=True)
class SearchOptions:
    method: str = "sat"  # for domains; completions and explanations always use SAT
    order: str = "min-width"  # of the look-ahead's variables
    time_limit: float = 30.0  # seconds for one query
    memory_limit: int = 2048  # MiB for one solver process
    isolated: bool = True  # False runs the solver in this process, with no limit on memory

    def __post_init__(self) -> None:
        for what, given, known in (("method", self.method, METHODS), ("order", self.order, ORDERS)):
            if given not in known:
                raise InputError(f"the search {what} is {' or '.join(known)}, not {given!r}")
        seconds, memory = self.time_limit, self.memory_limit
        if not (isinstance(seconds, int | float) and seconds > 0):
            raise InputError(f"the time limit must be a number above 0, not {seconds!r}")
        if not (isinstance(memory, int) and memory > 0):
            raise InputError(f"the memory limit must be an integer above 0, not {memory!r}")

    def deadline(self, stop: Stoppable) -> Deadline:
        """The deadline of a query that starts now."""
        return Deadline(self.time_limit, stop, error=lambda s: _reached(f"time limit of {s:g} s"))

    def memory_error(self) -> LimitError:
        return _reached(f"memory limit of {self.memory_limit} MiB")


def _reached(limit: str) -> LimitError:
    return LimitError(f"the search reached its {limit}; compile the model, or raise the limit")
