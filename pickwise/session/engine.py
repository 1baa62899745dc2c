"""What a session needs from whatever knows the products."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pickwise.runtime.stop import Stop


class Engine(Protocol):
    """Answers which products there are, for every session of a product and from any thread.

    `allowed` is a mask over the flat row of values (`Model.offsets`), which the engine must not
    change. Only products made of allowed values count. A method raises `CancelledError` soon
    after `stop` is set, and `LimitError` past the engine's limits.

    Counts, costs and bounds take a `DiagramEngine`; the session refuses them with any other.
    """

    @property
    def name(self) -> str: ...

    def is_feasible(self, allowed: NDArray[np.bool_], stop: Stop) -> bool:
        """Whether there is a product."""

    def valid_values(self, allowed: NDArray[np.bool_], stop: Stop) -> NDArray[np.bool_]:
        """The values that occur in some product: none, if there is no product."""

    def nearest(
        self, allowed: NDArray[np.bool_], preferred: NDArray[np.bool_], stop: Stop
    ) -> tuple[tuple[int, ...], bool] | None:
        """A product with as many `preferred` values as possible, or None if there is no product.

        Returns each variable's value position, and whether no product is proven to be nearer.
        """
