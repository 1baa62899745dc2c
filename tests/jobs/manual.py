"""Runs the snippets of docs/operations.md as they stand."""

import os
import re
import subprocess
import sys
from pathlib import Path

from tests.jobs.processes import environment
from tests.support.live_server import PATIENCE

MANUAL = (Path(__file__).parents[2] / "docs/operations.md").read_text(encoding="utf-8")


def run_snippet(words, folder, variables):
    """Run the one snippet that has these words, and return what it prints."""
    blocks = re.findall(r"```(\w+)\n(.*?)```", MANUAL, re.DOTALL)
    [(language, code)] = [block for block in blocks if words in block[1]]
    command = [sys.executable, "-c", code] if language == "python" else ["sh", "-ec", code]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    env = environment({**variables, "PATH": path, "no_proxy": "127.0.0.1"})
    result = subprocess.run(
        command, cwd=folder, env=env, capture_output=True, text=True, timeout=PATIENCE
    )
    assert result.returncode == 0, result.stderr
    return result.stdout
