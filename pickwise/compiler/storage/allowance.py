"""What one attempt at compiling a part may spend."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from pickwise.runtime.deadline import Deadline

# What a node takes, with its share of tables and caches, on the hungriest route and back end.
BYTES_PER_NODE = 300


class OverAllowanceError(Exception):
    """An attempt outgrew its allowance. Another may still succeed; no caller ever sees this."""


@dataclass(frozen=True)
class Allowance:
    """The nodes and time that an attempt may spend before another is tried."""

    nodes: int
    seconds: float = math.inf  # of processor time, so that a busy machine changes no outcome

    def start_clock(self) -> Callable[[], None]:
        """Returns a check that raises once the seconds are spent."""
        return Deadline(self.seconds, error=OverAllowanceError, clock=time.thread_time).check


def nodes_within(mebibytes: int) -> int:
    """How many nodes fit into so much memory."""
    # Node numbers are packed into 31 bits, and some arrays hold several words for each node.
    return max(1, min(mebibytes * 2**20 // BYTES_PER_NODE, 2**27))
