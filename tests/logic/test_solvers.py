import itertools
import os
import signal
import subprocess
import sys

import pytest

from pickwise.logic.solvers import Cadical, Minicard

HOLES = 14


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("kind", [Cadical, Minicard])
def test_ctrl_c_within_a_solver_is_a_keyboard_interrupt_every_time(kind):
    pigeons = [range(p * HOLES + 1, (p + 1) * HOLES + 1) for p in range(HOLES + 1)]
    clauses = list(map(list, pigeons))
    for hole in zip(*pigeons, strict=True):
        clauses += [[-one, -other] for one, other in itertools.combinations(hole, 2)]
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    # From another process, since the solver lets no thread of this one run.
    press = ["sh", "-c", f"read go; kill -INT {os.getpid()}"]
    try:
        with kind(bootstrap_with=clauses) as solver:
            for _ in range(3):
                with (
                    subprocess.Popen(press, stdin=subprocess.PIPE) as keyboard,
                    pytest.raises(KeyboardInterrupt),
                ):
                    keyboard.stdin.close()
                    while True:
                        solver.conf_budget(2000)
                        solver.solve_limited()
    finally:
        signal.signal(signal.SIGINT, before)
