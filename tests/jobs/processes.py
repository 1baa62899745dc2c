"""Starting the real commands, and watching what they start."""

import contextlib
import os
import subprocess
import sys
import time

import psutil

from tests.support.live_server import PATIENCE, wait_until

PICKWISE = [sys.executable, "-m", "pickwise"]


def environment(settings=None):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("PICKWISE_")}
    return inherited | (settings or {})


def run(*arguments, env=None, **options):
    command = [*PICKWISE, *map(str, arguments)]
    return subprocess.run(
        command, env=environment(env), capture_output=True, text=True, timeout=PATIENCE, **options
    )


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def descendants(pid):
    return psutil.Process(pid).children(recursive=True)


def running_module(pid, module):
    """The descendant that runs `python -m module`, if any."""
    for process in descendants(pid):
        with contextlib.suppress(psutil.Error):
            if module in process.cmdline():
                return process
    return None


def assert_all_end(processes):
    assert processes
    wait_until(lambda: not any(map(is_alive, processes)), f"{processes} to end", patience=60)


def end_waiting_child(worker_pid):
    """The next job then starts its own, which takes long enough to be caught in the act."""
    if child := running_module(worker_pid, "pickwise_jobs.supervision.child"):
        child.kill()
        assert_all_end([child])


def wait_until_idle(process):
    def is_idle():
        before = process.cpu_times()
        time.sleep(0.3)
        return process.status() == psutil.STATUS_SLEEPING and process.cpu_times() == before

    wait_until(is_idle, f"{process} to finish its work")


class Worker:
    """The real `pickwise worker`."""

    def __init__(self, log_path, env, arguments=("worker", "--concurrency", "1")):
        self.log_path = log_path
        self._command = [*PICKWISE, *arguments]
        self._env = environment(env)

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    @property
    def log(self):
        return self.log_path.read_text()

    def start(self):
        with self.log_path.open("ab") as log:
            self.process = subprocess.Popen(self._command, env=self._env, stdout=log, stderr=log)
        return self

    def compiling_child(self):
        child = running_module(self.process.pid, "pickwise_jobs.supervision.child")
        others = [
            each for each in descendants(self.process.pid) if each != child and is_alive(each)
        ]
        return child if others else None  # its guard has started too

    def stop(self):
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.process.kill()

    def kill(self):
        """SIGKILL for the worker alone; its children have to go by themselves."""
        left = descendants(self.process.pid)
        self.process.kill()
        self.process.wait()
        assert_all_end(left)
