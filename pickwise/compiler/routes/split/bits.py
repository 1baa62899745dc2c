"""Sets of numbers as 64-bit words, and the instructions on them that Numba has no name for."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from pickwise.runtime.kernel import inner_kernel

SHIFT, BITS = 6, 64  # number `n` is in word `n >> SHIFT`
Number = int | np.int64


def words_for(count: int) -> int:
    return -(-count // BITS)


@inner_kernel
def bit_of(number: Number) -> Any:
    return 1 << (number & (BITS - 1))


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(_: object, word: object) -> Any:
    """The position of the lowest bit of a word that is not 0."""

    def emit(context: Any, builder: Any, _: object, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, True))

    return types.int64(types.int64), emit


@intrinsic  # type: ignore[untyped-decorator]
def bit_count(_: object, word: object) -> Any:
    def emit(context: object, builder: Any, _: object, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), emit
