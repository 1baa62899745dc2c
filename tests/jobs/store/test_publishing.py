"""Edits, checks and withdrawals: what keeps a version from buyers."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from pickwise.errors import ConflictError
from pickwise_jobs.errors import NotFoundError, WithdrawnError
from pickwise_jobs.store import Edit
from tests.jobs.store.stored import served, succeed, upload

PASSED, FAILED = {"passed": True}, {"passed": False}
SHEETS = ["orders.csv"]


def test_a_private_version_is_closed_to_buyers_until_it_is_published(store):
    succeed(store, upload(store, "a"))
    saved = succeed(store, upload(store, "b", publish=False, edit=Edit("Next year", 1, True)))
    assert (served(store), saved.note, saved.live) == (1, "Next year", 1)
    assert saved.is_previewed_with(saved.preview_key) and not saved.is_previewed_with("é")
    with pytest.raises(NotFoundError):
        store.saved.add("car", 2, {}, {})
    with pytest.raises(ConflictError, match="version 1 is live"):
        store.models.publish("car", 2, live=0)
    assert store.models.publish("car", 2, live=1).preview_key is None
    assert store.saved.add("car", 2, {}, {}).version == 2


def test_of_edits_from_one_base_exactly_one_is_saved(open_store):
    stores = [open_store() for _ in range(4)]
    upload(stores[0], "start", edit=Edit(base=0))

    def save(number):
        try:
            return upload(stores[number], f"edit {number}", edit=Edit("mine", base=1)).number
        except ConflictError as refusal:
            assert "the latest is version 2 ('mine')" in refusal.message
            assert not stores[0].content.has_source(f"edit {number}")
            return 0

    with ThreadPoolExecutor(4) as threads:
        assert sorted(threads.map(save, range(4))) == [0, 0, 0, 2]


def test_a_base_guards_names_and_lets_a_repeat_and_a_revert_through(store):
    with pytest.raises(ConflictError, match="deleted"):
        upload(store, "a", edit=Edit(base=1))
    upload(store, "a", edit=Edit(base=0))
    with pytest.raises(ConflictError, match="is taken"):
        upload(store, "b", edit=Edit(base=0))
    twice = [upload(store, "b", publish=False, edit=Edit(base=1)).number for _ in range(2)]
    assert twice == [2, 2]
    assert upload(store, "a", publish=False, edit=Edit(base=2)).number == 3


def test_a_version_with_checks_is_published_only_once_it_passes_them(store):
    first = upload(store, "a", checks=SHEETS)
    assert (first.live, first.private) == (None, True)
    succeed(store, first, PASSED)
    succeed(store, upload(store, "b", checks=SHEETS), FAILED)
    again = upload(store, "b", checks=SHEETS, compile=False)
    assert (served(store), again.number, again.private) == (1, 2, True)

    searched = upload(store, "c", checks=SHEETS, compile=False)
    assert served(store) == 1
    assert store.models.keep_validation(searched, PASSED).published
    assert store.models.publish("car", 2).published


def test_a_withdrawn_version_stays_away_until_it_is_reinstated(store):
    for text in "ab":
        succeed(store, upload(store, text))
    kept = store.saved.add("car", 2, {}, {})
    assert store.models.roll_back("car", withdraw=True).number == 1
    assert store.saved.get(kept.id).withdrawn
    with pytest.raises(WithdrawnError):
        store.saved.add("car", 2, {}, {})
    with pytest.raises(ConflictError, match="reinstate"):
        store.models.publish("car", 2)

    succeed(store, upload(store, "c"))
    assert (upload(store, "b").number, served(store)) == (2, 3)
    assert not store.models.reinstate("car", 2).published
    assert not store.saved.get(kept.id).withdrawn
    store.models.publish("car", 2, withdraw=True)
    assert [bool(each.withdrawn) for each in store.models.versions("car")] == [True, False, False]


def test_withdrawing_the_live_version_serves_the_one_before_or_none(store):
    for text in "ab":
        succeed(store, upload(store, text))
    waiting = upload(store, "c")
    assert [store.models.withdraw("car", number).live for number in (3, 2, 1)] == [2, 1, None]
    succeed(store, waiting)
    assert store.models.get("car").published is None
