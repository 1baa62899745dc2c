"""How long a search may go on."""

import time
from dataclasses import dataclass, field

from pickwise.errors import LimitError
from pickwise.runtime.stop import NEVER, Stop


@dataclass(frozen=True, slots=True)
class Deadline:
    seconds: float
    stop: Stop = NEVER
    start: float = field(default_factory=time.monotonic)

    @property
    def remaining(self) -> float:
        return self.start + self.seconds - time.monotonic()

    def check(self) -> None:
        self.stop.check()
        if self.remaining <= 0:
            raise self.error()

    def error(self) -> LimitError:
        return LimitError(
            f"the search reached its time limit of {self.seconds:g} s; "
            "compile the model, or raise the limit"
        )

    def within(self, seconds: float) -> "Deadline":
        """This deadline, or `seconds` from now if that is sooner."""
        return self if self.remaining <= seconds else Deadline(seconds, self.stop)
