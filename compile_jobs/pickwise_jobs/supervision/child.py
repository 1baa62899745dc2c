"""The supervised process: does one piece of work at a time, and tells of its progress."""

import gc
import importlib
from dataclasses import asdict

from pickwise.compiler.report import Progress
from pickwise.runtime import first_use
from pickwise.runtime.processes.parent import Parent

# Every point is stored and drawn. A small compile keeps all of them, and a long one gets a point
# for each frame of a display, then one for each pixel of a chart's width.
UNTHINNED_POINTS = 1000
FRAME_SECONDS = 0.02
CHART_WIDTH = 500


class ProgressRelay:
    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self._last = Progress("start", 0.0)
        self._count = 0

    def tell(self, progress: Progress) -> None:
        """Pass on every phase, sift and note, but ever fewer of the plain steps."""
        is_news = progress.sift_threshold or progress.note or progress.phase != self._last.phase
        gap = max(FRAME_SECONDS, progress.seconds / CHART_WIDTH)
        if is_news or progress.seconds - self._last.seconds > gap or self._count < UNTHINNED_POINTS:
            self._last = progress
            self._count += 1
            self._parent.send("progress", asdict(progress))

    def announce(self, note: str) -> None:
        self.tell(Progress(self._last.phase, self._last.seconds, note=note))


def _serve(parent: Parent) -> None:
    while True:
        module, name, arguments = parent.receive()
        work = getattr(importlib.import_module(module), name)
        relay = ProgressRelay(parent)
        first_use.listen(relay.announce)
        parent.answer(work, relay.tell, **arguments)
        del arguments
        gc.collect()
        gc.freeze()  # what is left are modules and kernels, which the next collection may skip


if __name__ == "__main__":
    # Imports and readers make many objects and little garbage; looking for it took a fifth.
    gc.set_threshold(200_000)
    with Parent() as parent:
        _serve(parent)
