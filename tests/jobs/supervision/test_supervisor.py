import os
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest

from pickwise.errors import CancelledError, CrashError, InputError, LimitError
from pickwise_jobs.supervision.supervisor import ProcessLimits, Standby, supervise
from tests.jobs.processes import assert_all_end, descendants
from tests.jobs.supervision import works
from tests.support.live_server import PATIENCE

ROOT = Path(__file__).parents[3]
AMPLE = ProcessLimits(PATIENCE, 4096)


class Watcher:
    """Notes the processes that were started by the time of the first progress."""

    def __init__(self):
        self._before = set(descendants(os.getpid()))
        self.started = []

    def __call__(self, progress):
        self.started = [p for p in descendants(os.getpid()) if p not in self._before]


def test_large_arguments_results_progress_and_warnings_cross_whatever_the_child_prints(caplog):
    value, seen = {"blob": os.urandom(3_000_000), "name": "caf\udce9"}, []
    assert supervise(works.echo, {"value": value}, AMPLE, seen.append) == value
    assert [progress.phase for progress in seen] == ["order"]
    assert caplog.messages == ["100% is passed over"]


def test_an_error_keeps_its_kind_and_place():
    with pytest.raises(InputError, match=r"^shirt\.cp:7:3: no such colour$"):
        supervise(works.refuse, {}, AMPLE)


def test_a_crash_is_an_error_and_its_last_words_go_to_the_log_only(caplog):
    with pytest.raises(CrashError, match="status 7") as caught:
        supervise(works.crash, {}, AMPLE)
    assert "last words" in caplog.text
    assert "last words" not in str(caught.value)


def test_a_kill_from_outside_counts_as_a_limit():
    with pytest.raises(LimitError, match="out of memory"):
        supervise(works.be_killed, {}, AMPLE)


def test_the_time_limit_stops_a_child_that_holds_the_gil():
    with pytest.raises(LimitError, match=r"time limit of 0\.5 s"):
        supervise(works.hang, {}, ProcessLimits(0.5, 4096))


def test_the_memory_limit_counts_the_whole_tree_and_says_how_far_it_got():
    watcher = Watcher()
    with pytest.raises(LimitError, match=r"memory limit of 150 MiB.*3 of 10.*1,234 nodes.*search"):
        supervise(works.hang, {"hoarders": 3}, ProcessLimits(PATIENCE, 150), watcher)
    assert len(watcher.started) == 5  # the child, its guard, and three under the limit each
    assert_all_end(watcher.started)


def test_cancelling_ends_the_whole_tree():
    watcher = Watcher()
    with pytest.raises(CancelledError):
        supervise(works.hang, {"hoarders": 1}, AMPLE, watcher, lambda: bool(watcher.started))
    assert_all_end(watcher.started)


def test_nothing_outlives_a_supervisor_that_is_killed():
    program = (
        "from pickwise_jobs.supervision.supervisor import *;"
        "from tests.jobs.supervision import works;"
        "supervise(works.hang, {'hoarders': 1}, ProcessLimits(600, 4096),"
        " lambda p: print(p, flush=True))"
    )
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, stdout=PIPE) as parent:
        assert b"conjoin" in parent.stdout.readline()
        left = descendants(parent.pid)
        parent.kill()
    assert len(left) == 3
    assert_all_end(left)


def test_a_flood_of_steps_is_thinned_but_keeps_its_sifts():
    seen = []
    supervise(works.chatter, {}, AMPLE, seen.append)
    assert 1000 <= len(seen) < 1100
    assert [progress.sift_threshold for progress in seen].count(7) == 1


def test_the_child_that_reads_strangers_files_gets_no_secrets(monkeypatch):
    for name in ("PICKWISE_TOKEN", "PICKWISE_DATABASE_URL", "PICKWISE_BROKER_URL"):
        monkeypatch.setenv(name, "hunter2")
    variables = supervise(works.variables, {}, AMPLE)
    assert "PATH" in variables
    assert "hunter2" not in variables.values()


def test_a_child_stands_by_after_a_result_or_a_refusal_but_not_after_a_limit():
    standby, before = Standby(), set(descendants(os.getpid()))
    first = supervise(works.own_id, {}, AMPLE, standby=standby)
    with pytest.raises(InputError):
        supervise(works.refuse, {}, AMPLE, standby=standby)
    assert supervise(works.own_id, {}, AMPLE, standby=standby) == first
    with pytest.raises(LimitError):
        supervise(works.hang, {}, ProcessLimits(0.1, 4096), standby=standby)
    second = supervise(works.own_id, {}, AMPLE, standby=standby)
    assert second != first
    assert supervise(works.own_id, {}, ProcessLimits(PATIENCE, 40), standby=standby) != second
    started = set(descendants(os.getpid())) - before
    standby.close()
    assert_all_end(started)
