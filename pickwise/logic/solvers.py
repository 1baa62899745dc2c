"""PySAT's classes, made to leave Ctrl-C to Python. Nothing else imports PySAT.

On the main thread PySAT takes the signal over, jumps out of the solver wherever it is, raises an
error of its own and leaves the signal blocked. On other threads it does none of that, so we let it
believe that it is on one. Ctrl-C then takes effect after the call: give each a budget of conflicts.
"""

from collections.abc import Callable
from typing import Any

from pysat import card, solvers
from pysat._utils import MainThread

_is_main_thread = MainThread.check


def _off_main_thread(method: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: object) -> Any:
        if not _is_main_thread():
            return method(*arguments)
        try:
            MainThread.check = lambda: False  # which is the truth for all other threads
            return method(*arguments)
        finally:
            MainThread.check = staticmethod(_is_main_thread)

    return call


class Cadical(solvers.Cadical195):  # type: ignore[misc]
    """The strongest on hard questions."""

    solve_limited = _off_main_thread(solvers.Cadical195.solve_limited)


class Minicard(solvers.Minicard):  # type: ignore[misc]
    """Quick on many easy questions, and knows at-most-one groups."""

    solve_limited = _off_main_thread(solvers.Minicard.solve_limited)


class Totalizer(card.ITotalizer):  # type: ignore[misc]
    """Clauses that count true literals, up to a bound that can be raised."""

    __init__ = _off_main_thread(card.ITotalizer.__init__)
    increase = _off_main_thread(card.ITotalizer.increase)
