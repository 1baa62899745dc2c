"""The layer of each cost's lowest total within the bounds, overall and by value."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from pickwise.diagram.engine import Lowest
from pickwise.runtime.stop import Stop
from pickwise.session.layers.layer import Fields, Layer, Stage, Subject, Total
from pickwise.session.solution_space import QUICK_STEPS


class LowestLayer(Layer[Lowest]):
    name = "lowest"
    fields: ClassVar[Mapping[str, Any]] = {
        "totals": dict[str, Total],
        "changed": dict[str, dict[str, dict[str, Total]]],
        "exact": bool,
    }
    is_optional = True

    def is_due(self, subject: Subject) -> bool:
        return bool(self._outline.costs)

    def sweeps(self, subject: Subject) -> int | None:
        return None if subject.state.bounds else 2 * len(self._outline.costs)

    def stages(self, subject: Subject, stop: Stop) -> Iterator[Stage[Lowest]]:
        lowest = subject.space.lowest(subject.state, stop, QUICK_STEPS)
        if not lowest.exact:
            yield Stage(lowest, is_last=False)
            lowest = subject.space.lowest(subject.state, stop)
        yield Stage(lowest, note=next(iter(lowest.notes.values()), ""))

    def delta(self, lowest: Lowest) -> Fields:
        sent, self._sent = self._sent, lowest
        totals, changed = {}, {}
        for index, cost in enumerate(self._outline.costs):
            totals[cost.name] = cost.to_number(int(lowest.totals[index]))
            values, differs = lowest.values[index], lowest.fits
            if sent is not None:
                differs = (differs != sent.fits) | (differs & (values != sent.values[index]))
            if entries := self._naming.totals_of(cost, values, lowest.fits, differs):
                changed[cost.name] = entries
        return {"totals": totals, "changed": changed, "exact": lowest.exact}
