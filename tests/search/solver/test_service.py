"""The solver in its own process: what happens when it is too slow, too large or killed."""

import signal
import subprocess
import sys
import threading

import numpy as np
import psutil
import pytest

from pickwise.errors import CancelledError, CrashError, LimitError
from pickwise.model import Model, Rule, Variable
from pickwise.model import expressions as ex
from pickwise.runtime.stop import Stop
from pickwise.search.engine import SearchEngine
from pickwise.search.solver import service
from tests.jobs.processes import assert_all_end
from tests.support.live_server import wait_until

HOLES = 15


@pytest.fixture(scope="module")
def pigeons():
    """Easy while `crowded` is false. With it, 16 pigeons need 15 holes: hours for either method."""
    birds = range(1, HOLES + 2)
    holes = tuple(map(str, range(HOLES)))
    variables = (Variable("crowded"), *(Variable(f"p{i}", holes, "integer") for i in birds))
    rules = tuple(
        Rule(ex.any_of((ex.literal(0, False), *(ex.negation(ex.is_in(p, [h])) for p in (a, b)))))
        for h in range(HOLES)
        for a in birds
        for b in range(1, a)
    )
    return Model(variables, rules)


def crowded(model, truth):
    allowed = np.ones(model.offsets[-1], bool)
    allowed[int(not truth)] = False
    return allowed


def solver_processes():
    children = psutil.Process().children()
    return {
        c
        for c in children
        if c.status() != "zombie" and "pickwise.search.solver.host" in c.cmdline()
    }


@pytest.mark.parametrize("method", ["sat", "lookahead"])
def test_a_hard_query_can_be_stopped_while_other_threads_run(pigeons, method):
    engine, stop = SearchEngine(pigeons, method, time_limit=600), Stop()
    assert engine.is_feasible(crowded(pigeons, False))
    before = solver_processes()
    threading.Timer(0.3, stop.set).start()
    with pytest.raises(CancelledError):
        engine.is_feasible(crowded(pigeons, True), stop)
    assert engine.valid_values(crowded(pigeons, False))[2:].all()
    assert engine.nearest(crowded(pigeons, False), crowded(pigeons, False))[1]
    assert before <= solver_processes()
    engine.close()


@pytest.mark.parametrize("isolated", [True, False])
def test_a_hard_query_ends_at_the_time_limit(pigeons, isolated):
    engine = SearchEngine(pigeons, time_limit=1, isolated=isolated)
    with pytest.raises(LimitError, match="time limit of 1 s"):
        engine.is_feasible(crowded(pigeons, True))


def test_a_solver_past_its_memory_limit_is_an_error_here(pigeons):
    with pytest.raises(LimitError, match="memory limit of 20 MiB"):
        SearchEngine(pigeons, memory_limit=20).is_feasible(crowded(pigeons, True))


def test_a_solver_that_died_or_hangs_is_replaced(pigeons, monkeypatch):
    others, easy = solver_processes(), crowded(pigeons, False)
    engine = SearchEngine(pigeons, "lookahead")
    assert engine.is_feasible(easy)
    (child,) = solver_processes() - others
    child.kill()
    wait_until(lambda: child.status() == "zombie" and child.num_threads() == 1, "its end")
    assert engine.is_feasible(easy)
    (child,) = solver_processes() - others
    child.suspend()
    with monkeypatch.context() as patch, pytest.raises(LimitError, match="time limit"):
        patch.setattr(service, "GRACE_SECONDS", -30)
        engine.is_feasible(easy)
    assert not child.is_running()
    assert engine.is_feasible(easy)


def test_ctrl_c_leaves_no_solver_and_a_crash_is_not_called_a_limit(pigeons):
    class Interrupted(Stop):
        def check(self):
            if self.is_set():
                raise KeyboardInterrupt
            self.set()

    class Crashing(Stop):
        def check(self):
            for child in solver_processes() - others:
                child.send_signal(signal.SIGSEGV)

    others, engine = solver_processes(), SearchEngine(pigeons, "lookahead")
    with pytest.raises(KeyboardInterrupt):
        engine.is_feasible(crowded(pigeons, True), Interrupted())
    assert solver_processes() <= others
    with pytest.raises(CrashError, match=r"the solver crashed.*SIGSEGV"):
        engine.is_feasible(crowded(pigeons, True), Crashing())


def test_the_process_ends_with_its_engine(pigeons):
    others = solver_processes()
    engine = SearchEngine(pigeons)
    engine.is_feasible(crowded(pigeons, False))
    (child,) = solver_processes() - others
    del engine
    assert not child.is_running()


def test_a_script_needs_no_main_guard_and_leaves_no_process_when_killed(tmp_path):
    (tmp_path / "model.cnf").write_text("p cnf 2 1\n1 2 0\n")
    (tmp_path / "script.py").write_text(
        "import pickwise\n"
        "session = pickwise.search_product(pickwise.read_model('model.cnf')).session()\n"
        "session.set('1', False)\n"
        "print(session.domains()['2'], flush=True)\n"
        "input()\n"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, **pipes) as script:
        assert script.stdout.readline().strip() == b"['true']"
        (child,) = psutil.Process(script.pid).children()
        script.kill()
    assert_all_end([child])
