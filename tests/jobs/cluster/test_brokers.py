"""Workers and senders against brokers that are encrypted, silent, or left with a dead worker."""

import contextlib
import os
import ssl

import pytest
import redis
from celery import Celery
from kombu.exceptions import OperationalError

from pickwise.errors import InputError
from pickwise_jobs.queue.broker import SUBMIT_TASK, Broker
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store
from tests.jobs.manual import run_snippet
from tests.jobs.processes import Worker
from tests.support import services
from tests.support.live_server import wait_until

pytestmark = pytest.mark.cluster
LEASE_SECONDS = 3


@pytest.fixture(scope="module", params=["redis", "rabbitmq"])
def encrypted(request, tmp_path_factory):
    """A broker's URL with a certificate for `localhost`, and that certificate as its authority."""
    folder = tmp_path_factory.mktemp("tls")
    certificate, key = services.make_certificate(folder, "DNS:localhost")
    with contextlib.ExitStack() as stack:
        if request.param == "redis":
            url = stack.enter_context(services.OwnRedis(tls=(certificate, key))).url
        else:
            plain = stack.enter_context(services.private_queue("rabbitmq"))["PICKWISE_BROKER_URL"]
            tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            tls.load_cert_chain(certificate, key)
            url = stack.enter_context(services.Relay(plain, tls)).url.replace(":", "s:", 1)
        yield url.replace("127.0.0.1", "localhost"), certificate


def connect(url, **settings):
    """As a sender does, and as a worker does."""
    broker = Broker(JobSettings.load(broker_url=url, **settings))
    with broker.connection(), broker.app.connection_for_read() as consumer:
        consumer.ensure_connection(max_retries=0)


def test_a_certificate_counts_only_from_a_known_authority_and_for_that_host(encrypted, tmp_path):
    url, authority = encrypted
    connect(url, broker_ca_file=authority)
    another, _ = services.make_certificate(tmp_path, "DNS:localhost")
    for wrong_url, settings in (
        (url, {}),
        (url, {"broker_ca_file": another}),
        (url.replace("localhost", "127.0.0.1"), {"broker_ca_file": authority}),
    ):
        with pytest.raises(OperationalError, match="certificate verify failed"):
            connect(wrong_url, **settings)


def test_the_systems_authorities_count_by_default(encrypted, monkeypatch):
    url, authority = encrypted
    monkeypatch.setenv("SSL_CERT_FILE", str(authority))
    connect(url)


def test_verifying_can_be_turned_off_and_the_url_may_say_more(encrypted):
    url, authority = encrypted
    by_address = url.replace("localhost", "127.0.0.1")
    connect(by_address, broker_verify=False)
    connect(f"{by_address}?ssl_cert_reqs=CERT_NONE")
    connect(f"{url}?ssl_cert_reqs=required", broker_ca_file=authority)
    connect(f"{url}?ssl_ca_certs={authority}")
    with pytest.raises(OperationalError, match="certificate verify failed"):
        connect(f"{by_address}?ssl_ca_certs={authority}")


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("redis://127.0.0.1", "not encrypted"),
        ("amqps://127.0.0.1", "no readable file of PEM"),
        ("rediss://127.0.0.1?ssl_cert_reqs=yes", "required, optional or none"),
    ],
)
def test_tls_settings_that_cannot_be_honoured_are_refused(url, words):
    with pytest.raises(InputError, match=words):
        Broker(JobSettings.load(broker_url=url, broker_ca_file=__file__))


@pytest.fixture
def store(tmp_path):
    with Store(JobSettings.load(data_dir=tmp_path)) as store:
        yield store


@contextlib.contextmanager
def ready_worker(store, settings, name="worker"):
    folder = store.settings.data_dir
    own = {"PICKWISE_DATA_DIR": str(folder), "PICKWISE_LEASE_SECONDS": str(LEASE_SECONDS)}
    with Worker(folder / f"{name}.log", settings | own) as worker:
        wait_until(lambda: "worker ready" in worker.log, "the worker")
        yield worker


def submit_nothing(settings):
    """A task that leaves a failed job as soon as a worker has it."""
    with Celery(broker=settings["PICKWISE_BROKER_URL"], set_as_current=False) as app:
        return app.send_task(SUBMIT_TASK, queue=settings["PICKWISE_QUEUE"]).id


@pytest.mark.slow
@pytest.mark.parametrize("broker", services.BROKERS)
def test_a_worker_leaves_a_broker_that_goes_silent_and_comes_back(broker, store):
    with (
        services.private_queue(broker) as direct,
        services.Relay(direct["PICKWISE_BROKER_URL"]) as relay,
        ready_worker(store, direct | {"PICKWISE_BROKER_URL": relay.url}),
    ):
        with relay.silence():
            before = relay.connection_count
            wait_until(lambda: relay.connection_count > before, "the worker to connect again")
        task_id = submit_nothing(direct)
        wait_until(lambda: store.jobs.exists(task_id), "the worker to take the task")


@pytest.mark.slow
def test_on_redis_a_task_stays_with_a_living_worker_and_leaves_a_dead_one(store):
    with services.OwnRedis() as broker, redis.Redis.from_url(broker.url) as client:
        settings = {"PICKWISE_BROKER_URL": broker.url, "PICKWISE_QUEUE": "shop"}
        client.zadd("unacked_index", {"a message of another program": 1})

        def noted():
            return [when for _, when in client.zrange("shop.unacked_index", 0, 0, withscores=True)]

        with ready_worker(store, settings, "doomed") as doomed, store.database.write():
            task_id = submit_nothing(settings)  # the worker now waits for the database
            (taken,) = wait_until(noted, "the worker to take the task")
            wait_until(lambda: noted() > [taken + 2 * LEASE_SECONDS], "the note to be renewed")
            assert client.llen("shop") == 0
            doomed.process.kill()
        with ready_worker(store, settings, "heir"):
            wait_until(lambda: store.jobs.exists(task_id), "the task to come back")
        assert client.zcard("unacked_index") == 1


@pytest.mark.slow
def test_the_documented_sender_loses_no_large_message_on_rabbitmq(tmp_path):
    content = os.urandom(12 * 2**20)  # below the 16 MiB that RabbitMQ 4 takes by default
    (tmp_path / "car.cnf").write_bytes(content)
    with services.private_queue("rabbitmq") as settings:
        sent = [run_snippet("send_task", tmp_path, settings).strip() for _ in range(3)]
        broker = Broker(JobSettings.load(broker_url=settings["PICKWISE_BROKER_URL"]))
        with broker.app.connection_for_read() as connection:
            for task_id in sent:
                message = connection.default_channel.basic_get(settings["PICKWISE_QUEUE"], True)
                assert message.headers["id"] == task_id and content in message.body
