"""Kills a child's whole process group once the supervisor is gone, even by SIGKILL.

The child cannot watch for that itself, since CUDD lets no thread or signal handler run. So this
file also runs as a tiny process of its own, on the standard library alone.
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
    sys.stdin.buffer.read()  # ends when the supervisor does
    kill_group(int(sys.argv[1]))
