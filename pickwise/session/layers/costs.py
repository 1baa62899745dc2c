"""The layer of each cost's lowest and highest total, overall and by value. It ignores bounds."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from pickwise.diagram.engine import CostRanges
from pickwise.runtime.stop import Stop
from pickwise.session.layers.layer import Fields, Layer, Stage, Subject, Total
from pickwise.session.naming import numbers


class CostsLayer(Layer[CostRanges]):
    name = "costs"
    fields: ClassVar[Mapping[str, Any]] = {
        "totals": dict[str, tuple[Total, Total]],
        "changed": dict[str, dict[str, dict[str, tuple[Total, Total]]]],
    }

    def is_due(self, subject: Subject) -> bool:
        return bool(self._outline.costs)

    def sweeps(self, subject: Subject) -> int:
        return 2 * len(self._outline.costs)

    def stages(self, subject: Subject, stop: Stop) -> Iterator[Stage[CostRanges]]:
        yield Stage(subject.space.cost_ranges(subject.state, stop))

    def delta(self, ranges: CostRanges) -> Fields:
        sent, self._sent = self._sent, ranges
        totals, changed = {}, {}
        for index, cost in enumerate(self._outline.costs):
            totals[cost.name] = numbers(cost, ranges.totals[index])
            values, differs = ranges.values[index], ranges.valid
            if sent is not None:
                moved = values != sent.values[index]
                differs = (differs != sent.valid) | (differs & (moved[:, 0] | moved[:, 1]))
            if entries := self._naming.totals_of(cost, values, ranges.valid, differs):
                changed[cost.name] = entries
        return {"totals": totals, "changed": changed}
