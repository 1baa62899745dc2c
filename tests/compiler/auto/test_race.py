import os
import sys

import psutil
import pytest

from pickwise.compiler.auto import portfolio
from pickwise.compiler.auto.portfolio import Portfolio
from pickwise.compiler.auto.race import race
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.problem.parts import whole
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.attempt import Outcome
from pickwise.compiler.storage.allowance import Allowance, nodes_within
from pickwise.errors import CrashError, LimitError
from pickwise.model import Model, Rule, Variable
from pickwise.model import expressions as ex
from tests.compiler.auto.stand_ins import StandIn

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")

SLOW = 100.0
EITHER = Rule(ex.any_of([ex.literal(0), ex.literal(1)]))
PROBLEM = Subproblem(whole(Model((Variable("a"), Variable("b")), (EITHER,))))


@pytest.fixture(autouse=True)
def no_child_is_left():
    before = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= before


def outcomes_of(attempts, listener=None, **options):
    monitor = Monitor(CompileOptions(**{"processes": 4, **options}), listener)
    return list(race(PROBLEM, attempts, monitor, SLOW))


def test_a_crash_is_told_from_a_spent_allowance_and_the_other_attempts_go_on(caplog):
    attempts = [StandIn("segfault"), StandIn("bug"), StandIn("spin", Allowance(9, 0.05), True)]
    seen = []
    outcomes = {str(o.attempt): o for o in outcomes_of([*attempts, StandIn()], seen.append)}
    assert "SIGSEGV" in str(outcomes["segfault"]) and "status 1" in str(outcomes["bug"])
    assert "ValueError: a bug in a route" in caplog.text
    assert sum("crashed" in progress.note for progress in seen) == 2
    assert (outcomes["spin"].compiled, outcomes["spin"].crash) == (None, None)
    assert outcomes[""].compiled not in (None, os.getpid())


@pytest.mark.parametrize(
    ("crash", "error", "message"),
    [(None, LimitError, "memory limit of 900 MiB"), (CrashError("boom"), CrashError, "boom")],
)
def test_when_all_fail_the_cause_is_named_and_each_had_the_whole_limit(
    monkeypatch, crash, error, message
):
    nodes = []

    def fail(problem, attempts, *_):
        for attempt in attempts:
            nodes.append(attempt.allowance.nodes)
            yield Outcome(attempt, None, 0.0, crash if len(nodes) == 2 else None)

    monkeypatch.setattr(portfolio, "race", fail)
    with pytest.raises(error, match=message):
        Portfolio(PROBLEM, Monitor(CompileOptions(memory_limit=900, processes=4))).compile()
    assert max(nodes) == nodes_within(900)


def test_attempts_that_would_not_fit_together_take_turns_as_on_one_core():
    large = StandIn("segfault", Allowance(nodes_within(400)))
    assert [o.compiled for o in outcomes_of([large] * 4, memory_limit=1000)] == [os.getpid()] * 4


def test_racers_that_outgrow_the_limit_together_are_stopped_and_take_turns():
    outcomes = outcomes_of([StandIn("hoard")] * 2, memory_limit=700)
    assert [o.compiled for o in outcomes] == [os.getpid()] * 2


def test_a_lone_racer_gives_up_at_the_limit():
    (outcome,) = outcomes_of([StandIn("hoard", is_apart=True)], memory_limit=300)
    assert (outcome.compiled, outcome.crash) == (None, None)


def test_ctrl_c_ends_the_racers():
    def press(progress):
        if progress.nodes:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        outcomes_of([StandIn("hang")] * 2, press)
