"""Tells whoever waits that Numba is compiling kernels, which it does once after an install."""

from collections.abc import Callable

NOTICE = "first use after installing: making machine code, which takes some seconds and is kept"

_listeners: list[Callable[[str], None]] = []


def listen(listener: Callable[[str], None]) -> None:
    """Have `listener` called once, in place of an earlier one, when a kernel is not cached."""
    _listeners[:] = [listener]


def announce() -> None:
    while _listeners:
        _listeners.pop()(NOTICE)
