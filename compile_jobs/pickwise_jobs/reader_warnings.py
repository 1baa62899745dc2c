"""Collects what the readers log while they read an upload, for whoever sent it."""

import contextlib
import logging
from collections.abc import Iterator

# Every listing of a version carries them, and a sheet may give cause for one on each row.
MAX_WARNINGS = 100
MAX_WARNING_LENGTH = 2000


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []
        self.left_out = 0

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()[:MAX_WARNING_LENGTH]
        if message in self.messages:
            return
        if len(self.messages) < MAX_WARNINGS:
            self.messages.append(message)
        else:
            self.left_out += 1


@contextlib.contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """The list is whole once the block has ended. It hears all threads, so read one at a time."""
    logger, collector = logging.getLogger("pickwise"), _Collector()
    logger.addHandler(collector)
    try:
        yield collector.messages
    finally:
        logger.removeHandler(collector)
    if collector.left_out:
        collector.messages.append(f"and {collector.left_out:,} more warnings")
