"""A flag by which one thread asks a long query in another to give up."""

import numpy as np

from pickwise.errors import CancelledError


class Stop:
    """Cancels a query. `flag` is an array so that kernels, which run without the GIL, can poll."""

    __slots__ = ("flag",)

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.int64)

    def set(self) -> None:
        self.flag[0] = 1

    def is_set(self) -> bool:
        return bool(self.flag[0])

    def check(self) -> None:
        if self.flag[0]:
            raise CancelledError("the query was cancelled")


NEVER = Stop()  # the default of every query; nothing sets it
