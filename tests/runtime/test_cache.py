import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from pickwise.errors import CancelledError
from pickwise.runtime.cache import ENTRY_OVERHEAD, Cache
from pickwise.runtime.stop import NEVER, Stop


def test_the_entry_used_longest_ago_goes_first():
    cache = Cache(2 * (100 + ENTRY_OVERHEAD))
    for key in "aab":
        cache.put(key, key.upper(), 100)
    assert cache.get("a") == "A"
    cache.put("c", "C", 100)
    assert [cache.get(key) for key in "abc"] == ["A", None, "C"]


def test_an_entry_larger_than_the_cache_stays_until_the_next():
    cache = Cache(10)
    cache.put("a", "A", 100)
    assert cache.get("a") == "A"
    cache.put("b", "B", 100)
    assert cache.get("a") is None


@pytest.mark.parametrize("failures", [0, 1])
def test_threads_that_miss_together_make_an_item_once_and_take_over_from_a_failure(failures):
    cache, together, attempts = Cache(10), threading.Barrier(6), []

    def make():
        attempts.append(None)
        time.sleep(0.1)
        if len(attempts) <= failures:
            raise CancelledError("its client left")
        return "A", 1

    def ask():
        together.wait()
        return cache.get_or_make("a", make, NEVER)

    with ThreadPoolExecutor(6) as threads:
        asked = [threads.submit(ask) for _ in range(6)]
    assert [each.result() for each in asked if not each.exception()] == ["A"] * (6 - failures)
    assert len(attempts) == 1 + failures


def test_a_thread_that_waits_for_an_item_can_be_stopped():
    cache, stop = Cache(10), Stop()
    stop.set()

    def make():
        with ThreadPoolExecutor(1) as other, pytest.raises(CancelledError):
            other.submit(cache.get_or_make, "a", make, stop).result()
        return "A", 1

    assert cache.get_or_make("a", make, NEVER) == "A"
