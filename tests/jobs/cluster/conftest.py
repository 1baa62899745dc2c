import contextlib
from types import SimpleNamespace

import pytest

from tests.jobs.processes import Worker
from tests.support import services
from tests.support.live_server import LiveServer, wait_until


@pytest.fixture(scope="module", params=["redis", "rabbitmq"])
def cluster(request, tmp_path_factory):
    """Two replicas and two workers that share no disk, on services that a test may interrupt."""
    folder = tmp_path_factory.mktemp("cluster")
    with contextlib.ExitStack() as stack:
        settings = {}
        if request.param == "redis":
            broker = stack.enter_context(services.OwnRedis())
        else:
            settings = stack.enter_context(services.private_queue("rabbitmq"))
            broker = stack.enter_context(services.Relay(settings["PICKWISE_BROKER_URL"]))
        database = stack.enter_context(services.OwnPostgres())
        settings |= {
            "PICKWISE_BROKER_URL": broker.url,
            "PICKWISE_DATABASE_URL": database.url,
            "PICKWISE_TOKEN": "cluster-token",
            "PICKWISE_EXAMPLES": "false",
            "PICKWISE_LEASE_SECONDS": "3",
        }
        workers = [
            stack.enter_context(
                Worker(folder / f"{name}.log", settings | {"PICKWISE_DATA_DIR": str(folder / name)})
            )
            for name in ("worker-1", "worker-2")
        ]
        replicas = [
            stack.enter_context(LiveServer(folder / name, env=settings))
            for name in ("replica-1", "replica-2")
        ]
        wait_until(lambda: all("worker ready" in worker.log for worker in workers), "the workers")
        yield SimpleNamespace(
            replicas=replicas, workers=workers, broker=broker, database=database, settings=settings
        )
