from concurrent.futures import ThreadPoolExecutor

import pytest

from pickwise.errors import CrashError
from pickwise_jobs.errors import FullError
from tests.jobs.store.stored import DIAGRAM, fail, succeed, upload

INSTANT = 1e-6


def test_of_many_deliveries_one_claims_the_job(open_store):
    stores = [open_store() for _ in range(4)]
    job = upload(stores[0], "a").job
    with ThreadPoolExecutor(4) as threads:
        leases = [lease for lease in threads.map(lambda s: s.leases.claim(job.id), stores) if lease]
    assert len(leases) == 1
    stores[0].leases.finish(leases[0], DIAGRAM)
    assert stores[1].leases.claim(job.id) is None
    assert stores[1].leases.claim("no such job") is None
    assert stores[1].jobs.get(job.id).attempts == 1


def test_two_jobs_for_one_diagram_compile_once(store):
    car, van = upload(store, "a"), upload(store, "a", name="van")
    lease = store.leases.claim(car.job.id)
    assert store.leases.claim(van.job.id) is None
    store.leases.finish(lease, DIAGRAM)
    waiter = store.models.version("van")
    assert waiter.diagram and waiter.job.reused and waiter.job.attempts == 0


def test_asking_again_joins_a_waiting_job_unless_the_limits_differ(store):
    job = upload(store, "a", time_limit=1).job
    assert upload(store, "a", time_limit=1).job.id == job.id
    assert upload(store, "a", time_limit=99).job.id != job.id


def test_a_silent_worker_loses_the_job_and_its_late_word_counts_for_nothing(open_store):
    store = open_store(lease_seconds=INSTANT)
    job = upload(store, "a").job
    stale = store.leases.claim(job.id)
    assert store.leases.overdue(5) == [job.id]
    fresh = store.leases.claim(job.id)
    assert not store.leases.renew(stale)
    assert not store.leases.finish(stale, DIAGRAM)
    store.leases.fail(stale, CrashError("late"))
    store.leases.release(stale)
    assert store.leases.finish(fresh, DIAGRAM)
    assert store.jobs.get(job.id).attempts == 2


def test_renewing_keeps_the_job(open_store):
    hasty, store = open_store(lease_seconds=INSTANT), open_store(lease_seconds=600)
    lease = hasty.leases.claim(upload(store, "a").job.id)
    assert store.leases.renew(lease)
    assert store.leases.overdue(5) == []
    assert store.jobs.get(lease.job.id).state == "running"


def test_crashes_and_silence_are_retried_up_to_the_cap_but_a_shutdown_is_free(open_store):
    store = open_store(lease_seconds=INSTANT, max_attempts=2)
    version = upload(store, "a")
    for _ in range(3):
        store.leases.release(store.leases.claim(version.job.id))
    fail(store, version, CrashError("signal 11"))
    store.leases.claim(version.job.id)
    assert store.leases.overdue(0) == []
    job = store.jobs.get(version.job.id)
    assert job.state == "failed" and "after 2 attempts" in job.error["message"]


def test_a_lost_message_is_sent_again_only_for_an_idle_worker_and_once_a_lease(open_store):
    hasty, store = open_store(lease_seconds=INSTANT), open_store(lease_seconds=600)
    first, second = upload(hasty, "a").job, upload(hasty, "b").job
    assert [store.leases.overdue(idle) for idle in (0, 1, 1, 1)] == [
        [],
        [first.id],
        [second.id],
        [],
    ]


def test_progress_adds_up_until_the_job_is_cancelled(store):
    job = upload(store, "a").job
    lease = store.leases.claim(job.id)
    store.leases.renew(lease, [{"done": 1}, {"done": 2}])
    store.leases.renew(lease, [{"done": 3}])
    assert store.jobs.points(job.id, 1) == [{"done": 2}, {"done": 3}]
    cancelled = store.jobs.cancel(job.id)
    assert (cancelled.state, cancelled.progress) == ("cancelled", {"done": 3})
    assert not store.leases.renew(lease, [{"done": 4}])
    assert upload(store, "a").job.id != job.id


def test_jobs_are_listed_and_counted_and_an_ended_one_cannot_be_cancelled(store):
    done = succeed(store, upload(store, "a")).job
    waiting = upload(store, "b", name="van").job
    assert store.jobs.cancel(done.id).state == "done"
    assert [job.id for job in store.jobs.recent()] == [waiting.id, done.id]
    assert store.jobs.recent(model="van") == store.jobs.recent(state="queued") == [waiting]
    assert {state: n for state, (n, _) in store.jobs.totals().items()} == {"done": 1, "queued": 1}


def test_a_full_queue_refuses_the_whole_upload(open_store):
    store = open_store(max_queued_jobs=1)
    upload(store, "a")
    with pytest.raises(FullError):
        upload(store, "b")
    assert len(store.models.versions("car")) == 1
    assert not store.content.has_source("b")
