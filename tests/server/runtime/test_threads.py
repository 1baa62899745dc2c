import asyncio
import threading
import time

import pytest

from pickwise.errors import CancelledError, LimitError
from pickwise.runtime.stop import Stop
from pickwise_server.runtime.threads import Lane, RequestQueries, Threads
from tests.support.live_server import PATIENCE


def until_stopped(stop):
    while not stop.is_set():
        time.sleep(0.005)


async def test_a_query_is_stopped_at_its_time_limit():
    stop = Stop()
    with pytest.raises(LimitError, match=r"0\.01 s"):
        await RequestQueries(Threads(1, 0.01)).run(Lane.LABELS, lambda: until_stopped(stop), stop)
    assert stop.is_set()


async def test_a_full_lane_holds_up_no_other_and_can_be_cancelled():
    threads, stop = Threads(1, PATIENCE), Stop()
    queries = RequestQueries(threads)
    slow = asyncio.create_task(queries.run(Lane.LABELS, lambda: until_stopped(stop), stop))
    await asyncio.sleep(0)
    assert (
        await RequestQueries(threads).run(Lane.SWEEPS, threading.get_ident, Stop())
        != threading.get_ident()
    )
    queries.cancel()
    with pytest.raises(CancelledError):
        await slow
    assert stop.is_set()


async def test_later_layers_take_turns_and_a_superseded_reply_leaves_the_queue_at_once():
    threads, order = Threads(1, PATIENCE), []
    requests = [RequestQueries(threads) for _ in range(50)]

    async def wait(queries):
        await queries.give_way()
        order.append(queries)

    tasks = [asyncio.create_task(wait(queries)) for queries in requests]
    await asyncio.sleep(0)
    last = requests.pop()
    last.cancel()
    await tasks[-1]
    assert len(order) < 5
    await asyncio.gather(*tasks)
    order.remove(last)
    assert order == requests
