"""Finds the few demands, or rules, that are to blame for a conflict."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


def minimal_conflict(items: Sequence[T], clash: Callable[[Sequence[T]], bool]) -> list[T]:
    """A subset that clashes, as all the items do, and has none to spare. Earlier ones win.

    This is QuickXplain (Junker 2004).
    """

    def needed(given: list[T], candidates: Sequence[T], has_grown: bool) -> list[T]:
        if has_grown and clash(given):
            return []
        if len(candidates) <= 1:
            return list(candidates)
        early, late = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        of_late = needed([*given, *early], late, True)
        return needed(given + of_late, early, bool(of_late)) + of_late

    return needed([], items, True)
