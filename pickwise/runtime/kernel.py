"""The one way in which hot loops are compiled: by Numba, on first use, without the GIL."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

from pickwise.runtime.kernel_cache import KernelCache

F = TypeVar("F", bound=Callable[..., object])


def kernel(function: F) -> F:
    """Compile a function over flat arrays, and keep its machine code on disk."""
    return _compiled(function, no_cfunc_wrapper=True)


def lean_kernel(function: F) -> F:
    """As `kernel`, for one that makes no arrays and so need count no references.

    Counting them at every call would take two thirds of a sweep over short lists.
    """
    return _compiled(function, no_cfunc_wrapper=True, _nrt=False)


def inner_kernel(function: F) -> F:
    """As `lean_kernel`, for one that only kernels call. Python must not: it has no way in.

    Building that way in is a third of the wait for Numba, where arguments hold many arrays.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(F, numba.njit(nogil=True, **options)(function))


def _compiled(function: F, **options: bool) -> F:
    dispatcher = numba.njit(nogil=True, **options)(function)
    if dispatcher is not function:  # it is under NUMBA_DISABLE_JIT
        dispatcher._cache = KernelCache(dispatcher)
    return cast(F, dispatcher)
