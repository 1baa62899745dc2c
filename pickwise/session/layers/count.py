"""The layer of the number of products. It ignores bounds."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from pickwise.runtime.stop import Stop
from pickwise.session.layers.layer import Fields, Layer, Numeral, Stage, Subject
from pickwise.session.naming import numeral

WORD_BITS = 60  # about what one pass counts; longer counts take a pass for each such word


class CountLayer(Layer[int]):
    name = "count"
    fields: ClassVar[Mapping[str, Any]] = {"count": Numeral}

    def sweeps(self, subject: Subject) -> int:
        most_bits = int(self._outline.offsets[-1]) - len(self._outline.variables)
        return 1 + most_bits // WORD_BITS

    def stages(self, subject: Subject, stop: Stop) -> Iterator[Stage[int]]:
        yield Stage(subject.space.count(subject.state, stop))

    def delta(self, count: int) -> Fields | None:
        sent, self._sent = self._sent, count
        return None if count == sent else {"count": numeral(count)}
