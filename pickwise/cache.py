"""A cache that is bounded in bytes and shared between threads."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Generic, TypeVar

T = TypeVar("T")

ENTRY_OVERHEAD = 500  # bytes of Python objects around even the smallest entry


class Cache(Generic[T]):
    """Forgets what was used longest ago, but always keeps the newest entry."""

    def __init__(self, capacity: int) -> None:
        self._room = capacity
        self._entries: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> T | None:
        with self._lock:
            entry = self._entries.get(key)
            if entry is None:
                return None
            self._entries.move_to_end(key)
            return entry[0]

    def put(self, key: Hashable, item: T, size: int) -> None:
        size += ENTRY_OVERHEAD
        with self._lock:
            _, replaced = self._entries.pop(key, (None, 0))
            self._entries[key] = item, size
            self._room += replaced - size
            while self._room < 0 and len(self._entries) > 1:
                _, (_, freed) = self._entries.popitem(last=False)
                self._room += freed
