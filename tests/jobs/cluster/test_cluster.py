import asyncio
import functools
import json
from urllib.parse import urlsplit

import pytest
from celery import Celery

import pickwise
from pickwise.formats import read_source
from pickwise_jobs.queue.broker import COMPILE_TASK, SUBMIT_TASK
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store
from pickwise_server.client import connect
from tests.jobs import samples
from tests.jobs.manual import run_snippet
from tests.jobs.processes import assert_all_end, end_waiting_child, wait_until_idle
from tests.support.live_server import PATIENCE, wait_until
from tests.support.services import private_database, program

pytestmark = [pytest.mark.cluster, pytest.mark.slow]
sends_no_message = pytest.mark.parametrize("cluster", ["redis"], indirect=True)


@pytest.fixture
def upload(cluster, tmp_path):
    def to_first_replica(name, text, **options):
        path = samples.saved(tmp_path, "model.cnf", text)
        return cluster.replicas[0].upload(name, path, options=json.dumps(options))["job"]["id"]

    for worker in cluster.workers:
        end_waiting_child(worker.process.pid)
    return to_first_replica


def send(cluster, task, *arguments, **options):
    settings = cluster.settings
    with Celery(broker=settings["PICKWISE_BROKER_URL"], set_as_current=False) as app:
        queue = settings.get("PICKWISE_QUEUE", "pickwise")
        return app.send_task(task, *arguments, queue=queue, **options).id


def outcome(replica, job_id):
    wait_until(lambda: replica.http.get(f"/api/jobs/{job_id}").is_success, "the job to appear")
    return replica.wait_for_job(job_id)


def compiling(cluster):
    """Waits for a compile, and gives its worker and its child."""

    def find():
        return [(w, child) for w in cluster.workers if (child := w.compiling_child())]

    return wait_until(find, "a compile to start")[0]


@functools.cache
def compiled(width):
    return pickwise.compile_model(read_source(samples.source(samples.clause(width)))).to_bytes()


def publish(replica, name, width):
    reply = replica.http.post(f"/api/models/{name}", files={"model": ("m.pkw", compiled(width))})
    assert reply.json()["published"]


def test_the_documented_task_is_followed_on_one_replica_and_served_on_the_other(cluster, tmp_path):
    first, second = cluster.replicas
    samples.saved(tmp_path, "car.cnf", samples.clause(2))
    job = outcome(second, run_snippet("send_task", tmp_path, cluster.settings).strip())
    assert job["state"] == "done" and job["progress"]
    first.wait_for_diagram("car", version=job["version"])


@sends_no_message
async def test_a_session_hears_of_a_new_version_keeps_its_own_and_resumes_elsewhere(cluster):
    first, second = cluster.replicas
    publish(first, "van", width=3)
    saved = first.http.post("/api/configurations", json={"model": "van"}).json()
    async with connect(first.ws_url) as client:
        await client.open("van", notices=True)
        await client.set("1", False)
        publish(second, "van", width=4)
        assert (await asyncio.wait_for(client.notices.get(), PATIENCE))["version"] == 2
        await client.set("2", False)
        assert client.answer.count == 1
        first.kill()
    first.start()
    for replica in (second, first):
        async with connect(replica.ws_url) as resumed:
            await resumed.open("van", version=1, choices=client.answer.choices)
        assert (resumed.answer.domains, resumed.answer.count) == (client.answer.domains, 1)
        assert replica.http.get(f"/api/configurations/{saved['id']}").json() == saved


def test_compiles_past_a_limit_leave_the_last_good_version_serving(cluster, upload):
    first, second = cluster.replicas
    publish(first, "bus", width=3)
    for limit, kind in (({"time_limit": 0.3}, "time"), ({"memory_limit": 40}, "memory")):
        job = second.wait_for_job(upload("bus", samples.endless(), **limit))
        assert f"{kind} limit" in job["error"]["message"] and job["attempts"] == 1
    second.wait_for_diagram("bus", version=1)


