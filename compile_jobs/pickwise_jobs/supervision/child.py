"""The supervised process: takes one request on standard input, and answers on standard output."""

import importlib
import logging
import os
import sys
from dataclasses import asdict
from typing import IO

from pickwise.compiler.report import Progress
from pickwise.errors import LimitError, PickwiseError
from pickwise.runtime.processes import pipes
from pickwise_jobs.errors import error_to_data

UNTHINNED_POINTS = 1000


class Replies:
    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe = pipe
        self._last = Progress("start", 0.0)
        self._count = 0

    def send(self, kind: str, body: object) -> None:
        pipes.write(self._pipe, pipes.encode([kind, body]))

    def tell(self, progress: Progress) -> None:
        """Pass on every phase, sift and note, but ever fewer of the plain steps."""
        is_news = progress.sift_threshold or progress.note or progress.phase != self._last.phase
        is_due = progress.seconds - self._last.seconds > max(0.02, progress.seconds / 500)
        if is_news or is_due or self._count < UNTHINNED_POINTS:
            self._last = progress
            self._count += 1
            self.send("progress", asdict(progress))


class WarningRelay(logging.Handler):
    """The child's error output is read only after a crash, so warnings travel as replies."""

    def __init__(self, replies: Replies) -> None:
        super().__init__(logging.WARNING)
        self._replies = replies

    def emit(self, record: logging.LogRecord) -> None:
        self._replies.send("warning", record.getMessage())


def main() -> None:
    sys.set_int_max_str_digits(0)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with open(0, "rb", buffering=0, closefd=False) as requests:
        request = next(pipes.messages(requests), None)
    if request is None:
        return
    module, name, arguments = request
    with open(os.dup(1), "wb", buffering=0) as pipe:
        os.dup2(2, 1)  # C libraries print, and must not garble the replies
        replies = Replies(pipe)
        logging.getLogger("pickwise").addHandler(WarningRelay(replies))
        try:
            work = getattr(importlib.import_module(module), name)
            replies.send("result", work(replies.tell, **arguments))
        except PickwiseError as error:
            replies.send("error", error_to_data(error))
        except MemoryError:
            replies.send("error", error_to_data(LimitError("the machine ran out of memory")))


if __name__ == "__main__":
    main()
