"""A cache that is bounded in bytes and shared between threads."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from pickwise.runtime.stop import Stop

T = TypeVar("T")

ENTRY_OVERHEAD = 500  # bytes of Python objects around even the smallest entry
POLL_SECONDS = 0.02  # how soon a waiting thread notices its stop flag


class Cache(Generic[T]):
    """Keeps items up to `capacity` bytes. It forgets the longest unused, but never the newest."""

    def __init__(self, capacity: int) -> None:
        self._room = capacity
        self._entries: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        self._lock = threading.Lock()
        self._in_the_making: dict[Hashable, threading.Lock] = {}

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

    def get_or_make(self, key: Hashable, make: Callable[[], tuple[T, int]], stop: Stop) -> T:
        """Return the item, calling `make` for it and its size if it is missing.

        Threads that miss the same key wait for the first.
        If that one fails or is cancelled, the next takes over.
        """
        while (item := self.get(key)) is None:
            with (mine := threading.Lock()):
                first = self._in_the_making.setdefault(key, mine)
                if first is mine:
                    return self._make(key, make)
            if first.acquire(timeout=POLL_SECONDS):
                first.release()
            stop.check()
        return item

    def _make(self, key: Hashable, make: Callable[[], tuple[T, int]]) -> T:
        try:
            if (item := self.get(key)) is None:  # another thread may have finished just now
                item, size = make()
                self.put(key, item, size)
            return item
        finally:
            del self._in_the_making[key]
