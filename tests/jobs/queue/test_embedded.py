"""The embedded set-up: the real server with its own worker, `pickwise submit`, and faults."""

import json
import threading

import pytest

import pickwise
from pickwise_jobs.queue.broker import SUBMIT_TASK, Broker
from pickwise_jobs.queue.intake import Intake
from pickwise_jobs.queue.runner import run_job
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store
from tests.jobs import samples
from tests.jobs.manual import run_snippet
from tests.jobs.processes import (
    assert_all_end,
    descendants,
    end_waiting_child,
    run,
    running_module,
    wait_until_idle,
)
from tests.jobs.store.stored import fill_disk
from tests.support.live_server import LiveServer, free_port, wait_until

SETTINGS = {
    "PICKWISE_EXAMPLES": "false",
    "PICKWISE_TOKEN": "embedded-token",
    "PICKWISE_LEASE_SECONDS": "2",
    "PICKWISE_MAX_ATTEMPTS": "2",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with LiveServer(tmp_path_factory.mktemp("embedded"), env=SETTINGS) as server:
        yield server


def submit(server, *arguments, **options):
    return run("submit", *arguments, env={**SETTINGS, "PICKWISE_URL": server.url}, **options)


def running(server, job_id, attempt):
    """Waits for that attempt, and gives the worker and its child."""

    def has_begun():
        job = server.http.get(f"/api/jobs/{job_id}").json()
        return (job["state"], job["attempts"]) == ("running", attempt)

    wait_until(has_begun, f"attempt {attempt}")
    worker = running_module(server.process.pid, "pickwise_jobs.queue.embedded")
    return worker, wait_until(
        lambda: running_module(worker.pid, "pickwise_jobs.supervision.child"), "a child"
    )


def test_submit_takes_many_files_past_a_bad_one_and_its_downloads_can_be_published(
    server, tmp_path
):
    samples.saved(tmp_path, "bad.cnf", "p cnf 2 1\n1 x 0\n")
    samples.saved(tmp_path, "none.cnf", samples.CONTRADICTION)
    samples.saved(tmp_path, "Zoë #1.cnf", samples.clause(3))
    files = ["bad.cnf", "none.cnf", "Zoë #1.cnf"]
    result = submit(server, *files, "-o", ".", "--json", "--strategy", "paper", cwd=tmp_path)
    bad, none, good = map(json.loads, result.stdout.splitlines())
    assert result.returncode == 2
    assert (bad["error"]["location"]["line"], none["error"]["code"]) == (2, "no_solution")
    assert (good["model"], good["state"]) == ("Zoë #1", "done")
    assert "Zoë #1: conjoin" in result.stderr
    product = pickwise.load(tmp_path / "Zoë #1.pkw")
    assert (product.count(), product.report.strategy) == (7, "paper")

    result = submit(server, tmp_path / "Zoë #1.pkw", "--name", "precompiled")
    assert result.stdout.startswith("precompiled version 1: done"), result.stderr
    assert server.http.get("/api/jobs?model=precompiled").json()["jobs"][0]["attempts"] == 0
    server.wait_for_diagram("precompiled")

    damaged = {"model": ("cut.pkw", (tmp_path / "Zoë #1.pkw").read_bytes()[:-1])}
    assert "damaged" in server.http.post("/api/models/precompiled", files=damaged).text


def test_a_readers_warnings_reach_whoever_submits_and_stay_with_the_version(server, tmp_path):
    model = samples.saved(tmp_path, "remarked.cnf", samples.clause(2))
    costs = samples.saved(tmp_path, "costs.csv", samples.REMARKED_COSTS)
    first = server.upload("remarked", model, [costs], compile="false")
    (warning,) = first["warnings"]
    assert warning.startswith("costs.csv:1") and "'remark'" in warning
    result = submit(server, model, "--costs", costs, "--json", "--no-wait")
    assert result.stderr == f"warning: remarked: {warning}\n"
    assert json.loads(result.stdout)["warnings"] == [warning]
    assert server.http.get("/api/models/remarked/versions/1").json()["warnings"] == [warning]
    server.wait_for_diagram("remarked")


def test_submit_says_why_it_got_nowhere(server, tmp_path):
    model = samples.saved(tmp_path, "slow.cnf", samples.endless())
    for flags, status, cause in (
        (["--token", "wrong"], 2, "needs its token"),
        (["--url", f"127.0.0.1:{free_port()}"], 2, "start `pickwise serve`"),
        (["--time-limit", "0.3"], 3, "time limit of 0.3 s"),
    ):
        result = submit(server, model, *flags)
        assert (result.returncode, cause in result.stderr) == (status, True), result.stderr


@pytest.mark.slow
def test_a_killed_worker_or_child_is_replaced_and_the_job_tried_again_up_to_the_cap(
    server, tmp_path
):
    model = samples.saved(tmp_path, "m.cnf", samples.endless(1))
    job_id = server.upload("doomed", model)["job"]["id"]
    worker, _ = running(server, job_id, attempt=1)
    left = descendants(worker.pid)
    worker.kill()
    assert_all_end(left)
    running(server, job_id, attempt=2)[1].kill()
    job = server.wait_for_job(job_id)
    assert job["state"] == "failed" and "after 2 attempts" in job["error"]["message"]
    assert server.http.get("/api/models/doomed").json()["engine"] == "search"


@pytest.mark.slow
def test_a_killed_server_leaves_no_process_and_its_job_goes_on_until_cancelled(server, tmp_path):
    model = samples.saved(tmp_path, "m.cnf", samples.endless(2))
    job_id = server.upload("survivor", model)["job"]["id"]
    running(server, job_id, attempt=1)
    left = server.descendants()
    server.kill()
    assert_all_end(left)
    server.start()
    _, child = running(server, job_id, attempt=1)
    assert server.http.post(f"/api/jobs/{job_id}/cancel").json()["state"] == "cancelled"
    assert_all_end([child])


@pytest.mark.slow
def test_a_job_delivered_twice_runs_once(server, tmp_path):
    model = samples.saved(tmp_path, "m.cnf", samples.endless(3))
    job_id = server.upload("repeated", model)["job"]["id"]
    _, child = running(server, job_id, attempt=1)
    broker = Broker(JobSettings.load(data_dir=server.data_dir))
    broker.send(job_id)
    behind_it = broker.app.send_task(SUBMIT_TASK).id
    wait_until(lambda: server.http.get(f"/api/jobs/{behind_it}").is_success, "the queue to drain")
    assert server.http.post(f"/api/jobs/{job_id}/cancel").json()["attempts"] == 1
    assert_all_end([child])


@pytest.mark.slow
def test_an_accepted_job_outlasts_the_database_and_an_upload_meanwhile_is_refused(server, tmp_path):
    quick = samples.saved(tmp_path, "quick.cnf", samples.clause(5))
    end_waiting_child(running_module(server.process.pid, "pickwise_jobs.queue.embedded").pid)
    job_id = server.upload("quick", quick)["job"]["id"]
    _, child = running(server, job_id, attempt=1)
    child.suspend()
    with server.database_away():
        child.resume()
        wait_until_idle(child)  # the diagram now waits in the worker
        files = {"model": ("late.cnf", samples.clause(6))}
        assert server.http.post("/api/models/late", files=files).status_code == 503
    assert server.wait_for_job(job_id)["state"] == "done"
    assert server.http.get("/api/models/late").status_code == 404


@pytest.mark.slow
def test_a_job_outlasts_an_unwritable_broker_and_is_in_the_backup(server, tmp_path):
    broker = server.data_dir / "broker"
    settings = JobSettings.load(data_dir=server.data_dir, queue="blocked", lease_seconds=1)
    broker.mkdir(exist_ok=True)
    (broker / "blocked").write_text("a file where the queue's folder should be")
    with Store(settings) as store, Intake(store) as intake:
        version = intake.submit("patient", samples.source(samples.clause(4)))
    assert server.wait_for_job(version.job.id)["state"] == "done"

    run_snippet("VACUUM INTO", tmp_path, {"PICKWISE_DATA_DIR": str(server.data_dir)})
    with Store(JobSettings.load(data_dir=tmp_path / "restored")) as restored:
        content = restored.content.diagram(restored.models.version("patient").diagram_key)
    assert pickwise.Product.from_bytes(content).count() == 15


def test_a_diagram_that_finds_no_space_fails_its_job(tmp_path):
    with Store(JobSettings.load(data_dir=tmp_path)) as store, Intake(store) as intake:
        job = intake.submit("wide", samples.source(samples.clause(1200))).job
        fill_disk(store)
        run_job(store, job.id, threading.Event())
        assert store.jobs.get(job.id).error["code"] == "no_space"
        assert store.models.version("wide").diagram is None


def test_a_draft_with_no_solution_is_kept_and_checked_once(tmp_path):
    with Store(JobSettings.load(data_dir=tmp_path)) as store, Intake(store) as intake:
        source = samples.source(samples.CONTRADICTION)
        draft = intake.submit("draft", source, publish=False, compile=False)
        findings = intake.findings(draft)
        assert draft.no_solution and [finding["kind"] for finding in findings] == ["clash"]
        intake.close()  # no child can run from here on
        assert intake.findings(draft) == findings
        assert intake.submit("copy", source, publish=False).source_key == draft.source_key
