"""Earlier answers of a search, which bound the answers to come."""

import threading
from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]

REMEMBERED_STATES = 64  # every query scans them all; a few buyers' last clicks are what helps


class EarlierAnswer(NamedTuple):
    """An earlier query's valid values, with one solution of the clauses if it used any."""

    allowed: Mask
    valid: Mask
    solution: Mask | None


class Remembered:
    """The answer with no choices, kept for good, and the latest others. Any thread may use it."""

    def __init__(self) -> None:
        self._opening: list[EarlierAnswer] = []
        self._recent: deque[EarlierAnswer] = deque(maxlen=REMEMBERED_STATES)
        self._lock = threading.Lock()

    def add(self, answer: EarlierAnswer) -> None:
        with self._lock:
            is_opening = answer.allowed.all() and not self._opening
            (self._opening if is_opening else self._recent).append(answer)

    def bounds(self, allowed: Mask) -> tuple[Mask, Mask]:
        """The allowed values that may be valid, and those that are known to be."""
        possible, valid = allowed.copy(), np.zeros_like(allowed)
        for answer in self._answers():
            if not (allowed & ~answer.allowed).any():
                possible &= answer.valid
            if not (answer.valid & ~allowed).any():
                valid |= answer.valid
        return possible, valid

    @property
    def latest_solution(self) -> Mask | None:
        return next((answer.solution for answer in reversed(self._answers())), None)

    def _answers(self) -> list[EarlierAnswer]:
        with self._lock:
            return [*self._opening, *self._recent]
