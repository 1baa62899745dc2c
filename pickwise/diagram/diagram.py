"""The compiled form of a product range: an AND/OR diagram in flat arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.cases import Case


@dataclass(frozen=True, eq=False)
class Diagram:
    """All products of a model, as a graph whose nodes each stand for a set of partial products.

    The root is last, and stands for all products. Nodes are numbered children first:

    - `value_count` leaves, one for each value of each variable, as in `Model.offsets`;
    - one leaf for each row of `constants`, which chooses nothing and adds that row to the
      costs. The first row is all zeros: the `unit`;
    - the inner nodes. Inner node `i` is the union (OR) of edges `starts[i]` up to
      `starts[i + 1]`, and edge `e` combines (AND) everything in `left[e]` with everything
      in `right[e]`.

    The two ends of an edge share no variable. The edges of a node cover the same variables
    and share no product. So sums and products along the diagram count each product once.

    An MDD edge has its values on the left and its target on the right. A long edge also has
    the variables that it skips on the left, as a node shared with other such edges.

    Conditional costs and formulas are in `constants`. Base and per-value amounts stay in the model,
    and totals that are taken from other totals are in `cases`.
    """

    value_count: int
    constants: NDArray[np.int64]
    starts: NDArray[np.int32]
    left: NDArray[np.int32]
    right: NDArray[np.int32]
    cases: tuple[Case, ...] = ()

    @property
    def unit(self) -> int:
        return self.value_count

    @property
    def leaf_count(self) -> int:
        return self.value_count + len(self.constants)

    @property
    def node_count(self) -> int:
        return self.leaf_count + len(self.starts) - 1

    @property
    def edge_count(self) -> int:
        return len(self.left)
