"""The layer of the number of products. It ignores bounds."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from pickwise.runtime.stop import Stop
from pickwise.session.layers.layer import Fields, Layer, Numeral, Stage, Subject
from pickwise.session.naming import numeral

WORD_BITS = 60  # about what one pass counts; longer counts take a pass for each such word


class CountLayer(Layer[int]):
    name = "count"
    fields: ClassVar[Mapping[str, Any]] = {"count": Numeral}

    def sweeps(self, subject: Subject) -> int:
        return self._passes

    @cached_property
    def _passes(self) -> int:
        most_bits = np.ceil(np.log2(np.diff(self._outline.offsets))).sum()
        return 1 + int(most_bits) // WORD_BITS

    def stages(self, subject: Subject, stop: Stop) -> Iterator[Stage[int]]:
        yield Stage(subject.space.count(subject.state, stop))

    def delta(self, count: int) -> Fields | None:
        sent, self._sent = self._sent, count
        return None if count == sent else {"count": numeral(count)}
