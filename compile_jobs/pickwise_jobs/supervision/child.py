"""The supervised process: does one piece of work, and tells of its progress."""

import importlib
from dataclasses import asdict

from pickwise.compiler.report import Progress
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


if __name__ == "__main__":
    with Parent() as parent:
        module, name, arguments = parent.receive()
        work = getattr(importlib.import_module(module), name)
        parent.answer(work, ProgressRelay(parent).tell, **arguments)
