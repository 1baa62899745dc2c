"""How much one query may take. Two or more bounds, or a range, make a query NP-hard."""

from dataclasses import dataclass

import numpy as np

from pickwise.errors import InputError, LimitError
from pickwise.runtime.stop import Stop

MAX_BOUNDED_COSTS = 8  # thinning a label takes up to two to this power scans


@dataclass(frozen=True)
class WorkLimits:
    """The most that one query may take. Steps, unlike seconds, are the same on every machine."""

    memory: int = 512  # MiB of labels
    steps: int = 4_000_000_000  # each takes a few nanoseconds

    def __post_init__(self) -> None:
        for name, limit in (("memory", self.memory), ("steps", self.steps)):
            if type(limit) is not int or not 0 < limit < 2**62:
                raise InputError(f"the {name} limit must be a positive integer, not {limit!r}")


class Work:
    """What is left of one query's limits. Kernels count `left` down and poll `stop.flag`."""

    def __init__(self, limits: WorkLimits, stop: Stop) -> None:
        self.limits = limits
        self.stop = stop
        self.left = np.array([limits.steps], np.int64)

    def spend(self, steps: int = 0) -> None:
        self.stop.check()
        self.left[0] -= steps
        if self.left[0] < 0:
            raise LimitError(
                f"the query passed its work limit of {self.limits.steps:,} steps; make more "
                "choices, use fewer or wider bounds, or raise the limit"
            )

    @property
    def bytes(self) -> int:
        return self.limits.memory << 20

    def require_bytes(self, size: int) -> None:
        if size > self.bytes:
            raise LimitError(
                f"the query's labels passed their memory limit of {self.limits.memory:,} MiB; "
                "make more choices, use fewer bounds, or raise the limit"
            )
