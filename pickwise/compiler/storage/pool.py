"""Hash-consing for kernels: equal sequences of integers get one number."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.storage.allowance import OverAllowanceError
from pickwise.runtime.kernel import kernel

Words = NDArray[np.int64]

_COUNT, _MASK, _FULL = range(3)
_FIRST_SLOTS = 256  # few, so that a small part touches little memory; they double as needed


class Pool(NamedTuple):
    """A set of integer sequences, in which number `i` is `words[starts[i]:starts[i + 1]]`.

    The arrays never move, and pages that are not yet touched cost no memory.
    """

    words: Words
    starts: Words
    slots: NDArray[np.int32]
    status: Words


def new_pool(sequences: int, words: int) -> Pool:
    """An empty pool with room for so many sequences, of so many words in all."""
    slots = np.empty(max(_FIRST_SLOTS, 2 << sequences.bit_length()), np.int32)
    slots[:_FIRST_SLOTS] = -1
    starts = np.empty(sequences + 1, np.int64)
    starts[0] = 0
    status = np.array([0, _FIRST_SLOTS - 1, 0], np.int64)
    return Pool(np.empty(words, np.int64), starts, slots, status)


def require_room(*pools: Pool) -> None:
    """Raise `OverAllowanceError` if any of these pools has had to refuse a sequence."""
    if any(pool.status[_FULL] for pool in pools):
        raise OverAllowanceError


@kernel
def size_of(pool: Pool) -> int:
    return int(pool.status[_COUNT])


@kernel
def is_full(pool: Pool) -> bool:
    return bool(pool.status[_FULL])


@kernel
def _hash(words: Words, start: int, end: int) -> int:
    mixed = end - start
    for at in range(start, end):
        mixed = (mixed ^ words[at]) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 29
    return (mixed * 0x2545F4914F6CDD1D) >> 32


@kernel
def _double_slots(pool: Pool) -> None:
    words, starts, slots, status = pool
    mask = status[_MASK] = 2 * status[_MASK] + 1
    for slot in range(mask + 1):
        slots[slot] = -1
    for number in range(status[_COUNT]):
        slot = _hash(words, starts[number], starts[number + 1]) & mask
        while slots[slot] >= 0:
            slot = (slot + 1) & mask
        slots[slot] = number


@kernel
def intern(pool: Pool, sequence: Words, length: int) -> int:
    """Number `sequence[:length]`; a new one gets the next number.

    Without room this returns 0 and marks the pool as full: raising would leak its arrays.
    """
    words, starts, slots, status = pool
    slot = _hash(sequence, np.int64(0), length) & status[_MASK]  # type: ignore[arg-type]
    while slots[slot] >= 0:
        start = starts[slots[slot]]
        if starts[slots[slot] + 1] - start == length:
            at = 0
            while at < length and words[start + at] == sequence[at]:
                at += 1
            if at == length:
                return int(slots[slot])
        slot = (slot + 1) & status[_MASK]
    number = status[_COUNT]
    start = starts[number]
    if number + 1 == len(starts) or start + length > len(words):
        status[_FULL] = 1
        return 0
    for at in range(length):
        words[start + at] = sequence[at]
    starts[number + 1] = start + length
    slots[slot] = number
    status[_COUNT] += 1
    if 2 * number >= status[_MASK]:
        _double_slots(pool)
    return int(number)


@kernel
def pack(high: int, low: int) -> int:
    """Two non-negative 31-bit numbers as one word, which sorts by `high` first."""
    return high << 32 | low


@kernel
def unpack(word: int) -> tuple[int, int]:
    return word >> 32, word & 0xFFFFFFFF
