import pytest

from pickwise.errors import CancelledError, LimitError
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.stop import Stop


def test_it_passes_by_its_own_clock_and_raises_its_own_error():
    now = 100.0
    deadline = Deadline(5, error=TimeoutError, clock=lambda: now)
    now += 2
    deadline.check()
    assert (deadline.elapsed, deadline.remaining, deadline.has_passed) == (2, 3, False)
    assert deadline.within(3) is deadline
    sooner = deadline.within(1)
    now += 1
    assert sooner.has_passed and not deadline.has_passed
    with pytest.raises(TimeoutError, match="1"):
        sooner.check()


def test_a_stop_comes_before_the_time_limit():
    deadline = Deadline(0, stop := Stop())
    with pytest.raises(LimitError, match="time limit of 0 s"):
        deadline.check()
    stop.set()
    with pytest.raises(CancelledError):
        deadline.check()
