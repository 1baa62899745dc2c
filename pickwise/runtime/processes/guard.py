"""Kills a child's whole process group once its parent is gone, even by SIGKILL.

A child inside CUDD cannot watch for that itself, since no thread or signal handler runs then. So
this file also runs as a tiny process of its own, on the standard library alone.
"""

import contextlib
import os
import signal
import sys


def kill_group(leader: int) -> None:
    if sys.platform == "win32":
        os.system(f"taskkill /F /T /PID {leader:d} >NUL 2>&1")
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)


if __name__ == "__main__":
    sys.stdin.buffer.read()  # ends when the parent does
    kill_group(int(sys.argv[1]))