@sends_no_message
def test_the_documented_rollback_backup_and_restore(cluster, tmp_path):
    first, second = cluster.replicas
    for width in (3, 4):
        publish(first, "bike", width)
    for needed in ("curl", "pg_dump"):
        program(needed)
    run_snippet("/rollback", tmp_path, {**cluster.settings, "PICKWISE_URL": first.url})
    second.wait_for_diagram("bike", version=1)
    saved = first.http.post("/api/configurations", json={"model": "bike"}).json()
    with private_database() as empty:
        run_snippet("pg_dump", tmp_path, {**cluster.settings, "EMPTY_DATABASE_URL": empty})
        with Store(JobSettings.load(database_url=empty)) as restored:
            diagram_key = restored.models.version("bike").diagram_key
            assert restored.content.diagram(diagram_key) == compiled(3)
            assert restored.saved.get(saved["id"]).version == 1


def test_the_other_worker_finishes_the_job_of_a_killed_one(cluster, upload):
    job_id = upload("orphan", samples.clause(5))
    worker, child = compiling(cluster)
    child.suspend()
    worker.kill()
    job = cluster.replicas[1].wait_for_job(job_id)
    worker.start()
    assert (job["state"], job["attempts"]) == ("done", 2)


def test_a_job_delivered_again_runs_once_and_any_replica_cancels_it(cluster, upload):
    replica = cluster.replicas[1]
    job_id = upload("repeated", samples.endless(1))
    _, child = compiling(cluster)
    child.suspend()
    for _ in range(3):
        send(cluster, COMPILE_TASK, [job_id])
    behind_them = send(cluster, SUBMIT_TASK, kwargs={"name": "nothing"})
    assert "bad argument files" in outcome(replica, behind_them)["error"]["message"]
    job = replica.http.post(f"/api/jobs/{job_id}/cancel").json()
    assert (job["state"], job["attempts"]) == ("cancelled", 1)
    assert_all_end([child])


def test_the_task_answers_once_under_its_id_and_refuses_pickle(cluster):
    replica = cluster.replicas[0]
    named = {"name": "typo", "files": {"typo.cnf": "p cnf 2 1\n1 x 0\n"}}
    pickled = send(cluster, SUBMIT_TASK, kwargs=named, serializer="pickle")
    wait_until(lambda: any("untrusted" in worker.log for worker in cluster.workers), "a refusal")
    for _ in range(2):
        send(cluster, SUBMIT_TASK, kwargs=named, task_id="twice")
        assert outcome(replica, "twice")["error"]["location"]["line"] == 2
    assert [job["id"] for job in replica.http.get("/api/jobs?model=typo").json()["jobs"]] == [
        "twice"
    ]
    assert replica.http.get(f"/api/jobs/{pickled}").status_code == 404


async def test_sessions_and_accepted_jobs_outlast_the_broker_and_the_database(
    cluster, upload, tmp_path
):
    first, second = cluster.replicas
    cluster.broker.stop()
    try:
        job_id = upload("patient", samples.clause(6))
        assert second.http.get(f"/api/jobs/{job_id}").json()["state"] == "queued"
    finally:
        cluster.broker.start()
    _, child = compiling(cluster)
    child.suspend()
    async with connect(second.ws_url) as client:
        await client.open("patient")
        cluster.database.stop()
        try:
            for variable in "12345":
                await client.set(variable, False)
            assert client.answer.domains["6"] == ["true"]
            assert second.http.get("/readyz").status_code == 503
            refused = first.http.post(
                "/api/models/other", files={"model": samples.clause(2).encode()}
            )
            assert refused.json()["error"]["code"] == "unavailable"
            child.resume()
            wait_until_idle(child)  # the diagram now waits in the worker
        finally:
            cluster.database.start()
    job = outcome(first, job_id)
    assert (job["state"], job["attempts"]) == ("done", 1)
    second.wait_for_diagram("patient")

    logs = "".join(process.log for process in cluster.replicas + cluster.workers)
    assert {"the broker is away", "the database failed"} <= {
        json.loads(line)["message"] for line in logs.splitlines()
    }
    passwords = [urlsplit(service.url).password for service in (cluster.broker, cluster.database)]
    assert [secret for secret in (*passwords, "cluster-token") if secret in logs] == []
