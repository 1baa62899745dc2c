"""The layer of the best trade-offs between two costs. It ignores bounds."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from pickwise.diagram.graph import Amounts
from pickwise.errors import LimitError
from pickwise.runtime.stop import Stop
from pickwise.session.layers.layer import Fields, Layer, Stage, Subject, Total
from pickwise.session.naming import frontier_data

MAX_POINTS = 200_000  # encoding more would hold up a server's event loop


class Frontier(NamedTuple):
    costs: tuple[int, int]
    points: Amounts


class FrontierLayer(Layer[Frontier]):
    name = "frontier"
    fields: ClassVar[Mapping[str, Any]] = {
        "costs": tuple[str, str],
        "points": list[tuple[Total, Total]],
    }
    may_be_overtaken = True

    def is_due(self, subject: Subject) -> bool:
        return len(self._outline.costs) > 1

    def sweeps(self, subject: Subject) -> None:
        return None

    def stages(self, subject: Subject, stop: Stop) -> Iterator[Stage[Frontier]]:
        costs = subject.space.frontier_costs(subject.frontier)
        points = subject.space.frontier(subject.state, costs, stop)
        if len(points) > MAX_POINTS:
            raise LimitError(
                f"the frontier has {len(points):,} points, and {MAX_POINTS:,} can be sent"
            )
        yield Stage(Frontier(costs, points))

    def delta(self, frontier: Frontier) -> Fields | None:
        sent, self._sent = self._sent, frontier
        if sent and sent.costs == frontier.costs and np.array_equal(sent.points, frontier.points):
            return None
        return frontier_data(self._outline, *frontier)

    def size(self, frontier: Frontier) -> int:
        return len(frontier.points)
