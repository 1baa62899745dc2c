from concurrent.futures import ThreadPoolExecutor

from pickwise_jobs.queue.broker import Broker
from pickwise_jobs.settings import JobSettings
from tests.support.live_server import wait_until

MESSAGES = 400


def test_writers_and_readers_at_once_lose_and_repeat_nothing(tmp_path):
    app = Broker(JobSettings.load(data_dir=tmp_path)).app
    (tmp_path / "broker/stress").mkdir(parents=True)
    (tmp_path / "broker/stress/0-emptied-by-a-power-cut.message").touch()
    received = []

    def write(numbers):
        with app.connection_for_write() as connection:
            for number in numbers:
                connection.Producer().publish([number, "x" * 20_000], routing_key="stress")

    def read():
        with app.connection_for_read() as connection:

            def drained():
                while message := connection.default_channel.basic_get("stress", no_ack=True):
                    received.append(message.payload[0])
                return len(received) >= MESSAGES

            wait_until(drained, "every message")

    with ThreadPoolExecutor(4) as threads:
        work = [threads.submit(read) for _ in range(2)]
        work += [threads.submit(write, range(start, MESSAGES, 2)) for start in range(2)]
    assert [future.exception() for future in work] == [None] * 4
    assert sorted(received) == list(range(MESSAGES))
    assert list((tmp_path / "broker/stress").iterdir()) == []
