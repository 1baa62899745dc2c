import os
import random
import signal
import sys
import threading

import numba
import numpy as np
import pytest

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_ctrl_c_within_a_kernel_that_returns_arrays_is_a_keyboard_interrupt():
    @numba.njit(nogil=True)
    def wait(flags):
        flags[0] = 1
        while flags[1] < random.random():  # the call makes it read the flag again
            pass
        return flags, flags

    flags = np.zeros(2)

    def press():
        while not flags[0]:
            os.sched_yield()
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        flags[1] = 2

    wait(np.full(2, 2.0))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=press, daemon=True).start()
        with pytest.raises(KeyboardInterrupt), Monitor(CompileOptions()).phase("order"):
            wait(flags)
    finally:
        signal.signal(signal.SIGINT, before)


def test_any_other_system_error_stays_what_it_is():
    with pytest.raises(SystemError), Monitor(CompileOptions()).phase("order"):
        raise SystemError from ValueError()
