"""Work for the supervisor's tests. A child imports this, so it stays light."""

import ctypes
import logging
import os
import signal
import subprocess
import sys

from pickwise.compiler.report import Progress
from pickwise.errors import InputError, Location

HOARD = "import time; hoard = b'x' * (60 << 20); time.sleep(600)"


def echo(tell, value):
    os.write(1, b"noise from a C library\n")
    logging.getLogger("pickwise.formats").warning("%s is passed over", "100%")
    tell(Progress("order", 0.0))
    return value


def refuse(tell):
    raise InputError("no such colour", Location("shirt.cp", 7, 3))


def crash(tell):
    subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"], close_fds=False)
    os.write(2, b"last words\n")
    os._exit(7)


def be_killed(tell):
    os.kill(os.getpid(), signal.SIGKILL)


def hang(tell, hoarders=0):
    """Blocks in C with the GIL held, as CUDD does."""
    for _ in range(hoarders):
        subprocess.Popen([sys.executable, "-c", HOARD])
    tell(Progress("conjoin", 0.1, done=3, total=10, nodes=1234))
    ctypes.PyDLL(None).sleep(600)


def chatter(tell):
    for step in range(50_000):
        tell(Progress("conjoin", step / 1e6, sift_threshold=7 if step == 40_000 else 0))


def variables(tell):
    return dict(os.environ)


def own_id(tell):
    return os.getpid()
