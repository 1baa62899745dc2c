from concurrent.futures import ThreadPoolExecutor

import pytest

from pickwise.errors import ConflictError, InputError, NoSolutionError
from pickwise_jobs.errors import FullError, NotFoundError
from tests.jobs.store.stored import fail, served, succeed, upload


def test_a_new_model_is_served_by_search_until_it_is_compiled(store):
    version = upload(store, "a")
    assert (version.number, version.published, version.diagram) == (1, True, None)
    succeed(store, version)
    assert store.content.diagram(store.models.version("car").diagram_key) == b"diagram"


def test_a_model_that_never_compiles_stays_served_and_can_be_replaced(store):
    fail(store, upload(store, "a"))
    assert served(store) == 1
    fail(store, upload(store, "b"))
    assert served(store) == 2


def test_a_later_version_waits_for_its_compile_and_a_failed_one_is_never_served(store):
    succeed(store, upload(store, "a"))
    slow, bad, cancelled = (upload(store, text) for text in "bcd")
    fail(store, bad)
    store.jobs.cancel(cancelled.job.id)
    assert served(store) == 1
    succeed(store, slow)
    assert served(store) == 2


def test_a_slow_older_upload_does_not_replace_a_newer_one(store):
    succeed(store, upload(store, "a"))
    older, newer = upload(store, "b"), upload(store, "c")
    succeed(store, newer)
    succeed(store, older)
    assert served(store) == 3


def test_rolling_back_follows_what_was_published_and_overrules_waiting_uploads(store):
    succeed(store, upload(store, "a"))
    succeed(store, upload(store, "b"))
    fail(store, upload(store, "c"))
    succeed(store, upload(store, "d"))
    waiting = upload(store, "e")
    assert [store.models.roll_back("car").number for _ in range(2)] == [2, 1]
    with pytest.raises(ConflictError):
        store.models.roll_back("car")
    succeed(store, waiting)
    assert served(store) == 1
    assert store.models.publish("car", 4).published


def test_a_version_found_to_have_no_solution_is_no_longer_served(store):
    fail(store, upload(store, "a"), NoSolutionError("none"))
    with pytest.raises(NoSolutionError):
        served(store)
    fail(store, upload(store, "b"))
    fail(store, upload(store, "c"), NoSolutionError("none"))
    assert served(store) == 2
    with pytest.raises(NoSolutionError):
        store.models.publish("car", 3)
    with pytest.raises(NoSolutionError):
        upload(store, "a")
    assert len(store.models.versions("car")) == 3


def test_a_draft_is_compiled_but_served_only_once_it_is_published(store):
    succeed(store, upload(store, "a", publish=False))
    entry = store.models.get("car")
    assert entry.published is None and entry.latest.diagram
    assert store.models.all() == [entry]
    assert upload(store, "a").published
    assert served(store) == 1


def test_a_version_without_a_job_can_be_compiled_later(store):
    succeed(store, upload(store, "a"))
    version = upload(store, "b", compile=False)
    assert version.job is None and version.published
    assert upload(store, "b").job.state == "queued"


def test_the_same_source_and_options_compile_once_across_restarts(open_store):
    first = succeed(store := open_store(), upload(store, "a"))
    store = open_store()
    again = upload(store, "a", time_limit=5, processes=1)
    assert (again.number, again.job.id, again.job.state) == (1, first.job.id, "done")
    assert upload(store, "a", name="van").job.reused
    succeed(store, upload(store, "b"))
    back = upload(store, "a")
    assert (back.number, back.published, back.job.reused) == (3, True, True)


def test_other_options_compile_the_same_version_again_while_it_keeps_serving(store):
    first = succeed(store, upload(store, "a"))
    other = upload(store, "a", strategy="paper")
    assert (other.number, other.diagram_key) == (1, first.job.diagram_key)
    succeed(store, other)
    assert store.models.version("car").diagram_key == other.job.diagram_key != other.diagram_key


def test_uploads_at_once_get_distinct_numbers_and_one_is_always_published(open_store):
    stores = [open_store(), open_store()]

    def upload_and_look(index):
        number = upload(stores[index % 2], f"text {index}").number
        assert sum(version.published for version in stores[0].models.versions("car")) == 1
        return number

    with ThreadPoolExecutor(6) as threads:
        assert sorted(threads.map(upload_and_look, range(18))) == list(range(1, 19))


def test_deleting_frees_what_no_other_model_uses_and_never_reuses_a_number(store):
    own = succeed(store, upload(store, "a"))
    shared = succeed(store, upload(store, "b"))
    upload(store, "b", name="van")
    saved = store.saved.add("car", 1, {}, {})
    store.models.delete("car")
    assert [entry.name for entry in store.models.all()] == ["van"]
    assert store.content.diagram(shared.job.diagram_key) and store.content.file("b", "m") == b"b"
    for fetch, key in (
        (store.content.packed_model, "a"),
        (store.content.diagram, own.job.diagram_key),
        (store.jobs.get, own.job.id),
        (store.saved.get, saved.id),
    ):
        with pytest.raises(NotFoundError):
            fetch(key)
    assert upload(store, "a").number == 3


def test_a_saved_configuration_keeps_its_version_state_and_quote(open_store):
    store = open_store(max_saved_configurations=2)
    succeed(store, upload(store, "a"))
    state = {"choices": {"z": "1", "a": "\0"}, "excluded": {}, "bounds": {"price": {"max": 9.95}}}
    saved = store.saved.add("car", 1, state, {"price": [1.1, 2**70]}, "Zoë's")
    succeed(store, upload(store, "b"))
    assert store.saved.get(saved.id) == saved
    assert list(store.saved.get(saved.id).state["choices"]) == ["z", "a"]
    with pytest.raises(InputError):
        store.saved.add("car", 1, state, {}, "nul\0")
    assert store.saved.add("car", 2, state, {}).id != saved.id and len(saved.id) >= 22
    with pytest.raises(FullError):
        store.saved.add("car", 2, state, {})
    store.saved.delete(saved.id)
    store.saved.add("car", 2, state, {})
    store.models.delete("car")
    upload(store, "a")
    assert [store.saved.add("car", 3, state, {}).version for _ in range(2)] == [3, 3]


def test_odd_keys_are_simply_not_found(store):
    upload(store, "a")
    for key in ("", "nul\0", "\ud800", "' OR 1=1 --", "%"):
        for look_up in (store.models.get, store.jobs.get, store.saved.get, store.saved.delete):
            with pytest.raises(NotFoundError):
                look_up(key)
    for number in (0, -1, 2, 2**80):
        with pytest.raises(NotFoundError):
            store.models.version("car", number)


def test_the_feed_tells_another_replica_what_changed(open_store):
    store, replica = open_store(), open_store()
    upload(store, "b", name="van")
    start = replica.changes(None).revision
    version = upload(store, "a")
    changes = replica.changes(start)
    assert (changes.models, changes.jobs) == (["car"], [version.job])
    assert replica.changes(changes.revision).models == []
    store.models.delete("van")
    assert replica.changes(changes.revision).models == ["van"]
    assert sorted(replica.changes(10**9).models) == ["car", "van"]  # as after a restore
