"""The embedded broker: a Kombu transport that keeps each message as a file in a folder.

Kombu's own `filesystem` transport lets a reader take a half-written file. Here a message gets
its name only when it is whole, and a reader owns it only by winning a rename.
"""

import contextlib
import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils import json

POLL_SECONDS = 0.05  # a listing of one folder, and a delay that nobody notices beside a compile


class Channel(virtual.Channel):  # type: ignore[misc]
    def _folder(self, queue: str) -> Path:
        folder = Path(self.connection.client.transport_options["folder"], queue)
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def _waiting(self, queue: str) -> list[Path]:
        return sorted(self._folder(queue).glob("*.message"))

    def _put(self, queue: str, message: dict[str, Any], **_: object) -> None:
        draft = self._folder(queue) / f"{time.time_ns():020}-{uuid.uuid4().hex}.draft"
        try:
            draft.write_text(json.dumps(message), encoding="utf-8")
            draft.rename(draft.with_suffix(".message"))
        finally:
            draft.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for path in self._waiting(queue):
            taken = path.with_suffix(f".{uuid.uuid4().hex}")
            try:
                # Another reader was first, or a power cut emptied the file.
                with contextlib.suppress(FileNotFoundError, ValueError):
                    return json.loads(path.rename(taken).read_text(encoding="utf-8"))
            finally:
                taken.unlink(missing_ok=True)
        raise Empty

    def _size(self, queue: str) -> int:
        return len(self._waiting(queue))

    def _purge(self, queue: str) -> int:
        waiting = self._waiting(queue)
        for path in waiting:
            path.unlink(missing_ok=True)
        return len(waiting)


class Transport(virtual.Transport):  # type: ignore[misc]
    Channel = Channel
    polling_interval = POLL_SECONDS
    driver_type = driver_name = "spool"

    def drain_events(self, connection: object, timeout: float | None = None) -> None:
        """Deliver a message, but return soon: only between calls does Celery heed signals."""
        super().drain_events(connection, min(timeout or POLL_SECONDS, POLL_SECONDS))
