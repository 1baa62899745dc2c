"""The layer of the price lines that are already certain."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from typing_extensions import TypedDict

from pickwise.runtime.stop import Stop
from pickwise.session.billing.bill import certain_lines, what_is_open
from pickwise.session.billing.certainty import Certainty
from pickwise.session.layers.layer import Fields, Layer, Stage, Subject, Total


class PriceLine(TypedDict):
    label: str
    amount: Total


class LinesLayer(Layer[Fields]):
    name = "lines"
    fields: ClassVar[Mapping[str, Any]] = {"lines": dict[str, list[PriceLine]], "complete": bool}
    is_optional = True
    needs_diagram = False

    def sweeps(self, subject: Subject) -> None:
        return None

    def stages(self, subject: Subject, stop: Stop) -> Iterator[Stage[Fields]]:
        space, state = subject.space, subject.state
        known = Certainty.of(space.outline, space.budget(state, stop).fits)
        is_complete = not what_is_open(space.outline, state, known)
        yield Stage({"lines": certain_lines(space, known), "complete": is_complete})

    def delta(self, result: Fields) -> Fields | None:
        sent, self._sent = self._sent, result
        return None if result == sent else result

    def size(self, result: Fields) -> int:
        return sum(map(len, result["lines"].values()))
