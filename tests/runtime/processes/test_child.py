import signal
import sys

import numpy as np
import pytest

from pickwise.errors import CancelledError, CrashError
from pickwise.runtime.processes.child import Child
from pickwise.runtime.processes.failures import (
    KilledError,
    OutOfMemoryError,
    OutOfTimeError,
    failure,
)
from tests.support.live_server import PATIENCE


@pytest.fixture
def child():
    with Child("tests.runtime.processes.puppet", "the puppet") as child:
        yield child


def ask(child, source, value=None):
    child.send([source, value])
    return next(child.receive(PATIENCE))[1]


def test_a_child_takes_one_request_after_another_and_outlasts_a_cancel_and_ctrl_c(child):
    arrays = [np.array([True, False]), np.arange(3, dtype=np.int32), np.array([2**62])]
    for sent, back in zip(arrays, ask(child, "value", arrays), strict=True):
        assert (back.dtype, back.tolist()) == (sent.dtype, sent.tolist())
    assert ask(child, "until_cancelled()") == "begun"
    child.cancel()
    with pytest.raises(CancelledError):
        next(child.receive(PATIENCE))
    assert ask(child, f"os.kill(os.getpid(), {signal.SIGINT:d}) or parent.check() or 7") == 7
    assert ask(child, "os.read(0, 1)") == b""  # the requests are no longer its standard input


def test_no_file_in_the_working_folder_passes_for_a_module(tmp_path, monkeypatch):
    (tmp_path / "msgpack.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", str(tmp_path), *sys.path])
    with Child("tests.runtime.processes.puppet", "the puppet") as child:
        assert ask(child, "1 + 1") == 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has both limits")
@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("limit_own_memory(200) or bytearray(2**30)", OutOfMemoryError),
        ("limit_own_time(0.01) or sum(range(10**15))", OutOfTimeError),
        ("int('x')", CrashError),
    ],
)
def test_a_death_is_reported_as_what_it_is_to_all_who_ask(child, source, error):
    for _ in range(2):
        with pytest.raises(error):
            ask(child, source)
    assert not child.is_alive


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no signals")
@pytest.mark.parametrize(
    ("status", "last_words", "kind", "message"),
    [
        (-11, "", CrashError, "signal 11 (SIGSEGV)"),
        (-6, "assertion failed", CrashError, "signal 6 (SIGABRT)"),
        (1, "ValueError: no", CrashError, "status 1"),
        (1, "out of memory, going on\nTraceback\n  File\nKeyError", CrashError, "status 1"),
        (-9, "", KilledError, "was killed"),
        (-6, "terminate called\n  what():  std::bad_alloc", OutOfMemoryError, "memory"),
        (-6, "memory allocation of 8 bytes failed\nnote: run with", OutOfMemoryError, "memory"),
        (1, "Out of memory allocating 32768 bytes", OutOfMemoryError, "memory"),
    ],
)
def test_an_exit_status_and_last_words_name_the_cause(status, last_words, kind, message):
    error = failure("it", status, last_words)
    assert type(error) is kind and message in error.message
