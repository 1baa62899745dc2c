"""Attempts that misbehave on purpose. A racer imports this."""

import ctypes
import os
import signal
import time
from dataclasses import dataclass

from pickwise.compiler.routes.attempt import Attempt
from pickwise.compiler.storage.allowance import Allowance
from pickwise.runtime.processes.parent import Parent


@dataclass(frozen=True)
class StandIn(Attempt):
    """Does its deed in a racer. If it lives on, it gives its process id for a diagram."""

    deed: str = ""
    allowance: Allowance = Allowance(1000)  # noqa: RUF009
    is_apart: bool = False

    def __str__(self):
        return self.deed

    @property
    def needs_own_process(self):
        return self.is_apart

    def run(self, problem, monitor):
        if Parent.exists and self.deed:
            globals()[self.deed](monitor)
        return os.getpid()


def segfault(monitor):
    os.kill(os.getpid(), signal.SIGSEGV)


def bug(monitor):
    raise ValueError("a bug in a route")


def spin(monitor):
    """Holds the GIL, as CUDD does."""
    sum(range(10**15))


def hang(monitor):
    monitor.step(1, 2, 3)
    ctypes.PyDLL(None).sleep(600)


def hoard(monitor):
    held = b"x" * (400 << 20)
    time.sleep(600)
    del held
